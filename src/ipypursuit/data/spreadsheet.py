"""CSV that is safe to open in a spreadsheet."""

import csv

import numpy as np
import pandas as pd


def _inert(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, int | float | np.number) or value is None or value is pd.NA:
        return value
    text = str(value)
    starts_formula = text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r")
    return f"'{text}" if starts_formula else text


def as_csv(frame: pd.DataFrame) -> bytes:
    """Without the index."""
    columns = {
        j: column if column.dtype.kind in "iufbM" else column.astype(object).map(_inert)
        for j, (_, column) in enumerate(frame.reset_index(drop=True).items())
    }
    text = pd.DataFrame(columns).to_csv(
        index=False,
        header=[_inert(name) for name in frame.columns],
        quoting=csv.QUOTE_NONNUMERIC,
        lineterminator="\r\n",
    )
    return text.encode("utf-8-sig", "replace")
