"""Matrix products that stay on the calling thread.

OpenBLAS spreads all but small products over a pool of threads, whose size can only be set for the
whole process. A loop of such products crawls when the cores are busy, since each waits for the
whole pool, and its sums round differently with the pool's size, which is smaller on a worker.
"""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ipypursuit.runtime.arrays import Reals

# OpenBLAS wakes its pool above 237,000 multiplications, or 10,000 for two vectors.
_MOST_WORK, _LONGEST_SIDE = 200_000, 8192


def product(A: Reals, B: Reals) -> NDArray[Any]:
    """`A @ B` for two matrices, from tiles that are too small for BLAS to spread."""
    (m, k), n = A.shape, B.shape[1]
    if (m * k * n <= _MOST_WORK and k <= _LONGEST_SIDE) or not m * n:
        return A @ B
    out = np.empty((m, n), np.result_type(A, B))
    for rows, inner, columns in itertools.product(*map(_cuts, (m, k, n), _tile(m, k, n))):
        left, right = _tiles(A, rows, inner), _tiles(B, inner, columns)
        target = _tiles(out, rows, columns)
        if len(right) == 1 and inner[0].start == 0:
            np.matmul(left, right, out=target)
            continue
        parts = left.swapaxes(0, 1)[:, :, None] @ right[:, None]
        if inner[0].start == 0:
            parts.sum(axis=0, out=target)
        else:
            target += parts[0]
    return out


def dot(a: Reals, b: Reals) -> float:
    """`a @ b` for two vectors."""
    return float(a @ b if len(a) <= _LONGEST_SIDE else np.einsum("i,i->", a, b))


def _tile(*sides: int) -> list[int]:
    """As near to a cube as the sides allow."""
    tile, room = list(sides), float(_MOST_WORK)
    for n_left, axis in zip((3, 2, 1), sorted(range(3), key=sides.__getitem__), strict=True):
        # Kernels work on eight numbers at a time.
        tile[axis] = min(sides[axis], _LONGEST_SIDE, int(room ** (1 / n_left)) // 8 * 8)
        room /= tile[axis]
    return tile


def _cuts(length: int, size: int) -> list[tuple[slice, int]]:
    """The stretch that whole tiles cover and the rest, each with its tiles' size."""
    end = length - length % size
    return [(slice(0, end), size)] + [(slice(end, length), length - end)] * (end < length)


def _tiles(M: Reals, rows: tuple[slice, int], columns: tuple[slice, int]) -> Reals:
    """A view of a part of M as a grid of small matrices."""
    part = M[rows[0], columns[0]]
    return part.reshape(-1, rows[1], part.shape[1] // columns[1], columns[1]).swapaxes(1, 2)
