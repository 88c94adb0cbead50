"""Example tables. Each is a pandas DataFrame, with any known groups in a column of text."""

from ipypursuit.datasets.bundled import load_breast_cancer, load_coffee, load_digits, load_wine
from ipypursuit.datasets.groups import make_noisy_groups, make_shifted_subspaces

__all__ = [
    "load_breast_cancer",
    "load_coffee",
    "load_digits",
    "load_wine",
    "make_noisy_groups",
    "make_shifted_subspaces",
]
