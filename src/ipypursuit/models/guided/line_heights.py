"""How high a line of guided projections runs among the others."""

import numpy as np

from ipypursuit.runtime.arrays import Floats, spread_evenly


def relative_heights(lines: Floats) -> Floats:
    """Each step divided by its median, so that the few steps with huge distances do not rule."""
    typical = np.median(lines[spread_evenly(len(lines), 5000)], axis=0)
    return lines / np.where(typical > 0, typical, np.inf)


def remoteness(lines: Floats) -> Floats:
    """For each row, how many times higher than the typical line it runs in its top quarter of steps.

    A median would miss a group of outliers, whose lines run low while the window is among them.
    """
    return np.quantile(relative_heights(lines), 0.75, axis=1)
