"""What the dashboard pages share: state, caching and widgets."""
