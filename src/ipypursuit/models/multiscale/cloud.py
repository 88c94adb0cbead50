"""Rows as multiscale PCA holds them."""

from dataclasses import dataclass

import numpy as np

from ipypursuit.geometry.scaling import Preparation, prepare
from ipypursuit.models.multiscale import pairs
from ipypursuit.runtime.arrays import Floats, Seed, generator


@dataclass
class Cloud:
    """Prepared rows, and what every scale needs to know of them."""

    preparation: Preparation
    Z: Floats
    sampled: bool
    max_distance: float
    all_pairs: Floats  # the sum over every pair, which gives PCA
    pca: Floats
    rank: int

    @classmethod
    def of(cls, X: Floats, scaling: str | None, max_rows: int | None) -> "Cloud":
        preparation = prepare(X, scaling)
        Z = preparation.apply(X)
        sampled = max_rows is not None and len(Z) > max_rows
        all_pairs = len(Z) * (Z.T @ Z)
        spectrum, axes = np.linalg.eigh(all_pairs)
        rank = int(np.count_nonzero(spectrum > 1e-12 * spectrum[-1]))
        largest = pairs.max_distance(Z, exact=not sampled)
        return cls(preparation, Z, sampled, largest, all_pairs, axes[:, ::-1], rank)

    @property
    def n_pairs(self) -> int:
        return len(self.Z) * (len(self.Z) - 1) // 2

    def sum_pairs(self, edges: Floats, random_state: Seed) -> pairs.PairSums:
        rng = generator(random_state) if self.sampled else None
        return pairs.sum_pairs(self.Z, edges, self.max_distance, rng)

    @property
    def sampling_notice(self) -> str:
        return (
            f"With {len(self.Z):,} rows, the scales are estimated from a seeded sample of pairs. "
            "max_rows=None uses all pairs."
        )
