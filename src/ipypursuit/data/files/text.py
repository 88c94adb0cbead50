"""A table from delimited text."""

import io
import re
from typing import Any

import pandas as pd

from ipypursuit.data.files import limits
from ipypursuit.data.files.content import Content
from ipypursuit.data.files.layout.assembly import assemble
from ipypursuit.data.files.layout.grid import Grid, Record
from ipypursuit.data.files.numerals import MISSING, has_decimal_commas, may_have_lost_digits
from ipypursuit.data.files.options import ReadOptions
from ipypursuit.data.files.records import Scanner
from ipypursuit.data.files.separators import NO_SEPARATOR, SPACES, find_separator

# From 3.1 on, pandas always reads floats exactly, and the option is deprecated.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_EXACT_FLOATS = {} if _IS_EXACT else {"float_precision": "round_trip"}
_SPOKEN = {"\t": "tabs", ";": "semicolons", ",": "commas", SPACES: "spaces"}


def parse(text: str, options: ReadOptions, notices: list[str]) -> Content:
    return assemble(_Text(text, options), options, notices)


def _after_lines(text: str, count: int) -> int:
    at = 0
    for _ in range(count):
        if not (at := text.find("\n", at) + 1):
            return len(text)
    return at


class _Text:
    def __init__(self, text: str, options: ReadOptions) -> None:
        sep, n_skipped = options.sep, options.skip_rows
        if not n_skipped and (stated := re.match(r'(?i)"?sep=(.)"?[,;\t]*\n', text)):
            sep, n_skipped = sep or stated[1], 1
        stop = _after_lines(text, options.last_line) if options.last_line else None
        self._text, self._options = text[_after_lines(text, n_skipped) : stop], options
        self._n_lines = self._text.count("\n")
        limits.check_shape(self._n_lines, 1)
        told = [line for line in (options.header_line, options.first_line) if line]
        skipped = _after_lines(self._text, min(told) - 1 - n_skipped) if told else 0
        self._sep = sep or find_separator(self._text[skipped:] or self._text)
        self.sep: str | None = self._sep
        if not (records := Scanner(self._text, self._sep, n_skipped + 1, told).records()):
            raise ValueError("It is empty. Check that it was saved whole.")
        self.grid = Grid(records, is_spaced=self._sep == SPACES)
        self.how = (
            "Text in one column"
            if self._sep == NO_SEPARATOR
            else f"Text divided by {_SPOKEN.get(self._sep, repr(self._sep))}"
        )

    def body(self, rows: list[Record], width: int, codes: set[int]) -> pd.DataFrame:
        limits.check_shape(sum(1 + row.n_more for row in rows), width)
        content, options = self._lines_of(rows), self._options
        # Where a point may group thousands, pandas must not be the one to read it.
        may_misread = (
            options.decimal == ","
            or options.thousands == "."
            or (self._sep == ";" and options.decimal is None)
            or (self._sep != "," and b"," in content)
        )
        frame = self._read(content, width, str if may_misread else dict.fromkeys(codes, str))
        if not may_misread and options.decimal is None and has_decimal_commas(frame):
            return self._read(content, width, str)
        # pandas reads each column into a block of its own, and a copy joins those.
        frame = frame.copy() if width > len(frame) / 100 else frame
        # It takes whole numbers for floats where they have a gap, which would round long IDs.
        floats = frame.select_dtypes("float")
        if rounded := list(floats.columns[may_have_lost_digits([floats.min(), floats.max()])]):
            return self._read(content, width, dict.fromkeys([*codes, *rounded], str))
        return frame

    def _lines_of(self, rows: list[Record]) -> bytes:
        """Other lines are left empty, so that pandas counts as the file does."""
        parts, at = [], 0
        for row in rows:
            parts += [
                "\n" * self._text.count("\n", at, row.start),
                self._text[row.start : row.stop],
            ]
            at = row.stop
        return "".join(parts).encode("utf-8", "replace")

    def _read(self, content: bytes, width: int, dtype: Any) -> pd.DataFrame:
        try:
            return pd.read_csv(
                io.BytesIO(content),
                sep=r"\s+" if self._sep == SPACES else self._sep,
                names=range(width),
                header=None,
                dtype=dtype,
                skipinitialspace=self._sep != "\t",
                keep_default_na=False,
                na_values=MISSING,
                low_memory=False,  # in chunks, it warns of a column with a stray word
                **_EXACT_FLOATS,
            )
        except pd.errors.ParserError as error:
            first = self.grid.records[0]
            above = first.line - 1 - self._text.count("\n", 0, first.start)
            cause = str(error).split("error: ")[-1].strip()
            cause = re.sub(r"(?<=line )\d+", lambda line: str(int(line[0]) + above), cause)
            raise ValueError(
                f"{cause}. Check the quotes and separators there, or pass sep=."
            ) from error
