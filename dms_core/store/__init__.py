"""Workspaces and scenario files."""
