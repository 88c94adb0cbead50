"""What a model remembers of its columns."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ipypursuit.data.sources.matching import column_names, values_by_name
from ipypursuit.data.wording import DataWarning
from ipypursuit.runtime.arrays import Floats


@dataclass(frozen=True)
class KnownColumns:
    """The names that a model was fitted on, and their ranges if they were prepared."""

    names: list[str]
    prepared_range: Floats | None = None
    raw_range: Floats | None = None

    @classmethod
    def of_table(cls, X: object) -> "KnownColumns | None":
        return None if (names := column_names(X)) is None else cls(names)

    @cached_property
    def feature_names(self) -> NDArray[np.object_]:
        return np.array(self.names, dtype=object)

    def read(self, X: ArrayLike) -> Floats:
        """A table's columns by name, in any order, or an array's by position."""
        values = values_by_name(X, self.names, "X")
        if not np.isfinite(values).all():
            raise ValueError("X has a missing or infinite value (NaN). Drop or fill such rows.")
        if self.prepared_range is not None and self.raw_range is not None:
            middle = np.median(values[:1000], axis=0)
            as_prepared, as_raw = (
                np.mean((low <= middle) & (middle <= high))
                for low, high in (self.prepared_range, self.raw_range)
            )
            if as_raw > 0.9 and as_prepared < 0.8:
                warnings.warn(
                    "These rows look raw, but the model was fitted on prepared columns. "
                    "Pass data.prepared(rows).",
                    DataWarning,
                    stacklevel=4,
                )
        return values
