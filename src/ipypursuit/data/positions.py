"""Reading the ways in which a user names rows."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ipypursuit.data.alignment import in_table_order, warn_of_labels_as_positions
from ipypursuit.runtime.arrays import Integers

Rows = ArrayLike | Iterable[int] | slice | None


def as_positions(rows: Rows, index: pd.Index, in_use: Integers) -> Integers:
    """Sorted, distinct, read-only positions in the table, from positions or a Boolean mask.

    A mask may cover the table or only the rows `in_use`, as a model's predictions do.
    """
    n = len(index)
    if isinstance(rows, slice):
        rows = np.arange(n)[rows]
    elif isinstance(rows, pd.Series) and rows.dtype.kind == "b":
        mask = pd.Series(rows.to_numpy(dtype=bool, na_value=False), rows.index)
        rows = in_table_order(mask, index, in_use, "mask").eq(True).to_numpy()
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
        if isinstance(rows, pd.Index):
            warn_of_labels_as_positions(rows, index)
        positions = np.unique(array).astype(np.intp)
    positions.flags.writeable = False
    return positions
