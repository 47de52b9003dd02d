"""A state's figure for the federal mental health block grant application. See docs/federal.md."""
