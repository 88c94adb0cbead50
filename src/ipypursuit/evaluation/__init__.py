"""Validity measures, comparisons of methods, and ratings of indices."""
