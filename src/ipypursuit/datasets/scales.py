"""Tables whose structure depends on the scale at which they are seen."""

import numpy as np
import pandas as pd

from ipypursuit.datasets.tables import as_table, grouped_table
from ipypursuit.runtime.arrays import Seed, generator


def make_repeated_pattern(*, n_per_stroke: int = 20, random_state: Seed = 0) -> pd.DataFrame:
    """Short diagonal strokes, stacked into upright columns, which stand in a long row.

    The first component is diagonal at the scale (0, 0.01), upright at (0, 0.18) and level at (0, 1).
    """
    rng = generator(random_state)
    centres = np.array(
        [(x, y) for x in range(0, 1001, 250) for y in range(0, 161, 40)], dtype=float
    )
    points = np.repeat(centres, n_per_stroke, axis=0)
    points += rng.uniform(-6, 6, (len(points), 1)) * [-1, 1] + rng.normal(0, 0.4, points.shape)
    return as_table(points)


def make_plane_with_outliers(
    n: int = 200, *, n_outliers: int = 10, random_state: Seed = 0
) -> pd.DataFrame:
    """A plane in three dimensions, and a few rows far off it that mislead PCA.

    The plane's two directions, the longer first, are in `attrs["directions"]`.
    """
    rng = generator(random_state)
    directions = np.array([[2, -1, 0] / np.sqrt(5), [1, 2, -5] / np.sqrt(30)])
    plane = rng.uniform(-1, 1, (n, 2)) * [2, 1] @ directions + rng.normal(0, 0.02, (n, 3))
    heights = rng.uniform(7, 10, (n_outliers, 1))
    outliers = heights * np.cross(*directions) + rng.normal(0, 0.5, (n_outliers, 3))
    table = grouped_table([plane, outliers], ["plane", "outlier"])
    table.attrs["directions"] = directions.tolist()
    return table
