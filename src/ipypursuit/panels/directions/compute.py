"""From a table and the Directions tab's settings to a search for each index, and their findings."""

import copy
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from ipypursuit.data.measurements import Measurements
from ipypursuit.indices.registry import IndexLike
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.models.pursuit.findings import Findings
from ipypursuit.models.pursuit.space import Memo, Problem
from ipypursuit.optimizers.base import Run
from ipypursuit.panels.common.question import Question
from ipypursuit.panels.directions.settings import DirectionsSettings, indices_of
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Floats
from ipypursuit.runtime.recent import Recent

SECONDS_BETWEEN_PICTURES = 0.7


@dataclass(frozen=True, eq=False)
class DirectionsResult:
    table: Measurements
    models: list[ProjectionPursuit]
    Z: Floats

    @cached_property
    def findings(self) -> Findings:
        return Findings(self.models)


@dataclass
class Cache:
    """For one table."""

    spaces: Memo = field(default_factory=dict)
    searches: Recent[ProjectionPursuit] = field(default_factory=lambda: Recent(50_000_000))


def _search_for(index: IndexLike, settings: DirectionsSettings) -> ProjectionPursuit:
    return ProjectionPursuit(
        1,
        index=index,
        optimizer=settings.optimizer,
        n_runs=settings.n_runs,
        max_dimension=settings.max_dimension,
        random_state=settings.random_state,
    )


def question(table: Measurements, settings: DirectionsSettings) -> Question:
    if len(indices := indices_of(settings)) != 1:
        raise ValueError("The test is of one index. Switch the others off.")
    return Question(_search_for(indices[0], settings), table.X)


def compute(
    table: Measurements,
    settings: DirectionsSettings,
    cache: Cache | None = None,
    on_growth: Callable[[DirectionsResult], None] | None = None,
) -> DirectionsResult:
    cache, indices = cache or Cache(), indices_of(settings)
    if not indices:
        raise ValueError("No index is chosen. Switch one on.")
    models: list[ProjectionPursuit] = []

    def grown(so_far: ProjectionPursuit) -> None:
        if on_growth is not None:
            on_growth(DirectionsResult(table, [*models, so_far], problem.space.Z))

    for k, index in enumerate(indices):
        model = _search_for(index, settings).name_columns(table.known_columns)
        problem = model.pose(table.X, memo=cache.spaces, always_whiten=True)
        key = tuple(model.get_params(deep=False).values())
        if (known := cache.searches.get(key)) is None:
            with progress.stage(k / len(indices), (k + 1) / len(indices)):
                known = model.solve(problem, watch=_watcher(model, problem, grown))
        models.append(known)
        if progress.stop_requested():
            break
        cache.searches.put(key, known, known.bases_.nbytes + known.axes_.nbytes * 40)
    return DirectionsResult(table, models, problem.space.Z)


def _watcher(
    model: ProjectionPursuit, problem: Problem, on_growth: Callable[[ProjectionPursuit], None]
) -> Callable[[Run, bool], None]:
    runs, last = [], time.monotonic()

    def watch(run: Run, finished: bool) -> None:
        nonlocal last
        runs.append(run)
        if time.monotonic() - last > SECONDS_BETWEEN_PICTURES and len(runs) < model.n_runs:
            so_far = copy.copy(model)
            so_far.keep_runs(problem, runs)
            on_growth(so_far)
            last = time.monotonic()

    return watch
