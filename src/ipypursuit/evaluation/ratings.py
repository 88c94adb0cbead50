"""How easy an index is to search (Zhang, Cook, Langrené and Leung).

X is used as it is, so scale it first. Bases are d × p.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import linalg, optimize, special
from scipy.spatial.distance import pdist, squareform

from ipypursuit.geometry.bases import random_bases
from ipypursuit.geometry.geodesic import Geodesic
from ipypursuit.geometry.scaling import unscaled
from ipypursuit.indices.registry import IndexLike, get_index
from ipypursuit.runtime.arrays import Floats, Seed, generator

_MOST_SMOOTHNESS = 8


def index_trace(
    index: IndexLike,
    X: ArrayLike,
    start: ArrayLike,
    end: ArrayLike,
    *,
    n_steps: int = 50,
    **options: object,
) -> pd.DataFrame:
    """The index's `value` along the geodesic between two bases.

    `distance` is what remains to the end, as the Frobenius norm between the two projectors.
    """
    score, values = get_index(index, **options), np.asarray(X, dtype=np.float64)
    space = unscaled(values.shape[1])
    first, last = space.from_columns(np.asarray(start)), space.from_columns(np.asarray(end))
    shares = np.linspace(0, 1, n_steps)
    frames = Geodesic(first, last, exact=not score.rotation_invariant).at(shares)
    remaining = np.sqrt(2) * np.linalg.norm(frames - last @ (last.T @ frames), axis=(1, 2))
    scores = [score(values @ frame) for frame in frames]
    return pd.DataFrame({"share": shares, "distance": remaining, "value": scores})


def squintability(
    index: IndexLike,
    X: ArrayLike,
    best: ArrayLike,
    *,
    n_paths: int = 50,
    random_state: Seed = 0,
    **options: object,
) -> float:
    """The share of an index's rise that comes in the first half of the way to the `best` basis.

    Near 0, the view shows only from close by, and a search will rarely see it.
    """
    d, p = np.atleast_2d(best).shape
    starts = random_bases(n_paths, p, d, generator(random_state))
    traces = [index_trace(get_index(index, **options), X, start.T, best) for start in starts]
    reach = np.mean([trace["distance"].iloc[0] for trace in traces])
    points = pd.concat(traces)
    points = points.groupby((points["distance"] / 0.02).round()).mean()
    distances, values = points["distance"].to_numpy(), points["value"].to_numpy()

    def curve(x: Floats, shape: Floats) -> Floats:
        return special.expit(shape[1] * (shape[0] - x))

    def misfit(shape: Floats) -> Floats:
        design = np.column_stack([np.ones(len(values)), curve(distances, shape)])
        return (design @ np.linalg.lstsq(design, values)[0] - values) / (values.std() or 1)

    fits = [
        optimize.least_squares(misfit, [middle * reach, 4], bounds=([-1, 0.1], [2 * reach, 200]))
        for middle in (0.1, 0.5)
    ]
    at_best, halfway, at_start = curve(
        np.array([0, reach / 2, reach]), min(fits, key=lambda f: f.cost).x
    )
    return float((halfway - at_start) / (at_best - at_start))


def smoothness(
    index: IndexLike,
    X: ArrayLike,
    *,
    n_components: int | None = None,
    n_bases: int = 500,
    random_state: Seed = 0,
    **options: object,
) -> float:
    """The Matérn ν, up to 8, of a Gaussian process fitted to the index at random bases."""
    score, values = get_index(index, **options), np.asarray(X, dtype=np.float64)
    d = n_components or min(2, max(score.dimensions))
    bases = random_bases(n_bases, values.shape[1], d, generator(random_state))
    scores = np.array([score(values @ basis) for basis in bases])
    return matern_smoothness(bases.reshape(n_bases, -1), scores)


def matern_smoothness(places: Floats, values: Floats) -> float:
    """By maximum likelihood. There is no nugget, which would absorb the roughness in question."""
    if np.ptp(values) == 0:
        raise ValueError("The index has the same value everywhere, so it has no smoothness.")
    apart, n = pdist(places), len(values)
    grid = np.linspace(np.log(apart.min()), np.log(apart.max()), 2000)
    log_apart, sides = np.log(apart), np.column_stack([np.ones(n), values / values.std()])

    def deviance(logs: Floats) -> float:
        nu, reach = np.exp(logs)
        x = np.exp(grid) * np.sqrt(2 * nu) / reach
        log_curve = (
            (1 - nu) * np.log(2)
            - special.gammaln(nu)
            + nu * np.log(x)
            + np.log(special.kve(nu, x))
            - x
        )
        covariance = squareform(np.interp(log_apart, grid, np.exp(log_curve))) + (
            1 + 1e-5
        ) * np.eye(n)
        try:
            factor = linalg.cholesky(covariance, lower=True)
        except linalg.LinAlgError:
            return 1e10
        ones, scores = linalg.solve_triangular(factor, sides, lower=True).T
        residuals = scores - ones * (ones @ scores) / (ones @ ones)
        return n * np.log(residuals @ residuals) + 2 * np.log(np.diag(factor)).sum()

    typical = np.median(apart)
    bounds = np.log([(0.02, _MOST_SMOOTHNESS), (typical / 100, typical * 30)])
    start = np.log([1.5, typical / 2])
    fit = optimize.minimize(deviance, start, method="Nelder-Mead", bounds=bounds, tol=0.02)
    return float(np.exp(fit.x[0]))
