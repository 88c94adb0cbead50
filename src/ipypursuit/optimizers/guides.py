"""Smooth stand-ins that lead a search to where a rough index may be high."""

from collections.abc import Sequence

import numpy as np

from ipypursuit.geometry.bases import orthonormal
from ipypursuit.indices.base import Evaluation, Index, from_batch
from ipypursuit.indices.registry import get_index
from ipypursuit.optimizers.base import Objective, Run
from ipypursuit.optimizers.gradient import Gradient
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.runtime.products import product

_DEGREE = 5
_MOST_ROWS = 2000


def _curve_fit(Ys: Floats, gradient: bool) -> Evaluation:
    """−log of the share of y that a polynomial in a bounded function of x leaves unexplained.

    The logarithm keeps the pull strong as the fit nears perfection, and that last stretch is all
    that an index such as stringy can see.
    """
    x, y = Ys[..., 0], Ys[..., 1]
    spread = np.sqrt(np.einsum("mn,mn->m", x, x) / x.shape[1])[:, None] * 3 + 1e-100
    powers = np.ones((len(x), _DEGREE + 1, x.shape[1]))
    u = np.tanh(x / spread)
    for k in range(_DEGREE):
        np.multiply(powers[:, k], u, out=powers[:, k + 1])
    gram = powers @ powers.transpose(0, 2, 1) + 1e-9 * np.eye(_DEGREE + 1)
    coefficients = np.linalg.solve(gram, powers @ y[..., None]).transpose(0, 2, 1)
    residuals = y - (coefficients @ powers)[:, 0]
    total = np.einsum("mn,mn->m", y, y)[:, None] + 1e-100
    missed = np.einsum("mn,mn->m", residuals, residuals)[:, None] + 1e-9 * total
    steepness = ((coefficients[..., 1:] * np.arange(1, _DEGREE + 1)) @ powers[:, :-1])[:, 0]
    by_x = 2 * residuals / missed * steepness * (1 - u * u) / spread
    by_x -= x * (np.einsum("mn,mn->m", by_x, x)[:, None] * 9 / (x.shape[1] * spread**2))
    slopes = np.stack([by_x, 2 * (y / total - residuals / missed)], axis=1)
    return np.log(total / missed)[:, 0], slopes.transpose(0, 2, 1)


CURVE = from_batch("curve", _curve_fit, dimensions=(2,))


def guides_for(d: int) -> list[Index | None]:
    """The guides that successive runs take in turn. None leaves a run to itself."""
    if d == 2:
        return [CURVE, get_index("holes"), CURVE, get_index("holes"), None]
    names = ("kurtosis_max", "friedman") if d == 1 else ("holes", "central_mass")
    return [*map(get_index, names), None]


def follow(guide: Index, objective: Objective, runs: Sequence[Run]) -> Floats:
    """The bases to which the guide leads from the runs' starts."""
    Z = objective.Z[spread_evenly(len(objective.Z), _MOST_ROWS)]
    Z = Z - Z.mean(axis=0)
    whitening = np.eye(Z.shape[1])
    if guide.scaling == "whiten":
        variances, axes = np.linalg.eigh(product(Z.T, Z) / len(Z))
        whitening = axes / np.sqrt(np.maximum(variances, 1e-8 * variances[-1] + 1e-100)) @ axes.T
    scouts = [Run(run.number, run.basis, run.rng) for run in runs]
    Gradient(max_iterations=60, tolerance=1e-6).advance(
        Objective(product(Z, whitening), objective.d, guide), scouts
    )
    return orthonormal(whitening @ np.array([scout.basis for scout in scouts]))
