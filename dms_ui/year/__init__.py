"""The parts of the page Track the year."""
