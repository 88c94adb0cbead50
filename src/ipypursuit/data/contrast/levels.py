"""How two sides differ in a column of text or categories."""

from dataclasses import dataclass

import numpy as np

from ipypursuit.data.contrast import chance
from ipypursuit.runtime.arrays import Floats, Integers

MOST_LEVELS = 5

# What a further level has to add, and by how much naming the absent levels has to be better.
_WORTH_A_LEVEL, _WORTH_A_NEGATION = 0.03, 0.1


@dataclass(frozen=True)
class LevelShares:
    codes: list[int]
    chosen: float
    others: float
    strength: float
    stands_out: bool


def level_counts(codes: Floats, n_levels: int) -> Integers:
    return np.bincount(codes[~np.isnan(codes)].astype(np.intp), minlength=n_levels)


def compare_levels(codes: Floats, n_chosen: int, n_levels: int, rare: float) -> LevelShares:
    """The few levels whose share differs most between the sides."""
    m, n = n_chosen, len(codes) - n_chosen
    a, b = level_counts(codes[:m], n_levels), level_counts(codes[m:], n_levels)
    if not (n_used := np.count_nonzero(a + b)):
        return LevelShares([], 0, 0, 0, False)
    # Two lines: the levels that are most common among the chosen, and those most lacking.
    order = np.argsort(b / n - a / m, kind="stable")
    named = np.array([order[:MOST_LEVELS], order[::-1][:MOST_LEVELS]])[:, : max(n_used - 1, 1)]
    hits, other_hits = a[named].cumsum(axis=1), b[named].cumsum(axis=1)
    sizes = np.arange(1, named.shape[1] + 1)
    differences = (hits / m - other_hits / n) * [[1], [-1]]
    chances = chance.of_counts([hits[0], m - hits[1]], m, [other_hits[0], n - other_hits[1]], n)
    # Any set of as many levels might have been named, which is what keeps IDs from winning.
    chances += chance.log_choose(n_used, sizes) + sizes * np.log(2)
    stands = (chances <= rare) & (differences >= chance.LEAST_STRENGTH)
    worth = np.where(stands, differences - _WORTH_A_LEVEL * sizes - [[0], [_WORTH_A_NEGATION]], -9)
    line, last = divmod(int(worth.argmax()), len(sizes))
    strength = differences[line, last]
    if not stands.any():
        strength -= 1 / m  # some level has to be the first row's
    return LevelShares(
        named[line, : last + 1].tolist(),
        hits[line, last] / m,
        other_hits[line, last] / n,
        max(strength, 0),
        bool(stands.any()),
    )
