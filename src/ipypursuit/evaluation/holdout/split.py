"""The rows that a search sees, and those that are kept back to check it."""

from dataclasses import dataclass

import numpy as np

from ipypursuit.models.survey.sample import independent_rows
from ipypursuit.runtime.arrays import Floats, Integers, sample_rows

_MOST_SEEN, _MOST_UNSEEN = 5000, 1500


@dataclass(frozen=True)
class Split:
    seen: Integers
    unseen: Integers


def split_rows(X: Floats, kinds: Integers, rng: np.random.Generator) -> Split:
    """Half of each kind, such as a class. Copies of a row stay together, and vouch only once."""
    rows = np.concatenate(
        [
            members[sample_rows(len(members), 2 * _MOST_SEEN, rng)]
            for members in (np.flatnonzero(kinds == kind) for kind in np.unique(kinds))
        ]
    )
    rows = np.sort(rows)
    firsts, twins = independent_rows(X[rows])
    order = rng.permutation(len(firsts))
    order = order[np.argsort(kinds[rows[firsts[order]]], kind="stable")]
    is_kept_back = np.zeros(len(firsts), dtype=bool)
    is_kept_back[order[1::2]] = True
    seen, unseen = rows[~is_kept_back[twins]], rows[firsts[is_kept_back]]
    return Split(_thinned(seen, kinds, _MOST_SEEN, rng), _thinned(unseen, kinds, _MOST_UNSEEN, rng))


def _thinned(rows: Integers, kinds: Integers, most: int, rng: np.random.Generator) -> Integers:
    """About `most` rows. A rare kind keeps all of its own."""
    if len(rows) <= most:
        return rows
    parts = [rows[kinds[rows] == kind] for kind in np.unique(kinds[rows])]
    shares = [max(most * len(part) // len(rows), most // (2 * len(parts)), 1) for part in parts]
    kept = [part[sample_rows(len(part), k, rng)] for part, k in zip(parts, shares, strict=True)]
    return np.sort(np.concatenate(kept))
