"""Groups in a whitened plane: peaks of its density, with a clear valley between them."""

from dataclasses import dataclass

import numpy as np

from ipypursuit.geometry import density
from ipypursuit.models.survey.mixture import best_mixture, densities
from ipypursuit.runtime.arrays import Booleans, Floats, Integers
from ipypursuit.runtime.jit import kernel

NONE = -1

_DEEPEST_PASS = 0.65  # as a share of the lower peak
# A pass that is denser than the top of a normal cloud is the thin stretch of a curve.
_DEEPEST_DENSE_PASS = 0.2
_SMOOTHINGS = (1.0, 1.7)
_SURE_SHARE, _FEWEST_ROWS, _MOST_FOR_A_MIXTURE = 0.8, 6, 800
_FAR = 3.5


@dataclass(frozen=True)
class Modes:
    """The groups of the rows `Y`, as parts of a grid."""

    basins: Integers  # for each node its group, from 0
    count: int
    Y: Floats
    widths: density.Widths

    def basin_of(self, Y: Floats) -> Integers:
        return self.basins.ravel()[density.cells_of(Y, len(self.basins))]

    def labels(self, Y: Floats) -> Integers:
        """As `basin_of`, with NONE where that is unsure."""
        basins, own = self.basins, self.basin_of(self.Y)
        if self.count < 2:
            return self.basin_of(Y)
        groups = [self.Y[own == k] for k in range(self.count)]
        parts = np.array([density.smoothed(density.binned(one), self.widths) for one in groups])
        mine = np.take_along_axis(parts, basins.clip(0)[None], axis=0)[0]
        is_sure = (mine >= _SURE_SHARE * parts.sum(axis=0)) & (mine > 0.05)
        is_sure &= ~_lies_between(groups, len(basins))
        return np.where(is_sure, basins, NONE).ravel()[density.cells_of(Y, len(basins))]


def find_modes(Y: Floats, widths: density.Widths, least_evidence: float = 3.0) -> Modes:
    """`least_evidence` is how many standard errors a peak must stand above its valley."""
    grid, found = density.binned(Y), []
    for factor in reversed(_SMOOTHINGS):
        wider = (min(0.45, factor * widths[0]), min(0.45, factor * widths[1]))
        basins = _basins(
            density.smoothed(grid, wider), least_evidence, len(Y) * wider[0] * wider[1]
        )
        found.append(_modes(basins, Y, wider))
    if len(Y) <= _MOST_FOR_A_MIXTURE:
        parts = best_mixture(Y)
        heights = densities(parts, _places(len(grid))).sum(axis=1).reshape(grid.shape)
        modes = _modes(_basins(heights, 0, 1 / (2 * np.pi)), Y, wider)
        # Many parts to a peak mean a curve, whose joints are no valleys.
        found += [modes] * (len(parts) <= modes.count + 1)
    return max(found, key=lambda one: one.count)


def _modes(basins: Integers, Y: Floats, widths: density.Widths) -> Modes:
    """Largest first. A basin with very few rows is no group, and its rows belong to none."""
    own = basins.ravel()[density.cells_of(Y, len(basins))]
    sizes = np.bincount(own, minlength=basins.max() + 1)
    by_size, count = np.argsort(-sizes, kind="stable"), int(np.count_nonzero(sizes >= _FEWEST_ROWS))
    if count < 2:
        return Modes(np.zeros_like(basins), 1, Y, widths)
    basins = np.argsort(by_size)[basins]
    return Modes(np.where(basins < count, basins, NONE), count, Y, widths)


def _places(side: int) -> Floats:
    at = density.nodes(side)
    return np.stack(np.meshgrid(at, at, indexing="ij"), axis=2).reshape(-1, 2)


def _lies_between(groups: list[Floats], side: int) -> Booleans:
    """The nodes that are far from the nearest group, in its own spread, and hardly nearer than to the next."""
    places = _places(side)
    squares = [
        (((places - one.mean(axis=0)) @ density.whitening(one)) ** 2).sum(axis=1) for one in groups
    ]
    nearest, second = np.partition(squares, 1, axis=0)[:2]
    return ((nearest > _FAR**2) & (second < 2 * nearest)).reshape(side, side)


def _basins(heights: Floats, least_evidence: float, normal_top: float) -> Integers:
    flat = heights.ravel()
    peaks = _flooded(
        flat, np.argsort(-flat, kind="stable"), len(heights), least_evidence, normal_top
    )
    return (np.cumsum(peaks == np.arange(len(flat))) - 1)[peaks].reshape(heights.shape)


@kernel
def _flooded(
    heights: Floats, order: Integers, side: int, least_evidence: float, normal_top: float
) -> Integers:
    """Each node's peak. From the top down a node joins its highest neighbour, and where it touches
    a second peak's land, the lower peak joins the higher unless the pass is deep."""
    peak = np.full(len(heights), -1)
    for node in order:
        level, uphill = heights[node], node
        deepest = _DEEPEST_DENSE_PASS if level > normal_top else _DEEPEST_PASS
        for is_joining in (False, True):
            for i in range(max(node // side - 1, 0), min(node // side + 2, side)):
                for j in range(max(node % side - 1, 0), min(node % side + 2, side)):
                    other = i * side + j
                    if peak[other] < 0:
                        continue
                    if not is_joining:
                        uphill = (
                            other if uphill == node or heights[other] > heights[uphill] else uphill
                        )
                        continue
                    low, high = peak[node], peak[other]
                    while peak[low] != low or peak[high] != high:
                        low, high = peak[low], peak[high]
                    if heights[low] > heights[high]:
                        low, high = high, low
                    # A count under our bell has half its mean as its variance.
                    evidence = 2 * (np.sqrt(heights[low]) - np.sqrt(level))
                    if evidence < least_evidence or level > deepest * heights[low]:
                        peak[low] = high
            peak[node] = peak[node] if is_joining else node if uphill == node else peak[uphill]
    for node in order:
        while peak[peak[node]] != peak[node]:
            peak[node] = peak[peak[node]]
    return peak
