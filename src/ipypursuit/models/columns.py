"""Taking new rows by their columns' names."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted, validate_data

from ipypursuit.data.known_columns import KnownColumns
from ipypursuit.runtime.arrays import Floats


class TakesRows:
    """For estimators. One that a panel fitted takes both `data.X` and a table in any order."""

    _known_columns: KnownColumns | None = None

    def name_columns(self, known: KnownColumns | None) -> Self:
        """Say which columns the fitted array had, so that tables can be taken by name."""
        if known is not None:
            self._known_columns, self.feature_names_in_ = known, known.feature_names
        return self

    def copy_column_names(self, fitted: "TakesRows") -> None:
        """Take over what another model knows of the columns."""
        for name in ("_known_columns", "feature_names_in_"):
            if name in vars(fitted):
                setattr(self, name, getattr(fitted, name))

    def check_rows(self, X: ArrayLike) -> Floats:
        """New rows as a float64 array with the fitted columns, in their order."""
        check_is_fitted(self)
        known = self._known_columns
        # A later fit replaces or deletes scikit-learn's names, and ours then no longer apply.
        if known is not None and known.feature_names is getattr(self, "feature_names_in_", None):
            return known.read(X)
        return validate_data(self, X, dtype=np.float64, order="C", reset=False)
