"""A Dataset, where it is given as a context or as new rows."""

from collections.abc import Hashable
from typing import Protocol, runtime_checkable

import pandas as pd

from ipypursuit.data.sources.frames import frame_table
from ipypursuit.data.table import Table
from ipypursuit.runtime.arrays import Floats, Integers


@runtime_checkable
class Measured(Protocol):
    X: Floats
    columns: list[Hashable]
    positions: Integers


def from_measured(source: object) -> Table | None:
    if not isinstance(source, Measured):
        return None
    return frame_table(pd.DataFrame(source.X, columns=source.columns))
