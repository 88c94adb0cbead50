"""Planes in which whitened rows are least normal, with no index to choose.

Waves find single directions, after Blanchard, Kawanabe, Sugiyama, Spokoiny and Müller (2006). Those
are paired, and each pair then climbs to a plane of least entropy.
"""

from itertools import combinations

import numpy as np

from ipypursuit.geometry import density
from ipypursuit.geometry.bases import group_by_angle, orthonormal
from ipypursuit.geometry.eigen import eigh
from ipypursuit.indices.base import Index, from_single
from ipypursuit.optimizers.base import Objective, Run
from ipypursuit.optimizers.gradient import Gradient
from ipypursuit.runtime.arrays import Floats
from ipypursuit.runtime.products import product

_FREQUENCIES = (1.2, 1.7, 2.2, 2.8)
_MOST_STARTS, _ROUNDS, _DIRECTIONS, _SLICES, _CELLS = 100, 24, 4, 10, 56
_MOST_RANKING_ROWS, _SAME_DIRECTION = 1000, 0.77
# Once many starts have a signal that noise never gives, the rest need not go on looking.
_FEWEST_ROUNDS, _LOCKED = 5, 10


def _concentration(width: float) -> Index:
    """The mean log of the kernel density at the rows, which is their entropy but for its sign."""

    def single(axes: Floats, gradient: bool, out: Floats) -> float:
        Y = np.ascontiguousarray(axes.T)
        heights, slopes = density.read(
            density.smoothed(density.binned(Y, _CELLS), (width, width)), Y
        )
        if gradient:
            pull = density.smoothed(density.binned(Y, _CELLS, 1 / heights), (width, width))
            out[:] = (slopes / heights[:, None] + density.read(pull, Y)[1]).T / len(Y)
        return float(np.log(heights / len(Y)).mean())

    return from_single("concentration", single, dimensions=(2,), rotation_invariant=True)


COARSE, FINE = _concentration(0.33), _concentration(0.18)


def _wave_directions(W: Floats, rng: np.random.Generator, effort: float) -> Floats:
    """Distinct directions along which a wave's mean is far from a normal sample's, the farthest first."""
    (n, r), rows = W.shape, W.astype(np.float32)
    f = np.repeat(_FREQUENCIES, max(4, round(effort * min(5 * r, _MOST_STARTS)))).astype(np.float32)
    w, expected = (
        orthonormal(rng.standard_normal((len(f), r, 1)))[..., 0].T.astype(np.float32),
        np.exp(-f * f / 2),
    )
    for done in range(_ROUNDS):
        phases = product(rows, w * f)
        cos, sin = np.cos(phases), np.sin(phases)
        a, b = cos.mean(axis=0) - expected, sin.mean(axis=0)
        if done >= _FEWEST_ROUNDS and np.mean(n * (a * a + b * b) > _LOCKED + r) > 0.3:
            break
        # By Stein's lemma this has no part along a direction in which the rows are normal.
        w = product(rows.T, b * cos - a * sin) / n + w * f * (a * (a + expected) + b * b)
        w /= np.linalg.norm(w, axis=0) + 1e-30
    w = w[:, np.linalg.norm(w, axis=0) > 0.5].astype(np.float64)
    gains, found = density.line_gains(product(W[:_MOST_RANKING_ROWS], w)), list[Floats]()
    while len(found) < _DIRECTIONS and np.isfinite(gains).any():
        found.append(best := w[:, gains.argmax()] / np.linalg.norm(w[:, gains.argmax()]))
        gains[np.abs(best @ w) > _SAME_DIRECTION] = -np.inf
    return np.array(found)


def _partner(W: Floats, direction: Floats) -> Floats:
    """The direction whose mean or spread changes most along the given one."""
    along = W @ direction
    rest, change = W - np.outer(along, direction), np.zeros((W.shape[1],) * 2)
    whole = product(rest.T, rest) / len(W)
    for rows in np.array_split(np.argsort(along), min(_SLICES, len(W) // 4)):
        mean = rest[rows].mean(axis=0)
        centred = rest[rows] - mean
        gap = whole - product(centred.T, centred) / len(rows)
        change += gap @ gap + 2 * np.outer(mean, mean)
    return eigh(change - np.outer(direction, direction))[1][:, -1]


def climb(W: Floats, planes: Floats, index: Index, steps: int) -> tuple[Floats, Floats]:
    """A stack of planes after some steps uphill, and their values."""
    runs = [Run(k, plane, np.random.default_rng(0)) for k, plane in enumerate(orthonormal(planes))]
    Gradient(max_iterations=steps, tolerance=1e-4).advance(Objective(W, 2, index), runs)
    return np.array([run.basis for run in runs]), np.array([run.value for run in runs])


def find_shapes(
    W: Floats,
    rng: np.random.Generator,
    *,
    count: int = 2,
    starts: Floats | None = None,
    effort: float = 1,
) -> Floats:
    """At most `count` distinct planes, the least normal first. `starts` are further ones to try."""
    if W.shape[1] == 2:
        return np.eye(2)[None]
    directions = _wave_directions(W, rng, effort)
    pairs = [*combinations(directions, 2), *((one, _partner(W, one)) for one in directions[:2])]
    planes = orthonormal(np.array(pairs).transpose(0, 2, 1))
    planes = planes[
        np.argsort(-Objective(W, 2, COARSE).values(planes), kind="stable")[: 2 + round(2 * effort)]
    ]
    if starts is not None:
        planes = np.concatenate([planes, orthonormal(starts)])
    for index, steps, kept in ((COARSE, 10, count + 1), (FINE, 10, count)):
        planes, values = climb(W, planes, index, steps)
        planes = planes[np.argsort(-values, kind="stable")]
        planes = planes[group_by_angle(planes, 30)[1][:kept]]
    return planes
