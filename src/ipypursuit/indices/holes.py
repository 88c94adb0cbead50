"""Indices of how many rows lie near the centre (Cook, Buja and Cabrera 1993)."""

from typing import Any

import numpy as np

from ipypursuit.indices.base import CLUSTER_STARTS, Evaluation, from_batch
from ipypursuit.runtime.arrays import Floats


def holes(Ys: Floats, gradient: bool) -> Evaluation:
    """(1 − mean exp(−‖y‖²/2)) / (1 − exp(−d/2))"""
    _, n, d = Ys.shape
    nearness = np.exp(-0.5 * np.einsum("mnd,mnd->mn", Ys, Ys))
    scale = 1 - np.exp(-d / 2)
    values = (1 - nearness.mean(axis=1)) / scale
    return values, Ys * (nearness / (n * scale))[..., None] if gradient else None


def central_mass(Ys: Floats, gradient: bool) -> Evaluation:
    values, slopes = holes(Ys, gradient)
    return 1 - values, None if slopes is None else -slopes


_FACTS: dict[str, Any] = {"any_dimension": True, "rotation_invariant": True, "scaling": "whiten"}
INDICES = [
    from_batch(
        "holes",
        holes,
        description="Rings and clusters: few rows in the middle.",
        screened_starts=CLUSTER_STARTS,
        **_FACTS,
    ),
    from_batch(
        "central_mass",
        central_mass,
        description="A dense middle: most rows close together, with outliers around them.",
        **_FACTS,
    ),
]
