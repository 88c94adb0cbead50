"""Deciding which columns of text hold numbers or dates, and reading them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ipypursuit.data.files.numerals import TextColumn
from ipypursuit.data.files.options import ReadOptions
from ipypursuit.data.wording import listed

_HEAD_LINES, _HEAD_CHARACTERS = 150, 400_000

_DATE_NAME = re.compile(r"(?i)(?<![a-z])(date|datum)(?![a-z])")


def convert(
    frame: pd.DataFrame, sep: str, options: ReadOptions, codes: set[Any], notices: list[str]
) -> pd.DataFrame:
    names = [name for name, dtype in frame.dtypes.items() if dtype.kind == "O"]
    columns = [TextColumn(frame[name], options.thousands) for name in names]
    numeric = [column for column in columns if column.is_numeric and column.name not in codes]
    votes = {mark: sum(column.votes[mark] for column in numeric) for mark in ".,"}
    votes["."] += bool((frame.select_dtypes("float") % 1 > 0).any(axis=None))
    converted, strays = (
        {column.name: column.as_text() for column in columns if column not in numeric},
        [],
    )
    for column in numeric:
        converted[column.name], found = column.as_numbers(
            _decimal_mark(column, votes, sep, options), frame.index
        )
        strays += found
    notices += strays[:3] + [f"{len(strays) - 3} more columns have such cells."] * (len(strays) > 3)
    if percents := [
        column.name for column in numeric if any(cell.endswith("%") for cell in column.cells)
    ]:
        notices.append(f"Percent signs were dropped in {listed(percents)}, so 12% is read as 12.")
    if mixed := [c.name for c in columns if not c.is_numeric and c.n_numbers > c.n_words / 4]:
        notices.append(f"{listed(mixed)} hold more words than numbers, and are not measurements.")
    if converted:
        others = frame.drop(columns=list(converted)).reset_index(drop=True)
        frame = pd.concat([others, pd.DataFrame(converted)], axis=1)[frame.columns].set_axis(
            frame.index
        )
    return _with_dates(frame)


def _decimal_mark(column: TextColumn, votes: dict[str, int], sep: str, options: ReadOptions) -> str:
    if options.decimal or options.thousands in (".", ","):
        return options.decimal or ("," if options.thousands == "." else ".")
    if any(column.votes.values()):
        return max(column.votes, key=column.votes.__getitem__)
    if (example := column.doubtful()) is None or (bool(votes["."]) != bool(votes[","])):
        return max(votes, key=votes.__getitem__)
    if sep != ";" and "," not in example and not votes[","]:
        return "."
    raise ValueError(
        f"In column {listed([column.name])}, {example} could be a fraction or a number of thousands. "
        "Pass decimal='.' or decimal=','."
    )


def _with_dates(frame: pd.DataFrame) -> pd.DataFrame:
    """A column of numbers such as 20240131, or Excel's 45322, under a name such as "date" holds dates."""
    for name in [
        name for name in frame.columns if _DATE_NAME.search(name) and frame[name].dtype.kind in "if"
    ]:
        values = frame[name].dropna()
        if len(values) and values.between(10_000, 80_000).all():
            frame[name] = pd.to_datetime(frame[name], unit="D", origin="1899-12-30")
        elif len(values) and values.between(18000101, 22001231).all() and np.all(values % 1 == 0):
            dates = pd.to_datetime(
                frame[name].astype("Int64").astype(str), format="%Y%m%d", errors="coerce"
            )
            if dates.count() == len(values):
                frame[name] = dates
    return frame
