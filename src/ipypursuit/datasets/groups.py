"""Simulated normal groups."""

import numpy as np
import pandas as pd

from ipypursuit.datasets.tables import grouped_table, random_rotation
from ipypursuit.runtime.arrays import Floats, Integers, Seed, generator


def _group(n: int, p: int, informative: Integers, mean: float, rng: np.random.Generator) -> Floats:
    """Standard noise, but for columns with a shifted mean and a random covariance."""
    rows = rng.standard_normal((n, p))
    spread = np.sqrt(rng.uniform(1, 10, len(informative)))
    rows[:, informative] = mean + (rows[:, informative] * spread) @ random_rotation(
        len(spread), rng
    )
    return rows


def make_shifted_subspaces(
    r: int = 1, *, n_per_group: int = 100, random_state: Seed = 0
) -> pd.DataFrame:
    """The first simulation of the guided-projections paper: two groups in 350 columns.

    Group A varies in the 50 columns after the 50th, and group B in the 50 after the r-th. At r = 50
    they share one subspace, which is the hard case for guided projections.
    """
    if not 0 <= r <= 300:
        raise ValueError(f"r={r} puts group B outside the 350 columns. Choose r from 0 to 300.")
    rng = generator(random_state)
    plan = [(50, 0.5), (r, -0.5)]
    return grouped_table(
        [_group(n_per_group, 350, np.arange(start, start + 50), mean, rng) for start, mean in plan]
    )


def make_noisy_groups(
    r: int = 0, *, n_per_group: int = 100, random_state: Seed = 0
) -> pd.DataFrame:
    """The second simulation of the guided-projections paper: three groups and r noise columns.

    Each group varies in two of three blocks of 25 columns.
    """
    if r < 0:
        raise ValueError(f"r={r} is the number of noise columns. Choose 0 or more.")
    rng = generator(random_state)
    informative = [np.r_[0:50], np.r_[0:25, 50:75], np.r_[25:75]]
    return grouped_table([_group(n_per_group, 75 + r, part, 1.0, rng) for part in informative])


def make_three_clusters(*, balanced: bool = True, random_state: Seed = 0) -> pd.DataFrame:
    """The REPPlab paper's simulation: 300 rows in three clusters, in a plane of 10 rotated columns.

    The plane has no more variance than the noise, so PCA cannot find it.
    """
    rng = generator(random_state)
    centres, spread = np.zeros((3, 10)), np.sqrt([0.1, 0.2, *[1] * 8])
    centres[:, :2] = [(-1, -0.58), (1, -0.58), (0, 1.15)]
    rotation, sizes = random_rotation(10, rng), (100, 100, 100) if balanced else (200, 80, 20)
    return grouped_table(
        [rng.normal(c, spread, (n, 10)) @ rotation for c, n in zip(centres, sizes, strict=True)]
    )


def make_scattered_outliers(
    n: int = 500, *, p: int = 10, n_outliers: int = 20, distance: float = 9, random_state: Seed = 0
) -> pd.DataFrame:
    """Correlated normal rows, and outliers at that Mahalanobis distance, each in its own direction."""
    rng = generator(random_state)
    mixing = np.geomspace(1, 10, p)[:, None] * random_rotation(p, rng)
    outliers = rng.standard_normal((n_outliers, p))
    outliers *= distance / np.linalg.norm(outliers, axis=1, keepdims=True)
    return grouped_table(
        [rng.standard_normal((n, p)) @ mixing, outliers @ mixing], ["typical", "outlier"]
    )
