"""What the models that end in a basis share."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ipypursuit.runtime.arrays import Floats, blocks
from ipypursuit.runtime.lazy import is_lazy, map_rows


def project(X: Floats, mean: Floats, basis: Floats) -> Floats:
    """(X − mean) @ basis.T, without a centred copy of X."""
    Y = np.empty((len(X), len(basis)))
    for block in blocks(*X.shape):
        Y[block] = (X[block] - mean) @ basis.T
    return Y


class LinearProjection(ClassNamePrefixFeaturesOutMixin, TransformerMixin):
    components_: Floats
    mean_: Floats

    @property
    def _n_features_out(self) -> int:
        return len(self.components_)

    def transform(self, X: ArrayLike) -> Floats:
        """(X − mean_) @ components_.T"""
        check_is_fitted(self)
        return self._project(X, self.components_)

    def _project(self, X: Any, basis: Floats) -> Floats:
        if is_lazy(X):
            return map_rows(partial(self._project, basis=basis), X, len(self.mean_), len(basis))
        return project(validate_data(self, X, dtype=np.float64, reset=False), self.mean_, basis)
