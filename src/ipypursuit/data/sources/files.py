"""Files, by their path or uploaded."""

import gzip
import io
import zlib
from os import PathLike
from pathlib import Path
from typing import IO

import pandas as pd

from ipypursuit.data.files.options import ReadOptions
from ipypursuit.data.files.reader import Upload, read_content
from ipypursuit.data.identifiers import ID_NAME
from ipypursuit.data.sources.arrays import from_array
from ipypursuit.data.sources.frames import frame_table
from ipypursuit.data.table import Table
from ipypursuit.data.wording import listed


def from_file(source: object, options: ReadOptions) -> Table | None:
    if isinstance(source, Upload):
        return _read(io.BytesIO(source.content), source.name, options)
    if not isinstance(source, str | PathLike):
        return None
    path = Path(source).expanduser()
    if not path.is_file():
        raise FileNotFoundError(
            f"There is no file {str(path)!r}, as seen from {Path.cwd()}. Check the name."
        )
    with path.open("rb") as file:
        table = _read(file, path.name, options)
    table.path = path.resolve()
    return table


def _read(file: IO[bytes], name: str, options: ReadOptions) -> Table:
    notices: list[str] = []
    try:
        content = read_content(file, options, notices)
        table = from_array(content)
    except ValueError as error:
        raise ValueError(f"Cannot read {name}. {error}") from error
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise ValueError(f"Cannot read {name}. It is damaged ({error}). Fetch it again.") from error
    if table is None:
        table = frame_table(content)
    table.notices = [*notices, *_id_notices(table.frame)]
    return table


def _id_notices(frame: pd.DataFrame) -> list[str]:
    notices = []
    for name, column in frame.iloc[:, :50].select_dtypes("number").items():
        is_counting = len(column) >= 10 and (column.diff().iloc[1:] == 1).all()
        if is_counting or (
            ID_NAME.search(str(name)) and column.is_unique and (column % 1 == 0).all()
        ):
            notices.append(
                f"Column {listed([name])} looks like an ID. If it is one, pass row_labels={name!r}."
            )
    return notices[:2]
