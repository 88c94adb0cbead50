"""The jellyfish search (Chou and Truong 2021)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ipypursuit.optimizers.base import Objective, Population, Search, Step, facing
from ipypursuit.runtime.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Jellyfish(Search):
    """Early on most follow the current towards the best; later they drift, or swim to each other."""

    max_iterations: int = 100
    n_jellyfish: int = 20
    runs_whole_schedule: ClassVar[bool] = True

    def steps(
        self, objective: Objective, start: Floats, rng: np.random.Generator
    ) -> Iterator[Step]:
        n = self.n_jellyfish
        bloom = Population(objective, start, n, rng)
        for k in range(self.max_iterations):
            best = bloom.best()[0]
            here = facing(bloom.bases, best)
            control = np.abs((1 - k / self.max_iterations) * rng.uniform(-1, 1, (n, 1, 1)))
            shares = rng.random(here.shape)
            current = shares * (best - 3 * rng.random((n, 1, 1)) * here.mean(axis=0))
            passive = 0.1 * (2 * shares - 1)
            others = (np.arange(n) + rng.integers(1, n, n)) % n
            towards = np.where(bloom.values[others] >= bloom.values, 1, -1)[:, None, None]
            active = shares * towards * (here[others] - here)
            in_bloom = np.where(rng.random((n, 1, 1)) > 1 - control, passive, active)
            bloom.keep_better(*bloom.score(here + np.where(control >= 0.5, current, in_bloom)))
            yield bloom.best()
