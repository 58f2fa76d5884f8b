"""The parts of the page Policies."""
