"""Whether a plan holds: on a held-out year, on random demand, and in a changed world."""
