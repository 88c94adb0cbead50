"""How well rows of the present table agree with remembered ones, and what that is worth."""

from functools import cached_property
from math import comb, log2

import numpy as np

from ipypursuit.data.tags.identity.columns import Link, Links, added_columns
from ipypursuit.data.tags.identity.memory import MEASURED, NO_RIVAL, TEXT, WHOLE_ROW, Memory
from ipypursuit.data.tags.identity.present import PresentTable
from ipypursuit.data.tags.identity.rounding import decimal_step, some_distinct
from ipypursuit.data.tags.identity.search import RowSearch
from ipypursuit.runtime.arrays import Booleans, Floats, Integers

_SURE_BITS = 12  # chance gives such a match once in 4,096 tables of this size
_MOST_BITS = 20


class Evidence:
    """Arrays have a line for each remembered row. A negative position stands for no row."""

    def __init__(self, memory: Memory, table: PresentTable, links: Links) -> None:
        self.memory, self.table = memory, table
        self._has_new_columns = bool(added_columns(memory, table, links))
        names, all_links = list(links), list(links.values())
        self._used = [j for j, link in enumerate(all_links) if link.levels is not None]
        self._links = [all_links[j] for j in self._used]
        self._kinds = np.array([memory.kinds[names[j]] for j in self._used])
        levels = [link.levels for link in self._links if link.levels is not None]
        self._is_digest = np.array([names[j] == WHOLE_ROW for j in self._used])
        self._counts_as_column = ~self._is_digest & [len(one.counts) > 1 for one in levels]
        self._search = RowSearch(levels)
        self._codes = np.column_stack([link.codes for link in self._links])
        # How many rows equal each remembered one, and the one among them that has its rank.
        self.n_equal, self.equal = self._search.equal(self._codes, memory.rows["rank"].astype(int))

    def agreement(self, rows: Integers) -> Booleans:
        agreed: Booleans = self._search.codes[np.maximum(rows, 0)] == self._codes
        return agreed & (rows >= 0)[:, None]

    def is_equal(self, rows: Integers) -> Booleans:
        return np.asarray(self.agreement(rows).all(axis=1))

    def share(self, rows: Integers) -> Floats:
        """The share of the columns that agree, or of the measured ones if that is less."""
        agreed, is_measured = self.agreement(rows), self._kinds == MEASURED
        groups = [self._counts_as_column, *[is_measured] * int(is_measured.sum() > 1)]
        shares = [agreed[:, group].sum(axis=1) / max(group.sum(), 1) for group in groups]
        return np.where(agreed.all(axis=1), 1.0, np.min(shares, axis=0))

    def could_be_another(self, rows: Integers) -> Booleans:
        """Whether some other row of the remembered table would have agreed as well."""
        return self._has_rival(self.agreement(rows))

    def _has_rival(self, agreed: Booleans) -> Booleans:
        proven = (agreed @ (1 << np.array(self._used, dtype=np.int64))).astype(np.uint32)
        rivals = self.memory.rows["rivals"]
        is_listed = ((rivals & proven[:, None] == 0) & (rivals != NO_RIVAL)).any(axis=1)
        return is_listed | (len(self.memory.kinds) - agreed.sum(axis=1) >= self.memory.rows["gap"])

    @property
    def has_only_twins(self) -> Booleans:
        """Whether the rows that equal a remembered one were alike then, and still are."""
        is_whole = len(self._used) == len(self.memory.kinds)
        is_precise = self.is_sure(self.equal) & (2 * len(self._used) > len(self.memory.kinds))
        return (
            (self.memory.rows["twins"] > 1) & (is_whole | is_precise) & (not self._has_new_columns)
        )

    @cached_property
    def _bits(self) -> Floats:
        """How unlikely each cell's agreement is by chance."""
        counts = self._search.counts(self._codes)
        bits = np.log2(len(self.table) / np.maximum(counts, 1))
        for j, (column, link) in enumerate(zip(self._used, self._links, strict=True)):
            cells = self.memory.cells[:, column]
            is_unique = (counts[:, j] == 1) & np.isfinite(cells) & (cells != 0)
            precision = _precision(cells[self.memory.jury], link, self._kinds[j])
            bits[is_unique, j] = np.maximum(bits[is_unique, j], precision)
        return bits * ~self._is_digest

    def is_sure(self, rows: Integers) -> Booleans:
        """Whether the cells that agree are too many, or too precise, to do so by chance."""
        agreed = self.agreement(rows)
        bits = self._bits * agreed
        if self._twin_share > 0.1:  # the columns are far from independent, or have few values
            bits = bits * (self._kinds == MEASURED)
        # A row of zeros, or of one fill value, turns up in any batch.
        numbers = np.where(agreed & (self._kinds != TEXT), self.memory.cells[:, self._used], np.nan)
        is_blank = (np.fmin.reduce(numbers, axis=1) == np.fmax.reduce(numbers, axis=1)) & (
            np.sum(~np.isnan(numbers), axis=1) > 1
        )
        return (bits.sum(axis=1) >= log2(len(self.table)) + _SURE_BITS) & ~is_blank

    @cached_property
    def _twin_share(self) -> float:
        has_twin = self._has_rival(np.ones(self._codes.shape, dtype=bool))
        return float(has_twin[self.memory.jury].mean())

    @cached_property
    def shares_rows(self) -> bool:
        """Whether more remembered rows are here than a fresh sample of such rows would hold."""
        if self.memory.content == self.table.content:
            return True
        n, found = len(self.memory.jury), int(np.sum(self.n_equal[self.memory.jury] > 0))
        alone = 1 - (self._twin_share * n + 1) / (n + 2)
        chance = 1 - alone ** (len(self.table) / self.memory.n_rows)
        tail = sum(comb(n, k) * chance**k * (1 - chance) ** (n - k) for k in range(found, n + 1))
        return bool(tail < 1e-3)

    def is_recognised(self, rows: Integers) -> Booleans:
        is_close = (self.share(rows) > 0.5) & ~self.could_be_another(rows) & self.is_sure(rows)
        return self.is_equal(rows) | is_close

    def holds(self, rows: Integers) -> bool:
        """Whether this way of finding rows finds most witnesses. Common rows count for little."""
        jurors, is_found = self.memory.jurors(rows), self.is_recognised(rows)
        weights = np.log2((len(self.table) + 1) / np.maximum(self.n_equal[jurors], 1))
        found = weights[is_found[jurors]].sum()
        is_enough = (
            found >= _SURE_BITS
            or (is_found & self.is_sure(rows))[jurors].any()
            or self.memory.content == self.table.content
        )
        return bool(is_enough and 2 * found > weights.sum())

    @cached_property
    def best(self) -> Integers:
        """The one row that agrees in more columns than any other does, if there is one."""
        best = np.where(self.n_equal == 1, self.equal, -1)
        if len(unmatched := np.flatnonzero(self.n_equal == 0)):
            rows, differing, bound = self._search.nearest(self._codes[unmatched], 1)
            is_alone = np.bitwise_count(differing[:, 0]) < bound
            # A row that equals another remembered one is that one.
            is_free = ~np.isin(rows[:, 0], self.equal[self.n_equal == 1])
            best[unmatched] = np.where(is_alone & is_free, rows[:, 0], -1)
        return best

    @cached_property
    def by_values(self) -> Integers:
        """The rows that their values alone single out."""
        best = self.best
        is_backed = self.is_sure(best) | (self.shares_rows & self.is_equal(best))
        is_clear = is_backed & (self.share(best) > 0.5) & ~self.could_be_another(best)
        rows = np.where(is_clear, best, -1)
        taken, times = np.unique(rows, return_counts=True)
        return np.where(np.isin(rows, taken[times > 1]), -1, rows)


def _precision(cells: Floats, link: Link, kind: str) -> float:
    """The bits in a value that no other row has: more than a small table's size would suggest."""
    distinct = some_distinct(cells)
    if len(distinct) < 2:
        return 0.0
    if kind == TEXT:
        return _SURE_BITS * (len(distinct) == len(cells))
    spread = float(np.ptp(np.percentile(distinct / 2, [25, 75]))) * 2
    grain = max(decimal_step(distinct), 2 * link.tolerance, spread * 2.0**-_MOST_BITS, 1e-300)
    return log2(max(spread / grain, 1))
