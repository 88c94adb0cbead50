"""Each row's nearest rows, for up to a few thousand."""

import numpy as np
from numpy.typing import NDArray

from ipypursuit.runtime.arrays import Floats, Integers, blocks
from ipypursuit.runtime.jit import vector_kernel
from ipypursuit.runtime.products import product

_LANES = 64


@vector_kernel
def _least(gaps: NDArray[np.float32], first: int, out: Integers) -> None:
    """The places of each line's least entries. Line i leaves out place first + i."""
    k, n = out.shape[1], gaps.shape[1]
    held, lanes = np.empty(k, np.float32), np.empty(_LANES, np.float32)
    for i in range(len(gaps)):
        line = gaps[i]
        line[first + i] = lanes[:] = held[:] = np.float32(3e38)
        # The k-th least of some lanes' minima bounds the k-th least entry, so few need inserting.
        for start in range(0, n - _LANES + 1, _LANES):
            part = line[start : start + _LANES]
            for j in range(_LANES):
                lanes[j] = min(lanes[j], part[j])
        bound = np.float32(3e38)
        for j in range(_LANES):
            rank = 0
            for other in range(_LANES):
                rank += lanes[other] <= lanes[j]
            if rank >= k:
                bound = min(bound, lanes[j])
        for j in range(n):
            if line[j] <= bound and line[j] < held[k - 1]:
                m = k - 1
                while m > 0 and held[m - 1] > line[j]:
                    held[m], out[i, m] = held[m - 1], out[i, m - 1]
                    m -= 1
                held[m], out[i, m] = line[j], j


def nearest(points: Floats, k: int) -> Integers:
    """Rows × k positions, nearest first."""
    centred = points - points.mean(axis=0)
    centred /= np.abs(centred).max() or 1
    # |b|² − 2a·b orders the rows b as their distance from a does, and is one matrix product.
    left = np.column_stack([-2 * centred, np.ones(len(centred))]).astype(np.float32)
    right = np.vstack([centred.T, (centred * centred).sum(axis=1)]).astype(np.float32)
    found = np.zeros((len(points), min(k, len(points) - 1)), dtype=np.intp)
    for rows in blocks(len(points), len(points), cells=200_000):
        _least(product(left[rows], right), rows.start, found[rows])
    return found


def walked(neighbours: Integers, steps: int, count: int, rng: np.random.Generator) -> Integers:
    """Where `count` random walks from each row end. They spread through a group, and seldom leave it."""
    ends = np.repeat(np.arange(len(neighbours))[:, None], count, axis=1)
    for _ in range(steps):
        ends = neighbours[ends, rng.integers(neighbours.shape[1], size=ends.shape)]
    return ends
