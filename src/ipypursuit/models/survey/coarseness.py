"""Undoing the gaps that rounding leaves in a column, which are no gaps between groups."""

import numpy as np
from scipy.special import ndtri

from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly

_MOST_LEVELS, _LARGEST_TIE = 7, 0.25


def _normal_scores(column: Floats, rng: np.random.Generator) -> Floats:
    """With the column's mean and spread. Ties are broken at random."""
    _, places, counts = np.unique(column, return_inverse=True, return_counts=True)
    ranks = counts.cumsum()[places] - counts[places] * rng.uniform(1e-6, 1 - 1e-6, len(column))
    return column.mean() + column.std() * ndtri(ranks / len(column))


def _is_blocky(ordered: Floats) -> bool:
    """Whether a sorted column has few levels or one large tie, and no wide gap amid its values."""
    values, counts = np.unique(ordered, return_counts=True)
    if len(values) < 2 or (
        len(values) > _MOST_LEVELS and counts.max() < _LARGEST_TIE * len(ordered)
    ):
        return False
    gaps, before = np.diff(values), counts.cumsum()[:-1] / len(ordered)
    is_wide = (gaps[1:-1] > 4 * np.maximum(gaps[:-2], gaps[2:])) & (
        gaps[1:-1] > 0.3 * np.ptp(values)
    )
    return not (is_wide & (np.abs(before[1:-1] - 0.5) < 0.45)).any()


def blocky_columns(X: Floats) -> list[int]:
    ordered = np.sort(X[spread_evenly(len(X), 2500)], axis=0)
    n_ties = np.count_nonzero(np.diff(ordered, axis=0) == 0, axis=0)
    suspects = np.flatnonzero(n_ties >= _LARGEST_TIE * len(ordered) - 1)
    return [j for j in suspects.tolist() if _is_blocky(ordered[:, j])]


def made_normal(X: Floats, columns: list[int], rng: np.random.Generator) -> Floats:
    """Each of those columns becomes a normal one, of which it could be a coarse record.

    On its own it then shows nothing, but it still goes with the other columns.
    """
    X = X.copy() if columns else X
    for j in columns:
        X[:, j] = _normal_scores(X[:, j], rng)
    return X


def flag_columns(X: Floats) -> list[int]:
    """Those with two values."""
    low, high, some = X.min(axis=0), X.max(axis=0), X[spread_evenly(len(X), 50)]
    suspects = np.flatnonzero(((some == low) | (some == high)).all(axis=0) & (low < high)).tolist()
    return [j for j in suspects if ((X[:, j] == low[j]) | (X[:, j] == high[j])).all()]


def dither(X: Floats, rng: np.random.Generator) -> Floats:
    """Noise that spreads each value of a coarse column half way to its neighbours.

    It never goes further to one side than twice as far as to the other, so a true gap stays.
    """
    noise, ordered = np.zeros_like(X), np.sort(X, axis=0)
    counts = 1 + np.count_nonzero(np.diff(ordered, axis=0), axis=0)
    for j in np.flatnonzero((counts > 1) & (counts <= max(12, len(X) / 3)) & (counts < len(X))):
        values = np.unique(ordered[:, j])
        gaps, places = np.diff(values), np.searchsorted(values, X[:, j])
        below, above = np.append(gaps[0], gaps), np.append(gaps, gaps[-1])
        below, above = np.minimum(below, 2 * above), np.minimum(above, 2 * below)
        noise[:, j] = rng.uniform(-below[places] / 2, above[places] / 2)
    return noise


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
