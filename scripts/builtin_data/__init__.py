"""The steps that turn the pinned packages into the built-in tables."""
