"""Example tables. Each is a pandas DataFrame, with any known groups in a column of text."""

from ipypursuit.datasets.bundled import (
    load_breast_cancer,
    load_coffee,
    load_digits,
    load_olive,
    load_wine,
)
from ipypursuit.datasets.generators import make_mersenne_twister, make_minstd, make_randu
from ipypursuit.datasets.groups import (
    make_noisy_groups,
    make_scattered_outliers,
    make_shifted_subspaces,
    make_three_clusters,
)
from ipypursuit.datasets.scales import make_plane_with_outliers, make_repeated_pattern
from ipypursuit.datasets.shapes import make_pipe, make_sine, make_spiral

__all__ = [
    "load_breast_cancer",
    "load_coffee",
    "load_digits",
    "load_olive",
    "load_wine",
    "make_mersenne_twister",
    "make_minstd",
    "make_noisy_groups",
    "make_pipe",
    "make_plane_with_outliers",
    "make_randu",
    "make_repeated_pattern",
    "make_scattered_outliers",
    "make_shifted_subspaces",
    "make_sine",
    "make_spiral",
    "make_three_clusters",
]
