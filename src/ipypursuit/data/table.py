"""One view of the kinds of table that users bring."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ipypursuit.data.wording import no_such_column
from ipypursuit.runtime.arrays import Integers

Native = Any  # a table in the type that the user gave


@dataclass
class Table:
    """A snapshot of the user's table, which later changes to the original do not reach."""

    frame: pd.DataFrame  # its columns have distinct names
    take: Callable[[Integers], Native]  # rows, in the type that came in
    notices: list[str] = field(default_factory=list)
    path: Path | None = None
    has_names: bool = True  # an array's columns are only numbered

    def __len__(self) -> int:
        return len(self.frame)

    @cached_property
    def _by_text(self) -> dict[str, Hashable]:
        return {str(name): name for name in self.frame.columns}

    def with_column(
        self, name: str, texts: NDArray[np.object_], rows: Integers | None = None
    ) -> Native:
        """Of those rows, or of all."""
        rows = np.arange(len(self)) if rows is None else rows
        whole = self.take(rows)
        if isinstance(whole, pd.DataFrame | np.ndarray):
            frame = whole if isinstance(whole, pd.DataFrame) else self.frame.take(rows)
            return frame.assign(**{name: texts})
        import narwhals as nw

        table = nw.from_native(whole, eager_only=True)
        return table.with_columns(
            nw.new_series(name, list(texts), backend=table.implementation)
        ).to_native()

    def find(self, name: object) -> Hashable:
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


_NUMBER_OBJECTS = {"integer", "floating", "mixed-integer-float", "decimal"}


def numeric_columns(frame: pd.DataFrame) -> list[Hashable]:
    def is_numeric(name: Hashable, dtype: np.dtype) -> bool:
        if dtype.kind != "O" or isinstance(dtype, pd.CategoricalDtype):
            return dtype.kind in "iuf"
        return pd.api.types.infer_dtype(frame[name]) in _NUMBER_OBJECTS

    return [name for name, dtype in frame.dtypes.items() if is_numeric(name, dtype)]
