"""Identical rows."""

import numpy as np
from numpy.typing import NDArray

from ipypursuit.runtime.arrays import Floats, Integers, blocks

Keys = NDArray[np.uint64]


def row_keys(X: Floats, salt: int = 0) -> Keys:
    """A hash of each row's values."""
    odd = np.random.default_rng(salt).integers(2**63, size=X.shape[1], dtype=np.uint64) * 2 + 1
    keys = np.empty(len(X), np.uint64)
    for block in blocks(len(X), X.shape[1], cells=200_000):
        bits = np.add(X[block], 0.0, order="C").view(np.uint64)  # the sum turns −0 into 0
        # A product only carries upwards, and round numbers differ in their top bits alone.
        bits ^= bits >> np.uint64(32)
        bits *= odd
        bits ^= bits >> np.uint64(29)
        keys[block] = (bits * odd).sum(axis=1)
    return keys


def first_twins(X: Floats) -> Integers:
    """For each row, the position of the first row that equals it."""
    salt = 0
    while True:
        _, firsts, groups = np.unique(row_keys(X, salt), return_index=True, return_inverse=True)
        first = firsts[groups]
        repeats = np.flatnonzero(first != np.arange(len(X)))
        parts = (repeats[block] for block in blocks(len(repeats), X.shape[1]))
        if all(np.array_equal(X[rows], X[first[rows]]) for rows in parts):
            return first
        salt += 1  # two different rows shared a key
