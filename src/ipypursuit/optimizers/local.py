"""A local search that needs no gradient."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ipypursuit.geometry.bases import orthonormal
from ipypursuit.optimizers.base import Objective, Search, Step
from ipypursuit.runtime.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Local(Search):
    """Tries a random step and its opposite. Success lengthens the steps, and failure shortens them."""

    max_iterations: int = 100
    reach: float = 0.3
    runs_whole_schedule: ClassVar[bool] = True

    def steps(
        self, objective: Objective, start: Floats, rng: np.random.Generator
    ) -> Iterator[Step]:
        basis, value, reach = start, objective(start), self.reach
        # With no success at all, the steps reach a thousandth of a radian as the schedule ends.
        shrink = max(0.8, (1e-3 / self.reach) ** (1 / self.max_iterations))
        while reach > 1e-4:
            step = rng.standard_normal(basis.shape) * (reach / np.sqrt(basis.size))
            tried = orthonormal(basis + np.array([step, -step]))
            scores = objective.values(tried)
            if scores.max() > value:
                basis, value, reach = (
                    tried[scores.argmax()],
                    scores.max(),
                    min(0.7, reach / shrink**3),
                )
            else:
                reach *= shrink
            yield basis, value
