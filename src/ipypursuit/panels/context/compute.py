"""From a table and the Context tab's settings to two samples, and a search for where they differ."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ipypursuit.data.measurements import Measurements
from ipypursuit.data.new_rows import raw_rows
from ipypursuit.data.wording import listed
from ipypursuit.models.pursuit.contexts import checked_context
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.panels.common.colors import color_groups
from ipypursuit.panels.common.question import Question
from ipypursuit.panels.context.settings import ContextSettings, context_kind
from ipypursuit.runtime.arrays import Booleans, Floats, Integers


@dataclass(frozen=True, eq=False)
class ContextResult:
    table: Measurements
    model: ProjectionPursuit
    positions: Integers  # of the data
    Z: Floats  # the data's rows, and then the context's
    n_set_aside: int


def levels_of(groups: pd.Series) -> list[Hashable]:
    return sorted(groups.dropna().unique().tolist(), key=str)


def compute(
    table: Measurements, settings: ContextSettings, colors: pd.Series | None = None
) -> ContextResult:
    positions, asked = samples(table, settings, colors)
    model = asked.pursuit.name_columns(table.known_columns)
    problem = model.pose(asked.X, context=asked.context)
    return ContextResult(
        table, model.solve(problem), positions, problem.space.Z, len(settings.set_aside)
    )


def samples(
    table: Measurements, settings: ContextSettings, colors: pd.Series | None
) -> tuple[Integers, Question]:
    """The data's positions, and the search with its two samples."""
    kind, context = context_kind(settings), settings.context
    is_data = kept = ~np.isin(table.positions, settings.set_aside)
    if kind == "table":
        raw = raw_rows(table, context, "The context", takes_others=False)
        context = table.prepare(raw if table.fills_gaps else checked_context(raw, raw.shape[1]))
    elif kind in ("group", "selection"):
        chosen = np.isin(table.positions, settings.rows)
        is_data, is_context = (
            _groups(table, settings, colors) if kind == "group" else (chosen, ~chosen)
        )
        is_data, context = is_data & kept, table.X[is_context & kept]
        if min(is_data.sum(), len(context)) < 2:
            raise ValueError(
                "Each side needs 2 rows or more. Choose other groups, or select rows and press Search."
            )
    if is_data.sum() < 2:
        raise ValueError("A search needs 2 rows or more. Give more, or bring some back.")
    pursuit = ProjectionPursuit(
        settings.n_components,
        index=settings.index,
        optimizer=settings.optimizer,
        n_runs=settings.n_runs,
        random_state=settings.random_state,
    )
    X = table.X if is_data.all() else table.X[is_data]
    return table.positions[is_data], Question(pursuit, X, context=context)


def _groups(
    table: Measurements, settings: ContextSettings, colors: pd.Series | None
) -> tuple[Booleans, Booleans]:
    groups = color_groups(colors, table, "Comparing groups")
    levels = levels_of(groups)
    for given in (settings.group, settings.against):
        if given is not None and given not in levels:
            raise ValueError(f"The colour has no group {given!r}. Choose among {listed(levels)}.")
    is_data = groups.isin(levels[:1] if settings.group is None else [settings.group]).to_numpy()
    if settings.against is None:
        return is_data, ~is_data
    return is_data, groups.isin([settings.against]).to_numpy() & ~is_data
