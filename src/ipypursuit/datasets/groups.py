"""Simulated normal groups."""

from typing import Any

import numpy as np
import pandas as pd

from ipypursuit.datasets.tables import grouped_table, random_rotation
from ipypursuit.runtime.arrays import Floats, Integers, generator


def _group(n: int, p: int, informative: Integers, mean: float, rng: np.random.Generator) -> Floats:
    """Standard noise, but for columns with a shifted mean and a random covariance."""
    rows = rng.standard_normal((n, p))
    spread = np.sqrt(rng.uniform(1, 10, len(informative)))
    rows[:, informative] = mean + (rows[:, informative] * spread) @ random_rotation(
        len(spread), rng
    )
    return rows


def make_shifted_subspaces(
    r: int = 1, *, n_per_group: int = 100, random_state: Any = 0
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


def make_noisy_groups(r: int = 0, *, n_per_group: int = 100, random_state: Any = 0) -> pd.DataFrame:
    """The second simulation of the guided-projections paper: three groups and r noise columns.

    Each group varies in two of three blocks of 25 columns.
    """
    if r < 0:
        raise ValueError(f"r={r} is the number of noise columns. Choose 0 or more.")
    rng = generator(random_state)
    informative = [np.r_[0:50], np.r_[0:25, 50:75], np.r_[25:75]]
    return grouped_table([_group(n_per_group, 75 + r, part, 1.0, rng) for part in informative])
