"""Projection indices: a file for each family, and the registry."""
