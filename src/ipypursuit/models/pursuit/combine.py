"""One view from the runs of many searches (Liski, Nordhausen, Oja and Ruiz-Gazen 2016)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from ipypursuit.geometry.scaling import Preparation
from ipypursuit.models.linear import project_rows
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.runtime.arrays import Floats

RULES = ("inverse", "sq_inverse", "cumulative")


@dataclass(frozen=True)
class Combination:
    """`eigenvalues_` are those of the runs' mean projector, and sum to 1."""

    n_components_: int
    components_: Floats  # n_components_ × p, in the user's columns
    eigenvalues_: Floats
    mean_: Floats
    _source: ProjectionPursuit

    def transform(self, X: ArrayLike) -> Floats:
        return project_rows(self._source, self.components_, X)

    def __repr__(self) -> str:
        return f"Combination(n_components_={self.n_components_})"


def in_one_space(pursuits: Sequence[ProjectionPursuit]) -> tuple[Preparation, list[Floats]]:
    """Every pursuit's bases in the space of the one that kept the most dimensions.

    Between equals a whitened space wins, since only there is an angle a correlation.
    """
    common = max((p.space_ for p in pursuits), key=lambda p: (p.dimension, p.scaling == "whiten"))
    axes = []
    for pursuit in pursuits:
        own = pursuit.space_
        if own.mean.shape != common.mean.shape or not np.allclose(
            own.mean, common.mean, rtol=1e-9, atol=1e-12
        ):
            raise ValueError(
                "These searches were run on different tables. Fit them all on the same X."
            )
        axes.append(
            pursuit.axes_
            if own is common
            else np.array([common.from_columns(b) for b in pursuit.bases_])
        )
    return common, axes


def combine(pursuits: object, *, method: str = "inverse", threshold: float = 0.85) -> Combination:
    """Average the projectors of all runs of one or more fitted searches, and keep the leading axes.

    With cₖ the running sum of the eigenvalues, "inverse" minimises (1 − 2cₖ)/(2k), "sq_inverse"
    maximises cₖ/√k, and "cumulative" takes the first k with cₖ ≥ `threshold`.
    """
    given = list(pursuits) if isinstance(pursuits, list | tuple) else [pursuits]
    fitted: list[Any] = [getattr(model, "pursuit_", model) for model in given]
    if not fitted or not all(isinstance(model, ProjectionPursuit) for model in fitted):
        raise TypeError("combine takes a fitted ProjectionPursuit, or a list of them.")
    if method not in RULES or not 0 < threshold <= 1:
        raise ValueError(f"Choose a method among {', '.join(RULES)}, and 0 < threshold ≤ 1.")
    for model in fitted:
        check_is_fitted(model)
    common, axes = in_one_space(fitted)
    columns = np.hstack([basis / np.sqrt(basis.shape[1]) for runs in axes for basis in runs])
    vectors, singular, _ = np.linalg.svd(columns, full_matrices=False)
    values = singular**2 / (singular @ singular)
    sums, counts = values.cumsum(), np.arange(1, len(values) + 1)
    merits = {
        "inverse": (2 * sums - 1) / (2 * counts),
        "sq_inverse": sums / np.sqrt(counts),
        "cumulative": sums >= threshold - 1e-12,
    }
    k = int(merits[method].argmax()) + 1
    return Combination(
        k, common.to_columns(common.signs(vectors[:, :k])), values, common.mean, fitted[0]
    )
