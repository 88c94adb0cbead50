"""The Dataset's colour, as groups that a method can use."""

import numpy as np
import pandas as pd

from ipypursuit.data.coloring import is_continuous
from ipypursuit.data.dataset import Dataset
from ipypursuit.data.measurements import Measurements
from ipypursuit.data.reading_rows import is_name
from ipypursuit.runtime.arrays import Integers

FOUND_GROUPS = "found groups"


def is_found_groups(color: object) -> bool:
    return isinstance(color, pd.Series) and color.name == FOUND_GROUPS


def color_values(data: Dataset) -> pd.Series | None:
    """A value for each row of the table."""
    return None if data.color is None else data.values_of(data.color)


def color_groups(colors: pd.Series | None, table: Measurements, user: str) -> pd.Series:
    """The group of each row of X."""
    if colors is None or is_continuous(colors):
        raise ValueError(f"{user} needs known groups. Colour the rows by a column of groups.")
    return colors.iloc[table.positions]


def known_classes(data: Dataset) -> pd.Series | None:
    """The colour, where it is classes that the user brought and that no measurement gives away."""
    color = data.color
    if color is None or data.is_colored_by_tags or is_found_groups(color):
        return None
    values = data.values_of(color)
    return (
        None if is_continuous(values) or (is_name(color) and color in data.raw_columns) else values
    )


def color_by_groups(data: Dataset, positions: Integers, groups: Integers) -> None:
    """`groups` counts from 0 for the rows at those positions, with −1 for none."""
    codes = np.full(len(data.table), -1)
    codes[positions] = groups
    named = pd.Categorical.from_codes(codes, [f"group {k + 1}" for k in range(groups.max() + 1)])
    data.color = pd.Series(named, data.table.frame.index, name=FOUND_GROUPS)
