"""For tables whose samples are their columns."""

import pandas as pd

from ipypursuit.data.sources.frames import frame_table
from ipypursuit.data.table import Table, numeric_columns
from ipypursuit.data.wording import listed


def transposed(table: Table) -> Table:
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
    result = frame_table(frame[numeric].set_axis(list(names)).T)
    result.notices, result.path = notices, table.path
    return result


def _is_axis(column: pd.Series) -> bool:
    is_ordered = column.is_monotonic_increasing or column.is_monotonic_decreasing
    return len(column) >= 10 and column.is_unique and is_ordered
