"""Search along geodesics (Buja, Cook, Asimov and Hurley 2005)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ipypursuit.geometry.bases import orthonormal, random_bases
from ipypursuit.geometry.geodesic import Geodesic
from ipypursuit.optimizers.base import Objective, Search, Step
from ipypursuit.runtime.arrays import Floats

_PROBE = 0.02
_ANGLES = np.geomspace(0.003, np.pi / 2, 10)


@dataclass(frozen=True, kw_only=True)
class GeodesicSearch(Search):
    """Probes random directions, then goes to the best point along the best one's geodesic."""

    max_iterations: int = 60
    n_directions: int = 5

    def steps(
        self, objective: Objective, start: Floats, rng: np.random.Generator
    ) -> Iterator[Step]:
        basis, value = start, objective(start)
        while True:
            directions = _PROBE * random_bases(self.n_directions, *objective.shape, rng)
            probes = orthonormal(basis + np.concatenate([directions, -directions]))
            way = Geodesic(basis, probes[objective.values(probes).argmax()], exact=objective.d <= 3)
            frames = orthonormal(way.at(_ANGLES / max(way.length, 1e-6)))
            scores = objective.values(frames)
            if scores.max() > value:
                basis, value = frames[scores.argmax()], scores.max()
            yield basis, value
