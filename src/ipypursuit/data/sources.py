"""From whatever the user gave to a `Table`."""

from dataclasses import fields
from os import PathLike
from typing import Any

import pandas as pd

from ipypursuit.data.files.options import ReadOptions
from ipypursuit.data.files.reader import Upload, read_table
from ipypursuit.data.measurements import numeric_columns
from ipypursuit.data.table import Table, as_table
from ipypursuit.data.wording import listed


def open_table(source: Any, transpose: bool, read_options: dict[str, Any]) -> Table:
    known = [field.name for field in fields(ReadOptions)]
    if unknown := read_options.keys() - set(known):
        raise TypeError(
            f"Dataset has no option {listed(unknown)}. For files it takes {', '.join(known)}."
        )
    if isinstance(source, Table):
        return source
    if isinstance(source, str | PathLike | Upload):
        table = read_table(source, ReadOptions(**read_options))
    elif read_options:
        raise TypeError(
            f"{listed(read_options)} is for files, and this table is read already. Leave it out."
        )
    else:
        table = as_table(source)
    return _transposed(table) if transpose else table


def _transposed(table: Table) -> Table:
    """Columns become rows. The first column of text, or else the index, names the new columns."""
    frame, numeric = table.frame, numeric_columns(table.frame)
    others = [name for name in frame.columns if name not in set(numeric)]
    notices = [notice for notice in table.notices if "looks like an ID" not in notice]
    names = frame.index
    if isinstance(names, pd.RangeIndex) and others:
        names = frame[others.pop(0)]
    elif isinstance(names, pd.RangeIndex) and numeric and _is_axis(frame[numeric[0]]):
        notices.append(
            f"Column {listed(numeric[:1])} only rises or falls, so it names the new columns."
        )
        names = frame[numeric.pop(0)]
    if others:
        notices.append(f"Transposing left out {listed(others)}, which hold no numbers.")
    result = as_table(frame[numeric].set_axis(list(names)).T)
    result.notices, result.path = notices, table.path
    return result


def _is_axis(column: pd.Series) -> bool:
    is_ordered = column.is_monotonic_increasing or column.is_monotonic_decreasing
    return len(column) >= 10 and column.is_unique and is_ordered
