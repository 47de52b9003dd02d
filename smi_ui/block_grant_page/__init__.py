"""The parts of the Block grant page."""
