"""The parts of the Surveys and prisons page."""
