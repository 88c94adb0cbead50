"""Outliers as rows that stand out in many projections (Fischer, Berro, Nordhausen and Ruiz-Gazen)."""

import copy
import warnings
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, OutlierMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ipypursuit.data.extremes import naming_extremes
from ipypursuit.geometry.bases import completed, orthonormal, project
from ipypursuit.indices.registry import IndexLike
from ipypursuit.models.columns import TakesRows
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.optimizers.registry import SearchLike
from ipypursuit.runtime.arrays import Floats, Integers, Seed, blocks, spread_evenly
from ipypursuit.runtime.resources import require_memory

Statistic = str | Callable[[Floats], float]

_MOST_PROBES = 60
_RULE = ("k", "min_share", "location", "spread")
_ROWS_PER_DIMENSION = 8


def _mad(y: Floats) -> float:
    return 1.4826 * float(np.median(np.abs(y - np.median(y))))


_STATISTICS: dict[str, dict[str, Callable[[Floats], float]]] = {
    "location": {"mean": np.mean, "median": np.median},
    "spread": {"sd": lambda y: y.std(ddof=1), "mad": _mad},
}


def _statistic(kind: str, given: Statistic, y: Floats) -> float:
    if not callable(given) and given not in _STATISTICS[kind]:
        raise ValueError(
            f"{kind}={given!r} is unknown. Use {', '.join(_STATISTICS[kind])} or a function."
        )
    value = (given if callable(given) else _STATISTICS[kind][given])(y.copy())
    if np.ndim(value) or not np.isfinite(value) or (kind == "spread" and value < 0):
        raise ValueError(f"The {kind} function gave {value!r:.40}. It must give one finite number.")
    return float(value)


class PursuitOutliers(TakesRows, OutlierMixin, BaseEstimator):
    """Flag rows that lie k spreads from the location in at least a share of many runs.

    Parameters
    ----------
    index, n_runs, optimizer, max_dimension, random_state, n_jobs : as in `ProjectionPursuit`. The
        data is whitened, on fewer components if the rows are few for the columns.
    k : how many spreads from the location a row must lie to be flagged in a run.
    location, spread : "mean" and "sd", "median" and "mad", or functions of a 1-d array.
    min_share : the share of the runs that must flag an outlier.

    Attributes
    ----------
    flags_, counts_ : (rows, runs) flags, and their number for each row.
    outlyingness_ : for each row, its largest distance in any view, in spreads.
    ranking_ : the rows, most suspect first: outliers, then the rest, each by outlyingness.
    pursuit_ : the fitted search.
    """

    def __init__(
        self,
        index: IndexLike = "kurtosis_max",
        *,
        n_runs: int = 100,
        k: float = 5,
        location: Statistic = "mean",
        spread: Statistic = "sd",
        min_share: float = 0.2,
        optimizer: SearchLike = "auto",
        max_dimension: int | None = None,
        random_state: Seed = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.index = index
        self.n_runs = n_runs
        self.k = k
        self.location = location
        self.spread = spread
        self.min_share = min_share
        self.optimizer = optimizer
        self.max_dimension = max_dimension
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> "PursuitOutliers":
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=2, copy=True)
        with naming_extremes(values, X):
            self.fit_checked(values)
        for notice in self.notices_:
            warnings.warn(notice, stacklevel=2)
        return self

    def fit_checked(self, X: Floats) -> "PursuitOutliers":
        """`fit` on a float64 array that is known to be finite, with no copy and no warnings."""
        self._check_rule()
        options = {
            name: value for name, value in self.get_params(deep=False).items() if name not in _RULE
        }
        pursuit = ProjectionPursuit(1, **options)
        require_memory(
            6.0 * len(X) * self.n_runs, f"Flagging rows in {self.n_runs} runs", "Lower n_runs."
        )
        problem = pursuit.pose(X, always_whiten=True)
        space, self.pursuit_ = problem.space, pursuit.solve(problem)
        # Scattered outliers share the runs between them and some get none, so each of the
        # outermost rows is also looked at from its own direction. That ranks, but never flags.
        Z = space.Z
        outermost = np.argsort(-np.einsum("ij,ij->i", Z, Z), kind="stable")[
            : min(_MOST_PROBES, len(Z) // 4 + 1)
        ]
        probes = space.preparation.to_columns(orthonormal(Z[outermost, :, None]))
        self._views = np.concatenate([pursuit.bases_, probes])[:, 0]
        self._X, self.n_features_in_, self.notices_ = X, X.shape[1], list(space.notices)
        n, r = Z.shape
        if n < _ROWS_PER_DIMENSION * r and not self.notices_:
            self.notices_.append(
                f"{n:,} rows are few for {r} dimensions: ordinary rows can look remote, and outliers "
                f"can hide. Consider max_dimension={max(1, n // 10)}."
            )
        self._calibrate()
        self._judge()
        return self

    def with_rule(self, **rule: float | Statistic) -> "PursuitOutliers":
        """A fitted copy with another k, min_share, location or spread. It needs no new search."""
        check_is_fitted(self)
        if not rule.keys() <= set(_RULE):
            raise ValueError(f"Only {', '.join(_RULE)} can change without a new search. Call fit.")
        other: PursuitOutliers = copy.copy(self)
        other.set_params(**rule)
        other._check_rule()
        if (other.location, other.spread) != (self.location, self.spread):
            other._calibrate()
        other._judge()
        return other

    def _check_rule(self) -> None:
        if not self.k > 0 or not 0 <= self.min_share <= 1:
            raise ValueError(
                f"k={self.k} and min_share={self.min_share}: choose k > 0 and a share from 0 to 1."
            )

    def _calibrate(self) -> None:
        X, rules = self._X, []
        for views in blocks(len(self._views), len(X), cells=20_000_000):
            for y in project(X, self.pursuit_.mean_, self._views[views]).T.copy():
                spread = _statistic("spread", self.spread, y)
                if spread <= 1e-6:
                    # Most rows tie in this view, whose variance is 1. The mean deviation stands in.
                    spread = 1.2533 * np.abs(y - np.median(y)).mean()
                rules.append((_statistic("location", self.location, y), spread))
        self._locations, self._spreads = np.array(rules).T
        self._distances, self.outlyingness_ = self._measure(X)

    def _signed_distances(self, X: Floats) -> Iterator[tuple[slice, Floats]]:
        for block in blocks(len(X), max(len(self._views), X.shape[1])):
            # A new row with a fill value would get no number at all, and so pass for an inlier.
            centred = self.pursuit_.space_.within_reach(X[block]) - self.pursuit_.mean_
            yield block, (centred @ self._views.T - self._locations) / self._spreads

    def _measure(self, X: Floats) -> tuple[NDArray[np.float32], Floats]:
        n_runs = len(self.pursuit_.bases_)
        in_runs, largest = np.empty((len(X), n_runs), dtype=np.float32), np.empty(len(X))
        for block, signed in self._signed_distances(X):
            distances = np.abs(signed)
            in_runs[block], largest[block] = distances[:, :n_runs], distances.max(axis=1)
        return in_runs, largest

    def _scores(self, counts: Integers, outlyingness: Floats) -> Floats:
        needed = max(1, np.ceil(self.min_share * len(self.pursuit_.bases_) - 1e-9))
        return -(outlyingness / (outlyingness + self.k) + (counts >= needed))

    def _judge(self) -> None:
        self.flags_ = self._distances >= self.k
        self.counts_ = np.count_nonzero(self.flags_, axis=1)
        scores, self.offset_ = self._scores(self.counts_, self.outlyingness_), -1.0
        self.ranking_ = np.argsort(scores, kind="stable")
        self._n_outliers = int(np.count_nonzero(scores < self.offset_))

    @property
    def n_outliers_(self) -> int:
        """How many of the fitted rows are outliers. They come first in `ranking_`."""
        return self._n_outliers

    def score_samples(self, X: ArrayLike) -> Floats:
        """Lower is more abnormal. From 0 to −1 by outlyingness, and 1 less for an outlier."""
        rows = self.check_rows(X)
        distances, largest = self._measure(rows)
        return self._scores(np.count_nonzero(distances >= self.k, axis=1), largest)

    def decision_function(self, X: ArrayLike) -> Floats:
        """Negative for an outlier."""
        return self.score_samples(X) - self.offset_

    def predict(self, X: ArrayLike) -> Integers:
        """−1 for an outlier, and 1 for any other row."""
        return np.where(self.decision_function(X) < 0, -1, 1)

    def best_view(self, row: int) -> Floats:
        """The 1 × p view in which a row of the fitted X stands out most, on its positive side."""
        check_is_fitted(self)
        signed = next(self._signed_distances(self._X[[row]]))[1][0]
        best = np.abs(signed).argmax()
        return self._views[[best]] * (np.sign(signed[best]) or 1) / self._spreads[best]

    def best_plane(self, row: int) -> Floats:
        """A 2 × p view: `best_view`, and the best run that shows something else, if there is room."""
        space, first = self.pursuit_.space_, self.best_view(row)
        if space.dimension == 1:
            return first
        axis, runs = space.from_columns(first), self.pursuit_.axes_
        others = runs - axis @ (axis.T @ runs)
        distinct = np.linalg.norm(others, axis=(1, 2)) > 0.7
        second = orthonormal(others[distinct][0]) if distinct.any() else completed(axis, 2)[:, 1:]
        return np.vstack([first, space.to_columns(second)])

    def explain(self, row: int) -> pd.DataFrame:
        """Why a row of the fitted X stands out: a line for each column, the weightiest first.

        `typical` is the column's median and `deviations` the row's distance from it in standard
        deviations. `contribution` sums to the row's distance from the typical row in its best view.
        """
        sample = self._X[spread_evenly(len(self._X), 20_000)]
        values, typical = self._X[row], np.median(sample, axis=0)
        table = pd.DataFrame(
            {
                "value": values,
                "typical": typical,
                "deviations": (values - typical) / self.pursuit_.space_.unit,
                "contribution": self.best_view(row)[0] * (values - typical),
            },
            index=getattr(self, "feature_names_in_", None),
        )
        return table.sort_values("contribution", ascending=False, kind="stable")
