"""Distance correlation of the two axes, by the unbiased estimator (Székely and Rizzo 2014).

Each of its sums is homogeneous in x, so it equals x · its gradient: one piece of code gives both.
"""

import numpy as np

from ipypursuit.indices.base import from_single
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.runtime.jit import kernel
from ipypursuit.runtime.products import dot


@kernel
def _row_sums(x: Floats, order: Integers, ranks: Integers, sums: Floats) -> None:
    """Σⱼ |xᵢ − xⱼ| of centred x."""
    before = 0.0
    for rank, i in enumerate(order):
        ranks[i] = rank
        sums[i] = (2 * rank - len(x)) * x[i] - 2 * before
        before += x[i]


@kernel
def _signed_sums(
    x_order: Integers, y: Floats, y_ranks: Integers, y_sums: Floats, out: Floats
) -> None:
    """Σⱼ sign(xᵢ − xⱼ) |yᵢ − yⱼ|, with a Fenwick tree of the y seen so far."""
    tree, seen_total = np.zeros((len(y) + 1, 2)), 0.0
    for seen, i in enumerate(x_order):
        count = total = 0.0
        node = y_ranks[i]
        while node > 0:
            count += tree[node, 0]
            total += tree[node, 1]
            node &= node - 1
        out[i] = 2 * ((2 * count - seen) * y[i] + seen_total - 2 * total) - y_sums[i]
        seen_total += y[i]
        node = y_ranks[i] + 1
        while node <= len(y):
            tree[node, 0] += 1
            tree[node, 1] += y[i]
            node += node & -node


@kernel
def _covariance(x: Floats, order: Integers, y_sums: Floats, signed: Floats) -> float:
    """dCov(x, y). `signed` comes from `_signed_sums`, and leaves as the gradient by x."""
    n, total = float(len(x)), 0.0
    for value in y_sums:
        total += value
    before = covariance = 0.0
    for rank, i in enumerate(order):
        balance = 2 * rank - n + 1
        crossed = y_sums[i] * (balance + 1) + 2 * before - total
        signed[i] = (
            2 * (signed[i] - (crossed - total * balance / (n - 1)) / (n - 2)) / (n * (n - 3))
        )
        covariance += x[i] * signed[i]
        before += y_sums[i]
    return covariance


def dcor(axes: Floats, gradient: bool, slopes: Floats) -> float:
    """dCov / √(dVar · dVar), and 0 where an axis has no distance variance."""
    n = axes.shape[1]
    axes = axes - axes[:, :1]
    axes -= axes.sum(axis=1, keepdims=True) / n
    orders = axes.argsort(axis=1)
    ranks, sums, own = np.empty_like(orders), np.empty_like(axes), n * axes
    variances = []
    for k in (0, 1):
        _row_sums(axes[k], orders[k], ranks[k], sums[k])
        variances.append(_covariance(axes[k], orders[k], sums[k], own[k]))
        if variances[k] <= 1e-13 * dot(axes[k], axes[k]) / n:
            return 0.0
    for k in (0, 1) if gradient else (0,):
        _signed_sums(orders[k], axes[1 - k], ranks[1 - k], sums[1 - k], slopes[k])
        covariance = _covariance(axes[k], orders[k], sums[1 - k], slopes[k])
    scale = np.sqrt(variances[0]) * np.sqrt(variances[1])
    if gradient:
        slopes -= covariance * own / np.array(variances)[:, None]
        slopes /= scale
    return covariance / scale


INDICES = [
    from_single(
        "dcor",
        dcor,
        description="Any dependence: the two axes are not independent.",
        dimensions=(2,),
        min_rows=4,
    )
]
