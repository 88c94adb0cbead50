"""Slow, direct implementations of the formulas, which the product is tested and timed against."""
