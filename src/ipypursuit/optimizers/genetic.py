"""A genetic algorithm, with the settings of EPP-lab (Berro, Larabi Marie-Sainte and Ruiz-Gazen 2010)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ipypursuit.optimizers.base import Objective, Population, Search, Step, facing
from ipypursuit.runtime.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Genetic(Search):
    """Tournaments of three, two-point crossover and mutation. The best always survives."""

    max_iterations: int = 50
    n_individuals: int = 20
    crossover: float = 0.65
    mutation: float = 0.05

    def steps(
        self, objective: Objective, start: Floats, rng: np.random.Generator
    ) -> Iterator[Step]:
        n, p = self.n_individuals, objective.shape[0]
        herd = Population(objective, start, n, rng)
        while True:
            entrants = rng.integers(n, size=(2, n, 3))
            winners = np.take_along_axis(
                entrants, herd.values[entrants].argmax(axis=2)[..., None], 2
            )
            mothers, fathers = herd.bases[winners[..., 0]]
            first, last = np.sort(rng.integers(p + 1, size=(2, n, 1)), axis=0)
            swapped = (
                (np.arange(p) >= first)
                & (np.arange(p) < last)
                & (rng.random((n, 1)) < self.crossover)
            )
            children = np.where(swapped[..., None], facing(fathers, mothers), mothers)
            children += (rng.random(children.shape) < self.mutation) * herd.noise(n) / np.sqrt(p)
            best, value = herd.best()
            herd.bases, herd.values = herd.score(children)
            worst = herd.values.argmin()
            herd.bases[worst], herd.values[worst] = best, value
            yield herd.best()
