"""How often rows drawn at random would differ as much, as logarithms of upper bounds.

These only decide what is worth showing. Rows that were chosen by looking have no p-value.
"""

import numpy as np
from numpy.typing import ArrayLike

from ipypursuit.runtime.arrays import Floats

LEAST_STRENGTH = 0.1
# The bounds are loose, so fewer random selections than this have a finding.
_FALSE_ALARMS = 0.025
_SMALL_FACTORIALS = np.log(np.maximum(np.arange(16), 1)).cumsum()


def rare_enough(n_columns: int) -> float:
    return float(np.log(_FALSE_ALARMS / max(n_columns, 1)))


def _log_factorial(n: ArrayLike) -> Floats:
    """By Stirling's series, from where it is good to six places."""
    x = np.maximum(n, 1.0)
    series = x * np.log(x) - x + np.log(2 * np.pi * x) / 2 + 1 / (12 * x)
    return np.where(x < 16, _SMALL_FACTORIALS[np.minimum(x, 15).astype(np.intp)], series)


def log_choose(n: ArrayLike, k: ArrayLike) -> Floats:
    return _log_factorial(n) - _log_factorial(k) - _log_factorial(np.subtract(n, k))


def of_counts(hits: ArrayLike, n: ArrayLike, other_hits: ArrayLike, n_others: ArrayLike) -> Floats:
    """That `hits` or more of all the hits fall among the n rows: a hypergeometric tail."""
    a, c = np.asarray(hits, float), np.asarray(other_hits, float)
    b, d = np.subtract(n, a), np.subtract(n_others, c)
    first = log_choose(a + b, a) + log_choose(c + d, c) - log_choose(a + b + c + d, a + c)
    # The terms fall ever faster, so a geometric series bounds their sum.
    ratio = b * c / ((a + 1) * (d + 1))
    return np.where(ratio < 1, np.minimum(first - np.log(np.maximum(1 - ratio, 1e-300)), 0), 0)


def of_shift(shift: Floats, m: Floats, n: Floats) -> Floats:
    """Mann and Whitney's, both ways. Ties would lower the variance, but can lengthen the tail."""
    squared = np.maximum(shift**2 * 3 * m * n / (m + n + 1), 1)
    return -squared / 2 - np.log(np.pi * squared / 2) / 2


def of_interval(difference: Floats, m: Floats, n: Floats) -> Floats:
    """Kuiper's: that the sides' shares in some interval differ by so much."""
    squared = np.maximum(difference**2 * m * n / (m + n), 1)
    return np.log(8 * squared - 2) - 2 * squared


def of_gap(gap: Floats, m: Floats, n: Floats) -> Floats:
    """That m rows lie beyond n others by `gap` times their range, if tails fall exponentially."""
    gap = np.minimum(gap, 1000).round(2)
    # The product of i / (i + gap) for i < n, by the integral of its logarithm.
    low, high = 0.5, np.maximum(n, 1) - 0.5
    ends = [x * np.log(x) - (x + gap) * np.log(x + gap) for x in (low, high)]
    return np.log(2) - log_choose(m + n, m) + ends[1] - ends[0]
