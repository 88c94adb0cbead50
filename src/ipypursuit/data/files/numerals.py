"""Numbers as people write them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ipypursuit.data.wording import listed

MISSING = frozenset(
    spelling
    for word in (
        "",
        "NA",
        "N/A",
        "NaN",
        "#N/A",
        "?",
        "null",
        "None",
        "<NA>",
        *("-" * n for n in range(1, 11)),
        "–",
        "—",
        ".",
        "n.a.",
    )
    for spelling in (word, word.lower(), word.upper())
)
_GAPS = " \u00a0\u202f\u2009'\u2019"
_DRESS = re.compile(r"^([+-]?)[$€£]\s*|\s*[%$€£]$")
# Dashes that stand for a minus, and the full-width forms of East Asian keyboards.
_PLAIN = {ord("−"): "-", ord("–"): "-"} | {
    code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)
}
_EXPONENT = r"(?:[eE][+-]?\d+)?"
_DIGITS = re.compile(r"[+-]?\d{1,20}", re.ASCII)


def _style(decimal: str, group: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9]\d{{0,2}}(?:[{group}{_GAPS}]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    )
    body = rf"(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[+-]?(?:(?:{body}){_EXPONENT}|[iI]nf(?:inity)?)", re.ASCII)


# By their decimal mark.
STYLES = {".": _style(".", ","), ",": _style(",", ".")}


def bare(cell: str) -> str:
    """Without spaces, units and other dress; an accountant's brackets become a minus."""
    text = cell.strip().translate(_PLAIN)
    if text.endswith("-") and text[:1].isdigit():
        text = "-" + text[:-1]
    text = _DRESS.sub(lambda match: match[1] or "", text)
    return "-" + _DRESS.sub("", text[1:-1]) if text[:1] + text[-1:] == "()" else text


def marks_of(text: str) -> str:
    """The decimal marks under which bare text is a number."""
    return "".join(mark for mark, style in STYLES.items() if style.fullmatch(text))


def value_of(text: str, decimal: str) -> float:
    if not STYLES[decimal].fullmatch(text):
        return np.nan
    grouping = ("," if decimal == "." else ".") + _GAPS
    return float(text.translate({ord(decimal): ".", **dict.fromkeys(map(ord, grouping))}))


def rough_value(cell: str) -> float:
    """Good enough to tell a header from data."""
    marks = marks_of(text := bare(cell))
    return value_of(text, marks[0]) if marks else np.nan


def has_decimal_commas(frame: pd.DataFrame) -> bool:
    """Whether pandas has read points as decimal marks in a table that also has commas for them."""
    if not any(dtype.kind == "f" for dtype in frame.dtypes):
        return False
    texts = (frame[name] for name, dtype in frame.dtypes.items() if dtype.kind == "O")
    cells = (column.dropna().astype(str) for column in texts)
    heads = (own[own.str.contains(",", regex=False)].iloc[:2000] for own in cells)
    return any(head.str.fullmatch(r"\W{0,2}[\d. ]*\d,\d+\W{0,2}").any() for head in heads)


def may_have_lost_digits(values: Any) -> Any:
    """For each column: whether it reaches whole numbers that 64 bits hold, but a float rounds."""
    largest = np.fmax.reduce(np.abs(values), axis=0, initial=0)
    return (largest >= 2.0**53) & (largest <= 2.0**64)


class TextColumn:
    """A column that pandas did not read as numbers, looked at one distinct cell at a time.

    A number that a sheet stored as one needs no decimal mark, and has no say in choosing it.
    """

    def __init__(self, cells: pd.Series, thousands: str | None) -> None:
        self.name = cells.name
        self._places, distinct = pd.factorize(cells)
        self._stored = np.array(
            [cell if type(cell) in (int, float) else np.nan for cell in distinct.tolist()]
            + [np.nan],
            float,
        )
        self.cells = [str(cell).strip() for cell in distinct.tolist()]
        self._texts = [
            "0" if is_stored else bare(cell.replace(thousands, "") if thousands else cell)
            for cell, is_stored in zip(self.cells, ~np.isnan(self._stored), strict=False)
        ]
        self._marks = [marks_of(text) for text in self._texts]
        self._is_blank = np.array([cell in MISSING for cell in self.cells] + [True])
        sizes = np.bincount(self._places[self._places >= 0], minlength=len(self.cells))
        self.n_numbers = int(sizes @ [bool(marks) for marks in self._marks])
        self.n_words = int(sizes @ ~self._is_blank[:-1]) - self.n_numbers
        self.votes = {
            mark: int(sizes @ [marks == mark for marks in self._marks]) for mark in STYLES
        }

    @property
    def is_numeric(self) -> bool:
        return self.n_numbers > self.n_words

    def doubtful(self) -> str | None:
        """A cell such as 1,234, which the two styles read differently."""
        both = (t for t, marks in zip(self._texts, self._marks, strict=True) if len(marks) == 2)
        return next((text for text in both if "," in text or "." in text), None)

    def mark_by_size(self) -> str | None:
        """The one under which a doubtful cell is nearer to the column's stored numbers."""
        sizes = np.abs(self._stored[np.abs(self._stored) > 0])
        if (example := self.doubtful()) is None or not len(sizes):
            return None
        return min(
            STYLES, key=lambda mark: abs(np.log(abs(value_of(example, mark)) / np.median(sizes)))
        )

    def as_text(self) -> Any:
        texts = np.array([*self.cells, None])
        texts[self._is_blank] = None
        return texts[self._places]

    def as_numbers(self, decimal: str, labels: pd.Index) -> tuple[Any, list[str]]:
        values = np.array([value_of(text, decimal) for text in self._texts] + [np.nan])
        values = np.where(np.isnan(self._stored), values, self._stored)
        strays, notices = np.flatnonzero((np.isnan(values) & ~self._is_blank)[self._places]), []
        if len(strays):
            notices.append(
                f"Column {listed([self.name])} has {listed([self.cells[self._places[strays[0]]]])} in row "
                f"{labels[strays[0]]}, which is no number"
                + f", and {len(strays) - 1:,} more such cells" * (len(strays) > 1)
                + ". That counts as missing."
            )
        if may_have_lost_digits(values) and (whole := self._as_whole(values, decimal)) is not None:
            return whole, notices
        return values[self._places], notices

    def _as_whole(self, values: Any, decimal: str) -> Any:
        """Long IDs to their last digit, or None if the cells are not all of that kind."""
        known = np.flatnonzero(~np.isnan(values))
        texts = [self._texts[k].removesuffix(f"{decimal}0") for k in known]
        if np.isfinite(self._stored).any() or not all(map(_DIGITS.fullmatch, texts)):
            return None
        exact = np.full(len(values), None)
        exact[known] = numbers = list(map(int, texts))
        for dtype in (pd.Int64Dtype(), pd.UInt64Dtype()):
            limits = np.iinfo(dtype.type)
            if limits.min <= min(numbers) and max(numbers) <= limits.max:
                whole = pd.array(exact[self._places], dtype)
                return whole if whole.isna().any() else whole.to_numpy(dtype.type)
        return None
