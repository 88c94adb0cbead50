"""The axes along which groups, known or found, lie farthest apart."""

import numpy as np
from sklearn.cluster import kmeans_plusplus

from ipypursuit.geometry.eigen import relative_eigh
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.runtime.products import product

_SHRINKAGE, _ROUNDS = 0.05, 12


def group_means(Z: Floats, codes: Integers, count: int) -> tuple[Floats, Floats]:
    """With their sizes. An empty group's mean is 0."""
    members = (codes == np.arange(count)[:, None]).astype(np.float64)
    sizes = members.sum(axis=1)
    return members @ Z / np.maximum(sizes, 1)[:, None], sizes


def k_means(points: Floats, count: int, rng: np.random.Generator) -> Integers:
    """Lloyd's rounds. scikit-learn's own sum on several threads, and so vary in their last digits."""
    centres = kmeans_plusplus(points, count, random_state=int(rng.integers(2**31)))[0]
    for _ in range(_ROUNDS):
        codes = ((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)
        centres = group_means(points, codes, count)[0]
    return codes


def discriminant_axes(Z: Floats, codes: Integers) -> Floats:
    """Fisher's axes as columns, with the spread within groups shrunk towards a ball."""
    Z = Z - Z.mean(axis=0)
    within = Z - group_means(Z, codes, codes.max() + 1)[0][codes]
    total, within, r = product(Z.T, Z), product(within.T, within), Z.shape[1]
    ball = (_SHRINKAGE * np.trace(within) + 1e-9 * np.trace(total)) / r * np.eye(r)
    return relative_eigh(total, (1 - _SHRINKAGE) * within + ball)[1][:, ::-1]
