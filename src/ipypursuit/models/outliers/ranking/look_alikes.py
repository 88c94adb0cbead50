"""Rows so like an accepted one that they can share its verdict."""

import numpy as np

from ipypursuit.models.outliers.ranking.entries import Entries, Verdicts
from ipypursuit.models.outliers.ranking.likeness import Likeness
from ipypursuit.models.outliers.ranking.units import Units
from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly

_MOST, _MOST_COMPARED = 200, 2000
_SHARE_OF_GAP, _SHARE_OF_SCORE = 0.5, 0.75
_LEAST_SUSPECT, _MOST_ORDINARY = 1, 3


class LookAlikes:
    """Suspects that lie less than half as far from the row as any ordinary or rejected row does.

    They must also score nearly as high, or a faulty row in a remote group would bring the group.
    Distances are in the SDs of the ordinary rows, since a group widens the very columns that set
    it apart. `scores` are the entries', in their order.
    """

    def __init__(
        self, X: Floats, units: Units, entries: Entries, scores: Floats, rng: np.random.Generator
    ) -> None:
        self._entries, self._scores = entries, scores
        self._sample = spread_evenly(
            len(scores), min(_MOST_COMPARED, 100 + 4_000_000 // X.shape[1])
        )
        ordinary = self._sample[scores[self._sample] <= max(_MOST_ORDINARY, scores[-1])]
        spreads = np.clip(_drawn_in(units.apply(X[entries.rows[ordinary]])).std(axis=0), 0.2, 1)
        finer = Units(units.half_centre, units.half_unit * spreads)
        self._likeness = Likeness(X, finer, entries.rows, _drawn_in, rng)
        self._sample_points = self._likeness.at(self._sample)

    def of(self, row: int, verdicts: Verdicts) -> Integers:
        place = self._entries.place_of[row]
        near = self._near(place, np.setdiff1d(verdicts.rejected, place))
        turns = np.full(len(self._scores), -1, np.int32)
        turns[near], turns[place] = 1 + np.arange(len(near)), 0
        turns = turns[self._entries.place_of]
        turns[verdicts.rows] = turns[row] = -1
        rows = np.flatnonzero(turns >= 0)
        return rows[np.argsort(turns[rows], kind="stable")[:_MOST]]

    def _near(self, place: int, rejected: Integers) -> Integers:
        likeness, scores = self._likeness, self._scores
        point = likeness.at(np.array([place]))
        is_ordinary = scores[self._sample] < np.clip(
            scores[place] / 2, _LEAST_SUSPECT, _MOST_ORDINARY
        )
        refused = likeness.at(rejected[spread_evenly(len(rejected), _MOST_COMPARED)])
        sound = np.vstack([self._sample_points[is_ordinary], refused])
        gap = np.square(sound - point).sum(axis=1).min() if len(sound) else 0
        gaps = np.square(likeness.points - point).sum(axis=1)
        is_near = (gaps < _SHARE_OF_GAP**2 * gap) & (
            scores[: len(gaps)] > max(_LEAST_SUSPECT, _SHARE_OF_SCORE * scores[place])
        )
        near = np.setdiff1d(np.flatnonzero(is_near), rejected)
        return near[np.argsort(gaps[near], kind="stable")]


def _drawn_in(U: Floats) -> Floats:
    """Within what single precision can square."""
    return np.clip(U, -1e4, 1e4)
