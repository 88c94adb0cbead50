"""The few columns that tell several groups apart, from each group's contrast with the rest."""

import numpy as np

from ipypursuit.data.contrast.cells import Cells
from ipypursuit.data.contrast.copies import first_originals
from ipypursuit.data.contrast.ranking import rank_columns
from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly

_MOST_GROUPS, _MOST_CELLS = 10, 200_000
_LEAST_STRENGTH = 0.6
# A column that is 92% as strong as a group's best gets half the credit.
_SHARPNESS = 8


def columns_apart(X: Floats, codes: Integers, most: int) -> list[int]:
    """Best first, without near-copies, and none if no column does well alone.

    X is rows × columns. `codes` count the groups from 0, and are negative for a row in none.
    """
    sizes = np.bincount(codes[codes >= 0])
    groups = np.argsort(-sizes, kind="stable")[: min(np.count_nonzero(sizes), _MOST_GROUPS)]
    if len(groups) < 2:
        return []
    groups = groups[:1] if len(groups) == 2 else groups  # the second would mirror the first
    room = int(np.clip(_MOST_CELLS // (X.shape[1] * len(groups)), 60, 1000))
    strengths, winners = np.zeros((len(groups), X.shape[1])), []
    for line, group in zip(strengths, groups, strict=True):
        sides = np.flatnonzero(codes == group), np.flatnonzero((codes != group) & (codes >= 0))
        ours, theirs = (side[spread_evenly(len(side), room)] for side in sides)
        ranking = rank_columns(Cells(X[np.concatenate([ours, theirs])].T.copy(), len(ours)))
        line[:] = ranking.strengths
        winners.append(ranking.order)
    best, weights = strengths.max(axis=1), np.sqrt(sizes[groups])
    if np.average(best, weights=weights) < _LEAST_STRENGTH:
        return []
    shares = strengths / np.maximum(best, _LEAST_STRENGTH)[:, None]
    credit = np.average(shares**_SHARPNESS, axis=0, weights=weights)
    is_named = credit >= credit.max() / 2
    is_named[
        [order[0] for order, top in zip(winners, best, strict=True) if top >= _LEAST_STRENGTH]
    ] = True
    order = winners[0][np.argsort(-credit[winners[0]], kind="stable")]
    return first_originals(X, order[is_named[order]], most)
