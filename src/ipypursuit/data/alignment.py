"""Which of a table's rows the entries of a pandas Series belong to."""

from typing import Any

import numpy as np
import pandas as pd

from ipypursuit.data.wording import counted, listed, warn
from ipypursuit.runtime.arrays import Integers

_IN_ORDER = "Pass series.to_numpy() if it is in the table's order."
_ABSENT = -1


def in_table_order(
    values: pd.Series, index: pd.Index, in_use: Integers, role: str, may_lack_rows: bool = False
) -> pd.Series:
    """An entry for each row of the table, or else for each row `in_use`, in their order.

    Labels decide where they are the table's. A Series that is only numbered from 0 has none of
    its own, and otherwise goes by position.
    """
    labels = _with_levels_of(index, values.index)
    if labels.equals(index):
        return values
    if labels.equals(index[in_use]) and not index.is_unique:
        return values
    places, fits = _places(labels, index), len(values) in (len(index), len(in_use))
    if places is not None:
        is_found = places != _ABSENT
        is_part = may_lack_rows and not _is_numbered(labels) and labels.isin(index).all()
        if is_found[in_use].all() or (is_part and is_found.any()):
            return _by_label(values, places, index, in_use, role)
    if _is_numbered(labels):
        return values
    is_slice = isinstance(labels, pd.RangeIndex) and labels.step == 1
    is_foreign = places is not None and (places == _ABSENT).all()
    if fits and (is_slice or (is_foreign and len(values) < len(index))):
        warn(
            f"The {role}'s index is not the table's, so it was matched by position. "
            f"{_IN_ORDER} Otherwise give it the table's labels."
        )
        return values
    if places is None:
        cause = f"the label {listed(labels[labels.duplicated() & labels.isin(index)][:1])} repeats"
    else:
        lacking = index[in_use][places[in_use] == _ABSENT]
        cause = f"it lacks {counted(len(lacking), 'label')} ({listed(lacking, 3)})"
    raise ValueError(
        f"The {role}'s index does not match the table's, so its rows cannot be lined up: {cause}. "
        f"Make it from the table as it is now. {_IN_ORDER}"
    )


def rows_in_table_order(values: Any, index: pd.Index, in_use: Integers, role: str) -> Any:
    """The same for a table of coordinates, which goes by position unless it has the rows' labels."""
    if not isinstance(values, pd.Series | pd.DataFrame) or values.index.equals(index):
        return values
    places = _places(_with_levels_of(index, values.index), index)
    if places is None or (places[in_use] == _ABSENT).any():
        return values
    # Coordinates are mostly a model's output for `data.X`, whose numbers are no labels.
    if _is_numbered(values.index) and len(values) in (len(index), len(in_use)):
        if not np.array_equal(
            places[in_use], in_use if len(values) == len(index) else range(len(in_use))
        ):
            warn(
                f"The {role} is numbered from 0, so it was matched by position, though the table "
                "has those labels in another order. Pass its .to_numpy() if that is right, and its "
                ".loc[df.index] if labels are meant."
            )
        return values
    return _by_label(values, places, index, in_use, role)


def warn_of_other_order(X: object, y: object, name: str = "y") -> None:
    """As in scikit-learn, `y` goes with the rows of X by position. Say so if its labels disagree."""
    index = getattr(X, "index", None)
    if not isinstance(index, pd.Index) or not isinstance(y, pd.Series | pd.DataFrame):
        return
    if len(y) != len(index) or y.index.equals(index):
        return
    labels = _with_levels_of(index, y.index)
    if labels.equals(index) or not (index.isin(labels).all() and labels.isin(index).all()):
        return
    places = _places(labels, index)
    if places is None or not _is_same(y.iloc[places], y):
        warn(
            f"{name} has the labels of X in another order, but is matched by position, as in "
            f"scikit-learn. Pass {name}.loc[X.index] to match it by label, or {name}.to_numpy() "
            "if it is in the order of X."
        )


def warn_of_labels_as_positions(rows: pd.Index, index: pd.Index) -> None:
    """`df[mask].index` holds labels, which are positions only until the table is sorted or cut."""
    if _is_numbered(index) or not rows.isin(index).all():
        return
    if not np.array_equal(np.flatnonzero(index.isin(rows)), np.unique(rows)):
        warn(
            "The Index was read as positions, but as labels of the table it names other rows. "
            "For labels pass df.index.isin(labels), and for positions index.to_numpy()."
        )


def _by_label(values: Any, places: Integers, index: pd.Index, in_use: Integers, role: str) -> Any:
    lined_up = values.reset_index(drop=True).reindex(places)
    if len(values) not in (len(index), len(in_use)):
        if len(values) > len(index) and _counts_from_zero(index):
            warn(
                f"The {role} has {len(values):,} entries for {counted(len(index), 'row')}, and was "
                "lined up by label. If the table's index was reset after rows were dropped, these "
                "are the wrong rows: make it from the table as it is now."
            )
        return lined_up
    if _is_same(lined_up if len(values) == len(index) else lined_up.iloc[in_use], values):
        return lined_up
    # Tables that were stacked count from 0 several times, and no Series of theirs counts further.
    if _is_numbered(values.index) and not index.is_unique and _counts_from_zero(index):
        warn(
            f"The table's labels repeat, so the {role} was matched by position, and not by label "
            f"as in pandas. {_IN_ORDER} Otherwise pass series.loc[df.index]."
        )
        return values
    warn(
        f"The {role} is not in the table's order, so it was lined up by label, as in pandas. By "
        "position it would fall on other rows. Pass series.loc[df.index] to say that labels are "
        "meant, or series.to_numpy() for positions."
    )
    return lined_up


def _places(labels: pd.Index, index: pd.Index) -> Integers | None:
    """For each of the table's rows, its place among the labels. None if some row has several."""
    if labels.nlevels != index.nlevels:
        return np.full(len(index), _ABSENT)
    if labels.is_unique:
        return labels.get_indexer(index)
    wanted = np.flatnonzero(labels.isin(index))
    if not labels[wanted].is_unique:
        return None
    return np.append(wanted, _ABSENT)[labels[wanted].get_indexer(index)]


def _with_levels_of(index: pd.Index, labels: pd.Index) -> pd.Index:
    names = set(labels.names)
    is_alike = 1 < labels.nlevels == index.nlevels == len(names) and names == set(index.names)
    return labels.reorder_levels(index.names) if is_alike and None not in names else labels


def _is_numbered(labels: pd.Index) -> bool:
    return labels.dtype.kind in "iu" and labels.equals(pd.RangeIndex(len(labels)))


def _counts_from_zero(index: pd.Index) -> bool:
    """In any order, and with any repeats."""
    return index.dtype.kind in "iu" and _is_numbered(index.unique().sort_values())


def _is_same(a: Any, b: Any) -> bool:
    """Whatever their labels, and though a gap elsewhere has changed the type of one."""
    first, second = (values.astype(object).reset_index(drop=True) for values in (a, b))
    return bool(first.equals(second))
