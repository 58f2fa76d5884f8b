"""Frozen, validated values that every other layer passes around."""
