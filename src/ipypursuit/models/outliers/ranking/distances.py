"""Distances that find outliers which come in groups. They take rows in standard units."""

import numpy as np

from ipypursuit.models.outliers.ranking.ellipsoid import Ellipsoid
from ipypursuit.models.outliers.ranking.twins import Keys
from ipypursuit.models.outliers.ranking.units import capped
from ipypursuit.runtime.arrays import Floats, blocks
from ipypursuit.runtime.products import product
from ipypursuit.runtime.progress import checkpoint

_STEPS, _SHRINKAGE = 5, 0.1


class RobustDistance:
    """The Mahalanobis distance from the nearest three quarters of the rows."""

    def __init__(self, U: Floats, keys: Keys) -> None:
        Z = capped(U)
        distances = np.linalg.norm(Z, axis=1)
        for step in range(_STEPS):
            checkpoint(step / _STEPS)
            core = np.argsort(distances, kind="stable")[: len(Z) - len(Z) // 4]
            self._ellipsoid = Ellipsoid(Z[core], keys[core], _SHRINKAGE)
            distances = self._ellipsoid.measure(Z, keys)[0]

    def __call__(self, U: Floats, keys: Keys) -> Floats:
        return self._ellipsoid.measure(capped(U), keys)[0]


class NeighbourDistance:
    """The mean distance to the nearest tenth of some reference rows, less the very nearest.

    That one may be the row itself, and so fitted rows and new ones are treated alike.
    """

    def __init__(self, reference: Floats) -> None:
        Z = capped(reference)
        self._columns, self._squares = np.ascontiguousarray(-2 * Z.T), np.square(Z).sum(axis=1)

    def __call__(self, U: Floats, keys: Keys) -> Floats:
        m, means = len(self._squares), np.empty(len(U))
        k = min(max(m // 10, 3), m - 1)
        for block in blocks(len(U), m, cells=100_000):
            Z = capped(U[block])
            squares = product(Z, self._columns)
            squares += self._squares
            squares.partition(k, axis=1)
            nearest = squares[:, : k + 1] + np.square(Z).sum(axis=1, keepdims=True)
            nearest[nearest < 1e-10] = 0  # a root would magnify the rounding between equal rows
            np.sqrt(nearest, out=nearest)
            means[block] = (nearest.sum(axis=1) - nearest.min(axis=1)) / k
        return means
