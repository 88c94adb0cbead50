"""From a text file's first lines: its separator, its header, and where its data starts."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ipypursuit.data.files.numerals import MISSING, rough_value

SPACES = " "
NO_SEPARATOR = "\x1f"
_SEPARATORS = ("\t", ";", ",", "|", SPACES, NO_SEPARATOR)
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"|([^ \t]+)')
_COMPARED_COLUMNS = 200

_value = lru_cache(maxsize=20_000)(rough_value)


@dataclass
class Line:
    number: int  # from 0
    cells: list[str]


def split(lines: list[str], sep: str) -> list[Line]:
    """The records that are not blank."""
    if sep == SPACES:
        found = [
            Line(k, [a or b for a, b in _SPACED_CELL.findall(line)]) for k, line in enumerate(lines)
        ]
    else:
        found, start = [], 0
        reader = csv.reader(
            (line + "\n" for line in lines), delimiter=sep, skipinitialspace=sep != "\t"
        )
        try:
            for cells in reader:
                found.append(Line(start, [cell.strip() for cell in cells]))
                start = reader.line_num
        except csv.Error:  # a field too long: this is not the separator, or a quote is open
            pass
    return [line for line in found if any(line.cells)]


def find_separator(lines: list[str]) -> str:
    """The one under which most lines have the same width and the largest share of cells are numbers."""

    def merit(sep: str) -> tuple[float, bool]:
        records = [line.cells for line in split(lines, sep) if not line.cells[0].startswith("# ")]
        if not records:
            return 0, False
        width = Counter(map(len, records[::-1])).most_common(1)[0][0]
        # "1,5" is one number only if the first line, too, is one cell.
        is_divided = sep == NO_SEPARATOR and any(mark in records[0][0] for mark in ",;\t")
        if is_divided or (width == 1 and sep != NO_SEPARATOR):
            return -1, False
        cells = [
            cell
            for record in records
            if len(record) == width
            for cell in record[:_COMPARED_COLUMNS]
        ]
        cells = [cell for cell in cells if cell not in MISSING]
        # A cell that still holds a likelier separator was not split where it should be.
        others = _SEPARATORS[: _SEPARATORS.index(sep)][:2]
        uncut = np.mean([any(other in cell for other in others) for cell in cells] or [False])
        numeric = np.mean([not np.isnan(_value(cell)) for cell in cells] or [False])
        regular = np.mean([len(record) == width for record in records])
        return round(float((numeric + 0.1) * regular * (1 - uncut) ** 4), 6), True

    best = max(_SEPARATORS, key=merit)
    return best if merit(best)[0] >= 0 else NO_SEPARATOR


@dataclass
class Layout:
    names: list[str] | None
    first_line: int  # of the data
    width: int
    n_skipped: int  # lines with content that are neither header nor data
    header_is_numeric: bool = False


def find_layout(records: list[Line], header: bool | None) -> Layout:
    later = records[len(records) // 2 :]
    width = Counter(len(line.cells) for line in later).most_common(1)[0][0]
    columns = range(min(width, _COMPARED_COLUMNS))
    cells = [[line.cells[j] if j < len(line.cells) else "" for j in columns] for line in records]
    values = np.array([[_value(cell) for cell in row] for row in cells])
    is_number = ~np.isnan(values)
    is_word = ~is_number & np.array([[cell not in MISSING for cell in row] for row in cells])
    numeric = is_number[-len(later) :].sum(axis=0) > is_word[-len(later) :].sum(axis=0)
    used = (is_number | is_word)[-len(later) :].any(axis=0).sum()
    is_comment = [
        line.cells[0].startswith("#") and not line.cells[0].startswith("#N/A") for line in records
    ]

    def is_full(k: int) -> bool:
        return 2 * sum(map(bool, cells[k])) > used or (used == 2 and not cells[k][0])

    def is_data(k: int) -> bool:
        fits = is_full(k) or (len(records[k].cells) == width and not is_word[k].any() and k > 0)
        is_remark = is_comment[k] and not is_comment[-1]
        return (
            fits
            and not is_remark
            and is_number[k, numeric].sum() >= max(1, is_word[k, numeric].sum())
        )

    def is_names(k: int) -> bool:
        return is_full(k) and is_word[k, numeric].any() and not is_number[k, numeric].any()

    first = next((k for k in range(len(records)) if is_data(k)), min(1, len(records) - 1))
    # "Batch,12" above the header looks like data, so a row of names soon after it wins.
    is_whole_names = [
        is_names(k) and is_word[k, numeric].all() for k in range(min(first + 12, len(records) - 1))
    ]
    if numeric.sum() > 1 and any(is_whole_names[first:]) and not any(is_whole_names[:first]):
        first = is_whole_names.index(True) + 1
    above = [
        k for k in range(first) if is_full(k) and len(records[k].cells) >= min(width - 1, used)
    ]
    above = [k for k in above if not is_comment[k]] or [
        k for k in above if k == first - 1 and len(records[k].cells) in (width, width + 1)
    ]
    above = [k for k in above if is_word[k].any()]
    if header is False:
        first = above[-1] if above and not is_comment[above[-1]] else first
        return Layout(None, records[first].number, width, first)
    if above:
        at, start = above[-1], above[-1] + 1
        is_units = len(set(cells[at])) < len(cells[at]) or any(
            c[:1] in ("(", "[") for c in cells[at]
        )
        if is_units and at - 1 in above and is_word[at - 1].sum() >= is_word[at].sum():
            at -= 1
        names = records[at].cells
        if is_comment[at]:
            names = names[1:] if len(names) > width else [names[0].lstrip("# ") or "#", *names[1:]]
        return Layout(
            names,
            records[min(start, len(records) - 1)].number + (start == len(records)),
            width,
            start - 1,
        )
    is_short = len(records[first].cells) == width - 1
    if first + 1 < len(records) and (
        header or is_short or _is_numeric_header(values[first:], cells[first:], numeric)
    ):
        return Layout(
            records[first].cells, records[first + 1].number, width, first, header_is_numeric=True
        )
    return Layout(None, records[first].number, width, first)


def _is_numeric_header(values: np.ndarray, cells: list[list[str]], numeric: np.ndarray) -> bool:
    """Wavelengths and years run in one direction, and stand apart from the values under them."""
    shared = numeric & ~np.isnan(values[0])
    top, rest = values[0, shared], values[1:, shared]
    steps, other_steps = np.diff(top), np.diff(rest, axis=1)
    if np.array_equal(top, np.arange(len(top))) and (
        len(top) > 2 or not shared[0] or (rest % 1 > 0).any()
    ):
        return not (other_steps == 1).all() or len(top) == 1
    if len(top) < 2 or not ((steps > 0).all() or (steps < 0).all()):
        return False
    low, high = np.fmin.reduce(rest), np.fmax.reduce(rest)
    stands_apart = len(rest) > 2 and np.mean(np.maximum(low - top, top - high) > high - low) > 0.7
    is_usual = np.mean((other_steps * np.sign(steps[0]) > 0).all(axis=1)) > 0.2
    is_even = len(top) > 3 and np.ptp(steps) < 0.05 * np.abs(steps).max()
    below = [[row[j] for row in cells[1:]] for j in np.flatnonzero(~shared)]
    names_a_column = any(
        (numeric[j] and cells[0][j] not in MISSING)
        or (j == 0 and not cells[0][j] and all(column))
        or (cells[0][j] not in column and 1 < len(set(column)) < len(column) / 3)
        for j, column in zip(np.flatnonzero(~shared), below, strict=True)
    )
    if stands_apart or (not is_usual and (is_even or names_a_column)):
        return True
    if len(top) > 6 and not is_usual:
        raise ValueError(
            "Its first row of numbers only rises or falls, so it may be a header, such as wavelengths. "
            "Pass header=True if it is, or header=False if it is data."
        )
    return False
