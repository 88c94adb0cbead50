"""How high a line of guided projections runs among the others."""

import numpy as np

from ipypursuit.runtime.arrays import Floats, spread_evenly


def relative_heights(lines: Floats) -> Floats:
    """Each step divided by its median, so that the few steps with huge distances do not rule."""
    typical = np.median(lines[spread_evenly(len(lines), 5000)], axis=0)
    return lines / np.where(typical > 0, typical, np.inf)


def remoteness(lines: Floats) -> Floats:
    """For each row, how many times higher than the typical line it runs at a typical step."""
    return np.median(relative_heights(lines), axis=1)
