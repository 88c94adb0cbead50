"""What the verdicts say about rows that have none yet."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ipypursuit.models.outliers.ranking.likeness import Points
from ipypursuit.runtime.arrays import Booleans, Floats
from ipypursuit.runtime.products import product

_VARIANCE = 8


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
    """A Gaussian process classifier, by one Newton step from the prior: more found no more outliers.

    `reach` is how far a leading suspect lies from the typical row.
    """
    chance = expit(judged.prior)
    noise = 1 / (chance * (1 - chance))
    C = covariance(judged, judged, reach) + np.diag(noise)
    weights = np.linalg.solve(C, (is_accepted - chance) * noise).astype(np.float32)
    return rows.prior + np.einsum("ij,j->i", covariance(rows, judged, reach), weights)
