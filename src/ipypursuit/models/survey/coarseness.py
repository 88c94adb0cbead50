"""Undoing the gaps that rounding leaves in a column, which are no gaps between groups."""

import numpy as np
from scipy.special import ndtri

from ipypursuit.runtime.arrays import Floats, Integers, blocks, spread_evenly
from ipypursuit.runtime.columnwise import sorted_columns
from ipypursuit.runtime.jit import kernel

_MOST_LEVELS, _LARGEST_TIE = 7, 0.25
_LEAST_STRIPE, _LEAST_SEEN_GAP = 0.05, 0.15  # a share of the rows, and standard deviations


def _levels(ordered: Floats) -> tuple[Floats, Integers]:
    """The distinct values of a sorted column, and how many rows have each or a lower one."""
    ends = np.append(np.flatnonzero(ordered[1:] != ordered[:-1]) + 1, len(ordered))
    return ordered[ends - 1], ends


@kernel
def _places(values: Floats, column: Floats) -> Integers:
    """As `np.searchsorted`, for entries that are among the values, with no branch to mispredict."""
    places, length = np.zeros(len(column), np.intp), len(values)
    while length > 1:
        half = length // 2
        for i in range(len(column)):
            places[i] += half * (values[places[i] + half] <= column[i])
        length -= half
    return places


def normal_scores(column: Floats, rng: np.random.Generator) -> Floats:
    """With the column's mean and spread. Ties are broken at random."""
    column = np.array(column)
    values, ends = _levels(np.sort(column))
    places, counts = _places(values, column), np.diff(ends, prepend=0)
    ranks = ends[places] - counts[places] * rng.uniform(1e-6, 1 - 1e-6, len(column))
    return column.mean() + column.std() * ndtri(ranks / len(column))


def _is_blocky(ordered: Floats) -> bool:
    """Whether a sorted column has few levels or one large tie, and no wide gap amid its values."""
    values, ends = _levels(ordered)
    largest = (ends[1:] - ends[:-1]).max(initial=ends[0])
    if len(values) < 2 or (len(values) > _MOST_LEVELS and largest < _LARGEST_TIE * len(ordered)):
        return False
    gaps, before = values[1:] - values[:-1], ends[:-1] / len(ordered)
    is_wide = (gaps[1:-1] > 4 * np.maximum(gaps[:-2], gaps[2:])) & (
        gaps[1:-1] > 0.3 * (values[-1] - values[0])
    )
    return not (is_wide & (np.abs(before[1:-1] - 0.5) < 0.45)).any()


def blocky_columns(X: Floats, ordered: Floats | None = None) -> list[int]:
    """`ordered` is `sorted_columns(X).T`, if that is at hand."""
    ordered = sorted_columns(X[spread_evenly(len(X), 2500)]).T if ordered is None else ordered
    n_ties = np.count_nonzero(ordered[:, 1:] == ordered[:, :-1], axis=1)
    suspects = np.flatnonzero(n_ties >= _LARGEST_TIE * ordered.shape[1] - 1)
    return [j for j in suspects.tolist() if _is_blocky(ordered[j])]


def made_normal(X: Floats, columns: list[int], rng: np.random.Generator) -> Floats:
    """Each of those columns becomes a normal one, of which it could be a coarse record.

    On its own it then shows nothing, but it still goes with the other columns.
    """
    X = X.copy() if columns else X
    for j in columns:
        X[:, j] = normal_scores(X[:, j], rng)
    return X


def flag_columns(X: Floats, ends: Floats) -> list[int]:
    """Those with two values. `ends` has each column's least and greatest."""
    (low, high), some = ends, X[spread_evenly(len(X), 50)]
    suspects = np.flatnonzero(((some == low) | (some == high)).all(axis=0) & (low < high))
    for rows in blocks(len(X), X.shape[1], cells=1_000_000):
        values = X[rows, suspects]
        is_flag = ((values == low[suspects]) | (values == high[suspects])).all(axis=0)
        suspects = suspects[is_flag]
    return suspects.tolist()


def dither(X: Floats, rng: np.random.Generator, ordered: Floats | None = None) -> Floats:
    """Noise that spreads each value of a coarse column half way to its neighbours.

    It never goes further to one side than twice as far as to the other, so a true gap stays.
    """
    noise = np.zeros(X.shape, order="F")
    ordered = sorted_columns(X).T if ordered is None else ordered
    is_new = ordered[:, 1:] != ordered[:, :-1]
    counts = 1 + np.count_nonzero(is_new, axis=1)
    for j in np.flatnonzero((counts > 1) & (counts <= max(12, len(X) / 3)) & (counts < len(X))):
        values = np.append(ordered[j, 0], ordered[j, 1:][is_new[j]])
        gaps, places = np.diff(values), _places(values, X[:, j].copy())
        below, above = np.append(gaps[0], gaps), np.append(gaps, gaps[-1])
        below, above = np.minimum(below, 2 * above), np.minimum(above, 2 * below)
        noise[:, j] = (-below / 2)[places] + (above / 2 + below / 2)[places] * rng.random(len(X))
    return noise


def striping_column(X: Floats, Y: Floats) -> int | None:
    """The column whose repeated values stand visibly apart in the view Y of those rows, if any."""
    axes, centred = np.linalg.qr(Y - Y.mean(axis=0))[0], X - X.mean(axis=0)
    lengths = np.einsum("ij,ij->j", centred, centred)
    shown = ((axes.T @ centred) ** 2).sum(axis=0) / np.where(lengths > 0, lengths, 1)
    for j in np.argsort(-shown, kind="stable")[: min(3, np.sum(shown > 0.9))]:
        values, ends = _levels(np.sort(X[:, j]))
        is_common = np.diff(ends, prepend=0) >= max(5, _LEAST_STRIPE * len(X))
        gaps = np.diff(values)[is_common[1:] | is_common[:-1]] / np.sqrt(lengths[j] / len(X))
        blur = np.sqrt(max(0, 1 - shown[j]))
        if gaps.max(initial=0) > max(_LEAST_SEEN_GAP, 4 * blur):
            return int(j)
    return None


def repeats_are_chance(X: Floats, copies: Integers) -> bool:
    """Whether the columns are so coarse that unrelated rows often agree in all of them."""
    if np.gcd.reduce(copies) > 1:
        return False
    agreement = float(len(X))
    for column in X[spread_evenly(len(X), 2000)].T:
        agreement *= ((np.unique(column, return_counts=True)[1] / len(column)) ** 2).sum()
        if agreement < 0.5:
            return False
    return True
