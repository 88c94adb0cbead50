"""A view in fewer columns."""

from collections.abc import Iterator

import numpy as np

from ipypursuit.runtime.arrays import Floats

_MOST_COLUMNS, _LEAST_KEPT = 8, 0.95


def sparser(columns: Floats, Y: Floats) -> Iterator[Floats]:
    """p × 2 weights of ever more columns, from when they keep most of both whitened axes.

    Each round adds the column that most improves their least-squares fit.
    """
    n, p = columns.shape
    free, left = (columns * columns).sum(axis=0), Y.copy()
    floor, basis = 1e-6 * free + 1e-300, np.empty((n, 0))
    chosen: list[int] = []
    for _ in range(min(_MOST_COLUMNS, p - 1, n // 12)):
        gains = np.where(
            free > floor, ((columns.T @ left) ** 2).sum(axis=1) / np.maximum(free, floor), 0
        )
        if not gains.any():
            return
        chosen.append(int(gains.argmax()))
        added = columns[:, chosen[-1]] - basis @ (basis.T @ columns[:, chosen[-1]])
        added /= np.linalg.norm(added)
        basis, free = np.column_stack([basis, added]), free - (added @ columns) ** 2
        left -= np.outer(added, added @ left)
        if np.linalg.eigvalsh(left.T @ left / n)[-1] < 1 - _LEAST_KEPT:
            weights = np.zeros((p, 2))
            weights[chosen] = np.linalg.lstsq(columns[:, chosen], Y)[0]
            yield weights
