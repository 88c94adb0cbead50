"""The roundest number, date or duration that lies between two others."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from ipypursuit.data.contrast.cells import Scale

_LARGEST = float(np.finfo(float).max)
_UNITS = ("D", "h", "min", "s", "ms", "us")


def threshold_between(low: float, high: float, scale: Scale, dtype: Any) -> Any:
    """In the user's units: from `low` to `high`, which are counted as `scale` does."""
    if low == -np.inf:
        low = max(high - max(abs(high), 1), -_LARGEST) if high < np.inf else -1.0
    if high == np.inf:
        high = min(low + 2 * max(abs(low), 1), _LARGEST)
    # New rows spill a little into a gap, so its middle is safer than its ends.
    inner = [0.8 * low + 0.2 * high, low / 2 + high / 2, 0.2 * low + 0.8 * high]
    first, start, middle, end, last = map(scale.value, [low, *inner, high])
    if scale.kind != "f":
        times = (time for time in _times_near(middle) if time > first)
        return _roundest(times, first, start, end, last, 2)
    if last - first == 1 and last == round(last):
        return round(last)
    width = Fraction(last) - Fraction(first)
    candidates: Iterable[Any] = _numbers_near(Fraction(middle), width) if width > 0 else ()
    candidates = (x for x in candidates if first <= as_stored(x, dtype) <= last)
    found = _roundest(candidates, first, start, end, last, 4)
    return float(found) if not scale.origin and abs(found) >= 1e15 else found


def as_stored(value: Any, dtype: Any) -> Any:
    """A column of short floats is compared with a number in its own precision."""
    stored = getattr(dtype, "numpy_dtype", dtype)
    if stored not in (np.float16, np.float32):
        return value
    with np.errstate(over="ignore", under="ignore"):
        return float(stored.type(value))


def _roundest(
    candidates: Iterable[Any], first: Any, start: Any, end: Any, last: Any, patience: int
) -> Any:
    """The first from `start` to `end`, unless one nearer the ends comes `patience` places earlier."""
    fallback, waited = None, 0
    for candidate in candidates:
        if start <= candidate <= end and candidate > first:
            return candidate
        if fallback is None and first <= candidate <= last:
            fallback = candidate
        waited += fallback is not None
        if waited >= patience - (fallback in (first, last)):
            break
    return last if fallback is None else fallback


def _numbers_near(middle: Fraction, width: Fraction) -> Iterator[int | float]:
    """The nearest multiples of 1000, 500, 100, 50 and so on."""
    size = max(abs(middle), width)
    top = math.ceil(math.log10(size.numerator) - math.log10(size.denominator)) + 1
    for power in range(top, top - 25, -1):
        for step in (Fraction(10) ** power, Fraction(10) ** power / 2):
            if abs(number := round(middle / step) * step) <= _LARGEST:
                yield int(number) if number.denominator == 1 else float(number)


def _times_near(middle: Any) -> Iterator[Any]:
    """The nearest new year, first of a month, midnight and so on, by the local clock."""
    if isinstance(middle, pd.Timedelta):
        yield from (middle.round(unit) for unit in ("100D", "10D", *_UNITS) if _fits(unit, middle))
        return
    clock = middle.tz_localize(None)
    year, month = divmod(12 * clock.year + clock.month - 1 + (clock.day > 15), 12)
    starts = [(clock.year + (clock.month > 6), 1), (year, month + 1)]
    moments = [pd.Timestamp(*start, 1) for start in starts if 1 <= start[0] <= 9999]
    for moment in moments + [clock.round(unit) for unit in _UNITS if _fits(unit, clock)]:
        local = moment.tz_localize(middle.tz, ambiguous="NaT", nonexistent="NaT")
        if local is not pd.NaT:
            yield local


def _fits(unit: str, time: Any) -> bool:
    return unit not in {"s": ("ms", "us"), "ms": ("us",)}.get(time.unit, ())
