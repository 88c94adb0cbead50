"""Rows so like an accepted one that they can share its verdict."""

import numpy as np

from ipypursuit.models.outliers.ranking.entries import Entries, Verdicts
from ipypursuit.models.outliers.ranking.likeness import Likeness
from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly

_MOST, _MOST_COMPARED = 200, 2000
_SHARE_OF_GAP = 0.5
_ORD = 0.5


class LookAlikes:
    """Those that lie less than half as far from the row as any ordinary or rejected row does.

    `scores` are the entries', in their order.
    """

    def __init__(self, entries: Entries, likeness: Likeness, scores: Floats) -> None:
        self._entries, self._likeness, self._scores = entries, likeness, scores
        self._sample = spread_evenly(len(scores), _MOST_COMPARED)
        self._sample_points = likeness.at(self._sample)

    def of(self, row: int, verdicts: Verdicts) -> Integers:
        entries, likeness, scores = self._entries, self._likeness, self._scores
        place = entries.place_of[row]
        point, rejected = likeness.at(np.array([place])), np.setdiff1d(verdicts.rejected, place)
        ordinary = max(_ORD * scores[place], 1)
        sound = np.vstack(
            [
                self._sample_points[scores[self._sample] < min(ordinary, _TOP)],
                likeness.at(rejected[spread_evenly(len(rejected), _MOST_COMPARED)]),
            ]
        )
        gap = np.square(sound - point).sum(axis=1).min() if len(sound) else 0
        gaps = likeness.gaps_to(point)
        near = np.setdiff1d(np.flatnonzero(gaps < _SHARE_OF_GAP**2 * gap), [place, *rejected])
        near = near[scores[near] > 1]
        ranks = np.full(len(scores), -1)
        ranks[place], ranks[near[np.argsort(gaps[near], kind="stable")]] = (
            0,
            1 + np.arange(len(near)),
        )
        of_rows = ranks[entries.place_of]
        of_rows[verdicts.rows] = of_rows[row] = -1
        rows = np.flatnonzero(of_rows >= 0)
        return rows[np.argsort(of_rows[rows], kind="stable")[:_MOST]]


_TOP = 100
