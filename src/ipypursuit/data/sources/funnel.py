"""The one way in, for the data, for a context and for new rows."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from ipypursuit.data.files.options import ReadOptions
from ipypursuit.data.sources.arrays import from_array
from ipypursuit.data.sources.files import from_file
from ipypursuit.data.sources.frames import from_pandas
from ipypursuit.data.sources.libraries import from_other_library
from ipypursuit.data.sources.measured import from_measured
from ipypursuit.data.sources.transposing import transposed
from ipypursuit.data.table import Table
from ipypursuit.data.wording import listed

# Each gives None for a source that is not of its kind.
ADAPTERS: list[Callable[[object], Table | None]] = [
    from_pandas,
    from_array,
    from_measured,
    from_other_library,
]


def open_table(source: object, transpose: bool = False, **read_options: Any) -> Table:
    known = [field.name for field in fields(ReadOptions)]
    if unknown := read_options.keys() - set(known):
        raise TypeError(
            f"Dataset has no option {listed(unknown)}. For files it takes {', '.join(known)}."
        )
    table = from_file(source, ReadOptions(**read_options))
    if table is None:
        if read_options:
            raise TypeError(
                f"{listed(read_options)} is for files, and this table is read already. Leave it out."
            )
        table = _from_memory(source)
    return transposed(table) if transpose else table


def _from_memory(source: object) -> Table:
    for adapter in ADAPTERS:
        if (table := adapter(source)) is not None:
            return table
    raise TypeError(
        f"A {type(source).__name__} is not a table that can be explored. "
        "Give a NumPy array, or a pandas, polars or Arrow table."
    )
