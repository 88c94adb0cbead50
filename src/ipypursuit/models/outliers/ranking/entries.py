"""The distinct rows in the order of their scores, and verdicts on them."""

from collections.abc import Set
from dataclasses import dataclass
from operator import index

import numpy as np
from numpy.typing import ArrayLike

from ipypursuit.runtime.arrays import Integers


@dataclass(frozen=True)
class Verdicts:
    rows: Integers  # all that are judged
    accepted: Integers  # sorted places
    rejected: Integers

    @property
    def places(self) -> Integers:
        return np.concatenate([self.accepted, self.rejected])


class Entries:
    """Identical rows are one entry. Its place is its rank, and the first of them stands for it."""

    def __init__(self, first: Integers, ranking: Integers) -> None:
        is_first = first[ranking] == ranking
        self.rows, self.repeats = ranking[is_first], ranking[~is_first]
        places = np.empty(len(first), np.intp)
        places[self.rows] = np.arange(len(self.rows))
        self.place_of = places[first]
        self._is_repeated = np.bincount(self.place_of) > 1

    def checked(self, row: int) -> int:
        if not 0 <= index(row) < len(self.place_of):
            raise IndexError(self._no_row(row))
        return index(row)

    def twins(self, row: int) -> Integers:
        place = self.place_of[self.checked(row)]
        if not self._is_repeated[place]:
            return self.rows[[place]]
        return np.flatnonzero(self.place_of == place)

    def verdicts(self, accepted: ArrayLike, rejected: ArrayLike) -> Verdicts:
        """Where twins have both verdicts, the accept counts."""
        yes, no = self._positions(accepted, "accepted"), self._positions(rejected, "rejected")
        if len(both := np.intersect1d(yes, no)):
            raise ValueError(f"Row {both[0]} is both accepted and rejected. Give it one verdict.")
        places = np.unique(self.place_of[yes])
        return Verdicts(np.concatenate([yes, no]), places, np.setdiff1d(self.place_of[no], places))

    def _positions(self, given: ArrayLike, name: str) -> Integers:
        n = len(self.place_of)
        rows = np.atleast_1d(list(given) if isinstance(given, Set) else given)
        if rows.dtype == bool and rows.shape == (n,):
            return np.flatnonzero(rows)
        if rows.size and (rows.ndim != 1 or rows.dtype.kind not in "iu"):
            raise ValueError(
                f"{name} must be positions of rows, as whole numbers, or a mask of length {n:,}; "
                f"it has type {rows.dtype} and shape {rows.shape}."
            )
        rows = rows.astype(np.intp).ravel()
        if len(outside := rows[(rows < 0) | (rows >= n)]):
            raise IndexError(self._no_row(outside[0]))
        return rows

    def _no_row(self, row: int) -> str:
        return f"There is no row {row}. Give positions from 0 to {len(self.place_of) - 1:,}."
