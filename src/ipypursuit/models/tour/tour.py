"""Tours: a smooth path of views through key frames."""

from collections.abc import Callable, Hashable, Iterable
from itertools import combinations, islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_array

from ipypursuit.data.alignment import warn_of_other_order
from ipypursuit.data.extremes import naming_extremes
from ipypursuit.data.known_columns import KnownColumns
from ipypursuit.geometry.bases import completed, largest_angle, orthonormal, project, random_bases
from ipypursuit.geometry.geodesic import Geodesic
from ipypursuit.geometry.scaling import Preparation, prepare, unscaled
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.models.pursuit.space import Problem
from ipypursuit.optimizers.base import Run, facing
from ipypursuit.runtime.arrays import Floats, Seed, generator
from ipypursuit.runtime.magnitudes import TooFewDirections

RADIANS_PER_FRAME = 0.03
_KEY_FRAME_DEGREES = 12
_MOST_LITTLE_VIEWS = 45


class Tour:
    """Orthonormal frames at a constant speed, through key frames. Make one with a class method.

    Attributes
    ----------
    frames : (steps, d, p) bases in the user's columns.
    key_steps, bases : the steps of the key frames, and those frames.
    pursuit : for a guided tour, the fitted `ProjectionPursuit`.
    """

    columns: KnownColumns | None = None

    def __init__(self, preparation: Preparation, start: Floats) -> None:
        if start.shape[1] > 3:
            raise ValueError(
                f"A tour shows 1 to 3 dimensions, not {start.shape[1]}. Give fewer axes."
            )
        self._preparation, self._pieces = preparation, [start[None]]
        self.key_steps: list[int] = [0]
        self.pursuit: ProjectionPursuit | None = None

    def __len__(self) -> int:
        return self.key_steps[-1] + 1

    @property
    def space(self) -> Preparation:
        """The centring and scaling from the user's columns to the space of `path`."""
        return self._preparation

    @property
    def path(self) -> Floats:
        """The frames as orthonormal columns in the scaled space: steps × r × d."""
        return np.concatenate(self._pieces)

    @property
    def end(self) -> Floats:
        """The last frame of `path`."""
        return self._pieces[-1][-1]

    @property
    def frames(self) -> Floats:
        return self._preparation.to_columns(self.path)

    @property
    def bases(self) -> Floats:
        return self._preparation.to_columns(self.path[self.key_steps])

    def transform(self, X: ArrayLike, *, step: int = -1) -> Floats:
        """The rows in one frame; by default the last. A table's columns are taken by name."""
        rows = check_array(X) if self.columns is None else self.columns.read(X)
        return project(rows, self.space.mean, self.space.to_columns(self.path[step]))

    def visit(self, targets: Iterable[Floats], exact: bool = True) -> "Tour":
        """Go on to bases of the scaled space. If not `exact`, any basis of their span will do."""
        for target in targets:
            way = Geodesic(self.end, target, exact)
            if way.length > 1e-7:
                count = max(1, round(way.length / RADIANS_PER_FRAME))
                self._pieces.append(way.at(np.arange(1, count + 1) / count))
                self.key_steps.append(self.key_steps[-1] + count)
        return self

    @classmethod
    def guided(
        cls,
        X: ArrayLike,
        y: ArrayLike | None = None,
        *,
        start: ArrayLike | None = None,
        **options: Any,
    ) -> "Tour":
        """Climb an index from `start`, then move on to any better view that other runs find.

        `options` are those of `ProjectionPursuit`.
        """
        pursuit = ProjectionPursuit(**options)
        values = check_array(X, dtype=np.float64)
        with naming_extremes(values, X):
            problem = pursuit.pose(values, y)
        if problem.objective.index.needs_classes:
            warn_of_other_order(X, y)
        space = problem.space
        first = starting_frame(space.preparation, start, space.d, pursuit.random_state)
        pursuit.name_columns(KnownColumns.of_table(X))
        return _named(guided_tour(pursuit, problem, first), X)

    @classmethod
    def grand(
        cls,
        X: ArrayLike,
        *,
        n_components: int = 2,
        n_targets: int = 10,
        start: ArrayLike | None = None,
        scaling: str | None = "standardize",
        random_state: Seed = 0,
    ) -> "Tour":
        """Through random views, and back to the first."""
        preparation, rng = _prepare(X, scaling, n_components), generator(random_state)
        first = starting_frame(preparation, start, n_components, rng)
        return _named(grand_tour(preparation, first, rng, n_targets), X)

    @classmethod
    def little(
        cls, X: ArrayLike, *, n_components: int = 2, scaling: str | None = "standardize"
    ) -> "Tour":
        """Through the plain plots of columns against each other, the first 45 at most."""
        return _named(little_tour(_prepare(X, scaling, n_components), n_components), X)

    @classmethod
    def local(
        cls,
        X: ArrayLike,
        start: ArrayLike,
        *,
        degrees: float = 20,
        n_targets: int = 6,
        scaling: str | None = "standardize",
        random_state: Seed = 0,
    ) -> "Tour":
        """Rock away from a view and back, to see whether its structure survives."""
        preparation = _prepare(X, scaling)
        first = preparation.from_columns(np.asarray(start))
        return _named(
            local_tour(preparation, first, generator(random_state), degrees, n_targets), X
        )

    @classmethod
    def radial(
        cls,
        X: ArrayLike,
        start: ArrayLike,
        column: Hashable,
        *,
        scaling: str | None = "standardize",
    ) -> "Tour":
        """Turn one column, given by name or position, out of a view and back in."""
        names, preparation = list(getattr(X, "columns", [])), _prepare(X, scaling)
        position = names.index(column) if column in names else column
        first = preparation.from_columns(np.asarray(start))
        return _named(radial_tour(preparation, first, position), X)

    @classmethod
    def through(
        cls, bases: Iterable[ArrayLike], X: ArrayLike | None = None, *, scaling: str | None = None
    ) -> "Tour":
        """Through d × p bases, such as a search's `bases_`. With X, `scaling` can be applied first."""
        given = [np.atleast_2d(np.asarray(basis, dtype=np.float64)) for basis in bases]
        if X is None and scaling is not None:
            raise ValueError("Scaling needs the data. Pass X as well.")
        width = given[0].shape[-1] if given else 1
        return _named(
            tour_through(unscaled(width) if X is None else _prepare(X, scaling), given), X
        )


def _named(tour: Tour, X: object) -> Tour:
    tour.columns = KnownColumns.of_table(X)
    return tour


def _prepare(X: ArrayLike, scaling: str | None, d: int = 1) -> Preparation:
    values = check_array(X, dtype=np.float64)
    with naming_extremes(values, X):
        preparation = prepare(values, scaling)
        _check_room(preparation, d)
    return preparation


def _check_room(preparation: Preparation, d: int) -> None:
    if not 1 <= d <= preparation.dimension:
        raise (TooFewDirections if 1 <= d <= len(preparation.mean) else ValueError)(
            f"The data has no view of {d} dimensions. Choose from 1 to {preparation.dimension}."
        )


def starting_frame(
    preparation: Preparation, start: ArrayLike | None, d: int, random_state: Seed
) -> Floats:
    """`start` with axes added or dropped to make d, or else a random frame."""
    _check_room(preparation, d)
    if start is None:
        return random_bases(1, preparation.dimension, d, generator(random_state))[0]
    return completed(preparation.from_columns(np.asarray(start)), d)


def guided_tour(
    pursuit: ProjectionPursuit,
    problem: Problem,
    start: Floats,
    on_growth: Callable[[Tour], None] | None = None,
) -> Tour:
    objective = problem.objective
    tour, exact = Tour(problem.space.preparation, start), not objective.index.rotation_invariant
    first = shown = objective(start)

    def watch(run: Run, finished: bool) -> None:
        nonlocal shown
        # Small steps, and other runs that are barely better, would only make the tour jitter.
        is_far = largest_angle(tour.end, run.basis) > _KEY_FRAME_DEGREES
        if is_far and run.value - shown > 0.03 * abs(shown - first):
            shown = run.value
            tour.visit([run.basis], exact)
            if on_growth is not None:
                on_growth(tour)

    tour.pursuit = pursuit.solve(problem, start=start, watch=watch)
    end = pursuit.axes_[0]
    if objective.index.ignores_sign:
        end = facing(end, tour.end)
    return tour.visit([end], exact)


def grand_tour(
    preparation: Preparation, start: Floats, rng: np.random.Generator, n_targets: int = 10
) -> Tour:
    is_whole = start.shape[0] == start.shape[1]
    targets = random_bases(n_targets, len(start), start.shape[1], rng)
    return Tour(preparation, start).visit(targets, exact=is_whole).visit([start])


def little_tour(preparation: Preparation, d: int) -> Tour:
    _check_room(preparation, d)
    axes = preparation.column_axes()
    chosen = islice(
        combinations(np.flatnonzero(np.isfinite(preparation.unit)), d), _MOST_LITTLE_VIEWS
    )
    views = [orthonormal(axes[list(columns)].T) for columns in chosen]
    return Tour(preparation, views[0]).visit([*views, views[0]])


def local_tour(
    preparation: Preparation,
    start: Floats,
    rng: np.random.Generator,
    degrees: float = 20,
    n_targets: int = 6,
) -> Tour:
    tour, is_whole = Tour(preparation, start), start.shape[0] == start.shape[1]
    for target in random_bases(n_targets, len(start), start.shape[1], rng):
        way = Geodesic(start, target, exact=is_whole)
        tour.visit([way.at(np.radians(degrees) / max(way.length, 1e-6))[0], start])
    return tour


def radial_tour(preparation: Preparation, start: Floats, column: Hashable) -> Tour:
    axes = preparation.column_axes()
    if not isinstance(column, int | np.integer) or not 0 <= column < len(axes):
        raise ValueError(f"There is no column {column!r}. Give a name, or 0 to {len(axes) - 1}.")
    length = np.linalg.norm(axes[column])
    if length < 1e-9 or start.shape[0] == start.shape[1]:
        raise ValueError(
            "That column is constant, or the view has no way out. Choose another tour."
        )
    axis = axes[column, :, None] / length
    left, singular, right = np.linalg.svd(start - axis @ (axis.T @ start), full_matrices=False)
    # A column that lies wholly in the view leaves an axis to be filled from outside it.
    kept = np.column_stack([axis, left[:, singular > 1e-7]])
    without = completed(kept, start.shape[1] + 1)[:, 1:] @ right
    return Tour(preparation, start).visit([without, start])


def tour_through(preparation: Preparation, bases: Iterable[ArrayLike]) -> Tour:
    frames = [preparation.from_columns(np.asarray(basis)) for basis in bases]
    if len({frame.shape for frame in frames}) != 1:
        raise ValueError("A tour needs one basis or more, all with the same number of axes.")
    return Tour(preparation, frames[0]).visit(frames[1:])
