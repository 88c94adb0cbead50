"""Rows ranked by how remote their guided-projection lines are, for tables too wide to whiten."""

import numpy as np

from ipypursuit.models.guided.estimator import GuidedProjections
from ipypursuit.models.guided.line_heights import relative_heights, remoteness
from ipypursuit.runtime.arrays import Floats, spread_evenly

_MOST_VALUES = 8_000_000


class RemoteRows:
    def __init__(self, X: Floats, q: int) -> None:
        self._X, self.model = X, GuidedProjections(q).fit(X)
        self._steps = spread_evenly(len(self.model.windows_), max(8, _MOST_VALUES // len(X)))
        lines = self.model.combine_distances(*self.model.distances(X, steps=self._steps))
        self.scores, self._heights = remoteness(lines), relative_heights(lines)
        self.ranking = np.argsort(-self.scores, kind="stable")

    def best_step(self, row: int) -> int:
        return int(self._steps[self._heights[row].argmax()])

    def view(self, row: int) -> Floats:
        """(SD, OD) of all rows at the step where this one stands out most."""
        return np.hstack(self.model.distances(self._X, steps=self.best_step(row))[::-1])
