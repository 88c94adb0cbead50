"""Tribes, the swarm that sets its own size (Cooren, Clerc and Siarry 2009)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ipypursuit.geometry.bases import orthonormal, random_bases
from ipypursuit.optimizers.base import Objective, Search, Step, facing
from ipypursuit.runtime.arrays import Floats

_MOST_PARTICLES = 60


@dataclass(eq=False)
class _Particle:
    place: Floats
    value: float
    best_place: Floats
    best_value: float
    history: tuple[bool, bool] = (False, False)  # whether its last two moves were improvements

    def next_place(self, guide: "_Particle", rng: np.random.Generator) -> Floats:
        """The better its history, the more local its move."""
        own, goal = self.best_place, facing(guide.best_place, self.best_place)
        if self.history[1] and self.history[0]:
            gap = facing(goal, self.place) - self.place
            return self.place + rng.normal(gap, np.abs(gap) + 1e-9)
        # A particle that is its own guide has no distance to go by.
        radius = np.linalg.norm(goal - own) or 10 ** rng.uniform(-2, 0)
        points = rng.standard_normal((2, *own.shape))
        points *= (
            radius * rng.random((2, 1, 1)) / np.linalg.norm(points, axis=(1, 2), keepdims=True)
        )
        pivot = (own + points[0]) / 3 + 2 * (goal + points[1]) / 3
        return pivot + self.history[1] * rng.normal(0, radius / own.size, own.shape)


def _best(particles: list[_Particle]) -> _Particle:
    return max(particles, key=lambda particle: particle.best_value)


@dataclass(frozen=True, kw_only=True)
class Tribes(Search):
    """Tribes that improve shed their worst particle. Those that do not found a new tribe.

    An iteration lasts from one such adaptation to the next.
    """

    max_iterations: int = 40

    def steps(
        self, objective: Objective, start: Floats, rng: np.random.Generator
    ) -> Iterator[Step]:
        def born(place: Floats) -> _Particle:
            value = objective(place)
            return _Particle(place, value, place, value)

        tribes = [[born(start)]]
        while True:
            links = sum(len(tribe) ** 2 for tribe in tribes) + len(tribes) * (len(tribes) - 1)
            for _ in range(int(np.clip(links // 2, 1, 5))):
                _move(objective, tribes, rng)
            chief = _best([_best(tribe) for tribe in tribes])
            newcomers: list[_Particle] = []
            for tribe in tribes:
                if sum(particle.history[1] for particle in tribe) > rng.uniform(0, len(tribe)):
                    worst = min(tribe, key=lambda particle: particle.best_value)
                    if worst is not chief:
                        tribe.remove(worst)
                elif sum(map(len, tribes)) + len(newcomers) < _MOST_PARTICLES:
                    free = random_bases(1, *objective.shape, rng)[0]
                    confined = orthonormal(_best(tribe).next_place(chief, rng))
                    newcomers += [born(free), born(confined)]
            tribes = [tribe for tribe in (*tribes, newcomers) if tribe]
            chief = _best([_best(tribe) for tribe in tribes])
            yield chief.best_place, chief.best_value


def _move(objective: Objective, tribes: list[list[_Particle]], rng: np.random.Generator) -> None:
    """A particle is guided by its tribe's best, and that one by the best of all tribes."""
    shamans = [_best(tribe) for tribe in tribes]
    chief = _best(shamans)
    moves = [
        (particle, particle.next_place(chief if particle is shaman else shaman, rng))
        for tribe, shaman in zip(tribes, shamans, strict=True)
        for particle in tribe
    ]
    places = orthonormal(np.array([place for _, place in moves]))
    for (particle, _), place, value in zip(moves, places, objective.values(places), strict=True):
        particle.history = (particle.history[1], value > particle.value)
        particle.place, particle.value = place, value
        if value > particle.best_value:
            particle.best_place, particle.best_value = place, value
