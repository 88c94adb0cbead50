"""A table from a sheet of an Excel workbook."""

import csv
import zipfile
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

import numpy as np
import pandas as pd

from ipypursuit.data.files import limits
from ipypursuit.data.files.options import ReadOptions
from ipypursuit.data.files.text import parse
from ipypursuit.data.wording import listed


def read_excel(file: IO[bytes], options: ReadOptions, notices: list[str]) -> pd.DataFrame:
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
            n_rows = _rows_to_read(book.book[name]) if book.engine == "openpyxl" else None
            cells = pd.read_excel(
                book,
                sheet_name=name,
                header=None,
                nrows=n_rows,
                dtype=object,
                keep_default_na=False,
            )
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


def _rows_to_read(sheet: Any) -> int | None:
    """Refuse a sheet whose values reach too far. Its stated size also counts empty, formatted cells."""
    with suppress(ValueError, MemoryError):
        limits.check_shape(sheet.max_row or 0, sheet.max_column or 0)
        return None
    sheet.reset_dimensions()
    height = width = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        if filled := [place for place, cell in enumerate(row, start=1) if cell not in (None, "")]:
            height, width = number, max(width, filled[-1])
    limits.check_shape(height, width)
    return height


def _unmistakable(cell: object) -> object:
    """A stored fraction in a form that no choice of decimal mark can change."""
    if not isinstance(cell, float) or not np.isfinite(cell):
        return cell
    digits, exponent = np.format_float_scientific(cell).split("e")
    return f"{digits.replace('.', '')}e{int(exponent) - len(digits.partition('.')[2])}"
