"""How large a file may be. Every check comes before the memory is taken."""

from ipypursuit.runtime.resources import require_memory

MOST_BYTES = 1_000_000_000  # after unpacking
MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 10_000_000, 200_000, 200_000_000
_REMEDY = "Read a part of it with pandas or polars, and pass that table instead."


def check_bytes(n_bytes: int) -> None:
    if n_bytes > MOST_BYTES:
        raise ValueError(
            f"It holds more than the limit of {MOST_BYTES:,} bytes when unpacked. {_REMEDY}"
        )


def check_shape(n_rows: int, n_columns: int) -> None:
    sizes = (
        (n_rows, MOST_ROWS, "rows"),
        (n_columns, MOST_COLUMNS, "columns"),
        (n_rows * n_columns, MOST_CELLS, "cells"),
    )
    for size, most, name in sizes:
        if size > most:
            raise ValueError(f"It has more than the limit of {most:,} {name}. {_REMEDY}")
    check_memory(30 * n_rows * n_columns)


def check_memory(n_bytes: int) -> None:
    require_memory(n_bytes, "Reading this file", _REMEDY)
