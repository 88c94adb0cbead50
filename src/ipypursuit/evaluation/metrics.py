"""How well known groups are separated, from the Euclidean distances between rows.

Each measure takes `(X, labels)`. Above `max_rows` it uses a seeded sample of the rows, and warns.
"""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics import silhouette_score
from sklearn.utils.validation import check_array

from ipypursuit.data.alignment import warn_of_other_order
from ipypursuit.data.extremes import naming_extremes
from ipypursuit.indices.base import class_codes
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, Seed, generator
from ipypursuit.runtime.magnitudes import require_range
from ipypursuit.runtime.resources import require_memory

# Equal distances between rounded values can differ in their last bits.
_TIE = 1e-12


def _same_group(codes: Integers) -> Booleans:
    return np.concatenate([codes[i + 1 :] == code for i, code in enumerate(codes)])


def _gamma(distances: Floats, codes: Integers) -> float:
    same = _same_group(codes)
    within, between = np.sort(distances[same]), np.sort(distances[~same])
    smaller = int(np.searchsorted(within, between * (1 - _TIE), side="left").sum(dtype=np.int64))
    larger = int(np.searchsorted(between, within * (1 - _TIE), side="left").sum(dtype=np.int64))
    return (smaller - larger) / max(1, smaller + larger)


def _c_index(distances: Floats, codes: Integers) -> float:
    within, ranked = distances[_same_group(codes)], np.sort(distances)
    least, most = ranked[: len(within)].sum(), ranked[-len(within) :].sum()
    return float(np.clip((within.sum() - least) / (most - least), 0, 1)) if most > least else 0.5


def _silhouette(distances: Floats, codes: Integers) -> float:
    return float(silhouette_score(squareform(distances), codes, metric="precomputed"))


def _f_measure(distances: Floats, codes: Integers) -> float:
    n, sizes = len(codes), np.bincount(codes)
    counts = np.zeros((2 * n - 1, len(sizes)))
    counts[np.arange(n), codes] = 1
    scores = 2 * counts / (sizes + 1)  # F1 of each class in each cluster that now exists
    each_best = scores.max(axis=0)
    best = sizes @ each_best
    merges = linkage(distances, "ward")[:, [0, 1, 3]].astype(int)
    for new, (a, b, size) in enumerate(merges, start=n):
        lost = np.flatnonzero(np.maximum(scores[a], scores[b]) >= each_best)
        counts[new] = counts[a] + counts[b]
        scores[new], scores[a], scores[b] = 2 * counts[new] / (sizes + size), 0, 0
        each_best = np.maximum(each_best, scores[new])
        each_best[lost] = scores[: new + 1, lost].max(axis=0)
        best = max(best, sizes @ each_best)
    return float(best / n)


MEASURES: dict[str, Callable[[Floats, Integers], float]] = {
    "gamma": _gamma,
    "c_index": _c_index,
    "silhouette": _silhouette,
    "f_measure": _f_measure,
}


def labelled_sample(
    n_rows: int, labels: ArrayLike, most: int | None, random_state: Seed
) -> tuple[Integers, Integers]:
    """Rows to measure on and their classes. Every class keeps its share, and two rows if it has them."""
    codes = class_codes(labels, n_rows, "separation")
    sizes = np.bincount(codes)
    if sizes.max() < 2:
        raise ValueError("Every row is a class of its own. Give labels that rows share.")
    if most is None or n_rows <= most:
        return np.arange(n_rows), codes
    shuffled = generator(random_state).permutation(n_rows)
    grouped = shuffled[np.argsort(codes[shuffled], kind="stable")]
    places = np.arange(n_rows) - np.repeat(sizes.cumsum() - sizes, sizes)
    turns = np.where(places < 2, -1, places / sizes[codes[grouped]])
    rows = np.sort(grouped[np.argsort(turns, kind="stable")[:most]])
    return rows, np.unique(codes[rows], return_inverse=True)[1]


def _measure(
    name: str, X: ArrayLike, labels: ArrayLike, max_rows: int | None, random_state: Seed
) -> float:
    values = check_array(X, dtype=np.float64, ensure_2d=False)
    warn_of_other_order(X, labels, "labels")
    values = values.reshape(len(values), -1)
    with naming_extremes(values, X):
        require_range(values)
    rows, codes = labelled_sample(len(values), labels, max_rows, random_state)
    if len(rows) < len(values):
        warnings.warn(
            f"{name} used a seeded sample of {len(rows):,} of the {len(values):,} rows. max_rows=None uses all.",
            stacklevel=3,
        )
    require_memory(
        16.0 * len(rows) ** 2, f"Comparing all pairs of {len(rows):,} rows", "Lower max_rows."
    )
    return MEASURES[name](pdist(values[rows]), codes)


def gamma(
    X: ArrayLike, labels: ArrayLike, *, max_rows: int | None = 5000, random_state: Seed = 0
) -> float:
    """From −1 to 1: how much more often a distance within a group is under one between groups."""
    return _measure("gamma", X, labels, max_rows, random_state)


def c_index(
    X: ArrayLike, labels: ArrayLike, *, max_rows: int | None = 5000, random_state: Seed = 0
) -> float:
    """From 0 to 1, lower being better: where the within-group distances lie between their extremes."""
    return _measure("c_index", X, labels, max_rows, random_state)


def silhouette(
    X: ArrayLike, labels: ArrayLike, *, max_rows: int | None = 5000, random_state: Seed = 0
) -> float:
    """From −1 to 1: how much nearer a row is to its own group than to the next, on average."""
    return _measure("silhouette", X, labels, max_rows, random_state)


def f_measure(
    X: ArrayLike, labels: ArrayLike, *, max_rows: int | None = 5000, random_state: Seed = 0
) -> float:
    """From 0 to 1: how well Ward's clusters match the groups, at the best number of clusters."""
    return _measure("f_measure", X, labels, max_rows, random_state)
