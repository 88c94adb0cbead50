"""How well a penalised cubic regression spline explains one axis by the other.

The spline is natural and is given by its values at the knots (Wood, Generalized Additive Models).
"""

import numpy as np
from scipy.linalg.lapack import dsygv

from ipypursuit.indices.base import from_single
from ipypursuit.runtime.arrays import Floats
from ipypursuit.runtime.jit import kernel
from ipypursuit.runtime.products import dot

# Knots closer than this share of the range are one, or the penalty would overflow.
_TIED = 1e-12


@kernel
def _knots(x: Floats) -> Floats:
    """At quantiles of the distinct values of x, which is sorted and spans 1."""
    distinct, count = np.zeros(len(x) + 1), 1
    for value in x:
        if value > distinct[count - 1] + _TIED:
            distinct[count] = value
            count += 1
    knots = np.zeros(min(count, 3) if count < 20 else 10)
    for k in range(len(knots)):
        place = k * (count - 1) / (len(knots) - 1)
        below = int(place)
        knots[k] = distinct[below] + (place - below) * (distinct[below + 1] - distinct[below])
    return knots


@kernel
def _curvatures(knots: Floats) -> tuple[Floats, Floats]:
    """The map from values at the knots to second derivatives there, and the penalty ∫f″²."""
    m = len(knots)
    bends, solved, pivots = np.zeros((m, m)), np.zeros((m, m)), np.zeros(m)
    for i in range(1, m - 1):
        left, right = knots[i] - knots[i - 1], knots[i + 1] - knots[i]
        bends[i, i - 1], bends[i, i], bends[i, i + 1] = 1 / left, -1 / left - 1 / right, 1 / right
        carried = left / 6 / pivots[i - 1] if i > 1 else 0.0
        pivots[i] = (left + right) / 3 - carried * left / 6
        for j in range(m):
            solved[i, j] = bends[i, j] - carried * solved[i - 1, j]
    penalty = np.zeros((m, m))
    for i in range(m - 2, 0, -1):
        for j in range(m):
            solved[i, j] = (
                solved[i, j] - (knots[i + 1] - knots[i]) / 6 * solved[i + 1, j]
            ) / pivots[i]
            for k in range(i - 1, i + 2):
                penalty[k, j] += bends[i, k] * solved[i, j]
    return solved, penalty


@kernel
def _normal_equations(
    x: Floats, y: Floats, knots: Floats, curvatures: Floats
) -> tuple[Floats, Floats]:
    """XᵀX and Xᵀy, summed over four cubic shapes in each cell and then mapped to the knots."""
    m, i = len(knots), 0
    gram, moments = np.zeros((m, m)), np.zeros(m)
    shapes, maps = np.zeros(4), np.zeros((4, m))
    for cell in range(m - 1):
        local, width = np.zeros((4, 5)), knots[cell + 1] - knots[cell]
        while i < len(x) and (x[i] <= knots[cell + 1] or cell == m - 2):
            t = (x[i] - knots[cell]) / width
            shapes[0], shapes[1], shapes[2], shapes[3] = 1 - t, t, (1 - t) ** 3 - (1 - t), t**3 - t
            for a in range(4):
                for b in range(4):
                    local[a, b] += shapes[a] * shapes[b]
                local[a, 4] += shapes[a] * y[i]
            i += 1
        for j in range(m):
            for end in range(2):
                maps[end, j] = j == cell + end
                maps[2 + end, j] = curvatures[cell + end, j] * width**2 / 6
        for j in range(m):
            for b in range(4):
                moments[j] += maps[b, j] * local[b, 4]
                weight = 0.0
                for a in range(4):
                    weight += maps[a, j] * local[a, b]
                for k in range(m):
                    gram[j, k] += weight * maps[b, k]
    return gram, moments


@kernel
def _smooth_by_gcv(
    shares: Floats, scores: Floats, total: float, n: int, coefficients: Floats
) -> float:
    """The residual sum of squares at the best smoothness, on a grid that is refined around it."""
    best, best_level, best_residual = np.inf, 0.0, total
    for spacing in (1.0, 0.2, 0.04, 0.008):
        centre, reach = best_level, 22 if spacing == 1 else 4
        for step in range(-reach, reach + 1):
            strength = np.exp(centre + step * spacing)
            residual, freedom = total, 0.0
            for k in range(len(shares)):
                inverse = 1 / (shares[k] + strength * (1 - shares[k]))
                residual -= scores[k] ** 2 * inverse * (2 - shares[k] * inverse)
                freedom += shares[k] * inverse
            criterion = max(residual, 0.0) / (n - freedom) ** 2
            if criterion < best:
                best, best_level, best_residual = criterion, centre + step * spacing, residual
    for k in range(len(shares)):
        coefficients[k] = scores[k] / (shares[k] + np.exp(best_level) * (1 - shares[k]))
    return max(best_residual, 0.0)


def _fit(x: Floats, y: Floats) -> tuple[float, Floats, Floats, Floats]:
    """The residual sum of squares; the knots, and the spline's values and curvatures there."""
    knots = _knots(x)
    curvatures, penalty = _curvatures(knots)
    gram, moments = _normal_equations(x, y, knots, curvatures)
    # In the basis that makes both matrices diagonal, any smoothness costs ten divisions.
    both = gram + penalty * (gram.trace() / (penalty.trace() or 1))
    shares, basis, failed = dsygv(gram, both)
    if failed:
        shares, basis, _ = dsygv(gram, both + 1e-12 * both.trace() * np.eye(len(knots)))
    shares = np.maximum(shares, 0)
    shares[-2:] = 1  # straight lines have no penalty
    coefficients = np.empty(len(knots))
    scores, total = moments @ basis, dot(y, y)
    residual = _smooth_by_gcv(np.minimum(shares, 1), scores, total, len(x), coefficients)
    values = basis @ coefficients
    return residual, knots, values, curvatures @ values


@kernel
def _curve(x: Floats, knots: Floats, values: Floats, curvatures: Floats) -> Floats:
    out, cell = np.zeros((2, len(x))), 0
    for i in range(len(x)):
        while cell < len(knots) - 2 and x[i] > knots[cell + 1]:
            cell += 1
        width = knots[cell + 1] - knots[cell]
        t = (x[i] - knots[cell]) / width
        left, right = curvatures[cell] * width**2 / 6, curvatures[cell + 1] * width**2 / 6
        rise = values[cell + 1] - values[cell]
        out[0, i] = values[cell] + t * rise + left * ((1 - t) ** 3 - (1 - t)) + right * (t**3 - t)
        out[1, i] = (rise + left * (1 - 3 * (1 - t) ** 2) + right * (3 * t * t - 1)) / width
    return out


def splines(axes: Floats, gradient: bool, slopes: Floats) -> float:
    """The larger of 1 − var(residuals)/var(response) over the two directions.

    The gradient holds the fitted curve still. It is close, as the curve is nearly the best one.
    """
    fits = []
    for k, order in enumerate(axes.argsort(axis=1)):
        x, y = axes[k][order], axes[1 - k][order]
        width = x[-1] - x[0]
        y -= y[0]
        y -= y.sum() / len(y)
        if width == 0 or (total := dot(y, y)) == 0:
            return 0.0
        x = (x - x[0]) / width
        residual, *spline = _fit(x, y)
        fits.append((residual / total, k, order, x, y, width, total, spline))
    missed, k, order, x, y, width, total, spline = min(fits, key=lambda fit: fit[0])
    if gradient:
        fitted, steepness = _curve(x, *spline)
        slopes[k, order] = 2 * (y - fitted) * steepness / (width * total)
        slopes[1 - k, order] = 2 * (missed * y - (y - fitted)) / total
    return 1 - missed


INDICES = [
    from_single(
        "splines",
        splines,
        description="A smooth curve: one axis as a function of the other.",
        dimensions=(2,),
        min_rows=4,
    )
]
