"""Profiles to estimates: the models, anchoring and intervals."""
