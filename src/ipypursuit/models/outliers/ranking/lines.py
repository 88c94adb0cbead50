"""Remote lines, for tables too wide for a covariance or for plain distances."""

import numpy as np

from ipypursuit.models.guided.core import GuideOptions
from ipypursuit.models.outliers.ranking.twins import Keys, row_keys
from ipypursuit.models.outliers.ranking.units import capped
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.runtime.progress import stage

FEWEST_DISTINCT = 20
_MOST_ROWS, _MOST_STEPS = 200, 40


class RemoteLines:
    """`GuidedProjections.remoteness`, against typical heights that are fixed by the fit."""

    def __init__(self, U: Floats, n_distinct: int, rng: np.random.Generator) -> None:
        # A row's line is 0 while it is in the window, which must be for few of the steps.
        q = int(np.clip(n_distinct // 6, 3, 10))
        with stage(0, 0.8):
            self._guide = GuideOptions(q, "auto", _MOST_ROWS, rng).fit(_coarse(U))
        self._steps = spread_evenly(len(self._guide.windows), _MOST_STEPS)
        with stage(0.8, 1):
            typical = np.median(self._lines(U), axis=0)
        self._typical = np.where(typical > 0, typical, 1)

    def __call__(self, U: Floats, keys: Keys) -> Floats:
        return np.quantile(self._lines(U) / self._typical, 0.75, axis=1)

    def _lines(self, U: Floats) -> Floats:
        return self._guide.combine(*self._guide.distances(_coarse(U), self._steps))


def count_distinct(U: Floats) -> int:
    return len(np.unique(row_keys(_coarse(U))))


def _coarse(U: Floats) -> Floats:
    """A window divides by its own spreads, so differences too small to square are rounded off."""
    return capped(U).round(12)
