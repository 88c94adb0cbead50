"""A value for each row of a table, as users give it: by a column's name, or as the values."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ipypursuit.data.alignment import in_table_order
from ipypursuit.data.table import Table
from ipypursuit.data.wording import counted
from ipypursuit.runtime.arrays import Integers

PerRow = Hashable | ArrayLike


def is_name(value: object) -> bool:
    return value is not None and pd.api.types.is_scalar(value)


def read_labels(table: Table, given: Any) -> pd.Index:
    frame = table.frame
    if given is None:
        return frame.index
    if is_name(given):
        return pd.Index(frame[table.find(given)])
    if isinstance(given, pd.Series):
        given = in_table_order(given, frame.index, np.arange(len(frame)), "Series of row labels")
    if len(given) != len(frame):
        raise ValueError(
            f"row_labels has {len(given):,} entries for {counted(len(frame), 'row')}. "
            "Give one for each row, or a column's name."
        )
    return pd.Index(given)


def read_column(table: Table, given: Any, in_use: Integers, role: str) -> pd.Series:
    """Values may cover the table, or only the rows `in_use`."""
    frame = table.frame
    if is_name(given):
        return frame[table.find(given)]
    if isinstance(given, pd.Series):
        given = in_table_order(given, frame.index, in_use, role, may_lack_rows=True)
    if np.ndim(given) != 1 or len(given) not in (len(frame), len(in_use)):
        raise ValueError(
            f"The {role} has shape {np.shape(given)}. Give a column's name, or one value for "
            f"each of the {len(frame):,} rows."
        )
    values = pd.Series(given, name=getattr(given, "name", None) or role).reset_index(drop=True)
    if len(values) < len(frame):
        values = values.set_axis(in_use).reindex(range(len(frame)))
    return values.set_axis(frame.index)
