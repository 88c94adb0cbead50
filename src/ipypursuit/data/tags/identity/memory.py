"""What is remembered of a table: its tagged rows, and some others as witnesses."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ipypursuit.data.tags.identity.present import PresentTable
from ipypursuit.data.tags.identity.search import Levels, RowSearch
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, spread_evenly

WHOLE_ROW = "\x00row"  # a digest that stands for the columns which are not remembered
MEASURED, NUMBER, TEXT = "measured", "number", "text"
MOST_COLUMNS, NO_RIVAL = 32, 2**32 - 1
_WITNESSES, _RIVALS, _SAMPLED_ROWS, _ENOUGH_VALUES = 32, 4, 500, 20


def row_type(n_columns: int) -> np.dtype:
    """Part of the file's format. `rivals` and `gap` say how near the table's other rows came."""
    return np.dtype(
        [
            ("position", "<u4"),
            ("is_witness", "?"),
            ("twins", "<u4"),  # rows equal to this one, itself included
            ("rank", "<u4"),  # how many of them come before it
            ("rivals", "<u4", (_RIVALS,)),  # the columns in which each of the nearest differs
            ("gap", "u1"),  # in how many columns, at least, all the others differ
            ("cells", "<f8", (n_columns,)),
        ]
    )


@dataclass(frozen=True, eq=False)
class Memory:
    id: str
    content: str
    n_rows: int
    labels_identify: bool
    all_columns: list[str]
    kinds: dict[str, str]  # of the columns that `rows` has cells of
    labels: list[str]
    rows: NDArray[np.void]  # in the table's order

    @cached_property
    def positions(self) -> Integers:
        return self.rows["position"].astype(np.intp)

    @property
    def cells(self) -> Floats:
        return self.rows["cells"]

    @property
    def is_witness(self) -> Booleans:
        return self.rows["is_witness"]

    @cached_property
    def jury(self) -> Integers:
        """The witnesses and some tagged rows: enough to judge the table as a whole."""
        tagged = np.flatnonzero(~self.is_witness)
        tagged = tagged[spread_evenly(len(tagged), _WITNESSES)]
        return np.union1d(np.flatnonzero(self.is_witness), tagged)

    def jurors(self, rows: Integers) -> Integers:
        """Those of the jury that have a row. Tagged rows get corrected, so they serve last."""
        present = self.jury[rows[self.jury] >= 0]
        witnesses = present[self.is_witness[present]]
        return witnesses if len(witnesses) >= min(5, (len(present) + 1) // 2) else present

    def of_rows(self, kept: Integers) -> "Memory":
        return replace(self, labels=[self.labels[k] for k in kept], rows=self.rows[kept])

    def keeping(self, tagged: list[int]) -> "Memory":
        """Without the rows whose tags are gone."""
        is_kept = self.is_witness | np.isin(self.positions, [*tagged, self.n_rows - 1])
        return self if is_kept.all() else self.of_rows(np.flatnonzero(is_kept))


class Recorder:
    """Makes memories of the present table, and works each row out only once."""

    def __init__(self, table: PresentTable) -> None:
        self._table, names = table, _chosen_columns(table)
        self._kinds = {name: _kind(table, name) for name in names}
        columns = [table.levels(name) for name in names]
        if len(names) < len(table.columns):
            self._kinds[WHOLE_ROW] = TEXT
            columns.append(Levels(table.digests))
        self._search, self._names = RowSearch(columns), names
        self._known: NDArray[np.void] = np.empty(0, dtype=row_type(len(columns)))

    def remember(self, tagged: list[int]) -> Memory:
        table = self._table
        untagged = np.delete(np.arange(len(table)), tagged)
        witnesses = untagged[spread_evenly(len(untagged), _WITNESSES)]
        # The last row shows whether rows before it were deleted and the rest renumbered.
        positions = np.union1d(witnesses, [*tagged, len(table) - 1])
        if len(new := np.setdiff1d(positions, self._known["position"])):
            known = np.concatenate([self._known, self._describe(new)])
            self._known = known[np.argsort(known["position"], kind="stable")]
        rows = self._known[np.searchsorted(self._known["position"], positions)]
        rows["is_witness"] = np.isin(positions, witnesses)
        return Memory(
            id=table.id,
            content=table.content,
            n_rows=len(table),
            labels_identify=table.labels_identify,
            all_columns=table.columns,
            kinds=self._kinds,
            labels=[table.labels[position] for position in positions.tolist()],
            rows=rows,
        )

    def _describe(self, positions: Integers) -> NDArray[np.void]:
        search = self._search
        rows: NDArray[np.void] = np.zeros(len(positions), dtype=self._known.dtype)
        codes = search.codes[positions].astype(np.intp)
        rows["position"], rows["rank"] = positions, search.ranks[positions]
        rows["twins"] = search.equal(codes, search.ranks[positions])[0]
        rivals, differing, gap = search.nearest(codes, _RIVALS, own_rows=positions)
        rows["rivals"] = np.where(rivals < 0, NO_RIVAL, differing)
        rows["gap"] = np.where(rows["twins"] > 1, 0, np.maximum(gap, 1))
        rows["cells"][:, : len(self._names)] = self._table.cells_at(self._names, positions)
        if WHOLE_ROW in self._kinds:
            rows["cells"][:, -1] = self._table.digests[positions]
        return rows


def _chosen_columns(table: PresentTable) -> list[str]:
    """Of a wide table, columns from all over it that have many distinct values."""
    names = table.columns
    if len(names) <= MOST_COLUMNS:
        return names
    sample = np.sort(table.cells_at(names, spread_evenly(len(table), _SAMPLED_ROWS)), axis=0)
    variety = np.sum((sample[1:] != sample[:-1]) & ~np.isnan(sample[1:]), axis=0)
    enough = np.clip(np.sort(variety)[1 - MOST_COLUMNS], min(variety.max(), 1), _ENOUGH_VALUES)
    rich = np.flatnonzero(variety >= enough)
    return [names[j] for j in rich[spread_evenly(len(rich), MOST_COLUMNS - 1)]]


def _kind(table: PresentTable, name: str) -> str:
    """Next week's batch has the same labels, counters and planned doses, but other measurements."""
    if not table.holds_numbers(name):
        return TEXT
    cells = table.cells(name)
    values, counts = np.unique(cells[np.isfinite(cells)], return_counts=True)
    if table.is_label(name) or len(values) < max(3, min(8, len(table) / 2)):
        return NUMBER
    with np.errstate(all="ignore"):
        series = (np.diff(values), values[1:] / values[:-1])
        is_regular = any(np.allclose(steps, steps[0], rtol=1e-3, atol=0) for steps in series)
    return NUMBER if np.ptp(counts) == 0 and (is_regular or counts[0] > 2) else MEASURED
