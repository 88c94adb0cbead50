"""A normal mixture in a plane. With few rows it sees valleys that a kernel density smooths away."""

import numpy as np

from ipypursuit.runtime.arrays import Floats
from ipypursuit.runtime.jit import kernel

_COUNTS, _ROUNDS = (1, 2, 3, 4, 5, 6, 8, 10), 25
_LEAST_CAUTION = 200  # BIC is too ready to split fewer rows than this
# Each part is given these imagined rows, so that none collapses on a line or a point.
_PRIOR_ROWS, _PRIOR_VARIANCE = 2.0, 0.03


@kernel
def densities(parts: Floats, Y: Floats) -> Floats:
    """Rows × parts. A part is its weight, its mean, and the xx, xy and yy of its covariance."""
    found = np.empty((len(Y), len(parts)))
    for k in range(len(parts)):
        weight, mx, my, xx, xy, yy = parts[k]
        determinant = xx * yy - xy * xy
        top = weight / (2 * np.pi * np.sqrt(determinant))
        for i in range(len(Y)):
            x, y = Y[i, 0] - mx, Y[i, 1] - my
            found[i, k] = top * np.exp(
                -min((yy * x * x - 2 * xy * x * y + xx * y * y) / (2 * determinant), 300.0)
            )
    return found


def _parts(shares: Floats, moments: Floats) -> Floats:
    sums = shares.T @ moments + 1e-12
    sizes, means = sums[:, 0], sums[:, 1:3] / sums[:, :1]
    scatter = sums[:, 3:] - sums[:, [1, 1, 2]] * means[:, [0, 1, 1]]
    spread = (scatter + _PRIOR_ROWS * _PRIOR_VARIANCE * np.array([1, 0, 1])) / (
        sizes[:, None] + _PRIOR_ROWS
    )
    return np.column_stack([sizes / len(shares), means, spread])


def best_mixture(Y: Floats) -> Floats:
    """The parts with the least BIC. Each count starts from the last, by splitting its widest part."""
    Y, (x, y), n = np.ascontiguousarray(Y), Y.T, len(Y)
    moments = np.column_stack([np.ones(n), x, y, x * x, x * y, y * y])
    shares, found = np.ones((n, 1)), list[tuple[float, Floats]]()
    for count in _COUNTS:
        while shares.shape[1] < count:
            parts = _parts(shares, moments)
            k = (parts[:, 0] * (parts[:, 3] + parts[:, 5])).argmax()
            longest = np.linalg.eigh(parts[k, [3, 4, 4, 5]].reshape(2, 2))[1][:, 1]
            half = shares[:, k] * ((Y - parts[k, 1:3]) @ longest > 0)
            shares = np.column_stack([shares, half])
            shares[:, k] -= half
        for _ in range(_ROUNDS if count > 1 else 1):
            heights = densities(parts := _parts(shares, moments), Y)
            total = heights.sum(axis=1, keepdims=True)
            shares = heights / total
        found.append(
            (6 * count * np.log(max(n, _LEAST_CAUTION)) - 2 * float(np.log(total).sum()), parts)
        )
        if len(found) > 2 and min(one[0] for one in found[-2:]) > min(one[0] for one in found):
            break
    return min(found, key=lambda one: one[0])[1]
