"""A search with its rows, as a test of chance repeats it."""

from dataclasses import dataclass

import pandas as pd

from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.runtime.arrays import Floats


@dataclass(frozen=True)
class Question:
    pursuit: ProjectionPursuit
    X: Floats
    y: pd.Series | None = None
    context: Floats | str | None = None
