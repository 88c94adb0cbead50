"""The default search in rounds, each at right angles to the best of the rounds before."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from ipypursuit.geometry.bases import orthonormal
from ipypursuit.optimizers.auto import Auto
from ipypursuit.optimizers.base import Objective, Run
from ipypursuit.runtime import progress
from ipypursuit.runtime.products import product


@dataclass(frozen=True, kw_only=True)
class Apart(Auto):
    """Among few dimensions all free runs end at one optimum, and show nothing else."""

    rounds: int = 4
    ends_at_optima: ClassVar[bool] = False

    def advance(self, objective: Objective, runs: Sequence[Run]) -> None:
        r, d = objective.shape
        count = min(self.rounds, r // d, len(runs))
        first, *later = (
            [runs[k] for k in part] for part in np.array_split(range(len(runs)), count)
        )
        super().advance(objective, first)
        taken = max(first, key=lambda run: run.value).basis
        for group in later:
            if progress.stop_requested():
                return
            rest = np.linalg.svd(taken)[0][:, taken.shape[1] :]
            inner = [Run(run.number, orthonormal(rest.T @ run.start), run.rng) for run in group]
            super().advance(replace(objective, Z=product(objective.Z, rest)), inner)
            for run, done in zip(group, inner, strict=True):
                run.path, run.values = [rest @ basis for basis in done.path], done.values
                run.n_iterations, run.converged = done.n_iterations, done.converged
            taken = np.hstack([taken, max(group, key=lambda run: run.value).basis])
