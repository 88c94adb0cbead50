"""How far a number may have moved, and still be the same measurement."""

import numpy as np

from ipypursuit.runtime.arrays import Floats, spread_evenly

SINGLE = 2.0**-23  # float32's rounding, and that of its shortest text
_SAMPLE, _FEWEST = 200, 5


def in_single(values: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return values.astype(np.float32).astype(float)


def some_distinct(cells: Floats) -> Floats:
    distinct = np.unique(cells[np.isfinite(cells)])
    return distinct[spread_evenly(len(distinct), _SAMPLE)]


def decimal_step(values: Floats) -> float:
    """The last decimal place that these distinct values use, or 0 if they use them all."""
    steps = (10.0**-places for places in range(9))
    return next((step for step in steps if _share_round(values, step) >= 0.9), 0.0)


def tolerance(old: Floats, new: Floats) -> Floats:
    """For each old cell. `new` has some distinct values of the column as it now is."""
    size, before = np.abs(np.where(np.isfinite(old), old, 0)), some_distinct(old)
    slack = SINGLE * size
    # Neighbouring IDs are closer than float32 can tell, so whole numbers stay exact without it.
    is_single = any(np.array_equal(in_single(values), values) for values in (before, new))
    is_exact = (size == np.round(size)) & ((size < 2**24) | (not is_single))
    slack[is_exact] *= 2.0**-26
    if len(new) < _FEWEST or not len(before):
        return slack
    step = decimal_step(new)
    if step and _share_round(before, step) < 0.8:
        slack = np.maximum(slack, 0.501 * step + SINGLE * size)
    for digits in range(3, 8):
        if _share_round(new, _last_digit(new, digits)) >= 0.9:
            if _share_round(before, _last_digit(before, digits)) < 0.8 and not is_exact.all():
                slack = np.maximum(slack, (0.501 * _last_digit(size, digits) + SINGLE * size))
            break
    return slack


def _last_digit(values: Floats, digits: int) -> Floats:
    return 10.0 ** (np.floor(np.log10(np.maximum(np.abs(values), 1e-300))) - digits + 1)


def _share_round(values: Floats, step: float | Floats) -> float:
    with np.errstate(over="ignore", invalid="ignore"):
        rounded = np.round(values / step) * step
    is_round = np.abs(values - rounded) <= 1e-12 * np.abs(values)
    return float(np.mean(is_round | (in_single(rounded) == values))) if len(values) else 0.0
