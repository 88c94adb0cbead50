"""Which columns are measurements, and what happens to missing values."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ipypursuit.data.fills import fill_cells, fill_limits, fills_sentence
from ipypursuit.data.table import numeric_columns
from ipypursuit.data.wording import cell_text, counted, listed
from ipypursuit.runtime.arrays import Booleans, Floats, Integers

MISSING_RULES = ("drop", "median", "error")


@dataclass
class Extract:
    X: Floats
    columns: list[Hashable]
    positions: Integers
    notices: list[str]
    set_aside: dict[Hashable, str] = field(default_factory=dict)  # with the reason
    fill_limits: dict[Hashable, float] = field(default_factory=dict)  # where they count as gaps


Screen = Callable[[Floats, list[Hashable]], dict[Hashable, str]]


def _numbers_in_text(frame: pd.DataFrame, names: Sequence[Hashable], labels: pd.Index) -> list[str]:
    """Notices for columns that were probably meant to be measurements."""
    notices = []
    for name in names:
        column = frame[name]
        if column.dtype.kind != "O" or isinstance(column.dtype, pd.CategoricalDtype):
            continue
        head = column.iloc[:200].dropna().map(str)
        if not len(head) or pd.to_numeric(head, errors="coerce").notna().mean() < 0.75:
            continue
        words = np.flatnonzero(pd.to_numeric(column, errors="coerce").isna() & column.notna())
        cause = "its numbers are stored as text"
        if len(words):
            cause = f"row {labels[words[0]]} holds {cell_text(column.iloc[words[0]])!r}"
        notices.append(
            f"Column {listed([name])} is not used as a measurement, because {cause}. "
            "Convert it with pandas.to_numeric(..., errors='coerce') to use it."
        )
    return notices[:3] + [f"The same goes for {len(notices) - 3} more columns."] * (
        len(notices) > 3
    )


def as_floats(frame: pd.DataFrame, names: list[Hashable], labels: pd.Index) -> Floats:
    chosen = frame if names == list(frame.columns) else frame[names]
    kinds = chosen.dtypes
    if all(isinstance(dtype, np.dtype) and dtype.kind in "iufb" for dtype in set(kinds)):
        return np.array(chosen.to_numpy(), dtype=np.float64, order="C")
    X = np.empty(chosen.shape)
    for j, (name, column) in enumerate(chosen.items()):
        numbers = pd.to_numeric(column, errors="coerce")
        wrong = np.flatnonzero((numbers.isna() | (column.dtype.kind in "mMc")) & column.notna())
        if len(wrong):
            raise ValueError(
                f"Column {listed([name])} cannot be a measurement: row {labels[wrong[0]]} holds "
                f"{cell_text(column.iloc[wrong[0]])!r}. Correct it, or leave it out of columns=."
            )
        X[:, j] = numbers.to_numpy(dtype=np.float64, na_value=np.nan)
    return X


def extract(
    frame: pd.DataFrame,
    chosen: list[Hashable] | None,
    reserved: Sequence[Hashable],
    missing: str,
    labels: pd.Index,
    screen: Screen,
    masks_fills: Callable[[str], bool],
) -> Extract:
    """The `chosen` columns, or else the numeric ones that pass the screen and are not `reserved`."""
    if missing not in MISSING_RULES:
        raise ValueError(f"missing={missing!r} is unknown. Use one of {listed(MISSING_RULES)}.")
    if not len(frame):
        raise ValueError("The table has no rows. Check any filter that was applied to it.")
    notices: list[str] = []
    names = chosen
    if names is None:
        names = [name for name in numeric_columns(frame) if name not in reserved]
        used = {*names, *reserved}
        notices = _numbers_in_text(frame, [n for n in frame.columns if n not in used], labels)
    if not names:
        advice = notices[0] if notices else "Name at least one with columns=."
        raise ValueError(f"The table has no numeric column to use as a measurement. {advice}")
    X = as_floats(frame, names, labels)
    limits, on_fills = mask_fills(X, names, labels, masks_fills)
    notices += [on_fills] * bool(on_fills)
    # Before gaps are mended, so that a gap in a column that is set aside costs no row.
    set_aside = screen(X, names) if chosen is None else {}
    if set_aside:
        X = np.ascontiguousarray(X[:, [name not in set_aside for name in names]])
        names = [name for name in names if name not in set_aside]
    result = Extract(X, names, np.arange(len(X)), notices, set_aside, limits)
    gaps = ~np.isfinite(X)
    if gaps.any():
        try:
            _mend(result, gaps, missing, labels, may_drop_columns=chosen is None)
        except ValueError as error:
            raise ValueError(f"{on_fills} {error}".strip()) from None
    return result


def mask_fills(
    X: Floats, names: list[Hashable], labels: pd.Index, is_wanted: Callable[[str], bool]
) -> tuple[dict[Hashable, float], str]:
    """Turn fill values into gaps, in place. Gives the size from which they were, and a notice."""
    limits = fill_limits(X)
    limits[[j for j in np.flatnonzero(np.isfinite(limits)) if not is_wanted(str(names[j]))]] = (
        np.inf
    )
    if (cells := fill_cells(X, limits)) is None:
        return {}, ""
    notice = f"{fills_sentence(X, cells, names, labels)} Such values count as missing."
    X[cells] = np.nan
    return {names[j]: limits[j] for j in np.flatnonzero(np.isfinite(limits))}, notice


def _mend(
    data: Extract, gaps: Booleans, missing: str, labels: pd.Index, may_drop_columns: bool
) -> None:
    def named(flags: ArrayLike) -> str:
        return listed(data.columns[j] for j in np.flatnonzero(flags))

    if missing == "error":
        row, column = divmod(int(gaps.argmax()), gaps.shape[1])
        raise ValueError(
            f"Row {labels[row]} has a missing or infinite value in column "
            f"{listed([data.columns[column]])} ({gaps.sum():,} in all). "
            "Use missing='drop' or missing='median'."
        )
    informative = gaps[~gaps.all(axis=1)]
    empty = gaps.all(axis=0)
    if empty.all() or (empty.any() and not may_drop_columns):
        raise ValueError(f"There are no values in {named(empty)}. Choose others with columns=.")
    sparse = empty | ((missing == "drop") & (informative.mean(axis=0) > 0.5))
    if may_drop_columns and sparse.any() and not sparse.all():
        data.notices.append(
            f"Set aside {counted(sparse.sum(), 'mostly empty column')}, to keep the rows: "
            f"{named(sparse)}. List a column in columns= to use it anyway."
        )
        data.columns = [name for name, out in zip(data.columns, sparse, strict=True) if not out]
        data.X, gaps = np.ascontiguousarray(data.X[:, ~sparse]), gaps[:, ~sparse]
    if not gaps.any():
        return
    where = named(gaps.any(axis=0))
    if missing == "median":
        for j in np.flatnonzero(gaps.any(axis=0)):
            data.X[gaps[:, j], j] = np.median(data.X[~gaps[:, j], j])
        filled = counted(gaps.sum(), "missing or infinite value")
        data.notices.append(f"Filled {filled} with the column's median, in {where}.")
        return
    incomplete = gaps.any(axis=1)
    if incomplete.all():
        raise ValueError(
            f"Every row has a missing or infinite value, in {where}. "
            "Use missing='median', or leave those columns out with columns=."
        )
    data.notices.append(
        f"Set aside {incomplete.sum():,} of {counted(len(gaps), 'row')} "
        f"({listed(labels[incomplete])}) for missing or infinite values in {where}. "
        "missing='median' fills them in instead."
    )
    data.X, data.positions = data.X[~incomplete], np.flatnonzero(~incomplete)
