"""Many runs of a search, in batches that do not depend on the number of workers."""

from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace

import numpy as np

from ipypursuit.geometry.bases import group_by_angle, random_bases
from ipypursuit.optimizers.base import Objective, Run, Search
from ipypursuit.optimizers.gradient import Gradient
from ipypursuit.optimizers.local import Local
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Floats, Integers, sample_rows
from ipypursuit.runtime.parallel import spread

# Only about this many row-iterations are spent on finishing, so that a million rows stay usable.
_FINISHING_WORK = 15_000_000


def _rows_to_start_on(objective: Objective, most: int, rng: np.random.Generator) -> Integers:
    """A random sample, the outermost rows, and the first rows of each class: it could miss those."""
    Z = objective.Z
    outermost = np.argsort(-np.einsum("ij,ij->i", Z, Z), kind="stable")[: most // 200]
    kinds = [np.unique(values, return_index=True)[1] for values in objective.per_row.values()]
    return np.unique(np.concatenate([sample_rows(len(Z), most, rng), outermost, *kinds]))


def _advance(search: Search, runs: list[Run], objective: Objective, sample: Objective) -> list[Run]:
    search.advance(sample, runs)
    runs = [run for run in runs if run.path]
    if len(sample.Z) < len(objective.Z) or objective.index.draft:
        _finish_in_full(objective, runs, climbs=search.ends_at_optima)
    for run in runs:
        run.on_step = None
    return runs


def _finisher(objective: Objective, n_runs: int) -> Search:
    index, budget = objective.index, _FINISHING_WORK // (len(objective.Z) * n_runs)
    gradient_steps, local_steps = budget, budget // 30
    if index.draft:
        # The full index is rough at small scales, and a few steps get most of what there is.
        gradient_steps = min(budget // 25, 10)
        local_steps = gradient_steps if objective.d == 1 else 1
    # On a line, the full form of spatial is a step function.
    if index.gradient is None or (index.draft and objective.d == 1):
        return Local(max_iterations=int(np.clip(local_steps, 1, 30)), reach=0.03)
    return Gradient(max_iterations=int(np.clip(gradient_steps, 2, 100)), tolerance=1e-7)


def _finish_in_full(objective: Objective, runs: list[Run], climbs: bool) -> None:
    ranked = sorted(runs, key=lambda run: -run.value)
    groups, firsts = group_by_angle(np.array([run.basis for run in ranked]), degrees=1)
    leaders = [Run(ranked[k].number, ranked[k].basis, ranked[k].rng) for k in firsts]
    if climbs:
        _finisher(objective, len(leaders)).advance(objective, leaders)
    else:
        for leader in leaders:
            leader.offer(leader.start, objective(leader.start))
    for run, group in zip(ranked, groups, strict=True):
        # Values on the sample and on all rows cannot be compared, so this is no mere offer.
        run.path.append(leaders[group].basis)
        run.values.append(leaders[group].value)


def search_many(
    search: Search,
    objective: Objective,
    n_runs: int,
    rng: np.random.Generator,
    start: Floats | None = None,
    max_rows: int | None = None,
    n_jobs: int | None = None,
    on_step: Callable[[Run], None] | None = None,
) -> Generator[Run, None, None]:
    """Finished runs in order. After a stop it gives those that were under way, as far as they got.

    The first run begins at `start`, if there is one, and reports each step to `on_step`.
    """
    seeds = np.random.SeedSequence(rng.integers(2**63)).spawn(n_runs + 1)
    generators = [np.random.default_rng(seed) for seed in seeds]
    runs = [
        Run(k, random_bases(1, *objective.shape, own)[0], own)
        for k, own in enumerate(generators[1:])
    ]
    sample = objective
    if max_rows is not None and len(objective.Z) > max_rows and not objective.index.own_search:
        sample = objective.on_rows(_rows_to_start_on(objective, max_rows, generators[0]))
    sample = replace(sample, index=objective.index.with_options(**objective.index.draft))
    done = 0
    if start is not None:
        runs[0].start, runs[0].is_given, runs[0].on_step = start, True, on_step
        yield from _advance(search, runs[:1], objective, sample)
        done = 1
    size = search.runs_at_once
    if size > 1 and objective.d == 1 and objective.Z.size < 50_000:
        size *= 4  # so little work that the steps' own overhead is most of it
    batches = [(search, runs[first : first + size]) for first in range(done, n_runs, size)]
    if done and progress.stop_requested():
        return
    with closing(spread(_advance, batches, (objective, sample), n_jobs)) as finished:
        for batch in finished:
            yield from batch
            done += len(batch)
            progress.report(done / n_runs)
            if progress.stop_requested():
                return
