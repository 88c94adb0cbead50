"""Creeping random search (Lee, Cook, Klinke and Lumley 2005)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ipypursuit.geometry.bases import orthonormal, random_bases
from ipypursuit.optimizers.base import Objective, Search, Step
from ipypursuit.runtime.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Annealing(Search):
    """Tries a basis in a shrinking neighbourhood, and sometimes accepts a worse one."""

    max_iterations: int = 1000
    temperature: float = 0.1  # in standard deviations of the index over random bases
    runs_whole_schedule: ClassVar[bool] = True

    def steps(
        self, objective: Objective, start: Floats, rng: np.random.Generator
    ) -> Iterator[Step]:
        basis, value = start, objective(start)
        heat = self.temperature * objective.values(random_bases(10, *objective.shape, rng)).std()
        neighbours = random_bases(self.max_iterations, *objective.shape, rng)
        for k, reach in enumerate(np.geomspace(1, 0.01, self.max_iterations)):
            tried = orthonormal(basis + 0.99 * reach * neighbours[k])
            score = objective(tried)
            if value - score < rng.exponential() * heat * reach / np.log(k + 2):
                basis, value = tried, score
            yield basis, value
