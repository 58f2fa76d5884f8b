"""What a plan means: where the cut comes from, and whether it holds."""
