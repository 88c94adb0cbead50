"""Outliers ranked by several measures at once, and reviewed in an order that learns."""

import copy
from functools import cached_property
from typing import Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, OutlierMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ipypursuit.models.columns import TakesRows
from ipypursuit.models.outliers.ranking.twins import first_twins
from ipypursuit.models.outliers.reasons import Reasons
from ipypursuit.runtime.arrays import Floats, Integers, Seed


class OutlierRanking(TakesRows, OutlierMixin, BaseEstimator):
    """Rank rows by how suspect they are."""

    def __init__(self, random_state: Seed = 0, *, cut: float | Literal["auto"] = "auto") -> None:
        self.random_state = random_state
        self.cut = cut

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=2, copy=True)
        return self.fit_checked(values)

    def fit_checked(self, X: Floats) -> Self:
        vars(self).pop("reasons", None)
        self._X, self.n_features_in_, self._first = X, X.shape[1], first_twins(X)
        self.notices_: list[str] = []
        self._centre, self._unit = np.median(X, axis=0), X.std(axis=0) + 1e-300
        self.scores_ = self._score(X)
        self.ranking_ = np.argsort(-self.scores_, kind="stable")
        self._flag()
        return self

    def _score(self, X: Floats) -> Floats:
        return np.sqrt((((X - self._centre) / self._unit) ** 2).mean(axis=1))

    def _flag(self) -> None:
        self.cut_ = 2.0 if self.cut == "auto" else float(self.cut)
        self.offset_ = -self.cut_
        self.n_outliers_ = int(np.count_nonzero(self.scores_ > self.cut_))

    def with_cut(self, cut: float | Literal["auto"]) -> Self:
        check_is_fitted(self)
        other = copy.copy(self)
        other.cut = cut
        other._flag()
        return other

    def score_samples(self, X: ArrayLike) -> Floats:
        return -self._score(self.check_rows(X))

    def decision_function(self, X: ArrayLike) -> Floats:
        return self.score_samples(X) - self.offset_

    def predict(self, X: ArrayLike) -> Integers:
        return np.where(self.decision_function(X) < 0, -1, 1)

    def queue(self, accepted: ArrayLike = (), rejected: ArrayLike = ()) -> Integers:
        judged = np.zeros(len(self._X), bool)
        for rows in map(np.asarray, (accepted, rejected)):
            judged[rows if rows.size else []] = True
        rest = self.ranking_[~judged[self.ranking_]]
        late = (self._first[rest] != rest) | np.isin(rest, self._first[judged])
        return np.concatenate([rest[~late], rest[late]])

    def twins(self, row: int) -> Integers:
        return np.flatnonzero(self._first == self._first[row])

    def look_alikes(self, row: int, accepted: ArrayLike = (), rejected: ArrayLike = ()) -> Integers:
        rest = self.queue(accepted, rejected)
        return rest[(self._first[rest] == self._first[row]) & (rest != row)]

    @cached_property
    def reasons(self) -> Reasons:
        return Reasons(self._X, self.ranking_)

    def explain(self, row: int) -> pd.DataFrame:
        table = self.reasons.explain(row)
        names = getattr(self, "feature_names_in_", None)
        return table if names is None else table.set_axis(names[table.index])

    def kind(self, row: int) -> str:
        return self.reasons.kind(row)

    def best_plane(self, row: int) -> Floats:
        return self.reasons.plane(row)
