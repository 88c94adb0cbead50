"""A table from a file, whose kind is told by its first bytes and never by its name."""

import gzip
import io
import re
from dataclasses import dataclass
from typing import IO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ipypursuit.data.files import limits
from ipypursuit.data.files.decoding import decode
from ipypursuit.data.files.options import ReadOptions
from ipypursuit.data.files.text import parse
from ipypursuit.data.files.workbooks import read_excel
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
        return _binary_as_text(_read_parquet(file), notices)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_excel(file, options, notices)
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


def _binary_as_text(frame: pd.DataFrame, notices: list[str]) -> pd.DataFrame:
    """Bytes that are no text, such as UUIDs, become hexadecimal, so that they can label rows."""
    changed = []
    for j, dtype in enumerate(frame.dtypes):
        if dtype.kind in "OS" and _is_binary(frame.iloc[:, j]):
            frame.isetitem(j, frame.iloc[:, j].map(bytes.hex, na_action="ignore"))
            changed.append(frame.columns[j])
    if frame.index.nlevels == 1 and _is_binary(frame.index):
        frame.index = frame.index.map(bytes.hex, na_action="ignore")
        changed.append(frame.index.name or "index")
    if changed:
        notices.append(f"The bytes in {listed(changed)} are no text, and are given in hexadecimal.")
    return frame


def _is_binary(cells: pd.Series | pd.Index) -> bool:
    if not isinstance(next(iter(cells := cells.dropna()), None), bytes):
        return False
    try:
        b" ".join(cells).decode()
    except UnicodeDecodeError:
        return True
    return False
