"""Reading the ways in which a user names rows."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ipypursuit.runtime.arrays import Integers

Rows = ArrayLike | Iterable[int] | slice | None


def in_table_order(values: pd.Series, index: pd.Index) -> pd.Series:
    """A Series that carries the table's labels in another order is lined up by label."""
    reordered = len(values) == len(index) and not values.index.equals(index)
    if not reordered or (isinstance(values.index, pd.RangeIndex) and values.index.step == 1):
        return values
    if index.is_unique and values.index.is_unique and index.isin(values.index).all():
        return values.reindex(index)
    raise ValueError(
        "The Series' index does not match the table's, so its rows cannot be lined up. "
        "Pass series.to_numpy() if it is in the table's order."
    )


def as_positions(rows: Rows, index: pd.Index, in_use: Integers) -> Integers:
    """Sorted, distinct, read-only positions in the table, from positions or a Boolean mask.

    A mask may cover the table or only the rows `in_use`, as a model's predictions do.
    """
    n = len(index)
    if isinstance(rows, slice):
        rows = np.arange(n)[rows]
    elif isinstance(rows, pd.Series) and rows.dtype.kind == "b":
        rows = in_table_order(rows, index).to_numpy(dtype=bool, na_value=False)
    elif rows is None or isinstance(rows, set | frozenset):
        rows = list(rows or ())
    array = np.atleast_1d(np.asarray(rows))
    if array.size and (array.ndim > 1 or array.dtype.kind not in "iub"):
        raise TypeError(
            f"Rows are given as integer positions or a Boolean mask, not as {array.ndim}-d "
            f"{array.dtype} values. For labels, use df.index.isin(labels)."
        )
    if array.dtype.kind == "b":
        if len(array) not in (n, len(in_use)):
            raise ValueError(
                f"The mask has {len(array):,} entries. Give one for each of {n:,} rows."
            )
        positions = np.flatnonzero(array) if len(array) == n else in_use[array]
    else:
        if array.size and not 0 <= array.min() <= array.max() < n:
            wrong = array.min() if array.min() < 0 else array.max()
            raise ValueError(
                f"There is no row at position {wrong}. Positions run from 0 to {n - 1}."
            )
        positions = np.unique(array).astype(np.intp)
    positions.flags.writeable = False
    return positions
