"""Rows that lie too far out for a normal cloud, and the plane that shows them."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtr, chdtri, fdtrc

from ipypursuit.geometry.bases import completed
from ipypursuit.geometry.density import whitening
from ipypursuit.geometry.eigen import eigh
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, blocks, spread_evenly
from ipypursuit.runtime.products import product

_CORE, _MOST_SHOWN, _IN_SIGHT = 0.9, 30, 3.5
_FEW, _GAP = 10, 1.15
_SURE = 1e-5  # for distances from a trimmed core, whose tail is known only roughly


@dataclass(frozen=True)
class Outlying:
    rows: Integers  # the farthest first
    gaps: Integers  # the counts of rows after which their distance drops
    p_value: float
    plane: Floats

    def apart_within(self, most: int) -> int:
        """How many of the first can be left out of a search. More than `most` may be a group."""
        counts = np.append(self.gaps, len(self.rows) * (len(self.rows) <= _FEW))
        return int(counts[counts <= most].max(initial=0))


def _squared_distances(Z: Floats, sample: Floats) -> Floats:
    to_white, mean, squares = whitening(sample), sample.mean(axis=0), np.empty(len(Z))
    for rows in blocks(*Z.shape):
        squares[rows] = (product(Z[rows] - mean, to_white) ** 2).sum(axis=1)
    return squares


def _chances(squares: Floats, is_fitted: Booleans, r: int, shrunk: float = 1) -> Floats:
    """For each row, against the mean and covariance of the fitted rows other than itself."""
    m, chances = int(is_fitted.sum()), np.ones(len(squares))
    far = np.flatnonzero(squares > 2 * r**0.5 + min(r, m / 2))
    squares = squares[far] * shrunk
    left_out = squares * (m - r - 1) / (r * np.maximum(m - 1 - squares, 1e-9))
    chances[far] = np.where(
        is_fitted[far],
        fdtrc(r, m - r - 1, left_out),
        fdtrc(r, m - r, squares * (m - r) / (r * (m + 1))),
    )
    return chances


def find_outlying(Z: Floats, level: float) -> Outlying | None:
    """`level` is the chance of naming any row of a normal table."""
    (n, r), is_in = Z.shape, np.ones(len(Z), dtype=bool)
    squares = _squared_distances(Z, Z)
    chances = n * _chances(squares, is_in, r)
    p_value, is_out = float(chances.min()), chances <= level
    if n >= 15 * r:
        # Outliers that come together hide each other, but not from the core of the rows.
        trimmed, sample = squares, Z[some := spread_evenly(n, 5000)]
        core = sample[squares[some] <= np.quantile(squares[some], _CORE)]
        for _ in range(3):
            trimmed = _squared_distances(sample, core)
            core = sample[trimmed <= np.quantile(trimmed, _CORE)]
        shrunk, m = chdtr(r + 2, chdtri(r, 1 - _CORE)) / _CORE, len(core)
        trimmed = _squared_distances(Z, core) * shrunk
        far = np.flatnonzero(trimmed > 3 * r)
        rough = n * fdtrc(r, m / 2 - r, trimmed[far] * (m / 2 - r) / (r * m / 2))
        is_out[far[rough <= _SURE]] = True
        p_value = min(p_value, float(rough.min(initial=1)) * level / _SURE)
    if not is_out.any() or (~is_out).sum() < max(n / 2, r + 3):
        return None
    rest = Z[~is_out]
    rows = np.flatnonzero(is_out)
    to_white = whitening(rest)
    places = (Z[rows] - rest.mean(axis=0)) @ to_white
    lengths = np.linalg.norm(places, axis=1)
    order = np.argsort(-lengths, kind="stable")
    reach = np.append(lengths[order], np.sqrt(_squared_distances(rest, rest).max()))
    gaps = np.flatnonzero(reach[:-1] > _GAP * reach[1:]) + 1
    if len(rows) > np.clip(n // 25, _FEW, 5 * _FEW):
        # So many are a long tail or the rim of a group, but for any beyond a gap.
        order = order[: gaps[gaps <= max(_FEW, n // 16)].max(initial=0)]
    if not len(order):
        return None
    shown = order[:_MOST_SHOWN]
    pulls = places[shown] / lengths[shown, None] * np.log1p(lengths[shown, None])
    axes = np.linalg.svd(pulls, full_matrices=False)[2][:2].T
    if r > 1 and np.mean(np.abs(places[shown] @ axes[:, 0]) > _IN_SIGHT) >= 0.75:
        # One axis shows them, so the other can show the bulk of the rows.
        widest = eigh(to_white)[1][:, 0]
        axes = np.linalg.qr(np.column_stack([axes[:, 0], widest]))[0]
    return Outlying(rows[order], gaps, p_value, to_white @ completed(axes, min(2, r)))
