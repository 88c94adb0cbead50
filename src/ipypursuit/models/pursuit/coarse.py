"""Views that only show the levels of one column, such as a 0/1 flag."""

import numpy as np

from ipypursuit.geometry.density import whitened
from ipypursuit.runtime.arrays import Floats, spread_evenly

_MOST_LEVELS, _LEAST_CORRELATION = 4, 0.95


class CoarseColumns:
    def __init__(self, X: Floats) -> None:
        self._rows = X[spread_evenly(len(X), 2000)]
        levels = 1 + np.count_nonzero(np.diff(np.sort(self._rows, axis=0), axis=0), axis=0)
        self._columns = np.flatnonzero((levels > 1) & (levels <= _MOST_LEVELS))
        values = self._rows[:, self._columns]
        self._scores = (values - values.mean(axis=0)) / values.std(axis=0)

    def behind(self, basis: Floats) -> list[int]:
        """The coarse column that a d × p view shows, if it shows just one.

        Several that go together are a finding.
        """
        if not len(self._columns):
            return []
        view = whitened(self._rows @ basis.T)
        correlations = np.linalg.norm(view.T @ self._scores, axis=0) / len(view)
        shown = self._columns[correlations >= _LEAST_CORRELATION].tolist()
        return shown if len(shown) <= len(basis) else []
