"""Searches for the basis at which an index is best: a file for each."""
