"""Indices of a line that sum over all pairs of rows, at the cost of a sort."""

import numpy as np

from ipypursuit.indices.base import CLUSTER_STARTS, from_single
from ipypursuit.indices.moments import LINE
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.runtime.jit import kernel

# exp(−(a − b)²) is the integral over t of exp(−2(a − t)²) exp(−2(b − t)²), times 2/√π. With this
# step and this many nodes around each value, the trapezoid rule gets it to about 1e-11.
_STEP, _NODES = 0.3, 26
_NO_OVERLAP = _STEP * (_NODES + 1)


@kernel
def _add_powers(sums: Floats, u: float, sign: float) -> None:
    for k in range(7):
        sums[k] += sign
        sign *= u


@kernel
def _triweight_sum(y: Floats, order: Integers, slopes: Floats) -> float:
    """Σᵢⱼ (1 − (yᵢ − yⱼ)²)³ over |yᵢ − yⱼ| < 1, from the powers in a sliding window."""
    sums, about = np.zeros(7), np.empty(7)
    total, centre, first, last = 0.0, -np.inf, 0, 0
    for i in order:
        if y[i] - centre > 1:
            # Powers about a nearby centre keep their digits.
            centre = y[i]
            while y[order[first]] - y[i] <= -1:
                first += 1
            last = first
            sums[:] = 0.0
        while last < len(y) and y[order[last]] - y[i] < 1:
            _add_powers(sums, y[order[last]] - centre, 1.0)
            last += 1
        while y[order[first]] - y[i] <= -1:
            _add_powers(sums, y[order[first]] - centre, -1.0)
            first += 1
        for k in range(7):
            about[k] = sums[k]
        for low in range(1, 7):
            for k in range(6, low - 1, -1):
                about[k] -= (y[i] - centre) * about[k - 1]
        total += about[0] - 3 * about[2] + 3 * about[4] - about[6]
        slopes[i] = 12 * (about[1] - 2 * about[3] + about[5])
    return total


def friedman_tukey(axes: Floats, gradient: bool, slopes: Floats) -> float:
    """Σᵢⱼ K((yᵢ − yⱼ)/h) / (n²h), with the triweight kernel and h = 3.12 n^(−1/6)."""
    n = axes.shape[1]
    h = 3.12 * n ** (-1 / 6)
    factor = 35 / 32 / (n * n * h)
    total = _triweight_sum(axes[0] / h, axes[0].argsort(), slopes[0])
    slopes *= factor / h
    return factor * total


@kernel
def _gaussian_sums(y: Floats, span: float, gradient: bool, slopes: Floats) -> tuple[float, float]:
    """Σ w and Σ w d² over i ≠ j, for y in [0, span]; `slopes` is that of their ratio."""
    grid = np.zeros((int(span / _STEP) + _NODES + 1, 3))
    shrink, factor = np.exp(-4 * _STEP**2), 2 / np.sqrt(np.pi) * _STEP
    weight = weighted = ratio = 0.0
    for is_second_pass in range(2 if gradient else 1):
        for i in range(len(y)):
            node = int(y[i] / _STEP)
            u = y[i] - (node - _NODES // 2 + 1) * _STEP
            bell, rise = np.exp(-2 * u * u), np.exp(4 * u * _STEP - 2 * _STEP**2)
            slope = 0.0
            for t in range(node, node + _NODES):
                if is_second_pass:
                    by_weight = -4 * u * grid[t, 0]
                    by_weighted = grid[t, 0] * (2 * u - 4 * u**3) - 4 * u * grid[t, 2]
                    slope += bell * (
                        by_weighted - 2 * grid[t, 1] * (1 - 4 * u * u) - ratio * by_weight
                    )
                else:
                    grid[t, 0] += bell
                    grid[t, 1] += bell * u
                    grid[t, 2] += bell * u * u
                bell, rise, u = bell * rise, rise * shrink, u - _STEP
            if is_second_pass:
                slopes[i] = 2 * factor * slope / weight
        if not is_second_pass:
            for t in range(len(grid)):
                weight += factor * grid[t, 0] ** 2
                weighted += 2 * factor * (grid[t, 0] * grid[t, 2] - grid[t, 1] ** 2)
            weight -= len(y)
            ratio = weighted / weight
    return weight, weighted


def _sparse_discriminant(y: Floats, slopes: Floats) -> float:
    """Directly, for rows so far apart that each has few neighbours with any weight."""
    order = y.argsort()
    ordered, least = y[order], np.diff(y[order]).min()
    lags = []
    for lag in range(1, len(y)):
        d = ordered[lag:] - ordered[:-lag]
        # Weights relative to the largest cannot all vanish.
        lags.append((lag, d, np.exp((least - d) * (least + d))))
        if lags[-1][2].max() < 1e-18:
            break
    weight = sum(w.sum() for _, _, w in lags)
    ratio = sum(w @ d**2 for _, d, w in lags) / weight
    slopes[:] = 0
    for lag, d, w in lags:
        pull = 2 * d * w * (1 - d * d + ratio) / weight
        slopes[order[lag:]] += pull
        slopes[order[:-lag]] -= pull
    return ratio


def discriminant(axes: Floats, gradient: bool, slopes: Floats) -> float:
    """Σ w d² / Σ w over pairs, with d = yᵢ − yⱼ and w = exp(−d²)."""
    y = axes[0] - axes[0].min()
    if y.max() > len(y):
        # Closing the gaps that no weight crosses keeps the grid short.
        order = axes[0].argsort()
        y[order[1:]] = np.minimum(np.diff(axes[0, order]), _NO_OVERLAP).cumsum()
    weight, weighted = _gaussian_sums(y, y.max(), gradient, slopes[0])
    if weight < 0.05 * len(y):
        return _sparse_discriminant(axes[0], slopes[0])
    return max(weighted / weight, 0.0)


INDICES = [
    from_single(
        "friedman_tukey",
        friedman_tukey,
        description="Tight clumps: many rows close to each other.",
        screened_starts=CLUSTER_STARTS,
        **LINE,
    ),
    from_single(
        "discriminant",
        discriminant,
        description="Gaps: clusters with room between them.",
        screened_starts=CLUSTER_STARTS,
        maximize=False,
        min_rows=2,
        **LINE,
    ),
]
