"""Distances and residuals under a shrunk covariance."""

import numpy as np

from ipypursuit.models.outliers.ranking.twins import Keys
from ipypursuit.runtime.arrays import Floats
from ipypursuit.runtime.products import product


class Ellipsoid:
    """The mean m and precision P of some rows, with `shrinkage` of the mean variance as a ridge.

    A row among those, known by its key, is measured as if it had been left out. Otherwise it would
    hide itself, and where columns are many, every new row would look remote beside the fitted ones.
    """

    def __init__(self, rows: Floats, keys: Keys, shrinkage: float) -> None:
        (n, p), self._keys, self._mean = rows.shape, np.sort(keys), rows.mean(axis=0)
        self._weight = (1 - shrinkage) / n
        A = (rows - self._mean) * np.sqrt(self._weight)
        n_varying = int(np.count_nonzero(np.ptp(rows, axis=0))) or 1
        self._ridge = shrinkage * max(float(np.square(A).sum()) / n_varying, 0.01)
        self._rows = A if p > n else None  # Woodbury's identity then spares a p × p matrix
        gram = A @ A.T if p > n else A.T @ A
        self._inverse = np.linalg.inv(gram + self._ridge * np.eye(len(gram)))

    def residuals(self, Z: Floats) -> Floats:
        """P(z − m), with no row left out: each cell's residual from the row's others."""
        gaps = Z - self._mean
        if self._rows is None:
            return product(gaps, self._inverse)
        return (gaps - gaps @ self._rows.T @ self._inverse @ self._rows) / self._ridge

    def measure(self, Z: Floats, keys: Keys) -> tuple[Floats, Floats]:
        """The Mahalanobis distances, and the residuals."""
        pulls, n = self.residuals(Z), len(self._keys)
        squares = np.maximum(np.einsum("ij,ij->i", Z - self._mean, pulls), 0)
        is_member = self._keys[np.searchsorted(self._keys, keys) % n] == keys
        # Sherman and Morrison's formula. The mean, too, moves away from a row that is left out.
        away = np.where(is_member, n / max(n - 1, 1), 1)
        left = np.maximum(1 - is_member * away * self._weight * squares, 1e-12)
        return away * np.sqrt(squares / left), pulls * (away / left)[:, None]
