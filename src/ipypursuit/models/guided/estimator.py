"""Guided projections (Ortner, Filzmoser, Zaharieva, Breiteneder and Brodinova)."""

from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ipypursuit.data.extremes import naming_extremes
from ipypursuit.models.columns import TakesRows
from ipypursuit.models.guided.core import Distance, Guide, GuideOptions, require_room
from ipypursuit.models.guided.line_heights import remoteness
from ipypursuit.runtime.arrays import (
    Floats,
    Seed,
)
from ipypursuit.runtime.lazy import is_lazy, map_rows
from ipypursuit.runtime.magnitudes import GREATEST, require_range


class GuidedProjections(
    TakesRows, ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator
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

    def __init__(
        self,
        q: int = 10,
        *,
        distance: Distance = "auto",
        max_rows: int | None = 2000,
        random_state: Seed = 0,
    ) -> None:
        self.q = q
        self.distance = distance
        self.max_rows = max_rows
        self.random_state = random_state

    @classmethod
    def from_guide(cls, options: GuideOptions, guide: Guide) -> Self:
        """The estimator for a chain that was fitted without scikit-learn."""
        model = cls(**vars(options))
        return model._keep(guide)

    def _keep(self, guide: Guide) -> Self:
        self.order_, self.windows_ = guide.order, guide.windows
        self.distance_, self.sampled_ = guide.distance, guide.sampled
        self._centre, self._chain_rows = guide.centre, guide.chain_rows
        self._n_features_out, self.n_features_in_ = len(guide.windows), len(guide.centre)
        return self

    @property
    def _guide(self) -> Guide:
        return Guide(
            self.order_,
            self.windows_,
            self.distance_,
            self.sampled_,
            self._centre,
            self._chain_rows,
        )

    @property
    def _options(self) -> GuideOptions:
        return GuideOptions(self.q, self.distance, self.max_rows, self.random_state)

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        values = validate_data(self, X, dtype=np.float64, order="C")
        with naming_extremes(values, X):
            return self._keep(self._options.fit(values))

    def fit_transform(self, X: ArrayLike, y: ArrayLike | None = None) -> Floats:
        return self.combine_distances(*self.fit_distances(X))

    def fit_distances(self, X: ArrayLike) -> tuple[Floats, Floats]:
        """`fit(X).distances(X)`, without measuring twice."""
        values = validate_data(self, X, dtype=np.float64, order="C")
        with naming_extremes(values, X):
            guide, od, sd = self._options.fit_distances(values)
        self._keep(guide)
        return od, sd

    def combine_distances(self, od: Floats, sd: Floats) -> Floats:
        """The distance in use, from (rows, windows) arrays of OD and SD."""
        return self._guide.combine(od, sd)

    def transform(self, X: ArrayLike) -> Floats:
        """The (rows, windows) distances that make up the diagnostic plot."""
        return self._lines(X)

    def _lines(self, X: ArrayLike) -> Floats:
        """`transform`, without the container that scikit-learn may put around its result."""
        check_is_fitted(self)
        if is_lazy(X):
            return map_rows(self._transform, X, self.n_features_in_, len(self.windows_))
        return self._transform(X)

    def _new_rows(self, X: ArrayLike) -> Floats:
        values = self.check_rows(X)
        if max(values.max(initial=0), -values.min(initial=0)) > GREATEST:
            names = getattr(self, "feature_names_in_", None)
            rows = X.index if isinstance(X, pd.DataFrame) else None
            with naming_extremes(values, pd.DataFrame(values, rows, names)):
                require_range(values)
        return values

    def _transform(self, X: ArrayLike) -> Floats:
        values = self._new_rows(X)
        steps = np.arange(len(self.windows_))
        require_room(len(values), len(steps), copies=1)
        lines = np.empty((len(values), len(steps)))
        for where, od, sd in self._guide.tiles(values, steps):
            lines[where] = self.combine_distances(od, sd)
        return lines

    def distances(self, X: ArrayLike, *, steps: ArrayLike | None = None) -> tuple[Floats, Floats]:
        """(OD, SD), each (rows, windows), to all windows or to those in `steps`."""
        values = self._new_rows(X)
        every = np.arange(len(self.windows_))
        return self._guide.distances(
            values, every if steps is None else every[np.atleast_1d(steps)]
        )

    def remoteness(self, X: ArrayLike) -> Floats:
        """For each row of X, the upper quartile over the steps of its distance over the median row's."""
        return remoteness(self._lines(X))
