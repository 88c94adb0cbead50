"""The plane that keeps given neighbours near, and other rows apart.

The loss is that of t-SNE (van der Maaten and Hinton 2008), over linear maps alone.
"""

import numpy as np

from ipypursuit.optimizers.descent import descend
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.runtime.jit import vector_kernel

_RIDGE, _STEPS, _START_SPREAD = 1e-3, 25, 3.0


@vector_kernel
def divergence(Y: Floats, near: Integers, far: Integers) -> tuple[float, Floats]:
    """mean log(1 + d²) of near pairs + log mean 1 / (1 + d²) of far ones, and its slopes by Y."""
    pull, push = np.zeros_like(Y), np.zeros_like(Y)
    tension = closeness = 0.0
    for i in range(len(Y)):
        product = 1.0
        for j in near[i]:
            x, y = Y[i, 0] - Y[j, 0], Y[i, 1] - Y[j, 1]
            q = 1 + x * x + y * y
            product *= q
            pull[i, 0] += x / q
            pull[i, 1] += y / q
            pull[j, 0] -= x / q
            pull[j, 1] -= y / q
        tension += np.log(product)
        for j in far[i]:
            x, y = Y[i, 0] - Y[j, 0], Y[i, 1] - Y[j, 1]
            q = 1 / (1 + x * x + y * y)
            closeness += q
            push[i, 0] += x * q * q
            push[i, 1] += y * q * q
            push[j, 0] -= x * q * q
            push[j, 1] -= y * q * q
    value = tension / near.size + np.log(closeness / far.size)
    return value, pull * (2 / near.size) - push * (2 / closeness)


def any_rows(n: int, count: int, rng: np.random.Generator) -> Integers:
    """For each row, some others."""
    return (np.arange(n)[:, None] + rng.integers(1, n, (n, count))) % n


def neighbour_plane(Z: Floats, near: Integers, far: Integers, start: Floats) -> Floats:
    """r × 2, from `start`. A ridge keeps the faint components from fitting chance."""
    spreads = Z.std(axis=0)[:, None] + 1e-12
    unit, ridge = Z / spreads.T, _RIDGE * (spreads**2).mean() / spreads**2
    near, far = np.ascontiguousarray(near), np.ascontiguousarray(far)

    def loss(flat: Floats) -> tuple[float, Floats]:
        plane = flat.reshape(-1, 2)
        value, slopes = divergence(unit @ plane, near, far)
        return value + (ridge * plane**2).sum(), (unit.T @ slopes + 2 * ridge * plane).ravel()

    first = start * spreads * _START_SPREAD / ((Z @ start).std(axis=0) + 1e-100)
    return descend(loss, first.ravel(), _STEPS).reshape(-1, 2) / spreads
