"""A table from delimited text."""

import io
import re
from typing import Any

import pandas as pd

from ipypursuit.data.files import limits, sniffing
from ipypursuit.data.files.columns import convert
from ipypursuit.data.files.numerals import MISSING
from ipypursuit.data.files.options import ReadOptions
from ipypursuit.data.table import distinct_names
from ipypursuit.data.wording import counted, listed

_HEAD_LINES, _HEAD_CHARACTERS = 150, 400_000
# From 3.1 on, pandas always reads floats exactly, and the option is deprecated.
_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
_EXACT_FLOATS = {} if _IS_EXACT else {"float_precision": "round_trip"}
_CODE = re.compile(r"0\d+")
_TOTAL = re.compile(r"(?i)\s*((grand )?totals?|sum|summe)\s*:?")


def _head(text: str) -> list[str]:
    lines: list[str] = []
    start = 0
    while (
        start < len(text)
        and len(lines) < _HEAD_LINES
        and (start < _HEAD_CHARACTERS or len(lines) < 8)
    ):
        end = text.find("\n", start) % (len(text) + 1)
        # Separators are counted first, since splitting one endless line would take all the memory.
        limits.check_shape(1, max(text.count(sep, start, end) for sep in ",;\t|"))
        if end - start > 40 * limits.MOST_COLUMNS:
            limits.check_shape(1, limits.MOST_COLUMNS + 1)
        lines.append(text[start:end])
        start = end + 1
    return lines


def _after_lines(text: str, count: int) -> str:
    return text.split("\n", count)[-1] if text.count("\n") >= count else ""


def parse(text: str, options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    sep, offset = options.sep, options.skip_rows
    if not offset and (stated := re.match(r'(?i)"?sep=(.)"?[,;\t]*\n', text)):
        sep, offset = sep or stated[1], 1
    text = _after_lines(text, offset)
    lines = _head(text)
    sep = sep or sniffing.find_separator([line[:20_000] for line in lines[:60]])
    if not (records := sniffing.split(lines, sep)):
        raise ValueError("It is empty. Check that it was saved whole.")
    layout = sniffing.find_layout(records, options.header)
    body = [line for line in records if line.number >= layout.first_line]
    names = _names(layout, options, notices, ends_blank=not any(line.cells[-1] for line in body))
    width = max([len(names), *(len(line.cells) for line in body)])
    limits.check_shape(text.count("\n"), width)

    # Codes such as 007 are no numbers.
    codes = {j for line in body for j, cell in enumerate(line.cells[:50]) if _CODE.fullmatch(cell)}
    codes = {
        j
        for j in codes
        if len({len(line.cells[j]) for line in body if j < len(line.cells)} - {0}) == 1
    }
    content = _without_comments(
        _after_lines(text, layout.first_line), sep, layout.width, notices
    ).encode()
    # Where a point may group thousands, pandas must not be the one to read it.
    may_misread = (
        options.decimal == ","
        or options.thousands == "."
        or (sep == ";" and options.decimal is None)
    )
    has_commas = sep != "," and b"," in content
    frame = _read_body(
        content,
        sep,
        width,
        layout.first_line + offset,
        str if may_misread or has_commas else dict.fromkeys(codes, str),
    )
    frame = frame.dropna(how="all").reset_index(drop=True)
    if frame.empty or (
        len(records) == 1 and frame.select_dtypes("number").empty and options.header is None
    ):
        raise ValueError("It has no rows under its header. Check that it was saved whole.")
    if frame.iloc[:, len(names) :].notna().any(axis=None):
        row = frame.iloc[:, len(names) :].notna().any(axis=1).argmax()
        raise ValueError(
            f"Row {row} of the data has more than the {len(names)} cells of the others. Quote any "
            f"{sep!r} inside a cell, or pass sep= if that is not the separator."
        )
    frame, codes_by_name = _label(
        frame.iloc[:, : len(names)], names, layout.names is not None, codes
    )
    if len(frame) > 2 and any(
        _TOTAL.fullmatch(str(cell)) for cell in (frame.index[-1], *frame.iloc[-1, :3])
    ):
        notices.append(
            "The last row is labelled as a total, and was left out. Rename it if it is a sample."
        )
        frame = frame.iloc[:-1]
    return convert(frame, sep, options, codes_by_name, notices)


def _names(
    layout: sniffing.Layout, options: ReadOptions, notices: list[str], ends_blank: bool
) -> list[str]:
    if layout.n_skipped:
        notices.append(
            f"Passed over {counted(layout.n_skipped, 'line')} above the data; skip_rows= overrides that."
        )
    if options.header is None and layout.names is None:
        notices.append(
            "No header was found, so the first row is data. If it is not, pass header=True."
        )
    elif options.header is None and layout.header_is_numeric:
        notices.append(
            "The first row of numbers was taken as the header. If it is data, pass header=False."
        )
    names = layout.names or [""] * layout.width
    # R leaves the row names' column out of the header.
    return ["", *names] if len(names) == layout.width - 1 and not ends_blank else names


def _without_comments(body: str, sep: str, width: int, notices: list[str]) -> str:
    """A line that starts with # is a comment, unless it is inside quotes or has a row's cells."""
    dropped = []

    def keep(found: re.Match[str]) -> str:
        text = found[0]
        n_cells = len(text.split()) if sep == sniffing.SPACES else text.count(sep) + 1
        if text.startswith('"') or (n_cells == width > 1 and not text.startswith("# ")):
            return text
        dropped.append(text)
        return ""

    if body.startswith("#") or "\n#" in body:
        body = re.sub(r'(?m)"[^"]*"|^#(?!N/A)[^"\n]*$', keep, body)
    if dropped:
        notices.append(
            f"Passed over {counted(len(dropped), 'comment')} among the rows: {listed(dropped, 2)}."
        )
    return body


def _read_body(content: bytes, sep: str, width: int, lines_above: int, dtype: Any) -> pd.DataFrame:
    try:
        return pd.read_csv(
            io.BytesIO(content),
            sep=r"\s+" if sep == sniffing.SPACES else sep,
            names=range(width),
            header=None,
            dtype=dtype,
            skipinitialspace=sep != "\t",
            keep_default_na=False,
            na_values=MISSING,
            low_memory=False,  # in chunks, it warns of a column with a stray word
            **_EXACT_FLOATS,
        )
    except pd.errors.ParserError as error:
        cause = re.sub(
            r"(?<=line )\d+",
            lambda m: str(int(m[0]) + lines_above),
            str(error).split("error: ")[-1],
        )
        raise ValueError(
            f"{cause.strip()}. Check the quotes and separators there, or pass sep=."
        ) from error


def _label(
    frame: pd.DataFrame, names: list[str], has_header: bool, codes: set[int]
) -> tuple[pd.DataFrame, set[Any]]:
    """Name the columns, drop the nameless empty ones, and make a nameless first one the index."""
    names = [
        "" if re.fullmatch(r"Unnamed: \d+", name) else " ".join(name.split()) for name in names
    ]
    is_filled = frame.notna().any().to_numpy()
    kept = [j for j, name in enumerate(names) if name or is_filled[j]]
    if has_header and len(kept) > 1 and not names[kept[0]]:
        cells = frame[kept[0]]
        numbers = pd.to_numeric(cells, errors="coerce")
        if not (numbers % 1 > 0).any():
            is_counting = numbers.notna().all() and kept[0] not in codes
            frame = frame.set_axis(
                pd.Index(
                    numbers.astype(int)
                    if is_counting
                    else cells.str.strip()
                    if cells.dtype.kind == "O"
                    else cells
                ).rename(None)
            )
            kept = kept[1:]
    final = distinct_names(names[j] or f"x{place + 1}" for place, j in enumerate(kept))
    return frame[kept].set_axis(final, axis=1), {
        name for name, j in zip(final, kept, strict=True) if j in codes
    }
