"""What searches share: the objective, the record of a run, and the interface."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from ipypursuit.geometry.bases import orthonormal
from ipypursuit.indices.base import Index
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, blocks
from ipypursuit.runtime.products import product

Step = tuple[Floats, float]
_PATIENCE, _TOLERANCE = 10, 1e-6


@dataclass(frozen=True)
class Objective:
    """An index on prepared rows Z, as a function of p × d bases that is always to be maximised."""

    Z: Floats
    d: int
    index: Index
    per_row: dict[str, Integers | Booleans] = field(
        default_factory=dict
    )  # options with an entry for each row

    @property
    def shape(self) -> tuple[int, int]:
        return self.Z.shape[1], self.d

    @property
    def sign(self) -> int:
        return 1 if self.index.maximize else -1

    def __call__(self, basis: Floats) -> float:
        return float(self.values(basis[None])[0])

    def values(self, bases: Floats) -> Floats:
        return self.evaluate(bases, gradient=False)[0]

    def evaluate(self, bases: Floats, gradient: bool) -> tuple[Floats, Floats]:
        """Values of a stack of bases, and if asked the index's own derivatives by them."""
        (n, p), d = self.Z.shape, self.d
        values, slopes = np.empty(len(bases)), np.empty(bases.shape)
        for block in blocks(len(bases), n * d, cells=100_000):
            axes = product(bases[block].transpose(0, 2, 1).reshape(-1, p), self.Z.T)
            Ys = axes.reshape(-1, d, n).transpose(0, 2, 1)
            values[block], by_rows = self.index.evaluate(Ys, gradient, **self.per_row)
            if by_rows is not None:
                by_axes = product(by_rows.transpose(0, 2, 1).reshape(-1, n), self.Z)
                slopes[block] = self.sign * by_axes.reshape(-1, d, p).transpose(0, 2, 1)
        return self.sign * values, slopes

    def on_rows(self, rows: Integers) -> "Objective":
        per_row = {name: values[rows] for name, values in self.per_row.items()}
        return replace(self, Z=self.Z[rows], per_row=per_row)


@dataclass(eq=False)
class Run:
    """One search from one start. Its path holds the start and each basis that beat the last."""

    number: int
    start: Floats
    rng: np.random.Generator
    is_given: bool = False  # the user chose the start, so the search should stay near it
    path: list[Floats] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    n_iterations: int = 0
    converged: bool = False
    on_step: Callable[["Run"], None] | None = None

    @property
    def basis(self) -> Floats:
        return self.path[-1] if self.path else self.start

    @property
    def value(self) -> float:
        return self.values[-1] if self.values else -np.inf

    def offer(self, basis: Floats, value: float) -> None:
        if value > self.value:
            self.path.append(basis.copy())
            self.values.append(float(value))
            if self.on_step is not None:
                self.on_step(self)


def has_settled(now: Floats | float, ten_ago: Floats | float) -> Booleans:
    return np.abs(now - ten_ago) <= _TOLERANCE * np.abs(now)


class Search:
    """The interface of a search: a generator, `steps`, that yields (basis, value) each iteration.

    A search that works on many runs at once overrides `advance` instead.
    """

    max_iterations: int = 1000
    runs_whole_schedule: ClassVar[bool] = False
    runs_at_once: ClassVar[int] = 1
    ends_at_optima: ClassVar[bool] = True  # if not, a run on a sample must not climb on all rows

    def steps(
        self, objective: Objective, start: Floats, rng: np.random.Generator
    ) -> Iterator[Step]:
        raise NotImplementedError

    def advance(self, objective: Objective, runs: Sequence[Run]) -> None:
        """Carry each run on from where it stands, until it ends or a stop is asked for."""
        for run in runs:
            run.offer(run.basis, objective(run.basis))
            history, run.converged = [run.value], True
            for basis, value in self.steps(objective, run.basis, run.rng):
                run.offer(basis, value)
                run.n_iterations += 1
                history.append(run.value)
                may_settle = not self.runs_whole_schedule and len(history) > _PATIENCE
                if may_settle and has_settled(run.value, history[-1 - _PATIENCE]):
                    break
                if progress.stop_requested() or len(history) > self.max_iterations:
                    run.converged = self.runs_whole_schedule and not progress.stop_requested()
                    break


def facing(bases: Floats, others: Floats) -> Floats:
    """Bases with each axis turned to agree with the other's, since a direction equals its negative."""
    return bases * np.where((bases * others).sum(axis=-2, keepdims=True) < 0, -1, 1)


class Population:
    """Bases, the first of which is the start, each of which remembers only its best."""

    def __init__(
        self, objective: Objective, start: Floats, size: int, rng: np.random.Generator
    ) -> None:
        self._objective, self._rng = objective, rng
        self.bases, self.values = self.score(np.concatenate([[start], self.noise(size - 1)]))

    def noise(self, count: int) -> Floats:
        return self._rng.standard_normal((count, *self._objective.shape))

    def score(self, matrices: Floats) -> tuple[Floats, Floats]:
        # The nudge gives a direction to a matrix that a move has flattened.
        bases = orthonormal(matrices + 1e-12 * self.noise(len(matrices)))
        return bases, self._objective.values(bases)

    def keep_better(self, bases: Floats, values: Floats) -> None:
        better = values > self.values
        self.bases[better], self.values[better] = bases[better], values[better]

    def best(self) -> Step:
        return self.bases[self.values.argmax()], self.values.max()
