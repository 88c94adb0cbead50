"""The Dataset's colour, as groups that a method can use."""

import pandas as pd

from ipypursuit.data.coloring import is_continuous
from ipypursuit.data.dataset import Dataset
from ipypursuit.data.measurements import Measurements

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
