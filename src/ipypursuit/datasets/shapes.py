"""A shape in the last two columns, hidden among columns of noise. All are standardised."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ipypursuit.datasets.tables import as_table
from ipypursuit.runtime.arrays import Floats, Seed, generator


def _hide(x: Floats, y: Floats, p: int, draw_noise: Callable[..., Floats]) -> pd.DataFrame:
    if p < 2 or len(x) < 2:
        raise ValueError(
            f"n={len(x)} and p={p} leave no room for a shape. Choose 2 or more of each."
        )
    X = np.column_stack([draw_noise(size=(len(x), p - 2)), x, y])
    return as_table((X - X.mean(axis=0)) / X.std(axis=0, ddof=1))


def make_pipe(n: int = 1000, *, p: int = 6, random_state: Seed = 0) -> pd.DataFrame:
    """A ring among uniform noise."""
    rng = generator(random_state)
    angle, radius = rng.uniform(0, 2 * np.pi, n), rng.uniform(0.95, 1.05, n)
    return _hide(radius * np.cos(angle), radius * np.sin(angle), p, rng.uniform)


def make_sine(n: int = 1000, *, p: int = 6, random_state: Seed = 0) -> pd.DataFrame:
    """A sine curve among normal noise."""
    rng = generator(random_state)
    x = rng.normal(size=n)
    return _hide(x, np.sin(x) + rng.normal(0, 0.001, n), p, rng.normal)


def make_spiral(n: int = 1000, *, p: int = 6, random_state: Seed = 0) -> pd.DataFrame:
    """Two turns of a spiral among normal noise."""
    rng = generator(random_state)
    angle = 4 * np.pi * np.sqrt(rng.uniform(0.01, 1, n))
    radius = angle + rng.normal(0, 0.03, n)
    return _hide(radius * np.cos(angle), radius * np.sin(angle), p, rng.normal)
