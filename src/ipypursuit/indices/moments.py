"""Indices of a line that are simple statistics of it."""

from typing import Any

import numpy as np
from scipy.special import erf

from ipypursuit.indices.base import CLUSTER_STARTS, Evaluation, Index, from_batch
from ipypursuit.runtime.arrays import Floats

LINE: dict[str, Any] = {"dimensions": (1,), "scaling": "whiten"}


def kurtosis(Ys: Floats, gradient: bool) -> Evaluation:
    """Σ y⁴"""
    cubes = Ys * Ys
    cubes *= Ys
    return np.einsum("mnd,mnd->m", cubes, Ys), 4 * cubes if gradient else None


def skewness(Ys: Floats, gradient: bool) -> Evaluation:
    """(mean y³)²"""
    squares, n = Ys * Ys, Ys.shape[1]
    third = np.einsum("mnd,mnd->m", squares, Ys) / n
    return third**2, squares * (6 / n * third)[:, None, None] if gradient else None


def friedman(Ys: Floats, gradient: bool) -> Evaluation:
    """Σ (2j + 1)/2 · (mean Lⱼ(2Φ(y) − 1))² over the Legendre polynomials j = 1, 2, 3."""
    r = erf(Ys / np.sqrt(2))
    r2 = r * r
    m1, m2, m3 = (power.mean(axis=1, keepdims=True) for power in (r, r2, r2 * r))
    l1, l2, l3 = m1, (3 * m2 - 1) / 2, (5 * m3 - 3 * m1) / 2
    values = (1.5 * l1**2 + 2.5 * l2**2 + 3.5 * l3**2).ravel()
    if not gradient:
        return values, None
    by_r = 3 * l1 + 15 * l2 * r + 7 * l3 * (7.5 * r2 - 1.5)
    return values, by_r * np.exp(-0.5 * Ys * Ys) * (np.sqrt(2 / np.pi) / Ys.shape[1])


def stahel_donoho(Y: Floats) -> float:
    """max |y − median| / MAD. Where most rows tie and the MAD is 0, the mean deviation stands in."""
    deviations = np.abs(Y[:, 0] - np.median(Y))
    return deviations.max() / (np.median(deviations) or deviations.mean() or 1)


INDICES = [
    from_batch(
        "friedman",
        friedman,
        description="Any non-normal shape: mostly clusters.",
        screened_starts=CLUSTER_STARTS,
        **LINE,
    ),
    from_batch("kurtosis_max", kurtosis, description="Outliers: heavy tails.", **LINE),
    from_batch(
        "kurtosis_min",
        kurtosis,
        description="Two groups: best if they are of similar size.",
        maximize=False,
        screened_starts=CLUSTER_STARTS,
        **LINE,
    ),
    from_batch(
        "skewness", skewness, description="A long tail: or a small group on one side.", **LINE
    ),
    Index(
        "stahel_donoho",
        stahel_donoho,
        ignores_sign=True,
        description="One remote row: the farthest from the median.",
        **LINE,
    ),
]
