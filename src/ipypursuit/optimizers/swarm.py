"""Particle swarm, with neighbours by absolute cosine (Berro, Larabi Marie-Sainte and Ruiz-Gazen 2010)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ipypursuit.optimizers.base import Objective, Population, Search, Step, facing
from ipypursuit.runtime.arrays import Floats

# Clerc and Kennedy's constriction, under which a swarm converges.
_INERTIA, _PULL = 0.7298, 1.4962


@dataclass(frozen=True, kw_only=True)
class Swarm(Search):
    """Each particle is pulled to its own best place, and to the best among its neighbours."""

    max_iterations: int = 200
    n_particles: int = 50
    n_neighbours: int = 8

    def steps(
        self, objective: Objective, start: Floats, rng: np.random.Generator
    ) -> Iterator[Step]:
        n = self.n_particles
        memory = Population(objective, start, n, rng)
        places, speeds = memory.bases.copy(), np.zeros_like(memory.bases)
        while True:
            nearness = np.abs(np.einsum("ipd,jpd->ijd", places, places)).sum(axis=2)
            neighbours = np.argsort(-nearness, axis=1, kind="stable")[:, : self.n_neighbours + 1]
            leaders = neighbours[np.arange(n), memory.values[neighbours].argmax(axis=1)]
            speeds *= _INERTIA
            for goal in (memory.bases, memory.bases[leaders]):
                speeds += _PULL * rng.random(places.shape) * (facing(goal, places) - places)
            places, values = memory.score(places + speeds)
            memory.keep_better(places, values)
            yield memory.best()
