"""Searches by name."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ipypursuit.geometry.bases import orthonormal
from ipypursuit.optimizers.annealing import Annealing
from ipypursuit.optimizers.apart import Apart
from ipypursuit.optimizers.auto import Auto
from ipypursuit.optimizers.base import Objective, Search, Step
from ipypursuit.optimizers.from_shapes import FromShapes
from ipypursuit.optimizers.genetic import Genetic
from ipypursuit.optimizers.geodesic import GeodesicSearch
from ipypursuit.optimizers.gradient import Gradient
from ipypursuit.optimizers.jellyfish import Jellyfish
from ipypursuit.optimizers.swarm import Swarm
from ipypursuit.optimizers.tribes import Tribes
from ipypursuit.runtime.arrays import Floats

SearchLike = str | Search | Callable[..., Iterator[Step]]

SEARCHES: dict[str, type[Search]] = {
    "auto": Auto,
    "gradient": Gradient,
    "annealing": Annealing,
    "geodesic": GeodesicSearch,
    "jellyfish": Jellyfish,
    "genetic": Genetic,
    "swarm": Swarm,
    "tribes": Tribes,
    "shapes": FromShapes,
    "apart": Apart,
}


@dataclass(frozen=True)
class _OwnSearch(Search):
    function: Callable[..., Iterator[Step]]
    max_iterations: int = 100_000
    runs_whole_schedule: ClassVar[bool] = True

    def steps(
        self, objective: Objective, start: Floats, rng: np.random.Generator
    ) -> Iterator[Step]:
        for basis, value in self.function(objective, start.copy(), rng):
            if np.shape(basis) != start.shape or not np.allclose(orthonormal(basis), basis):
                raise ValueError(
                    f"A search must yield (basis, value), with orthonormal {start.shape} bases."
                )
            yield basis, value


def get_optimizer(optimizer: SearchLike, **options: Any) -> Search:
    """The search for a name, with options such as `max_iterations`.

    A user's own is a generator function of (objective, start, rng) that yields (basis, value).
    """
    if isinstance(optimizer, Search):
        return optimizer
    if callable(optimizer):
        return _OwnSearch(optimizer, **options)
    if optimizer not in SEARCHES:
        raise ValueError(f"There is no search {optimizer!r}. Use one of {', '.join(SEARCHES)}.")
    return SEARCHES[optimizer](**options)
