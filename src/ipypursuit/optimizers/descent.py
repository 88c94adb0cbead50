"""L-BFGS without constraints.

SciPy's wakes its BLAS threads at each step, and they then spin on the cores that a search needs.
"""

from collections import deque
from collections.abc import Callable

import numpy as np

from ipypursuit.runtime.arrays import Floats

Loss = Callable[[Floats], tuple[float, Floats]]  # a vector's value and slopes

_MEMORY, _TRIES = 10, 20
_ENOUGH_GAIN, _FLAT_ENOUGH = 1e-3, 0.9  # Wolfe's conditions
_LEAST_SLOPE, _LEAST_GAIN = 1e-5, 2e-9


def descend(loss: Loss, start: Floats, steps: int) -> Floats:
    point, (value, slopes) = start, loss(start)
    memory = deque[tuple[Floats, Floats]](maxlen=_MEMORY)
    for _ in range(steps):
        if np.abs(slopes).max() <= _LEAST_SLOPE:
            break
        found = _line_search(loss, point, value, slopes, -_newton_step(slopes, memory))
        if found is None:
            break
        move, new_value, new_slopes = found
        if move @ (new_slopes - slopes) > 0:
            memory.append((move, new_slopes - slopes))
        point, gain, value, slopes = point + move, value - new_value, new_value, new_slopes
        if gain <= _LEAST_GAIN * max(abs(value), 1):
            break
    return point


def _newton_step(slopes: Floats, memory: deque[tuple[Floats, Floats]]) -> Floats:
    if not memory:
        return slopes / np.linalg.norm(slopes)
    step, weights = slopes.copy(), []
    for move, change in reversed(memory):
        weights.append(move @ step / (move @ change))
        step -= weights[-1] * change
    move, change = memory[-1]
    step *= move @ change / (change @ change)
    for (move, change), weight in zip(memory, reversed(weights), strict=True):
        step += (weight - change @ step / (move @ change)) * move
    return step


def _line_search(
    loss: Loss, point: Floats, value: float, slopes: Floats, direction: Floats
) -> tuple[Floats, float, Floats] | None:
    """A move that meets both conditions, or else the longest that gains enough."""
    promised, found = slopes @ direction, None
    too_short, length, too_long = 0.0, 1.0, np.inf
    for _ in range(_TRIES):
        new_value, new_slopes = loss(point + length * direction)
        if new_value <= value + _ENOUGH_GAIN * length * promised:
            found, too_short = (length * direction, new_value, new_slopes), length
            if new_slopes @ direction >= _FLAT_ENOUGH * promised:
                break
        else:
            too_long = length
        length = min(4 * length, (too_short + too_long) / 2)
    return found
