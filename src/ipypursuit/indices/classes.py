"""Indices of how well known classes separate (Lee, Cook, Klinke and Lumley 2005; Lee and Cook 2010)."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from ipypursuit.indices.base import Evaluation, from_batch
from ipypursuit.runtime.arrays import Floats, Integers

# An axis with no spread of its own would make both determinants 0; with this it drops out.
_RIDGE = 1e-12


def pda(Ys: Floats, gradient: bool, *, classes: Integers, penalty: float = 0.2) -> Evaluation:
    """1 − det(W)/det(W + B), where W becomes (1 − λ)W + λnI and B becomes (1 − λ)B."""
    if not 0 <= penalty < 1:
        raise ValueError(f"penalty={penalty} cannot work. Choose from 0 to just under 1.")
    m, n, d = Ys.shape
    total = Ys.transpose(0, 2, 1) - Ys[:, 0, :, None]
    total -= total.mean(axis=2, keepdims=True)
    averaging = csr_array((1 / np.bincount(classes)[classes], classes, np.arange(n + 1)))
    within = total - (total.reshape(-1, n) @ averaging)[:, classes].reshape(m, d, n)
    W, T = ((1 - penalty) * part @ part.transpose(0, 2, 1) for part in (within, total))
    sizes = np.einsum("mii->mi", T)
    ridge = (penalty * n + _RIDGE * sizes + (sizes == 0))[..., None] * np.eye(d)
    W, T = W + ridge, T + ridge
    ratios = np.exp(np.linalg.slogdet(W)[1] - np.linalg.slogdet(T)[1])
    if not gradient:
        return 1 - ratios, None
    slopes = np.linalg.inv(T) @ total - np.linalg.inv(W) @ within
    return 1 - ratios, (2 * (1 - penalty) * ratios[:, None, None] * slopes).transpose(0, 2, 1)


def lda(Ys: Floats, gradient: bool, *, classes: Integers) -> Evaluation:
    return pda(Ys, gradient, classes=classes, penalty=0)


_FACTS: dict[str, Any] = {"any_dimension": True, "rotation_invariant": True, "needs_classes": True}
INDICES = [
    from_batch("lda", lda, description="Known classes: their means far apart.", **_FACTS),
    from_batch(
        "pda", pda, description="Classes in wide tables: for when columns outnumber rows.", **_FACTS
    ),
]
