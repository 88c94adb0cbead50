"""What the verdicts say about rows that have none yet."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ipypursuit.models.outliers.ranking.likeness import Points
from ipypursuit.runtime.arrays import Booleans, Floats
from ipypursuit.runtime.products import product

_VARIANCE, _STEPS = 8, 3


@dataclass(frozen=True)
class Suspects:
    points: Points
    prior: Floats  # the log odds of an accept, before any verdict
    traits: Points  # on which those depend linearly, by weights that are standard normal


def covariance(rows: Suspects, others: Suspects, reach: float) -> Points:
    """Rows share a verdict if they are near each other, lie in one direction, or have like traits."""
    products = product(rows.points, np.ascontiguousarray(others.points.T))
    left, right = (np.einsum("ij,ij->i", s.points, s.points) + 1e-6 for s in (rows, others))
    near = np.exp(np.minimum(2 * products - left[:, None] - right, 0) * (2 / reach**2))
    products *= 4 / np.sqrt(left)[:, None]
    products /= np.sqrt(right)
    near += np.exp(products - 4)
    return _VARIANCE * near + product(rows.traits, np.ascontiguousarray(others.traits.T))


def log_odds(rows: Suspects, judged: Suspects, is_accepted: Booleans, reach: float) -> Floats:
    """A Gaussian process classifier, after a few Newton steps. `reach` is a suspect's usual length."""
    C, odds = covariance(judged, judged, reach).astype(np.float64), judged.prior
    for _ in range(_STEPS):
        chance = expit(odds)
        noise = 1 / np.maximum(chance * (1 - chance), 0.02)
        target = odds - judged.prior + (is_accepted - chance) * noise
        weights = np.linalg.solve(C + np.diag(noise), target)
        odds = judged.prior + product(C, weights[:, None])[:, 0]
    shifts = np.einsum("ij,j->i", covariance(rows, judged, reach), weights.astype(np.float32))
    return rows.prior + shifts
