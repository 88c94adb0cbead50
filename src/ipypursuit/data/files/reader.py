"""A table from a file, whose kind is told by its first bytes and never by its name."""

import csv
import gzip
import io
import re
import zipfile
from dataclasses import dataclass, replace
from typing import IO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ipypursuit.data.files import limits
from ipypursuit.data.files.decoding import decode
from ipypursuit.data.files.options import ReadOptions
from ipypursuit.data.files.text import parse
from ipypursuit.data.wording import listed


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


def read_content(
    file: IO[bytes], options: ReadOptions, notices: list[str]
) -> pd.DataFrame | NDArray[np.generic]:
    limits.check_bytes(size := file.seek(0, io.SEEK_END))
    file.seek(0)
    if file.read(2) == b"\x1f\x8b":
        file = _unpacked(file)
        size = file.seek(0, io.SEEK_END)
    file.seek(0)
    start = file.read(8)
    file.seek(0)
    if start.startswith(b"\x93NUMPY"):
        return _read_npy(file)
    if start.startswith(b"PAR1"):
        return _read_parquet(file)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _read_excel(file, options, notices)
    if re.match(rb"\x80[\x02-\x05]", start):
        raise ValueError(
            "It is a pickle, which can run code and is never opened. Save it as CSV or Parquet."
        )
    limits.check_memory(5 * size)
    return parse(decode(file.read(), options.encoding, notices), options, notices)


def _unpacked(file: IO[bytes]) -> IO[bytes]:
    """It is unpacked twice: first only to count, so that a huge content takes no memory."""
    file.seek(0)
    size = n_lines = 0
    with gzip.open(file) as stream:
        while piece := stream.read(1 << 22):
            size, n_lines = size + len(piece), n_lines + piece.count(b"\n")
            limits.check_bytes(size)
            limits.check_shape(n_lines, 1)
            limits.check_memory(6 * size)
        stream.seek(0)
        return io.BytesIO(stream.read())


def _read_npy(file: IO[bytes]) -> NDArray[np.generic]:
    is_first = np.lib.format.read_magic(file) == (1, 0)
    shape, _, dtype = (
        np.lib.format.read_array_header_1_0 if is_first else np.lib.format.read_array_header_2_0
    )(file)
    if dtype.hasobject:
        raise ValueError(
            "It holds pickled objects, which are never opened. Save an array of numbers."
        )
    limits.check_shape(shape[0] if shape else 1, int(np.prod(shape[1:], dtype=object)))
    limits.check_bytes(dtype.itemsize * int(np.prod(shape, dtype=object)))
    file.seek(0)
    return np.load(file, allow_pickle=False)


def _read_parquet(file: IO[bytes]) -> pd.DataFrame:
    from pyarrow import parquet

    facts = parquet.read_metadata(file)
    limits.check_shape(facts.num_rows, facts.num_columns)
    limits.check_bytes(sum(facts.row_group(k).total_byte_size for k in range(facts.num_row_groups)))
    return pd.read_parquet(file)


def _read_excel(file: IO[bytes], options: ReadOptions, notices: list[str]) -> pd.DataFrame:
    try:
        if zipfile.is_zipfile(file):
            limits.check_bytes(
                size := sum(entry.file_size for entry in zipfile.ZipFile(file).infolist())
            )
            limits.check_memory(4 * size)
        file.seek(0)
        book = pd.ExcelFile(file)
    except (MemoryError, ImportError):
        raise
    except Exception as error:  # each engine has errors of its own
        raise ValueError(
            f"It is no Excel workbook that can be opened: {error}. Save it as .xlsx or CSV."
        ) from error
    with book:
        names = book.sheet_names
        wanted = names[options.sheet] if options.sheet in range(len(names)) else options.sheet
        if wanted is not None and wanted not in names:
            raise ValueError(
                f"It has no sheet {options.sheet!r}. Choose among {listed(names, 12)}."
            )
        for name in names if wanted is None else [wanted]:
            if book.engine == "openpyxl":
                limits.check_shape(book.book[name].max_row or 0, book.book[name].max_column or 0)
            cells = book.parse(name, header=None, dtype=object, keep_default_na=False)
            if not cells.empty:
                break
    if wanted is None and len(names) > 1:
        notices.append(
            f"Read the sheet {listed([name])} of {listed(names)}; sheet= chooses another."
        )
    # A sheet has titles, gaps and numbers typed as text, just as a text file does.
    text = cells.map(_unmistakable).to_csv(
        header=False, index=False, quoting=csv.QUOTE_MINIMAL, lineterminator="\n"
    )
    return parse(text, replace(options, sep=","), notices)


def _unmistakable(cell: object) -> object:
    """A stored fraction in a form that no choice of decimal mark can change."""
    if not isinstance(cell, float) or not np.isfinite(cell):
        return cell
    digits, exponent = np.format_float_scientific(cell).split("e")
    return f"{digits.replace('.', '')}e{int(exponent) - len(digits.partition('.')[2])}"
