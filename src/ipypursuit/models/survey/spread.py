"""The view that claims nothing: plain PCA."""

import numpy as np

from ipypursuit.models.survey.components import principal_axes
from ipypursuit.models.survey.view import SurveyView
from ipypursuit.runtime.arrays import Floats
from ipypursuit.runtime.magnitudes import require_range


def spread_view(X: Floats) -> SurveyView:
    require_range(X)
    if not (X.min(axis=0) < X.max(axis=0)).any():
        return SurveyView(
            "spread", False, 1.0, "All rows are the same.", np.eye(2, X.shape[1]), X[0].copy()
        )
    mean, axes, shares = principal_axes(X, 2)
    components = np.pad(axes.T, ((0, 2 - len(shares)), (0, 0)))
    which = (
        "first two principal components hold"
        if len(shares) > 1
        else "only principal component holds"
    )
    summary = f"The {which} {shares.sum():.0%} of the variance."
    return SurveyView("spread", False, 1.0, summary, components, mean)
