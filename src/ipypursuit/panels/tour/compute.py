"""From a table and the Tour tab's settings to a path of views."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from sklearn.base import clone

from ipypursuit.data.contrast.compare import contrast_in
from ipypursuit.data.contrast.result import Contrast
from ipypursuit.data.measurements import Measurements
from ipypursuit.evaluation.question import Question
from ipypursuit.indices.registry import get_index
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.models.pursuit.space import Memo, Problem
from ipypursuit.models.tour import targeted
from ipypursuit.models.tour import tour as tours
from ipypursuit.models.tour.tour import Tour
from ipypursuit.panels.common.asking import given_dimension, in_its_dimension
from ipypursuit.panels.common.colors import color_groups
from ipypursuit.panels.tour.settings import TourSettings
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, generator, spread_evenly
from ipypursuit.runtime.magnitudes import OutOfRange, drawing_unit

_TRACE_POINTS, _TRACE_ROWS = 100, 10_000


@dataclass(frozen=True, eq=False)
class TourResult:
    table: Measurements
    kind: str
    question: Question
    problem: Problem
    tour: Tour
    path: Floats  # as far as it had come: a guided tour grows
    key_steps: list[int]
    trace: tuple[Integers, Floats]  # some steps, the key frames among them, and the index there
    is_growing: bool
    contrast: Contrast | None = None  # of the rows that a separating tour sets apart

    def frame(self, step: int) -> Floats:
        return self.path[min(step, len(self.path) - 1)]


def question(table: Measurements, settings: TourSettings, colors: pd.Series | None) -> Question:
    """A tour that searches nothing has no components to choose."""
    is_plain = settings.kind == "little" and settings.scaling == "auto"
    pursuit = ProjectionPursuit(
        settings.n_components,
        index=settings.index,
        optimizer=settings.optimizer,
        n_runs=settings.n_runs,
        scaling="standardize" if is_plain else settings.scaling,
        max_dimension=given_dimension(settings),
        random_state=settings.random_state,
    )
    index = get_index(settings.index)
    classes = color_groups(colors, table, index.name) if index.needs_classes else None
    asked = Question(pursuit, table.X, classes)
    return in_its_dimension(asked, settings) if settings.kind == "guided" else asked


def compute(
    table: Measurements,
    settings: TourSettings,
    colors: pd.Series | None = None,
    memo: Memo | None = None,
    on_growth: Callable[[TourResult], None] | None = None,
) -> TourResult:
    """`memo` keeps the scaled rows, so that they are sent to the browser only once."""
    with table.naming_extremes():
        asked = question(table, settings, colors)
        pursuit = clone(asked.pursuit).name_columns(table.known_columns)
        problem = pursuit.pose(table.X, asked.y, memo=memo)
        if problem.space.preparation.scaling is None and drawing_unit(problem.space.Z) != 1:
            raise OutOfRange("The values are too large or too small to draw. Choose a scaling.")

    def result_of(tour: Tour, is_growing: bool) -> TourResult:
        tour.columns, path, keys = table.known_columns, tour.path, list(tour.key_steps)
        trace = _index_along(path, keys, problem)
        return TourResult(table, settings.kind, asked, problem, tour, path, keys, trace, is_growing)

    def grown(tour: Tour) -> None:
        if on_growth is not None:
            on_growth(result_of(tour, True))

    result = result_of(_plan(table, settings, pursuit, problem, grown), False)
    if settings.kind != "separating":
        return result
    return replace(result, contrast=_contrast_of(table, np.isin(table.positions, settings.rows)))


def _contrast_of(table: Measurements, is_chosen: Booleans) -> Contrast:
    """The discriminant's own weights would mislead: they also cancel what columns share."""
    frame = pd.DataFrame(table.raw, columns=pd.Index(table.raw_names), copy=False)
    return contrast_in(
        frame, np.flatnonzero(is_chosen), np.flatnonzero(~is_chosen), with_rule=False
    )


def _plan(
    table: Measurements,
    settings: TourSettings,
    pursuit: ProjectionPursuit,
    problem: Problem,
    on_growth: Callable[[Tour], None],
) -> Tour:
    kind, rng = settings.kind, generator(settings.random_state)
    space, Z, d = problem.space.preparation, problem.space.Z, problem.space.d
    if kind == "little":
        return tours.little_tour(space, d)
    if kind == "through" and settings.bases is not None:
        return tours.tour_through(space, settings.bases)
    start = tours.starting_frame(space, settings.start, d, rng)
    if kind == "through":
        return targeted.principal_tour(space, Z, start)
    if kind == "guided":
        return tours.guided_tour(pursuit, problem, start, on_growth)
    if kind == "separating":
        return targeted.separating_tour(space, Z, start, np.isin(table.positions, settings.rows))
    if kind == "radial":
        longest = int(np.linalg.norm(space.column_axes() @ start, axis=1).argmax())
        column = longest if settings.column is None else table.place_of(settings.column)
        return tours.radial_tour(space, start, column)
    if kind == "local":
        return tours.local_tour(space, start, rng)
    return tours.grand_tour(space, start, rng)


def _index_along(path: Floats, key_steps: list[int], problem: Problem) -> tuple[Integers, Floats]:
    objective, steps = (
        problem.objective,
        np.union1d(spread_evenly(len(path), _TRACE_POINTS), key_steps),
    )
    if path.shape[2] != objective.d:
        return steps[:0], np.empty(0)
    sample = objective.on_rows(spread_evenly(len(objective.Z), _TRACE_ROWS))
    return steps, objective.sign * sample.values(path[steps])


def slice_width(result: TourResult, step: int, share: float) -> float:
    """The distance from the plane within which that share of the rows lies; 0 for no slice."""
    if share >= 1:
        return 0.0
    Z, frame = result.problem.space.Z, result.frame(step)
    rows = Z[spread_evenly(len(Z), 5000)]
    width = float(np.quantile(np.linalg.norm(rows - rows @ frame @ frame.T, axis=1), share))
    return width if width > 1e-9 else 0.0
