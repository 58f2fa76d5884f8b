"""From trade-off curves to plans and frontiers."""
