"""What became of each remembered column, judged on rows that are taken to be the same."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from ipypursuit.data.tags.identity.memory import MEASURED, NUMBER, TEXT, WHOLE_ROW, Memory
from ipypursuit.data.tags.identity.present import INDEX, PresentTable
from ipypursuit.data.tags.identity.rounding import SINGLE, decimal_step, in_single, tolerance
from ipypursuit.data.tags.identity.search import Levels
from ipypursuit.runtime.arrays import Floats, Integers


class Fate(Enum):
    SAME = "unchanged"
    RENAMED = "renamed"
    RESCALED = "rescaled"
    SHIFTED = "shifted"
    RECODED = "recoded"  # its order or its groups are kept, but its cells cannot be compared
    REPLACED = "with other values"
    DROPPED = "gone"


# What a column counts for or against the table being the same. A shifted one counts against,
# since that is how the counters and clocks of a new batch look.
_FOR = {MEASURED: 1.0, NUMBER: 0.25, TEXT: 0.25}
_AGAINST = {MEASURED: 4.0, NUMBER: 1.5, TEXT: 0.75}
_AGAINST_IF_SWAPPED = {MEASURED: 1.5, NUMBER: 0.4, TEXT: 0.2}
_VOUCHING = (Fate.SAME, Fate.RENAMED, Fate.RESCALED)


@dataclass(frozen=True, eq=False)
class Link:
    """With `levels`, `codes` has each remembered cell's code there, or -1."""

    fate: Fate
    name: str = ""
    levels: Levels | None = None
    codes: Integers = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    tolerance: float = 0.0  # a typical one, in the remembered units


Links = dict[str, Link]


def link_by_name(memory: Memory, table: PresentTable) -> Links:
    names = set(table.columns)
    return {
        old: _link(memory, table, old, old) if old in names else Link(Fate.DROPPED)
        for old in memory.kinds
    }


def guesses(memory: Memory, table: PresentTable, by_name: Links) -> Iterator[Links]:
    """Ways to link columns before any row is known, the cheapest first."""
    yield by_name
    # A rescaled column has next to none of its old values, and only hides the rows.
    strangers = {
        old: Link(Fate.DROPPED)
        for old, link in by_name.items()
        if link.levels is not None and np.mean(link.codes[memory.jury] >= 0) < 0.2
    }
    if strangers:
        yield by_name | strangers
    yield _link_by_values(memory, table)


def _link_by_values(memory: Memory, table: PresentTable) -> Links:
    """Each column goes to the one that has most of its values."""
    old_cells = in_single(memory.cells[memory.jury])
    known = np.unique(old_cells[np.isfinite(old_cells)])
    is_held = np.zeros((len(known) + 1, len(table.columns)), dtype=bool)
    for part, cells in table.in_blocks(table.columns):
        places = np.searchsorted(known, cells := in_single(cells))
        rows, columns = np.nonzero(np.append(known, np.nan)[places] == cells)
        is_held[places[rows, columns], columns + part.start] = True
    links, names = {}, np.array(table.columns, dtype=object)
    for old, cells in zip(memory.kinds, old_cells.T, strict=True):
        held = is_held[np.isin(np.append(known, np.nan), cells)].sum(axis=0)
        best = np.argmax(held + 0.5 * (names == old))
        links[old] = _link(memory, table, old, names[best]) if held[best] else Link(Fate.DROPPED)
    return links


def link_on_rows(memory: Memory, table: PresentTable, by_name: Links, rows: Integers) -> Links:
    """`rows` has a position in the table for each remembered row, or is negative."""
    judge = _Judge(memory, table, rows)
    links = {old: link for old, link in by_name.items() if judge.agrees(old, link)}
    for old in memory.kinds:
        if old not in links:
            links[old] = judge.look_further(old, _taken(links))
    # A name that has passed to another column, as when an array loses its first, says nothing.
    taken = _taken(links)
    gone = [old for old, link in links.items() if link.levels is None and link.name in taken]
    return {old: Link(Fate.DROPPED) if old in gone else links[old] for old in memory.kinds}


def is_same_data(memory: Memory, table: PresentTable, links: Links) -> bool:
    """Whether the columns that still agree outweigh those that now hold something else."""
    support = against = 0.0
    for old, link in links.items():
        if link.fate in _VOUCHING and old != WHOLE_ROW:
            support += _FOR[memory.kinds[old]] * _varies(memory, old)
        elif link.fate is Fate.REPLACED:
            against += _AGAINST[memory.kinds[old]]
        elif link.fate is Fate.SHIFTED:
            against += 0.75 * _FOR[memory.kinds[old]]
    # A column that is gone, beside one that is new, may be a renamed one with other values.
    gone = [old for old, link in links.items() if link.fate is Fate.DROPPED and old != WHOLE_ROW]
    weights = sorted((_AGAINST_IF_SWAPPED[memory.kinds[old]] for old in gone), reverse=True)
    against += sum(weights[: len(added_columns(memory, table, links))])
    return support > against or not against + sum(link.levels is None for link in links.values())


def added_columns(memory: Memory, table: PresentTable, links: Links) -> list[str]:
    accounted_for = {INDEX, *memory.all_columns, *(link.name for link in links.values())}
    return [name for name in table.columns if name not in accounted_for]


def _taken(links: Links) -> set[str]:
    return {link.name for link in links.values() if link.levels is not None}


def _cells(memory: Memory, old: str) -> Floats:
    return memory.cells[:, list(memory.kinds).index(old)]


def _varies(memory: Memory, old: str) -> bool:
    return len(np.unique(_cells(memory, old)[memory.jury])) > 1


def _link(memory: Memory, table: PresentTable, old: str, new: str) -> Link:
    cells, levels = _cells(memory, old), table.levels(new)
    slack = np.zeros(len(cells)) if memory.kinds[old] == TEXT else tolerance(cells, levels.sample)
    fate = Fate.SAME if old == new or INDEX in (old, new) else Fate.RENAMED
    return Link(fate, new, levels, levels.find(cells, slack), float(np.median(slack)))


class _Judge:
    def __init__(self, memory: Memory, table: PresentTable, rows: Integers) -> None:
        self._memory, self._table = memory, table
        self._jurors = memory.jurors(rows)
        self._rows = rows[self._jurors]
        self._all_cells: Floats | None = None

    def agrees(self, old: str, link: Link, *, must_vary: bool = False) -> bool:
        """By Cohen's kappa, since a column that is mostly zeros agrees with any other such."""
        if link.levels is None:
            return False
        is_known = ~np.isnan(_cells(self._memory, old)[self._jurors])
        ours, theirs = link.codes[self._jurors], link.levels.codes[self._rows]
        if is_known.any():  # gaps may have been filled
            ours, theirs = ours[is_known], theirs[is_known]
        agreed, by_chance = np.mean(ours == theirs), np.mean(ours[:, None] == theirs)
        if by_chance > 0.9:
            return bool(agreed > 0.9) and not must_vary
        return bool(agreed - by_chance > (0.8 if must_vary else 0.5) * (1 - by_chance))

    def look_further(self, old: str, taken: set[str]) -> Link:
        memory, table = self._memory, self._table
        if old == WHOLE_ROW:
            return self._whole_row()
        before = _cells(memory, old)[self._jurors]
        has_name = old in table.columns and old not in taken
        for new in [old] * has_name + self._likely(before, taken):
            if new != old and self.agrees(
                old, link := _link(memory, table, old, new), must_vary=True
            ):
                return link
            rescaled = self._rescaled(old, new)
            if rescaled and self.agrees(old, rescaled, must_vary=True):
                return rescaled
        if not has_name or old == INDEX:
            return Link(Fate.DROPPED)
        after = table.cells(old)[self._rows]
        is_recoded = np.isnan(before).all() or _keeps_pattern(before, after, memory.kinds[old])
        return Link(Fate.RECODED if is_recoded else Fate.REPLACED, old)

    def _whole_row(self) -> Link:
        memory, table = self._memory, self._table
        if set(memory.all_columns) <= set(table.columns):
            levels, cells = table.digest_levels(memory.all_columns), _cells(memory, WHOLE_ROW)
            link = Link(Fate.SAME, WHOLE_ROW, levels, levels.find(cells, np.zeros(len(cells))))
            if self.agrees(WHOLE_ROW, link):
                return link
        return Link(Fate.DROPPED)

    def _likely(self, before: Floats, taken: set[str]) -> list[str]:
        """The free column that equals this one most often, and the one most correlated with it."""
        names = self._table.columns
        if self._all_cells is None:
            self._all_cells = self._table.cells_at(names, self._rows)
        is_known = np.isfinite(before)
        ours, theirs = before[is_known, None], self._all_cells[is_known]
        is_free = np.array([name not in taken for name in names])
        if not is_known.any() or not is_free.any():
            return []
        with np.errstate(all="ignore"):
            equal = np.isclose(theirs, ours, rtol=2 * SINGLE, atol=0).mean(axis=0)
            ours, theirs = ours - ours.mean(), theirs - theirs.mean(axis=0)
            correlation = np.nan_to_num(np.abs((ours * theirs).sum(0)) / np.hypot.reduce(theirs))
        best = [np.argmax(np.where(is_free, score, -1)) for score in (equal, correlation)]
        return [names[j] for j in dict.fromkeys(best)]

    def _rescaled(self, old: str, new: str) -> Link | None:
        if self._memory.kinds[old] == TEXT or not self._table.holds_numbers(new):
            return None
        cells, levels = _cells(self._memory, old), self._table.levels(new)
        x, y = cells[self._jurors], self._table.cells(new)[self._rows]
        x, y = x[is_known := np.isfinite(x) & np.isfinite(y)], y[is_known]
        if min(len(np.unique(x)), len(np.unique(y))) < 4:
            return None
        with np.errstate(all="ignore"):
            # Medians over all pairs, as Theil and Sen do, so that a corrected row does no harm.
            is_pair = x[:, None] > x
            slope = np.median((y[:, None] - y)[is_pair] / (x[:, None] - x)[is_pair])
            expected = slope * cells + np.median(y - slope * x)
            step = decimal_step(levels.sample)
            slack = 8 * SINGLE * np.abs(y).max() + (step if 50 * step < np.ptp(y) else 0)
        if not slope or not np.isfinite(slope):
            return None
        fate = Fate.SHIFTED if abs(slope - 1) < 1e-4 else Fate.RESCALED
        codes = levels.find(expected, np.full(len(cells), slack))
        return Link(fate, new, levels, codes, float(slack / abs(slope)))


def _keeps_pattern(before: Floats, after: Floats, kind: str) -> bool:
    """Whether the same rows are equal, and numbers are in the same order, as after a log."""
    is_known = ~np.isnan(before) & ~np.isnan(after)
    ours, theirs = (np.unique(cells[is_known], return_inverse=True)[1] for cells in (before, after))
    if len(ours) < 6 or not ours.any():
        return False
    if kind != MEASURED and (kind == TEXT or ours.max() < 4):
        return bool(np.array_equal(ours[:, None] == ours, theirs[:, None] == theirs))
    return bool(np.array_equal(ours, theirs))
