"""A quick pursuit, whose views need no search."""

import numpy as np
from scipy.special import ndtri

from ipypursuit.models.outliers.ranking.ellipsoid import Ellipsoid
from ipypursuit.models.outliers.ranking.twins import Keys
from ipypursuit.models.outliers.ranking.units import GROSS
from ipypursuit.runtime.arrays import Floats

_SHRINKAGE, _TAIL, _LEAST_JUMP = 0.01, 0.01, 0.4


class CellPursuit:
    """How far a row stands out in the best of p views, in the SDs of a normal variable.

    Of all linear views, a wrong cell in column j shows best in that column's residual from the
    others. Each view is bent by a power until its tail lies as far beyond its body as a normal
    variable's, so that a long tail is not taken for a row of faults.
    """

    def __init__(self, U: Floats, keys: Keys) -> None:
        # Fill values would be all the variance, and all the tail.
        is_sound = np.abs(U).max(axis=1) < GROSS
        if is_sound.sum() > max(len(U) // 4, 1):
            U, keys = U[is_sound], keys[is_sound]
        U, n = np.clip(U, -GROSS, GROSS), len(U)
        self._ellipsoid = Ellipsoid(U, keys, _SHRINKAGE)
        views = self._ellipsoid.measure(U, keys)[1]
        self._centre = np.median(views, axis=0)
        sizes, n_beyond = np.sort(np.abs(views - self._centre), axis=0), 1 + int(_TAIL * n)
        # Where nearly all rows tie, the view's SD stands in for its tail.
        self._tail = np.maximum(
            _tails(sizes, n_beyond), self._ellipsoid.residuals(U).std(axis=0) / 2
        )
        self._tail[self._tail < 1e-9] = 1
        self._normal_tail = float(-ndtri(min((n_beyond + 1) / (n + 1), 0.05) / 2))
        # A tail is only long if it is so beside both marks. Ties can make it look so beside one.
        marks = np.array([0.5, 0.9])
        usual = np.clip(sizes[(marks * n).astype(int)] / self._tail, 0.02, 0.99)
        wanted = np.log(ndtri(0.5 + marks / 2) / self._normal_tail)
        self._power = np.minimum((wanted[:, None] / np.log(usual)).max(axis=0), 1)

    def __call__(self, U: Floats, keys: Keys) -> Floats:
        sizes = np.abs(self._ellipsoid.measure(U, keys)[1] - self._centre) / self._tail
        return self._normal_tail * (sizes**self._power).max(axis=1)


def _tails(sizes: Floats, n_beyond: int) -> Floats:
    """In each sorted column, the size that `n_beyond` rows exceed, not counting a group apart.

    Going outwards, each halving of the rows beyond multiplies the size by less than the last did,
    and in a long tail by about as much. A jump between two smaller steps is the gap before a group.
    """
    n, tails = len(sizes), sizes[-1 - n_beyond]
    for count in np.geomspace(n_beyond, max(n // 6, n_beyond), 10).round().astype(int):
        beyond = np.clip([4 * count, 2 * count, count, count // 4], 1, n - 1)
        rungs = sizes[-1 - beyond]
        inner, jump, outer = np.diff(np.log(rungs + 1e-12), axis=0)
        # The rows within the gap are carried on to the tail as if they were normal.
        carried = rungs[1] * ndtri(n_beyond / n / 4) / ndtri(min(count / n, 0.25))
        is_gap = jump > np.maximum(np.maximum(inner, outer), _LEAST_JUMP)
        tails = np.where(is_gap, np.minimum(tails, carried), tails)
    return tails
