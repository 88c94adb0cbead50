"""Where stored pickles look for a combination of runs."""

from ipypursuit.models.pursuit.combine import Combination

__all__ = ["Combination"]
