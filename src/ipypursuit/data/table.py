"""One view of the kinds of table that users bring."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ipypursuit.data.wording import no_such_column
from ipypursuit.runtime.arrays import Integers

_COPIES_ON_WRITE = int(pd.__version__.split(".")[0]) >= 3


@dataclass
class Table:
    """A snapshot of the user's table, which later changes to the original do not reach."""

    frame: pd.DataFrame  # its columns have distinct names
    take: Callable[[Integers], Any]  # rows, in the type that came in
    notices: list[str] = field(default_factory=list)
    path: Path | None = None

    def __len__(self) -> int:
        return len(self.frame)

    @cached_property
    def _by_text(self) -> dict[str, Hashable]:
        return {str(name): name for name in self.frame.columns}

    def with_column(self, name: str, texts: Any) -> Any:
        whole = self.take(np.arange(len(self)))
        if isinstance(whole, pd.DataFrame | np.ndarray):
            return (whole if isinstance(whole, pd.DataFrame) else self.frame).assign(
                **{name: texts}
            )
        import narwhals as nw

        table = nw.from_native(whole, eager_only=True)
        return table.with_columns(
            nw.new_series(name, list(texts), backend=table.implementation)
        ).to_native()

    def find(self, name: Any) -> Hashable:
        """The column called `name`, also where a number is given as text or the reverse."""
        if str(name) not in self._by_text:
            raise ValueError(no_such_column(name, list(self._by_text)))
        return self._by_text[str(name)]


def distinct_names(names: Iterable[Hashable]) -> list[Hashable]:
    """Repeats of "a" become "a.1", "a.2", as in pandas' readers."""
    names = list(names)
    reserved, used = {str(name) for name in names}, set()
    result: list[Hashable] = []
    for name in names:
        unique, repeat = name, 0
        while str(unique) in used or (repeat and unique in reserved):
            repeat += 1
            unique = f"{name}.{repeat}"
        used.add(str(unique))
        result.append(unique)
    return result


def as_table(source: Any) -> Table:
    if isinstance(source, pd.Series):
        source = source.to_frame()
    if isinstance(source, pd.DataFrame):
        return _from_pandas(source)
    if isinstance(source, dict):
        return _from_pandas(pd.DataFrame(source))
    if isinstance(source, np.ndarray | list | tuple):
        return _from_array(source)
    return _from_other_library(source)


def _from_pandas(source: pd.DataFrame) -> Table:
    snapshot = source.copy(deep=not _COPIES_ON_WRITE)
    names = [" ".join(map(str, n)).strip() if isinstance(n, tuple) else n for n in source.columns]
    frame = snapshot.copy(deep=False)
    frame.columns = pd.Index(distinct_names(names), dtype=object)
    return Table(frame, snapshot.take)


def _from_array(source: Any) -> Table:
    if np.ma.isMaskedArray(source):
        source = np.ma.filled(source.astype(float), np.nan)
    try:
        array = np.array(source)
    except ValueError as error:
        raise ValueError("The rows differ in length. Give each row the same columns.") from error
    if array.ndim not in (1, 2):
        raise ValueError(
            f"The array has shape {array.shape}, but a table has rows and columns. "
            "Reshape it, for example with array.reshape(len(array), -1)."
        )
    if array.dtype.names:
        frame = pd.DataFrame(array)
    else:
        frame = pd.DataFrame(array if isinstance(source, np.ndarray) else source, copy=False)
        frame.columns = [f"x{j + 1}" for j in range(frame.shape[1])]
    return Table(frame, lambda rows: array[rows])


def _from_other_library(source: Any) -> Table:
    import narwhals as nw

    table = nw.from_native(source, pass_through=True)
    if not isinstance(table, nw.DataFrame):
        advice = "Call .collect() on it first." if isinstance(table, nw.LazyFrame) else ""
        raise TypeError(
            f"A {type(source).__name__} is not a table that can be explored. "
            + (advice or "Give a NumPy array, or a pandas, polars or Arrow table.")
        )
    table = table.clone()
    columns = {}
    for name, kind in table.schema.items():
        column = table.get_column(name)
        if kind == nw.Decimal:
            column = column.cast(nw.Float64)
        columns[name] = column.to_numpy() if kind.is_numeric() else pd.Series(column.to_list())
    return Table(pd.DataFrame(columns), lambda rows: table[rows.tolist(), :].to_native())
