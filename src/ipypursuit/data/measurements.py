"""The numbers that models see, as one snapshot that later changes leave alone."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from ipypursuit.data.column_axis import columns_between
from ipypursuit.data.extraction import as_floats, extract, mask_fills
from ipypursuit.data.extremes import Cause, Cells, ExtremeValues, remedy_in_a_tab
from ipypursuit.data.known_columns import KnownColumns
from ipypursuit.data.prepare.block import Block, Fitted, Report
from ipypursuit.data.prepare.fitting import fit_stages
from ipypursuit.data.prepare.recipe import Recipe, masks_fills, read_recipe
from ipypursuit.data.prepare.screening import columns_to_set_aside, screening_sentence
from ipypursuit.data.table import Table, numeric_columns
from ipypursuit.data.wording import listed, no_such_column, shown_in_panel
from ipypursuit.runtime.arrays import Booleans, Floats, Integers
from ipypursuit.runtime.magnitudes import OutOfRange, TooFewDirections

ColumnChoice = Sequence[Hashable] | Hashable | slice | None

_OVERRULE = "To overrule this, set prepare= or list the columns= to use."


@dataclass(frozen=True, eq=False)
class Measurements:
    X: Floats
    columns: list[Hashable]
    steps: list[str]  # for each column of X, what was done to it
    raw: Floats
    raw_columns: list[Hashable]
    table_columns: list[Hashable]  # all of them, measured or not
    positions: Integers
    preparation: Fitted
    set_aside: dict[Hashable, str]
    notices: list[str]
    decision: str  # what "auto" did
    has_names: bool
    fills_gaps: bool
    recipe: Recipe
    labels: pd.Index  # for each row of X
    fill_limits: dict[Hashable, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for array in (self.X, self.raw, self.positions):
            array.flags.writeable = False

    @cached_property
    def names(self) -> list[str]:
        return [str(name) for name in self.columns]

    @cached_property
    def raw_names(self) -> list[str]:
        return [str(name) for name in self.raw_columns]

    @property
    def keeps_columns(self) -> bool:
        """Whether each column of X still stands for the same column of `raw`."""
        return self.columns == self.raw_columns

    @property
    def is_prepared(self) -> bool:
        return bool(self.decision) or any(self.steps)

    @property
    def decision_notice(self) -> str:
        return f"{self.decision} {_OVERRULE}" * bool(self.decision)

    @cached_property
    def known_columns(self) -> KnownColumns | None:
        if not self.has_names:
            return None
        if self.raw is self.X or not self.keeps_columns:
            return KnownColumns(self.names)
        ranges = (np.array([A.min(axis=0), A.max(axis=0)]) for A in (self.X, self.raw))
        return KnownColumns(self.names, *ranges)

    @cached_property
    def fills(self) -> Cause | None:
        """The fill values that are still among the raw ones."""
        return Cells(self.raw, self.raw_columns, self.labels).fills

    @cached_property
    def cause_of_failure(self) -> Cause | None:
        return self.fills or Cells(self.X, self.columns, self.labels).cause

    @contextmanager
    def naming_extremes(self) -> Iterator[None]:
        """Around a tab's work: where numbers are too far apart for it, say which, and what helps."""
        try:
            with shown_in_panel():
                yield
        except (OutOfRange, TooFewDirections, ExtremeValues) as error:
            if (cause := self.cause_of_failure) is None:
                raise
            raise ExtremeValues(f"{cause.sentence} {remedy_in_a_tab(cause)}") from error

    def place_of(self, name: object) -> int:
        if str(name) not in self.names:
            raise ValueError(no_such_column(name, self.names))
        return self.names.index(str(name))

    def label_of(self, place: int) -> str:
        """A column's name, with its steps."""
        return self.names[place] + f" ({self.steps[place]})" * bool(self.steps[place])

    def of_rows(self, kept: Booleans) -> "Measurements":
        X = self.X[kept]
        raw = X if self.raw is self.X else self.raw[kept]
        rows = {"positions": self.positions[kept], "labels": self.labels[kept]}
        return replace(self, X=X, raw=raw, notices=[], **rows)

    def prepare(self, values: Floats) -> Floats:
        """Raw rows, in the order of `raw_columns`, treated as ours were."""
        gaps = ~np.isfinite(values)
        if self.fill_limits:
            gaps |= np.abs(values) >= [self.fill_limits.get(n, np.inf) for n in self.raw_columns]
        if gaps.any():
            if not self.fills_gaps:
                row, column = np.argwhere(gaps)[0]
                raise ValueError(
                    f"The row at position {row} has a missing{' or fill' * bool(self.fill_limits)} value in column "
                    f"{listed([self.raw_columns[column]])}. Drop or fill such rows."
                )
            values = np.where(gaps, np.median(self.raw, axis=0), values)
        return self.preparation.apply(Block.of(values, self.raw_columns)).values


def measure(
    table: Table,
    *,
    columns: ColumnChoice = None,
    prepare: Recipe = None,
    missing: str = "drop",
    reserved: Sequence[Hashable] = (),
    labels: pd.Index | None = None,
) -> Measurements:
    """Choose the columns, mend the gaps and prepare. `reserved` columns have another use."""
    labels = table.frame.index if labels is None else labels
    stages, chosen = read_recipe(prepare, table), _chosen(table, columns, reserved)
    screen = partial(columns_to_set_aside, stages)
    data = extract(
        table.frame, chosen, reserved, missing, labels, screen, partial(masks_fills, stages)
    )
    labels = labels if len(data.X) == len(labels) else labels[data.positions]
    report = Report()
    fitted, block = fit_stages(stages, Block.of(data.X, data.columns, labels), report)
    decision = " ".join(filter(None, [*report.decisions, screening_sentence(data.set_aside)]))
    used = set(data.columns)
    settled = tuple(
        f"Column {listed([name])} looks like an ID" for name in table.frame if name not in used
    )
    notices = [notice for notice in table.notices if not notice.startswith(settled)]
    notices += [*data.notices, *[f"{decision} {_OVERRULE}"] * bool(decision), *report.notices]
    result = Measurements(
        X=np.ascontiguousarray(block.values),
        columns=block.columns,
        steps=block.steps,
        raw=data.X,
        raw_columns=data.columns,
        table_columns=list(table.frame.columns),
        positions=data.positions,
        preparation=fitted,
        set_aside=data.set_aside,
        notices=notices,
        decision=decision,
        has_names=table.has_names,
        fills_gaps=missing == "median",
        recipe=prepare,
        labels=labels,
        fill_limits=data.fill_limits,
    )
    if result.fills is not None:
        notices.append(f"{result.fills.sentence} {remedy_in_a_tab(result.fills)}")
    return result


def measure_whole_rows(table: Table, prepare: Recipe) -> Measurements:
    """Rows with gaps are left out, since filling them would draw lines that look like a finding.

    If that leaves under half, they are filled after all.
    """
    stages, names = read_recipe(prepare, table), numeric_columns(table.frame)
    values = as_floats(table.frame, names, table.frame.index)
    mask_fills(values, names, table.frame.index, partial(masks_fills, stages))
    gaps = np.isnan(values)
    is_gappy = gaps.size > 0 and gaps[:, gaps.mean(axis=0) <= 0.5].any(axis=1).mean() > 0.5
    del values
    return measure(table, prepare=prepare, missing="median" if is_gappy else "drop")


def measure_again(table: Measurements, prepare: Recipe) -> Measurements:
    """The rows under further steps, for which `table.X` counts as raw. Fill values can cost rows."""
    frame = pd.DataFrame(table.X, table.labels, pd.Index(table.columns, dtype=object), copy=False)
    again = measure_whole_rows(Table(frame, frame.take, has_names=table.has_names), prepare)
    return replace(again, positions=table.positions[again.positions])


def _chosen(
    table: Table, columns: ColumnChoice, reserved: Sequence[Hashable]
) -> list[Hashable] | None:
    if columns is None:
        return None
    if isinstance(columns, slice):
        numeric = [name for name in numeric_columns(table.frame) if name not in reserved]
        return columns_between(numeric, columns)
    names = columns if isinstance(columns, Iterable) and not isinstance(columns, str) else [columns]
    return list(dict.fromkeys(map(table.find, names)))
