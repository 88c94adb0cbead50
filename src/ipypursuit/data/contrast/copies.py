"""Columns that only repeat a stronger one."""

from collections.abc import Callable

import numpy as np

from ipypursuit.data.contrast.cells import Cells
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, Reals, spread_evenly
from ipypursuit.runtime.products import product

NO_COPY = -1

_NEAR_COPY, _WITHIN_SIDES = 0.95, 0.7
# Nobody reads further than this, and comparing all pairs of 20,000 columns takes seconds.
_MOST_ORIGINALS, _BLOCK = 500, 128
_MOST_CODES, _PAIRED_ROWS, _PAIRS_A_ROW = 100, 250, 8

Alike = Callable[[Integers, Integers], Booleans]


def find_copies(cells: Cells, columns: Integers, by_gaps: Booleans | None = None) -> Integers:
    """For `columns`, strongest first: the place among them of the one repeated, or NO_COPY.

    Of those marked `by_gaps`, only the pattern of missing values counts.
    """
    originals = np.full(len(columns), NO_COPY)
    if len(columns) < 2:
        return originals
    by_gaps = np.zeros(len(columns), bool) if by_gaps is None else by_gaps
    m, most = cells.n_chosen, int(np.clip(400_000 // len(columns), 50, 500))
    chosen = spread_evenly(m, most)
    rows = np.concatenate([chosen, m + spread_evenly(cells.n_others, 2 * most - len(chosen))])
    values = cells.values[np.ix_(columns, rows)]
    values[by_gaps] = np.isnan(values[by_gaps])
    is_text = np.isin(columns, list(cells.levels)) & ~by_gaps

    def group(places: Integers, alike: Alike) -> None:
        found = _first_alike(len(places), alike)
        originals[places[found != NO_COPY]] = places[found[found != NO_COPY]]

    ranks = _mid_ranks(values[~is_text])
    group(np.flatnonzero(~is_text), _rising_together(ranks, len(chosen)))
    if is_text.any():
        has_codes = is_text | (
            (np.diff(np.sort(np.clip(values, -1e300, 1e300))) > 0).sum(axis=1) < _MOST_CODES
        )
        places = np.flatnonzero(has_codes & (originals == NO_COPY))
        group(places, _recoding(values[places], is_text[places]))
        # A number that turned out to recode a text takes its own copies along.
        further = np.where(originals == NO_COPY, NO_COPY, originals[originals])
        originals = np.where(further == NO_COPY, originals, further)
    return originals


def first_originals(X: Floats, columns: Integers, most: int) -> list[int]:
    """The first few of `columns` that repeat no earlier one. X is rows × columns."""
    columns = columns[:_BLOCK]
    values = X[np.ix_(spread_evenly(len(X), _PAIRED_ROWS), columns)].T
    originals = find_copies(Cells(values, values.shape[1]), np.arange(len(columns)))
    return columns[originals == NO_COPY][:most].tolist()


def _mid_ranks(lines: Floats) -> Reals:
    """Along each line, with ties sharing their mean rank. Gaps stay gaps."""
    order = np.argsort(np.where(np.isnan(lines), np.inf, np.minimum(lines, np.finfo(float).max)))
    ordered = np.take_along_axis(lines, order, axis=1)
    is_first = np.ones(lines.shape, bool)
    is_first[:, 1:] = ordered[:, 1:] != ordered[:, :-1]
    starts = np.flatnonzero(is_first)
    lengths = np.diff(starts, append=lines.size)
    means = np.repeat(starts % lines.shape[1] + (lengths - 1) / 2, lengths).reshape(lines.shape)
    ranks = np.empty(lines.shape, np.float32)
    np.put_along_axis(ranks, order, np.where(np.isnan(ordered), np.nan, means), axis=1)
    return ranks


def _centred(lines: Reals) -> Reals:
    """With 0 in the gaps."""
    is_known = ~np.isnan(lines)
    filled = np.where(is_known, lines, 0)
    means = filled.sum(axis=1, dtype=float) / np.maximum(is_known.sum(axis=1), 1)
    return (filled - means[:, None].astype(np.float32)) * is_known


def _correlations(centred: Reals, is_known: Booleans) -> Callable[[Integers, Integers], Reals]:
    """Between two sets of lines, each pair over the rows that both have. NaN for a constant."""
    squares, has_gaps = centred**2, not is_known.all()
    totals, known = squares.sum(axis=1), is_known.astype(np.float32)

    def between(these: Integers, those: Integers) -> Reals:
        if has_gaps:
            scale = product(squares[these], known[those].T) * product(
                known[these], squares[those].T
            )
        else:
            scale = np.outer(totals[these], totals[those])
        return product(centred[these], centred[those].T) / np.sqrt(
            np.where(scale > 0, scale, np.nan)
        )

    return between


def _rising_together(ranks: Reals, n_chosen: int) -> Alike:
    # Columns that the sides pull apart correlate for that reason alone, so look inside them too.
    inside = np.hstack([_centred(ranks[:, :n_chosen]), _centred(ranks[:, n_chosen:])])
    overall, within = (
        _correlations(lines, ~np.isnan(ranks)) for lines in (_centred(ranks), inside)
    )
    is_flat = np.count_nonzero(inside, axis=1) == 0

    def alike(these: Integers, those: Integers) -> Booleans:
        found = np.abs(overall(these, those)) >= _NEAR_COPY
        some = np.flatnonzero(found.any(axis=0))
        both_flat = np.outer(is_flat[these], is_flat[those[some]])
        found[:, some] &= both_flat | (np.abs(within(these, those[some])) >= _WITHIN_SIDES)
        return found

    return alike


def _recoding(codes: Floats, is_text: Booleans) -> Alike:
    """Two codings are the same if the same pairs of rows agree in both."""
    codes = codes[:, spread_evenly(codes.shape[1], _PAIRED_ROWS)]
    shifts = 1 + spread_evenly(codes.shape[1] // 2, _PAIRS_A_ROW)
    agree = np.hstack([codes == np.roll(codes, shift, axis=1) for shift in shifts])
    between = _correlations(_centred(agree.astype(np.float32)), np.ones(agree.shape, bool))
    return lambda these, those: (
        (between(these, those) >= 0.9) & (is_text[these, None] | is_text[those])
    )


def _first_alike(n: int, alike: Alike) -> Integers:
    """For each of n items, the first before it that is like it and is no copy itself."""
    found, originals = np.full(n, NO_COPY), np.empty(0, np.intp)
    for start in range(0, n, _BLOCK):
        progress.checkpoint(start / n)
        block = np.arange(start, min(start + _BLOCK, n))
        if len(originals):
            matches = alike(block, originals)
            is_copy = matches.any(axis=1)
            found[block[is_copy]] = originals[matches.argmax(axis=1)[is_copy]]
            block = block[~is_copy]
        matches = np.triu(alike(block, block), 1)
        for i in np.flatnonzero(matches.any(axis=1)):
            if found[block[i]] == NO_COPY:
                found[block[matches[i] & (found[block] == NO_COPY)]] = block[i]
        originals = np.append(originals, block[found[block] == NO_COPY])[:_MOST_ORIGINALS]
    return found
