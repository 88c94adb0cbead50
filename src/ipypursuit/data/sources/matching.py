"""Reading a second table, such as a context or new rows, in the columns of the first."""

from collections.abc import Collection, Sequence
from os import PathLike

import numpy as np
import pandas as pd

from ipypursuit.data.extraction import as_floats
from ipypursuit.data.sources.frames import flat_names
from ipypursuit.data.sources.funnel import open_table
from ipypursuit.data.table import numeric_columns
from ipypursuit.runtime.arrays import Floats


def column_names(source: object) -> list[str] | None:
    """None for what has only positions, such as an array."""
    # Arrow's `columns` are the columns themselves.
    names = getattr(source, "column_names", getattr(source, "columns", None))
    return None if names is None else [str(name) for name in flat_names(names)]


def values_by_name(
    source: object,
    names: Sequence[str] | None,
    what: str,
    others_allowed: Collection[str] | None = None,
) -> Floats:
    """The columns `names` of a table. Where either side has no names, they go by position.

    With `others_allowed`, any further numeric column is an error.
    """
    if isinstance(source, pd.Series) and names and set(names) <= set(map(str, source.index)):
        source = source.to_frame().T.infer_objects()
    if column_names(source) is None and not isinstance(source, dict | str | PathLike):
        return _by_position(np.asarray(source, dtype=np.float64), names, what)
    table = open_table(source)
    frame, numeric = table.frame, numeric_columns(table.frame)
    present = {str(name) for name in frame.columns}
    missing = [name for name in names or () if name not in present]
    is_numbered = not table.has_names or list(frame.columns) == list(range(frame.shape[1]))
    if names is None or (missing and is_numbered):
        return _by_position(as_floats(frame, numeric, frame.index), names, what)
    known = present if others_allowed is None else {*names, *others_allowed}
    extra = [str(name) for name in numeric if str(name) not in known]
    if missing or extra:
        adds = f" and adds {extra[:20]}" * (others_allowed is not None)
        raise ValueError(
            f"{what} differs from the data in its columns. It lacks {missing[:20]}{adds}. "
            "Give it the same columns."
        )
    return as_floats(frame, [table.find(name) for name in names], frame.index)


def _by_position(values: Floats, names: Sequence[str] | None, what: str) -> Floats:
    if names is not None and (values.ndim != 2 or values.shape[1] != len(names)):
        raise ValueError(
            f"{what} has shape {values.shape}. Give it rows of {len(names):,} columns, or a table "
            "with their names."
        )
    return values
