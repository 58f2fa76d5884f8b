"""What a plan means: where the cut comes from, and what it asks of a planner."""
