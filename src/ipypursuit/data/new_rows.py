"""Further rows, such as a context or a new batch, in the raw columns of a table."""

from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd

from ipypursuit.data.measurements import Measurements
from ipypursuit.data.sources.matching import values_by_name
from ipypursuit.data.table import Table
from ipypursuit.runtime.arrays import Floats, Integers


@runtime_checkable
class HoldsTable(Protocol):
    """A Dataset, whose raw rows are meant."""

    table: Table
    positions: Integers


def raw_rows(table: Measurements, rows: object, what: str, takes_others: bool = True) -> Floats:
    """Unless it `takes_others`, a numeric column that our table lacks is an error."""
    if isinstance(rows, HoldsTable):
        rows = rows.table.frame.iloc[rows.positions]
    elif isinstance(rows, np.ndarray | list | tuple):
        rows = array = np.atleast_2d(rows)
        if len(table.raw_columns) < array.shape[1] == len(table.table_columns):
            rows = pd.DataFrame(array, columns=table.table_columns)
    elif (
        not table.has_names and isinstance(rows, pd.DataFrame) and table.raw_columns[0] not in rows
    ):
        return raw_rows(table, rows.select_dtypes("number").to_numpy(), what)
    known = None if takes_others else [str(name) for name in table.table_columns]
    return values_by_name(rows, table.raw_names, what, known)
