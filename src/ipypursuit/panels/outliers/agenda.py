"""The list that a review works through: what has been passed, the row in hand, and the queue."""

import numpy as np

from ipypursuit.models.outliers.ranking.estimator import OutlierRanking
from ipypursuit.runtime.arrays import Integers

_MOST_PASSED, _MOST_COMING, _RECENT = 200, 50, 10


class Agenda:
    """Rows are counted as in the model. Identical rows are one entry, which the first stands for."""

    def __init__(self, model: OutlierRanking, verdicts: dict[int, tuple[bool, bool]]) -> None:
        self._model, self._twins, self._firsts = model, dict[int, Integers](), dict[int, int]()
        self._verdicts: dict[int, tuple[bool, bool]] = {}
        self.entries: list[int] = []
        self.current: int | None = None
        self.look_alikes = np.empty(0, dtype=np.intp)
        self.follow(verdicts)

    def twins(self, row: int) -> Integers:
        first = self._first(row)
        return self._twins[first]

    def follow(self, verdicts: dict[int, tuple[bool, bool]]) -> None:
        """Reorder what is to come. The row in hand stays, unless a verdict was taken back."""
        before, entries = self._verdicts, self.entries
        self._verdicts = judged = {self._first(row): one for row, one in verdicts.items()}
        undone = [row for row in before if row not in judged]
        end = entries.index(self.current) + 1 if self.current in entries and not undone else 0
        # Verdicts further down the list came from elsewhere, and do not make the rows between passed.
        end = max(
            [end, *(k + 1 for k, row in enumerate(entries) if row in before and row in judged)]
        )
        passed = [row for row in entries[:end] if row not in undone[len(undone) == 1 :]]
        place = passed.index(self.current) if self.current in passed else len(passed)
        known = set(passed)
        passed[place:place] = [row for row in judged if row not in known and row not in before]
        if undone:
            self.current = undone[0] if len(undone) == 1 and before[undone[0]][1] else None
            passed += (
                [self.current] if self.current is not None and self.current not in passed else []
            )
        accepted, rejected = (
            [r for r, (yes, _) in judged.items() if yes == side] for side in (1, 0)
        )
        known, head = (
            set(passed),
            self._model.queue(accepted, rejected)[: _MOST_COMING + len(passed)],
        )
        queue = [row for row in head.tolist() if self._first(row) == row]
        coming = [row for row in queue if row not in known and row not in judged][:_MOST_COMING]
        kept = [row for row in passed[:-_MOST_PASSED] if row == self.current] + passed[
            -_MOST_PASSED:
        ]
        self.entries = kept + coming
        if self.current is None:
            self.current = next(iter(coming), self.entries[-1])
        self.look_alikes = np.empty(0, dtype=np.intp)
        if (seed := self.seed) is not None and judged[seed][0]:
            self.look_alikes = self._model.look_alikes(seed, accepted, rejected)

    def advance(self) -> None:
        """To the next entry that has no verdict, if the row in hand has one."""
        if self.current in self._verdicts:
            later = self.entries[self.entries.index(self.current) :]
            self.current = next((row for row in later if row not in self._verdicts), self.current)

    def go_to(self, row: int) -> None:
        """A row that is not listed joins the list after the one in hand."""
        if (row := self._first(row)) not in self.entries:
            self.entries.insert(self.entries.index(self.current or self.entries[0]) + 1, row)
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
