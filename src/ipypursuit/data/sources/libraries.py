"""polars, Arrow and the other libraries that Narwhals knows."""

from functools import partial
from typing import Any

import pandas as pd

from ipypursuit.data.table import Native, Table
from ipypursuit.runtime.arrays import Integers


def from_other_library(source: Any) -> Table | None:
    import narwhals as nw

    table = nw.from_native(source, pass_through=True)
    if isinstance(table, nw.LazyFrame):
        raise TypeError(
            f"A {type(source).__name__} is not a table that can be explored. "
            "Call .collect() on it first."
        )
    if not isinstance(table, nw.DataFrame):
        return None
    table = table.clone()
    columns = {}
    for name, kind in table.schema.items():
        column = table.get_column(name)
        if kind == nw.Decimal:
            column = column.cast(nw.Float64)
        columns[name] = column.to_numpy() if kind.is_numeric() else pd.Series(column.to_list())
    return Table(pd.DataFrame(columns), partial(_take, table.to_native()))


def _take(source: Any, rows: Integers) -> Native:
    import narwhals as nw

    return nw.from_native(source, eager_only=True)[rows.tolist(), :].to_native()
