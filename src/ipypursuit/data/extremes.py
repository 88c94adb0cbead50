"""Which cell or column is to blame where a table's numbers are too far apart to work with."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ipypursuit.data.fills import MASK_FILLS, fill_cells, fill_limits, fills_sentence
from ipypursuit.data.sources.matching import column_names
from ipypursuit.data.wording import cell_text, listed, notify
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.runtime.magnitudes import (
    GREATEST,
    LEAST,
    OutOfRange,
    TooFewDirections,
    half_ranges,
)

_LOPSIDED = 1e5
_IN_A_TAB = {
    MASK_FILLS: f"To count such values as missing, set prepare={MASK_FILLS!r} or 'auto'.",
    "rank": "Correct such rows, or take ranks with prepare='rank'.",
    "standardize": "Standardize the columns, with prepare='standardize'.",
}
_IN_A_SCRIPT = {
    MASK_FILLS: "Count such values as missing",
    "rank": "Correct such rows, or take ranks",
    "standardize": "Standardize the columns",
}


class ExtremeValues(ValueError):
    """A method failed for a cause in the table that one of the preparing steps takes away."""


@dataclass(frozen=True)
class Cause:
    sentence: str
    step: str  # that takes it away


@dataclass(frozen=True, eq=False)
class Cells:
    """A matrix with the names by which its user knows the rows and columns."""

    values: Floats
    columns: Sequence[Hashable]
    labels: pd.Index

    @classmethod
    def of(cls, values: Floats, given: object) -> "Cells":
        """`values` are those of the table or array that was `given`."""
        labels = getattr(given, "index", None)
        return cls(
            values,
            column_names(given) or range(values.shape[1]),
            labels if isinstance(labels, pd.Index) else pd.RangeIndex(len(values)),
        )

    @cached_property
    def fills(self) -> Cause | None:
        if (cells := fill_cells(self.values, fill_limits(self.values))) is None:
            return None
        return Cause(fills_sentence(self.values, cells, self.columns, self.labels), MASK_FILLS)

    @cached_property
    def cause(self) -> Cause | None:
        """The likeliest reason for which a method has failed on these values, if they show one."""
        return self.fills or self._far_row() or self._units()

    def _cell(self, row: int, column: int) -> str:
        return (
            f"{listed([self.labels[row]])} holds {cell_text(self.values[row, column])} in column "
            f"{listed([self.columns[column]])}"
        )

    def _far_row(self) -> Cause | None:
        halves = self.values / 2
        gaps = np.abs(halves - np.median(halves[spread_evenly(len(halves), 1001)], axis=0))
        if not 0 < np.median(gaps.max(axis=1)) < gaps.max() / _LOPSIDED:
            return None
        row, column = divmod(int(gaps.argmax()), gaps.shape[1])
        return Cause(f"Row {self._cell(row, column)}, which dwarfs the usual rows.", "rank")

    def _units(self) -> Cause | None:
        sizes, spans = np.abs(self.values), half_ranges(self.values)
        wide, narrow = int(spans.argmax()), int(np.where(spans > 0, spans, np.inf).argmin())
        if sizes.max() > GREATEST:
            column, fault = int(sizes.max(axis=0).argmax()), "is too large to be squared"
        elif 0 < spans[narrow] < LEAST:
            column, fault = narrow, "varies too little to be squared"
        elif 0 < spans[narrow] < spans[wide] / _LOPSIDED:
            times = f"{spans[wide] / spans[narrow]:.0e}"
            column, fault = (
                wide,
                f"spreads {times} times as far as {listed([self.columns[narrow]])}",
            )
        else:
            return None
        row = int(sizes[:, column].argmax())
        return Cause(
            f"Column {listed([self.columns[column]])} {fault}: row {listed([self.labels[row]])} "
            f"holds {cell_text(self.values[row, column])}.",
            "standardize",
        )


def remedy_in_a_tab(cause: Cause) -> str:
    return _IN_A_TAB[cause.step]


def _remedy_in_a_script(cause: Cause) -> str:
    return f"{_IN_A_SCRIPT[cause.step]}, as ip.Dataset(X, prepare={cause.step!r}).X does."


@contextmanager
def naming_extremes(values: Floats, given: object) -> Iterator[None]:
    """Around a method's work on a user's X: name the cause if it fails, and any fill value if not."""
    cells = Cells.of(values, given)
    try:
        yield
    except (OutOfRange, TooFewDirections) as error:
        if (cause := cells.cause) is None:
            raise
        raise ExtremeValues(f"{cause.sentence} {_remedy_in_a_script(cause)}") from error
    if cells.fills is not None:
        notify(f"{cells.fills.sentence} {_remedy_in_a_script(cells.fills)}")
