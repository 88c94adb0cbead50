"""The order of the views that hold. The weights were chosen on the tables that `benchmarks` says."""

from collections.abc import Iterator

import numpy as np

from ipypursuit.geometry.density import line_gains
from ipypursuit.models.survey.plane import Plane
from ipypursuit.models.survey.portfolio import FIRST, is_by_neighbours, is_by_shape
from ipypursuit.runtime.arrays import Floats

_LOSS, _GAIN, _MOST_GAIN, _GROUPS, _LIKENESS = 0.5, 0.3, 2.0, 0.3, 1.5
# Planes that keep neighbours show known groups best, more often than their scores tell.
_BY_NEIGHBOURS, _FIRST = 0.35, 0.1
_SAME_VIEW, _MUCH_THE_SAME, _SAME_AXIS = 0.95, 0.6, 0.9


def _merit(name: str, plane: Plane, loss: float) -> float:
    shares = np.bincount(plane.modes.basin_of(plane.Y) + 1)[1:] / len(plane.Y)
    groups = -float((shares * np.log(shares + 1e-12)).sum())
    prior = _BY_NEIGHBOURS * is_by_neighbours(name) + _FIRST * (name == FIRST)
    return prior - _LOSS * loss + _GAIN * min(plane.fit.gain, _MOST_GAIN) + _GROUPS * groups


def ranked(
    planes: dict[str, Plane], losses: dict[str, float], shown: list[Floats]
) -> Iterator[str]:
    """Each is the best that is left, less its likeness to those before it and to those `shown`."""
    own = {name: _merit(name, plane, losses[name]) for name, plane in planes.items()}
    merits, shown = dict(own), list(shown)
    for name in filter(is_by_shape, planes):
        sharp = planes[name]
        for other, blurred in planes.items():
            is_sharper = sharp.fit.gain > 1.1 * blurred.fit.gain + 0.05
            if (
                is_sharper
                and sharp.likeness(blurred.Y) > _MUCH_THE_SAME
                and losses[name] < losses[other] + 0.15
            ):
                merits[name] = max(merits[name], own[other] + 0.01 * sharp.fit.gain)
    while merits:
        likeness = {name: max(map(planes[name].likeness, shown), default=0) for name in merits}
        name = max(merits, key=lambda name: merits[name] - _LIKENESS * likeness[name])
        del merits[name]
        if likeness[name] < _SAME_VIEW and _adds_to(planes[name], shown):
            shown.append(planes[name].Y)
            yield name


def _adds_to(plane: Plane, shown: list[Floats]) -> bool:
    """False for a known axis against plain noise."""
    is_known = any(plane.shares_its_axis_with(Y) >= _SAME_AXIS for Y in shown)
    return not is_known or plane.fit.gain > line_gains(plane.Y)[0] + 0.02
