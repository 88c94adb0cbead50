"""Orthogonal and score distances of rows to windows of q rows.

With w = 1/σ² of a window, ‖z‖² = X²w − 2X(μw) + const and the scores t are one product with X, so
no scaled copy of X is made. That subtracts large numbers, and the rows at which it loses digits are
measured again directly.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dsyevd

from ipypursuit.runtime.arrays import Floats, Integers

RANK_CUT = 1e-7
# A Gram matrix squares the condition number, so windows worse than this take an SVD.
_GRAM_CUT = 1e-6
# Below this share of the terms subtracted, OD² has too few digits left.
_TRUSTED_SHARE = 1e-7
_ROUNDING = 1e-11
# Smaller jobs finish with BLAS before Numba has loaded.
_WORTH_COMPILING = 30_000_000


@dataclass(slots=True)
class Window:
    """The space that q rows span, after scaling by their own means and deviations."""

    mean: Floats
    weights: Floats  # 1/σ², and 0 for a column that is constant in the window
    products: Floats  # q × p: the right singular vectors over σ (0 past the rank), then μw
    offsets: Floats  # products @ mean
    sums: Floats  # 2 × (q − 1): turns squared scores into ‖t‖² and SD²
    rank: int
    trusted_share: float
    spans_everything: bool

    @classmethod
    def of(cls, rows: Floats) -> "Window":
        q = len(rows)
        # Differences from one member are exactly 0 in a constant column; those from a mean are not.
        centred = rows - rows[0]
        mean = centred.sum(axis=0)
        mean /= q
        centred -= mean
        mean += rows[0]
        squares = np.einsum("ij,ij->j", centred, centred)
        n_varying = np.count_nonzero(squares)
        if n_varying < len(squares):
            squares[squares == 0] = np.inf
        weights = np.divide(q - 1, squares, out=squares)
        products = np.empty_like(rows)
        sums = np.ones((2, q - 1))
        rank, condition = _decompose(centred, weights, products[:-1], sums[1])
        np.multiply(mean, weights, out=products[-1])
        trusted = max(_TRUSTED_SHARE, 1e-9 * condition)
        return cls(mean, weights, products, products @ mean, sums, rank, trusted, rank == n_varying)

    def measure_directly(self, X: Floats) -> tuple[Floats, Floats]:
        """OD² and SD² from a scaled copy of X."""
        inverse_spread = np.sqrt(self.weights)
        centred = X - self.mean
        scores = centred @ self.products[:-1].T
        centred *= inverse_spread
        centred -= (scores @ self.products[:-1]) / np.where(inverse_spread > 0, inverse_spread, 1)
        od2 = np.einsum("ij,ij->i", centred, centred)
        in_window, sd2 = self.sums @ (scores * scores).T
        od2[od2 <= _ROUNDING**2 * in_window] = 0
        return od2, sd2


def _decompose(
    centred: Floats, weights: Floats, axes: Floats, score_weights: Floats
) -> tuple[int, float]:
    """Fill `axes` and `score_weights`; give the rank, and how much rounding was magnified."""
    q, p = centred.shape
    if p >= q - 1:
        weighted = centred * weights
        values, vectors, failed = dsyevd(weighted @ centred.T)
        if not failed and values[1] > _GRAM_CUT * values[-1] > 0:
            values = values[1:]
            np.matmul((vectors[:, 1:] / np.sqrt(values)).T, weighted, out=axes)
            np.divide(q - 1, values, out=score_weights)
            return q - 1, values[-1] / values[0]
    inverse_spread = np.sqrt(weights)
    _, singular, right = np.linalg.svd(centred * inverse_spread, full_matrices=False)
    rank = min(q - 1, int(np.count_nonzero(singular > RANK_CUT * singular[0])))
    axes[:rank], axes[rank:] = right[:rank] * inverse_spread, 0
    score_weights[:rank] = (q - 1) / singular[:rank] ** 2
    return rank, 1.0


class Rows:
    """Roughly centred rows that are about to be measured against `n_windows` windows."""

    def __init__(self, X: Floats, n_windows: int) -> None:
        self.X = X
        self._kernel = None
        if X.size * n_windows >= _WORTH_COMPILING:
            from ipypursuit.models.guided_kernel import flat_product

            self._kernel = flat_product
        else:
            self._squared = X * X

    def measure(self, window: Window, members: Integers | None = None) -> tuple[Floats, Floats]:
        """OD and SD. Naming the window's `members` among the rows spares measuring them twice."""
        X = self.X
        if self._kernel is None:
            products, lengths = window.products @ X.T, self._squared @ window.weights
        else:
            products, lengths = np.empty((len(window.products), len(X))), np.empty(len(X))
            self._kernel(X, window.products, window.weights, products, lengths)
        return _finish(window, X, products, lengths, members)


def _finish(
    window: Window, X: Floats, products: Floats, lengths: Floats, members: Integers | None
) -> tuple[Floats, Floats]:
    scores = products[:-1]
    scores -= window.offsets[:-1, None]
    scores *= scores
    lengths += window.offsets[-1]
    squares = window.sums @ scores
    od2, sd2 = squares[0], squares[1]
    if not window.spans_everything:
        od2 += 2 * products[-1]
        np.subtract(lengths, od2, out=od2)
    doubtful = od2 < window.trusted_share * lengths
    if window.spans_everything:
        od2[:] = 0
    elif members is not None and window.rank == len(scores):
        doubtful[members], od2[members] = False, 0
        sd2[members] = window.rank**2 / len(products)
    (again,) = doubtful.nonzero()
    if len(again):
        od2[again], sd2[again] = window.measure_directly(X[again])
    np.sqrt(squares, out=squares)
    return od2, sd2
