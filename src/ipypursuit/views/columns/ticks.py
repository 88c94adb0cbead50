"""A few round values for an axis, with short texts."""

import math

import numpy as np
import pandas as pd

_DATE_STEPS = (
    *((f"{years}YS", years * 365 * 86400, "%Y") for years in (100, 50, 20, 10, 5, 2, 1)),
    *((f"{months}MS", months * 30 * 86400, "%Y-%m") for months in (6, 3, 1)),
    *((f"{days}D", days * 86400, "%m-%d") for days in (14, 7, 2, 1)),
    *((f"{hours}h", hours * 3600, "%H:%M") for hours in (12, 6, 3, 1)),
    *((f"{minutes}min", minutes * 60, "%H:%M") for minutes in (30, 10, 5, 1)),
    *((f"{seconds}s", seconds, "%H:%M:%S") for seconds in (30, 10, 5, 1)),
)


def round_numbers(low: float, high: float, are_whole: bool = False) -> list[tuple[float, str]]:
    rough = high / 6 - low / 6
    if not rough > 1e-14 * max(abs(low), abs(high), 1e-290):
        return [(low / 2 + high / 2, f"{low / 2 + high / 2:.6g}")]
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(lead * power for lead in (1, 2, 5, 10) if lead * power >= 0.82 * rough)
    step = max(step, 1.0) if are_whole else step
    values = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [(value, _brief(value, step)) for value in values]


def round_powers(knee: float, high: float) -> list[tuple[float, str]]:
    """For an axis that is linear near 0 and logarithmic past the knee, the best first."""
    powers = range(math.floor(math.log10(high)), math.floor(math.log10(knee)) - 1, -1)
    values = [float(f"{lead}e{power}") for lead in (1, 3) for power in powers]
    return [(0.0, "0"), *((value, _brief(value, value / 3)) for value in values if value <= high)]


def round_dates(low: float, high: float) -> list[tuple[float, str]]:
    """`low` and `high` are seconds since 1970."""
    fitting = (step for step in _DATE_STEPS if step[1] <= (high - low) / 2.5)
    step, _, form = next(fitting, _DATE_STEPS[-1])
    first, last = (pd.Timestamp(np.datetime64(round(end), "s")) for end in (low, high))
    is_by_calendar = step.endswith("S")
    start = first.normalize() if is_by_calendar else first.ceil(step)
    if high - low < 2 or not first.year >= 1700 <= last.year <= 2200:
        return [(end, str(np.datetime64(round(end), "s"))[:10]) for end in (low, high)]
    return [
        (date.timestamp(), date.strftime(form)) for date in pd.date_range(start, last, freq=step)
    ]


def _brief(value: float, step: float) -> str:
    if value == 0:
        return "0"
    if not 1e-3 <= abs(value) < 1e12:
        digits = max(0, math.floor(math.log10(abs(value))) - math.floor(math.log10(step)))
        lead, power = f"{value:.{digits}e}".split("e")
        return f"{float(lead):.15g}e{int(power)}"
    for unit, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if step >= 3 * unit or (unit > 1e3 and step >= unit / 10 and abs(value) >= unit):
            return f"{value / unit:.12g}{suffix}"
    return f"{value:.12g}"
