"""The list that a review works through: what has been passed, the row in hand, and the queue."""

import numpy as np

from ipypursuit.models.outliers.ranking.estimator import OutlierRanking
from ipypursuit.panels.outliers.verdicts import Verdicts, sides_in
from ipypursuit.runtime.arrays import Integers

_MOST_PASSED, _MOST_COMING, _RECENT = 200, 50, 10


class Agenda:
    """Rows are counted as in the model. Identical rows are one entry, which the first stands for."""

    def __init__(self, model: OutlierRanking, verdicts: Verdicts, first: int | None) -> None:
        """`first` is taken in hand ahead of the queue, so that no row is passed on the way to it."""
        self._model, self._twins, self._firsts = model, dict[int, Integers](), dict[int, int]()
        self._verdicts: Verdicts = {}
        self.entries: list[int] = []
        self.current = None if first is None else self._first(first)
        self.look_alikes = np.empty(0, dtype=np.intp)
        self.follow(verdicts)

    def twins(self, row: int) -> Integers:
        first = self._first(row)
        return self._twins[first]

    def follow(self, verdicts: Verdicts) -> None:
        """Reorder what is to come. The row in hand stays, unless a verdict was taken back."""
        before = self._verdicts
        self._verdicts = judged = {self._first(row): one for row, one in verdicts.items()}
        passed, sides = self._passed(before), sides_in(judged)
        known = {*passed, *judged}
        head = self._model.queue(*sides)[: _MOST_COMING + len(passed)].tolist()
        coming = [row for row in head if row not in known and self._first(row) == row]
        self.entries = passed + coming[:_MOST_COMING]
        if self.current is None:
            self.current = next(iter(coming), self.entries[-1])
        self.look_alikes = np.empty(0, dtype=np.intp)
        if (seed := self.seed) is not None and judged[seed].is_accepted:
            alike = self._model.look_alikes(seed, *sides).tolist()
            self.look_alikes = np.array(
                [row for row in alike if self._first(row) not in judged], np.intp
            )

    def _passed(self, before: Verdicts) -> list[int]:
        """The entries that keep their places. It also takes an undone row back in hand."""
        judged, entries = self._verdicts, self.entries
        ends = [k + 1 for k, row in enumerate(entries) if row in before and row in judged]
        if undone := before.keys() - judged.keys():
            row = min(undone)
            self.current = row if len(undone) == 1 and before[row].is_own else None
        if self.current in entries:
            ends.append(entries.index(self.current) + 1)
        gone = undone - {self.current}
        passed = [row for row in entries[: max(ends, default=0)] if row not in gone]
        if self.current is not None and self.current not in passed:
            passed.append(self.current)
        # Rows that were judged together, or in another view, go above an open one in hand.
        is_open = self.current is not None and self.current not in before
        place = passed.index(self.current or 0) if is_open else len(passed)
        known = {*passed, *before}
        passed[place:place] = [row for row in judged if row not in known]
        first_kept = len(passed) - _MOST_PASSED
        return [row for k, row in enumerate(passed) if k >= first_kept or row == self.current]

    def advance(self) -> None:
        """To the next entry that has no verdict, if the row in hand has one."""
        if self.current in self._verdicts:
            later = self.entries[self.entries.index(self.current) :]
            self.current = next((row for row in later if row not in self._verdicts), self.current)

    def go_to(self, row: int) -> None:
        """A row that is not listed joins the list after the one in hand."""
        if (row := self._first(row)) not in self.entries:
            self.entries.insert(
                0 if self.current is None else self.entries.index(self.current) + 1, row
            )
        self.current = row

    @property
    def seed(self) -> int | None:
        """The last row that was looked at and judged."""
        return next((row for row, (_, is_own) in reversed(self._verdicts.items()) if is_own), None)

    @property
    def hits(self) -> tuple[list[bool], int, int]:
        """The recent verdicts, and the numbers of all accepted and of all judged entries.

        Look-alikes that were judged together would flatter the recent ones, and are left out there.
        """
        recent = [yes for yes, is_own in self._verdicts.values() if is_own][-_RECENT:]
        return recent, sum(yes for yes, _ in self._verdicts.values()), len(self._verdicts)

    def _first(self, row: int) -> int:
        if row not in self._firsts:
            twins = self._model.twins(row)
            self._firsts[row] = first = int(twins[0])
            self._twins[first] = twins
        return self._firsts[row]
