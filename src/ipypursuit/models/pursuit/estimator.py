"""Projection pursuit: many runs of a search for the view that an index likes best."""

import warnings
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from ipypursuit.data.alignment import warn_of_other_order
from ipypursuit.data.extremes import naming_extremes
from ipypursuit.data.sources.matching import column_names
from ipypursuit.geometry.bases import group_by_angle
from ipypursuit.geometry.density import whitened
from ipypursuit.geometry.scaling import Preparation
from ipypursuit.indices.base import Index, class_codes
from ipypursuit.indices.registry import IndexLike, get_index
from ipypursuit.models.linear import LinearProjection, project_rows
from ipypursuit.models.pursuit.contexts import context_rows, read_context
from ipypursuit.models.pursuit.space import WHITEN_DATA, Memo, Problem, Space, space_for
from ipypursuit.optimizers.base import Objective, Run
from ipypursuit.optimizers.registry import SearchLike, get_optimizer
from ipypursuit.optimizers.runs import search_many
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, Seed, generator, spread_evenly

SAME_FINDING_DEGREES = 10
_MOST_PATH_STEPS = 40


@dataclass(frozen=True)
class Progress:
    """What a search's callback is told."""

    run: int
    iteration: int
    value: float
    basis: Floats  # d × p
    finished: bool


class ProjectionPursuit(LinearProjection, BaseEstimator):
    """Search many times, from random starts, for the view that an index likes best.

    Parameters
    ----------
    n_components : the view's dimension. "auto" is 1 for an index of a line, and otherwise 2.
    index : a name, an `Index`, or a function of Y.
    optimizer : a name, or the result of `get_optimizer`, or a generator function of your own.
    n_runs : how many times to search. Every run is kept: the lesser optima are findings too.
    scaling : None, "standardize", "whiten", or "auto" for what the index assumes. With a context
        these go by both samples, and "whiten_data" whitens by the data alone.
    max_dimension : search only this many principal components. With scaling="auto", whitening
        keeps one for every five rows at most.
    max_rows : with more rows, runs start on a sample and finish on all. None for no limit.
    random_state, n_jobs : the seed, and joblib's workers. The result depends only on the seed.

    Attributes
    ----------
    index_values_, bases_ : of all runs, best first. A basis is d × p, in the user's columns.
    components_, mean_ : the best run, such that `transform(X) = (X − mean_) @ components_.T`.
    distinct_runs_ : the best run of each finding. Runs within 10° of each other are one finding.
    run_groups_ : for each run, its finding, as a place in `distinct_runs_`.
    converged_, n_iterations_, paths_ : for each run; a path is the bases that led to its end.
    stopped_ : whether the search was stopped before all runs had ended.
    notices_ : sentences on how the data was reduced.
    """

    def __init__(
        self,
        n_components: int | str = "auto",
        *,
        index: IndexLike = "holes",
        optimizer: SearchLike = "auto",
        n_runs: int = 20,
        scaling: str | None = "auto",
        max_dimension: int | None = None,
        max_rows: int | None = 10_000,
        random_state: Seed = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.index = index
        self.optimizer = optimizer
        self.n_runs = n_runs
        self.scaling = scaling
        self.max_dimension = max_dimension
        self.max_rows = max_rows
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike | None = None,
        context: object = None,
        *,
        start: ArrayLike | None = None,
        callback: Callable[[Progress], object] | None = None,
    ) -> "ProjectionPursuit":
        """Search X. `y` gives the classes for lda and pda.

        `context`, for spatial and spectral, is a table with the same columns, or "permuted", "normal"
        or "uniform". Both samples get one centre and scale.

        The first run begins at `start` (d × p), if given. `callback` is told of each run as it ends,
        and of each step from `start`. If it returns True the search stops and keeps what it has.
        """
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        if get_index(self.index).needs_classes:
            warn_of_other_order(X, y)
        if context is not None and not isinstance(context, str):
            context = read_context(context, column_names(X), values.shape[1])
        with naming_extremes(values, X):
            problem = self.pose(values, y, context=context)
        first = None if start is None else problem.space.preparation.from_columns(np.asarray(start))
        self.solve(problem, start=first, callback=callback)
        for notice in self.notices_:
            warnings.warn(notice, stacklevel=2)
        return self

    def transform(self, X: ArrayLike, *, run: int = 0) -> Floats:
        """The rows in the view of a run; 0 is the best."""
        check_is_fitted(self)
        if not -len(self.bases_) <= run < len(self.bases_):
            raise ValueError(f"There is no run {run}. Choose from 0 to {len(self.bases_) - 1}.")
        return project_rows(self, self.bases_[run], X)

    def pose(
        self,
        X: Floats,
        y: ArrayLike | None = None,
        *,
        memo: Memo | None = None,
        always_whiten: bool = False,
        context: Floats | str | None = None,
    ) -> Problem:
        """The first half of `fit`, on a checked array: scale the rows and set up the index.

        `memo`, a dict that the caller keeps for this X, spares scaling it again.
        """
        index = get_index(self.index)
        if always_whiten:
            index = replace(index, scaling="whiten")
        per_row: dict[str, Integers | Booleans] = (
            {"classes": class_codes(y, len(X), index.name)} if index.needs_classes else {}
        )
        self.check_context(context)
        if context is None:
            space = space_for(X, index, self.n_components, self.scaling, self.max_dimension, memo)
        else:
            space = self._space_with(context, X, index, memo)
            per_row["in_context"] = np.arange(len(space.Z)) >= len(X)
        index.check(len(space.Z), space.d)
        return Problem(space, Objective(space.Z, space.d, index, per_row))

    def check_context(self, context: object) -> None:
        """Raise an error unless the index and the context go together."""
        index = get_index(self.index)
        if index.needs_context != (context is not None):
            raise ValueError(
                f"The index {index.name!r} needs a context. Pass context=, a table or 'permuted'."
                if index.needs_context
                else f"The index {index.name!r} takes no context. Use index='spatial' or 'spectral'."
            )

    def _space_with(
        self, context: Floats | str, X: Floats, index: Index, memo: Memo | None
    ) -> Space:
        """The rows of X, and then the context's."""
        seed = self.random_state
        if self.scaling != WHITEN_DATA:
            both = np.vstack([X, context_rows(context, X, seed)])
            return space_for(both, index, self.n_components, self.scaling, self.max_dimension, memo)
        whitening = replace(index, scaling="whiten")
        space = space_for(X, whitening, self.n_components, "auto", self.max_dimension, memo)
        if isinstance(context, str) and context == "normal":
            # With exactly the data's mean and covariance, no view differs by sampling error in those.
            others = whitened(context_rows(context, space.Z, seed))
        elif isinstance(context, str) and context == "permuted":
            # Shuffled raw columns would differ most where the data is thinnest, as before whitening.
            others = context_rows(context, space.Z, seed)
        else:
            others = space.preparation.apply(context_rows(context, X, seed))
        return replace(space, Z=np.vstack([space.Z, others]))

    def solve(
        self,
        problem: Problem,
        *,
        start: Floats | None = None,
        callback: Callable[[Progress], object] | None = None,
        watch: Callable[[Run, bool], object] | None = None,
    ) -> "ProjectionPursuit":
        """The second half of `fit`: search. `start` is in the problem's space.

        `watch` is like `callback`, but sees the run itself and whether it has ended.
        """
        space, objective = problem.space, problem.objective
        if not isinstance(self.n_runs, Integral) or self.n_runs < 1:
            raise ValueError(f"n_runs={self.n_runs!r} cannot work. Choose a whole number from 1.")
        if start is not None and start.shape[1] != space.d:
            raise ValueError(
                f"start has {start.shape[1]} axes. Give it {space.d}, as the view has."
            )
        signal = progress.StopSignal(progress.current(), relays_progress=True)

        def tell(run: Run, finished: bool = False) -> None:
            if watch is not None:
                watch(run, finished)
            if callback is not None:
                basis, value = space.preparation.to_columns(run.basis), objective.sign * run.value
                if callback(Progress(run.number, run.n_iterations, value, basis, finished)):
                    signal.stop()

        search, rng, runs = get_optimizer(self.optimizer), generator(self.random_state), []
        ending = search_many(
            search, objective, self.n_runs, rng, start, self.max_rows, self.n_jobs, tell
        )
        with progress.watched_by(signal), closing(ending):
            for run in ending:
                runs.append(run)
                tell(run, finished=True)
        self.keep_runs(problem, runs)
        self.stopped_ = signal.stopping
        return self

    def keep_runs(self, problem: Problem, runs: list[Run]) -> None:
        """Take these runs as the result, for example to show a search that is still going on."""
        space, objective = problem.space, problem.objective
        runs, preparation = sorted(runs, key=lambda run: -run.value), space.preparation
        axes = np.array([run.basis for run in runs])
        if objective.index.ignores_sign:
            axes = preparation.signs(axes)
        self._preparation, self._axes, self._index = preparation, axes, objective.index
        self._paths = [np.array(r.path)[spread_evenly(len(r.path), _MOST_PATH_STEPS)] for r in runs]
        self.index_values_ = objective.sign * np.array([run.value for run in runs])
        self.bases_ = preparation.to_columns(axes)
        self.components_, self.mean_ = self.bases_[0], preparation.mean
        self.run_groups_, self.distinct_runs_ = group_by_angle(axes, SAME_FINDING_DEGREES)
        self.converged_ = np.array([run.converged for run in runs])
        self.n_iterations_ = np.array([run.n_iterations for run in runs])
        self.notices_, self.n_features_in_ = list(space.notices), len(preparation.mean)

    @property
    def space_(self) -> Preparation:
        """The centring, scaling and reduction from the user's columns to the space of `axes_`."""
        return self._preparation

    @property
    def axes_(self) -> Floats:
        """Each run's basis as orthonormal columns in the searched space: runs × r × d."""
        return self._axes

    @property
    def index_(self) -> Index:
        """The index that was searched."""
        return self._index

    @property
    def paths_(self) -> list[Floats]:
        return [self._preparation.to_columns(path) for path in self._paths]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = get_index(self.index).needs_classes
        return tags
