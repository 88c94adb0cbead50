"""Finding the rows of a table that agree with given cells, in all columns or in most."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ipypursuit.data.tags.identity.rounding import SINGLE, some_distinct
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, blocks

Masks = NDArray[np.uint32]  # a bit for each column
Hashes = NDArray[np.uint64]

_PAIRS, _PAIRS_FOR_A_ROW = 2_000_000, 100_000


def scrambled(bits: Hashes) -> Hashes:
    """The finishing step of SplitMix64."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


class Levels:
    """A column as a code for each distinct value. Fractions that float32 confuses share one."""

    def __init__(self, cells: Floats) -> None:
        self._values, inverse = np.unique(cells, return_inverse=True)
        self.sample = some_distinct(self._values)
        with np.errstate(invalid="ignore", over="ignore"):
            spread = np.ptp(np.percentile(self.sample, [25, 75])) if len(self.sample) else 0.0
            near = np.minimum(SINGLE * np.abs(self._values[1:]), 1e-6 * spread)
            is_new = ~(np.diff(self._values) <= np.minimum(near, 0.5))
        self._code_of_value = np.append(0, np.cumsum(is_new))
        self.codes = self._code_of_value[inverse].astype(np.int32)
        self.counts = np.bincount(self.codes)

    def find(self, cells: Floats, tolerance: Floats) -> Integers:
        """The code of the nearest value to each cell, or -1 if none is near enough."""
        values = self._values
        above = np.minimum(np.searchsorted(values, cells), len(values) - 1)
        below = np.maximum(above - 1, 0)
        with np.errstate(invalid="ignore", over="ignore"):
            is_equal = (values[above] == cells) | (np.isnan(cells) & np.isnan(values[above]))
            is_above = is_equal | (values[above] - cells < cells - values[below])
            nearest = np.where(is_above, above, below)
            is_near = is_equal | (np.abs(values[nearest] - cells) <= tolerance)
        return np.where(is_near, self._code_of_value[nearest], -1)

    @cached_property
    def _order(self) -> Integers:
        return np.argsort(self.codes, kind="stable")

    def rows_with(self, codes: Integers) -> Integers:
        """The rows with the first code, then those with the second, and so on."""
        counts, ends = self.counts[codes], np.cumsum(self.counts)[codes]
        return self._order[np.arange(counts.sum()) + np.repeat(ends - np.cumsum(counts), counts)]


class RowSearch:
    """A query is a row of codes, one for each of up to 32 columns, with -1 for no value here."""

    def __init__(self, columns: list[Levels]) -> None:
        self._columns = columns
        self.codes = np.column_stack([column.codes for column in columns])
        hashes = self._hash(self.codes)
        self._order = np.argsort(hashes, kind="stable")
        self._hashes = hashes[self._order]

    @staticmethod
    def _hash(codes: NDArray[np.integer]) -> Hashes:
        hashes = np.zeros(len(codes), dtype=np.uint64)
        for column in codes.T:
            hashes = scrambled(hashes + (column + 2).astype(np.uint64))
        return hashes

    def counts(self, queries: Integers) -> Integers:
        """How many rows share each cell."""
        pairs = zip(self._columns, queries.T, strict=True)
        return np.column_stack([np.append(column.counts, 0)[codes] for column, codes in pairs])

    def equal(self, queries: Integers, ranks: Integers) -> tuple[Integers, Integers]:
        """How many rows equal each query, and the one of that rank among them, or the last."""
        hashes = self._hash(queries)
        first = np.searchsorted(self._hashes, hashes)
        found = np.searchsorted(self._hashes, hashes, side="right") - first
        chosen = self._order[first + np.minimum(ranks, found - 1)]
        return found, np.where(found > 0, chosen, -1)

    @cached_property
    def ranks(self) -> Integers:
        """For each row, how many equal rows come before it."""
        ranks = np.empty_like(self._order)
        ranks[self._order] = np.arange(len(ranks)) - np.searchsorted(self._hashes, self._hashes)
        return ranks

    def nearest(
        self, queries: Integers, most: int, own_rows: Integers | None = None
    ) -> tuple[Integers, Masks, Integers]:
        """Up to `most` rows for each query, by how few columns differ, and those columns.

        Every other row differs in at least as many columns as the third result says. Only rows
        that share one of a query's rarer cells are looked at, which is what keeps this quick.
        """
        counts = self.counts(queries) - (own_rows is not None)
        budget = np.clip(_PAIRS // max(len(queries), 1), 32, _PAIRS_FOR_A_ROW)
        by_rarity = np.argsort(counts, axis=1, kind="stable")
        is_probed = np.empty(counts.shape, dtype=bool)
        is_affordable = np.take_along_axis(counts, by_rarity, 1).cumsum(axis=1) <= budget
        np.put_along_axis(is_probed, by_rarity, is_affordable, 1)
        bound = is_probed.sum(axis=1)
        rows = np.full((len(queries), most), -1)
        masks = np.zeros(rows.shape, dtype=np.uint32)
        for part in blocks(len(queries), budget):
            asking, found = self._sharing(queries[part], (is_probed & (counts > 0))[part])
            asking += part.start
            if own_rows is not None:
                asking, found = asking[found != own_rows[asking]], found[found != own_rows[asking]]
            differing = np.zeros(len(found), dtype=np.uint32)
            for bit, (ours, theirs) in enumerate(zip(queries.T, self.codes.T, strict=True)):
                differing |= (ours[asking] != theirs[found]).astype(np.uint32) << np.uint32(bit)
            distances = np.bitwise_count(differing)
            for rank, pairs in enumerate(_by_rank(asking, distances, most + 1)):
                if rank < most:
                    rows[asking[pairs], rank] = found[pairs]
                    masks[asking[pairs], rank] = differing[pairs]
                else:
                    bound[asking[pairs]] = np.minimum(bound[asking[pairs]], distances[pairs])
        return rows, masks, bound

    def _sharing(self, queries: Integers, is_probed: Booleans) -> tuple[Integers, Integers]:
        n, pairs = len(self.codes), [np.empty(0, dtype=np.intp)]
        for column, codes, is_asked in zip(self._columns, queries.T, is_probed.T, strict=True):
            if len(asking := np.flatnonzero(is_asked)):
                codes = codes[asking]
                pairs.append(np.repeat(asking, column.counts[codes]) * n + column.rows_with(codes))
        return np.divmod(np.unique(np.concatenate(pairs)), n)


def _by_rank(asking: Integers, distances: NDArray[np.uint8], most: int) -> Iterator[Integers]:
    """The nearest pair of each query, then the second nearest, and so on."""
    order = np.lexsort((distances, asking))
    ranks = np.arange(len(order)) - np.searchsorted(asking[order], asking[order])
    return (order[ranks == rank] for rank in range(most))
