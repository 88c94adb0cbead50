"""Guided projections (Ortner, Filzmoser, Zaharieva, Breiteneder and Brodinova)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ipypursuit.models.guided_core import GuidedCore, require_room
from ipypursuit.models.line_heights import remoteness
from ipypursuit.runtime.arrays import (
    Floats,
)
from ipypursuit.runtime.lazy import is_lazy, map_rows


class GuidedProjections(
    GuidedCore, ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator
):
    """Describe each row by its distances to a window of q rows that slides through the data.

    Parameters
    ----------
    q : rows in a window; 10 to 25 is usual.
    distance : "od" (orthogonal), "sd" (score), "product", or a function of the arrays (od, sd).
        "auto" is "od", or "sd" where windows span all of the data and OD is 0.
    max_rows : with more distinct rows than this, the chain is built on a sample. None for no limit.
    random_state : seeds that sample.

    Attributes
    ----------
    order_ : positions of the rows in the chain. Of repeated rows it holds the first.
    windows_ : (windows, q) positions; window j is `order_[j : j + q]`.
    distance_ : the distance in use.
    sampled_ : whether `max_rows` cut the chain short.
    """

    @classmethod
    def _of(cls, core: GuidedCore) -> "GuidedProjections":
        model = cls()
        model.__dict__ = dict(vars(core))
        return model

    def fit(self, X: ArrayLike, y: Any = None) -> "GuidedProjections":
        self._fit(validate_data(self, X, dtype=np.float64, order="C"), keep_distances=False)
        return self

    def fit_transform(self, X: ArrayLike, y: Any = None) -> Floats:
        return self.combine_distances(*self.fit_distances(X))

    def fit_distances(self, X: ArrayLike) -> tuple[Floats, Floats]:
        """`fit(X).distances(X)`, without measuring twice."""
        return self._fit_distances(validate_data(self, X, dtype=np.float64, order="C"))

    def transform(self, X: ArrayLike) -> Floats:
        """The (rows, windows) distances that make up the diagnostic plot."""
        check_is_fitted(self)
        if is_lazy(X):
            return map_rows(self._transform, X, self.n_features_in_, len(self.windows_))
        return self._transform(X)

    def _transform(self, X: ArrayLike) -> Floats:
        values = self._new_rows(X)
        steps = np.arange(len(self.windows_))
        require_room(len(values), len(steps), copies=1)
        lines = np.empty((len(values), len(steps)))
        for where, od, sd in self._measure(values, steps):
            lines[where] = self.combine_distances(od, sd)
        return lines

    def distances(self, X: ArrayLike, *, steps: ArrayLike | None = None) -> tuple[Floats, Floats]:
        """(OD, SD), each (rows, windows), to all windows or to those in `steps`."""
        values = self._new_rows(X)
        every = np.arange(len(self.windows_))
        return self._distances(values, every if steps is None else every[np.atleast_1d(steps)])

    def remoteness(self, X: ArrayLike) -> Floats:
        """For each row of X, the upper quartile over the steps of its distance over the median row's."""
        return remoteness(self.transform(X))

    def _new_rows(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        return validate_data(self, X, dtype=np.float64, order="C", reset=False)
