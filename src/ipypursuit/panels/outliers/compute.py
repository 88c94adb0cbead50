"""From a table and the Outliers tab's settings to a ranking, with a view and reasons for each row."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ipypursuit.data.measurements import Measurements
from ipypursuit.data.wording import counted
from ipypursuit.geometry.bases import project
from ipypursuit.models.guided.estimator import GuidedProjections
from ipypursuit.models.outliers.estimator import PursuitOutliers
from ipypursuit.models.outliers.remote_rows import RemoteRows
from ipypursuit.panels.outliers.settings import OutliersSettings
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, spread_evenly
from ipypursuit.runtime.magnitudes import GREATEST_DRAWN

Memo = dict[Hashable, tuple[Measurements, PursuitOutliers]]  # the last search of one table

_SEARCH = ("index", "n_runs", "max_dimension", "random_state")
_RULE = ("k", "min_share", "location", "spread")


@dataclass(frozen=True, eq=False)
class OutliersResult:
    """Rows are counted within `table`, which lacks the hidden ones."""

    table: Measurements
    model: PursuitOutliers | GuidedProjections
    ranking: Integers
    scores: Floats
    flags: Booleans | None  # rows × runs
    n_outliers: int
    headline: str
    remarks: list[str]
    axis_names: tuple[str, str]
    view: Callable[[int], Floats]
    explain: Callable[[int], pd.DataFrame]
    views_key: Hashable  # equal where only the flags differ


def compute(
    table: Measurements, settings: OutliersSettings, memo: Memo | None = None
) -> OutliersResult:
    if settings.method == "lines":
        with table.naming_extremes():
            return _by_lines(_without(table, settings.hidden), settings.q)
    search, rule = ({name: getattr(settings, name) for name in names} for names in (_SEARCH, _RULE))
    memo, key = {} if memo is None else memo, (*search.values(), settings.hidden)
    if (known := memo.get(key)) is None:
        table = _without(table, settings.hidden)
        model = PursuitOutliers(**search, **rule).name_columns(table.known_columns)
        with table.naming_extremes():
            model.fit_checked(table.X)
        model.pursuit_.name_columns(table.known_columns)
    else:
        table, model = known[0], known[1].with_rule(**rule)
    if not model.pursuit_.stopped_:
        memo.clear()
        memo[key] = (table, model)
    return _by_pursuit(table, model, len(settings.hidden))


def _without(table: Measurements, hidden: tuple[int, ...]) -> Measurements:
    kept = ~np.isin(table.positions, hidden)
    if not kept.any():
        raise ValueError("All rows are hidden. Bring them back.")
    return table if kept.all() else table.of_rows(kept)


def _by_pursuit(table: Measurements, model: PursuitOutliers, n_hidden: int) -> OutliersResult:
    search = model.pursuit_
    return OutliersResult(
        table,
        model,
        model.ranking_,
        model.outlyingness_,
        model.flags_,
        model.n_outliers_,
        headline=f"{counted(model.n_outliers_, 'row')} flagged"
        + f", {n_hidden:,} hidden" * bool(n_hidden),
        remarks=[*model.notices_, f"Stopped after {len(search.bases_)} runs." * search.stopped_],
        axis_names=("its direction, in spreads", "next best direction"),
        view=lambda row: project(table.X, search.mean_, model.best_plane(row)),
        explain=model.explain,
        views_key=(search, model.location, model.spread),
    )


def _by_lines(table: Measurements, q: int) -> OutliersResult:
    remote = RemoteRows(table.X, q)
    return OutliersResult(
        table,
        remote.model.name_columns(table.known_columns),
        remote.ranking,
        remote.scores,
        None,
        0,
        headline="Rows by how high their lines run",
        remarks=["This ranks rows, in multiples of the typical line, and flags none."],
        axis_names=("score distance", "orthogonal distance"),
        view=lambda row: np.minimum(remote.view(row), GREATEST_DRAWN),
        explain=remote.explain,
        views_key=remote,
    )


def reasons(result: OutliersResult, row: int, most: int = 5) -> pd.DataFrame:
    """The weightiest columns, by name, with the row's value and the typical one in raw units."""
    table, found = result.table, result.explain(row)
    top = found.head(most).assign(
        share=lambda top: top["contribution"] / (found["contribution"].sum() or 1)
    )
    places = [table.place_of(name) if isinstance(name, str) else name for name in top.index]
    if table.raw is not table.X and table.keeps_columns:
        sample = table.raw[spread_evenly(len(table.raw), 20_000)[:, None], places]
        top = top.assign(value=table.raw[row, places], typical=np.median(sample, axis=0))
    return top.set_axis([table.names[j] for j in places])
