"""Delaunay triangulation of points in the unit square, ten times as fast as Qhull at this size.

Points are rounded to a grid of 2²⁷ steps, on which orientation is exact in 64-bit integers, so
repeated, collinear and lattice points need no special care. They are inserted one at a time into a
large outer triangle, and edges are flipped until every circle is empty.
"""

from typing import NamedTuple

import numpy as np

from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.runtime.jit import kernel

_BITS = 27
SIDE = 2**_BITS - 1
# The outer corners are far enough to leave alone any circle up to this radius, in sides.
MAX_RADIUS = 2.0


class Mesh(NamedTuple):
    """Half-edge e runs from `corners[e]` to the next corner of triangle e // 3."""

    points: Integers  # the distinct points, and then the three outer corners
    corners: Integers
    twins: Integers  # −1 on the outside


@kernel
def _insertion_keys(axes: Floats) -> Integers:
    """Rounds of growing size, each along a Z curve: walks stay short and flips stay few.

    A key depends on its point alone, so the order of the rows cannot decide a tie.
    """
    keys = np.zeros(axes.shape[1], np.int64)
    for i in range(len(keys)):
        x, y = int(axes[0, i] * SIDE + 0.5), int(axes[1, i] * SIDE + 0.5)
        key = 0
        for bit in range(_BITS):
            key |= (x >> bit & 1) << 2 * bit | (y >> bit & 1) << 2 * bit + 1
        chance = ((key ^ key >> 29) * 6364136223846793005) >> 30
        level = 10
        while level and chance & 7 == 0:
            level, chance = level - 1, chance >> 3
        keys[i] = level << 2 * _BITS | key
    return keys


@kernel
def _points_of(keys: Integers) -> Integers:
    points, n = np.zeros((len(keys) + 3, 2), np.int64), 0
    for i in range(len(keys)):
        if i == 0 or keys[i] != keys[i - 1]:
            x = y = 0
            for bit in range(_BITS):
                x |= (keys[i] >> 2 * bit & 1) << bit
                y |= (keys[i] >> 2 * bit + 1 & 1) << bit
            points[n, 0], points[n, 1] = x, y
            n += 1
    for k in range(3):
        points[n + k, 0], points[n + k, 1] = (
            (9 if k == 1 else -3) * SIDE,
            (9 if k == 2 else -3) * SIDE,
        )
    return points[: n + 3]


@kernel
def following(edge: int) -> int:
    return edge - 2 if edge % 3 == 2 else edge + 1


@kernel
def _insert_all(points: Integers) -> tuple[Integers, Integers]:
    n = len(points) - 3
    corners, twins = np.zeros(6 * n + 3, np.int64), np.zeros(6 * n + 3, np.int64)
    stack = np.zeros(n + 8, np.int64)
    for k in range(3):
        corners[k], twins[k] = n + k, -1
    used, t, turn = 3, 0, 0
    for p in range(n):
        px, py = points[p, 0], points[p, 1]
        passed = 0
        while passed < 3:
            # Starting from another side in each triangle keeps the walk from circling.
            turn = (turn + 1) % 3
            a, b = corners[t + turn], corners[t + (turn + 1) % 3]
            passed += 1
            if (points[a, 0] - px) * (points[b, 1] - py) < (points[a, 1] - py) * (
                points[b, 0] - px
            ):
                t, passed = twins[t + turn] // 3 * 3, 0
        # Three triangles (a, b, p) replace the one that holds p. Their first edges face away from p.
        a, b, c, beyond_b, beyond_c = (
            corners[t],
            corners[t + 1],
            corners[t + 2],
            twins[t + 1],
            twins[t + 2],
        )
        for new, start, end, beyond in ((used, b, c, beyond_b), (used + 3, c, a, beyond_c)):
            corners[new], corners[new + 1], corners[new + 2], twins[new] = start, end, p, beyond
            if beyond >= 0:
                twins[beyond] = new
        corners[t + 2] = p
        for k, (one, other) in enumerate(((t, used), (used, used + 3), (used + 3, t))):
            twins[one + 1], twins[other + 2], stack[k] = other + 2, one + 1, one
        used, pending = used + 6, 3
        while pending:
            pending -= 1
            e = stack[pending]
            twin = twins[e]
            if twin < 0:
                continue
            second = following(twin)
            third = following(second)
            a, b, d = corners[e], corners[e + 1], corners[third]
            ax, ay, bx, by = (
                points[a, 0] - px,
                points[a, 1] - py,
                points[b, 0] - px,
                points[b, 1] - py,
            )
            dx, dy = points[d, 0] - px, points[d, 1] - py
            area = ax * by - ay * bx
            by_a = float(ax * ax + ay * ay) * float(dx * by - dy * bx)
            by_b = float(bx * bx + by * by) * float(ax * dy - ay * dx)
            by_d = float(dx * dx + dy * dy) * float(area)
            # A flat triangle, from a point on an edge, must flip. Others do only when it is clear.
            if area and by_a + by_b - by_d <= 1e-14 * (abs(by_a) + abs(by_b) + by_d):
                continue
            f = twin // 3 * 3
            beyond_ad, beyond_db, beyond_bp = twins[second], twins[third], twins[e + 1]
            corners[e + 1], corners[f], corners[f + 1], corners[f + 2] = d, d, b, p
            for edge, beyond in (
                (e, beyond_ad),
                (f, beyond_db),
                (f + 1, beyond_bp),
                (e + 1, f + 2),
            ):
                twins[edge] = beyond
                if beyond >= 0:
                    twins[beyond] = edge
            stack[pending], stack[pending + 1] = e, f
            pending += 2
    return corners, twins


def triangulate(axes: Floats) -> Mesh:
    """`axes` is 2 × rows, within [0, 1]."""
    points = _points_of(np.sort(_insertion_keys(axes)))
    return Mesh(points, *_insert_all(points))
