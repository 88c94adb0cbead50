"""The shortest way from one basis to another (Buja, Cook, Asimov and Hurley 2005)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from ipypursuit.geometry.bases import completed
from ipypursuit.runtime.arrays import Floats


class Geodesic:
    """Orthonormal frames from `start` at a constant speed.

    With `exact` they end on `end` itself, turning within the plane as they go. Otherwise they never
    turn within it, and end on some basis of the same span.
    """

    def __init__(self, start: Floats, end: Floats, exact: bool = True) -> None:
        p, d = start.shape
        left, _, right = np.linalg.svd(start.T @ end)
        is_mirrored = np.linalg.det(left @ right) < 0
        if exact and is_mirrored and p > d:
            # No turn within a plane mirrors it, so its most distant axis goes the long way round.
            right[-1] *= -1
        elif exact and is_mirrored:
            # The view fills the whole space, and there its mirror image cannot be reached.
            end = end * np.append(np.ones(d - 1), -1)
            left, _, right = np.linalg.svd(start.T @ end)
        self._from, self._left = start @ left, left
        to = end @ right.T
        cosines = (self._from * to).sum(axis=0)
        away = to - self._from * cosines
        sines = np.linalg.norm(away, axis=0)
        self._angles = np.arctan2(sines, cosines)
        self._away = away / np.where(sines > 1e-9, sines, np.inf)
        if sines[-1] <= 1e-9 and cosines[-1] < 0:
            self._away[:, -1] = completed(start, d + 1)[:, -1]
        spin = np.eye(3)
        if exact:
            spin[:d, :d] = left @ right
        self._spin = Rotation.from_matrix(spin).as_rotvec() if exact else np.zeros(3)
        self.length = float(np.sqrt(self._angles @ self._angles + 2 * self._spin @ self._spin))

    def at(self, shares: ArrayLike) -> Floats:
        """The frames at shares of the way, as a stack."""
        t = np.atleast_1d(np.asarray(shares, dtype=np.float64))[:, None]
        angles, d = (t * self._angles)[:, None], len(self._angles)
        frames = (self._from * np.cos(angles) + self._away * np.sin(angles)) @ self._left.T
        if not self._spin.any():
            return frames
        return frames @ Rotation.from_rotvec(t * self._spin).as_matrix()[:, :d, :d]
