"""The parts of the page Limits."""
