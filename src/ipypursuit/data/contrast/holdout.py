"""Setting rows aside on which to check a rule."""

import numpy as np

from ipypursuit.data.contrast.cells import Cells
from ipypursuit.runtime.arrays import Booleans, Integers, blocks

_FEWEST_ROWS = 6


def held_out(cells: Cells, rng: np.random.Generator) -> Booleans | None:
    """A third of each side, with identical rows kept together. None if the rows are too few."""
    groups, m = _identical_rows(cells, rng), cells.n_chosen
    has_chosen = np.bincount(groups[:m], minlength=groups.max() + 1) > 0
    is_held = np.zeros(len(has_chosen), bool)
    for side in (np.flatnonzero(has_chosen), np.flatnonzero(~has_chosen)):
        is_held[rng.permutation(side)[: round(len(side) / 3)]] = True
    held = is_held[groups]
    for rows in (slice(m), slice(m, None)):
        if (
            np.count_nonzero(np.bincount(groups[rows])) < _FEWEST_ROWS
            or not 0 < held[rows].mean() < 1
        ):
            return None
    return held


def _identical_rows(cells: Cells, rng: np.random.Generator) -> Integers:
    """A number for each row, which identical rows share."""
    p, n = cells.values.shape
    factors = np.array(rng.integers(2**63, size=p) | 1, np.uint64)
    for j, levels in cells.levels.items():
        if len(levels.names) == n:  # a repeated row is no less so for having an ID of its own
            factors[j] = 0
    keys = np.zeros(n, np.uint64)
    for block in blocks(p, n, 100_000):
        bits = (cells.values[block] + 0.0).view(np.uint64)
        bits ^= bits >> np.uint64(32)
        bits *= factors[block, None]
        keys += bits.sum(axis=0)
    distinct, groups = np.unique(keys, return_inverse=True)
    if len(distinct) < n and _is_coarse(cells, np.flatnonzero(factors)):
        return np.arange(n)
    return groups


def _is_coarse(cells: Cells, columns: Integers) -> bool:
    """With more rows than combinations of values, rows agree without being repeats."""
    combinations = 1
    for j in columns:
        combinations *= len(np.unique(cells.values[j]))
        if combinations > cells.values.shape[1]:
            return False
    return True
