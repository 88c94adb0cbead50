"""The default search, with some runs begun where the shape finder points."""

from collections.abc import Sequence
from dataclasses import dataclass

from ipypursuit.geometry.bases import completed, orthonormal
from ipypursuit.geometry.density import whitening
from ipypursuit.optimizers.auto import Auto, best_turn
from ipypursuit.optimizers.base import Objective, Run
from ipypursuit.optimizers.shape_finder import find_shapes
from ipypursuit.runtime.arrays import spread_evenly
from ipypursuit.runtime.products import product

_LED_RUNS, _MOST_ROWS = (1, 2), 2000


@dataclass(frozen=True, kw_only=True)
class FromShapes(Auto):
    def advance(self, objective: Objective, runs: Sequence[Run]) -> None:
        Z = objective.Z[spread_evenly(len(objective.Z), _MOST_ROWS)]
        for run in runs:
            # Runs that finish on all rows come here a second time, with a path.
            if (
                run.number in _LED_RUNS
                and not run.path
                and Z.shape[1] > max(2, objective.d)
                and len(Z) >= 20
            ):
                to_white = whitening(Z)
                plane = find_shapes(product(Z - Z.mean(axis=0), to_white), run.rng, count=1)[0]
                basis = completed(orthonormal(to_white @ plane), objective.d)
                run.offer(*best_turn(objective, basis))
        super().advance(objective, runs)
