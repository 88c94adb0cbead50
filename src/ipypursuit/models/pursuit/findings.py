"""Runs of several searches, grouped by what they found."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ipypursuit.geometry.bases import group_by_angle
from ipypursuit.models.pursuit.combine import in_one_space
from ipypursuit.models.pursuit.estimator import SAME_FINDING_DEGREES, ProjectionPursuit
from ipypursuit.runtime.arrays import Floats, Integers


@dataclass(frozen=True)
class Finding:
    axes: Floats  # r × d, in the common space
    index: str  # of the run that stands for it
    value: float
    found_by: dict[str, int]
    search: int  # the place of that run's search


class Findings:
    """The searches' best findings come first, then their second best, and so on.

    Those for whose basis `is_dull` is true come after all others.
    """

    def __init__(
        self,
        pursuits: Sequence[ProjectionPursuit],
        is_dull: Callable[[Floats], object] = lambda basis: False,
    ) -> None:
        self.preparation, axes = in_one_space(pursuits)
        runs = sorted(
            (int(group), run, k)
            for k, model in enumerate(pursuits)
            for run, group in enumerate(model.run_groups_)
        )
        groups, leaders = group_by_angle(
            np.array([axes[k][run] for _, run, k in runs]), SAME_FINDING_DEGREES
        )
        dull = [bool(is_dull(pursuits[runs[at][2]].bases_[runs[at][1]])) for at in leaders]
        order = np.argsort(dull, kind="stable")
        groups, leaders = np.argsort(order)[groups], leaders[order]
        names = [model.index_.name for model in pursuits]
        self.of_run: list[Integers] = [np.empty(len(model.bases_), dtype=int) for model in pursuits]
        counts: list[Counter[str]] = [Counter() for _ in leaders]
        for (_, run, k), group in zip(runs, groups, strict=True):
            self.of_run[k][run] = group
            counts[group][names[k]] += 1
        self.all = [
            Finding(axes[k][run], names[k], float(pursuits[k].index_values_[run]), dict(count), k)
            for (_, run, k), count in zip((runs[leader] for leader in leaders), counts, strict=True)
        ]
