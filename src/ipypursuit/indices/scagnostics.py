"""Indices of a scatter plot's shape (Wilkinson, Anand and Grossman 2005), with no binning."""

from typing import Any

import numpy as np

from ipypursuit.indices.base import Index, unit_range
from ipypursuit.indices.delaunay import MAX_RADIUS, SIDE, Mesh, following, triangulate
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.runtime.jit import kernel


@kernel
def _edge_lengths(points: Integers, corners: Integers) -> Floats:
    """Of each half-edge, in sides of the square. Those that touch an outer corner are infinite."""
    lengths, n = np.zeros(len(corners)), len(points) - 3
    for e in range(len(corners)):
        a, b = corners[e], corners[following(e)]
        squared = (points[a, 0] - points[b, 0]) ** 2 + (points[a, 1] - points[b, 1]) ** 2
        lengths[e] = np.sqrt(squared) / SIDE if a < n and b < n else np.inf
    return lengths


@kernel
def _kruskal(edges: Integers, corners: Integers, n: int) -> Integers:
    leaders, tree, count = np.arange(n), np.zeros(n - 1, np.int64), 0
    for e in edges:
        if count == n - 1:
            break
        a, b = corners[e], corners[following(e)]
        while leaders[a] != a:
            leaders[a] = leaders[leaders[a]]
            a = leaders[a]
        while leaders[b] != b:
            leaders[b] = leaders[leaders[b]]
            b = leaders[b]
        if a != b:
            leaders[max(a, b)], tree[count] = min(a, b), e
            count += 1
    return tree


def _spanning_tree(mesh: Mesh) -> tuple[Integers, Floats]:
    """The half-edges of the minimum spanning tree, shortest first, and all half-edges' lengths."""
    lengths = _edge_lengths(mesh.points, mesh.corners)
    edges = np.flatnonzero(mesh.twins > np.arange(len(lengths)))
    # An edge's number in its length's last bits breaks ties alike on every machine.
    last_bits = (1 << len(lengths).bit_length()) - 1
    ranked = np.sort(lengths[edges].view(np.int64) & ~last_bits | edges) & last_bits
    return _kruskal(ranked, mesh.corners, len(mesh.points) - 3), lengths


@kernel
def _tree_shape(tree: Integers, corners: Integers) -> tuple[int, int, int]:
    """The most edges on any path, and the numbers of vertices of degree 1 and 2."""
    n = len(tree) + 1
    # A vertex keeps the XOR of its neighbours, which for a leaf is the one that is left.
    degrees, neighbours, depths = (
        np.zeros(n, np.int64),
        np.zeros(n, np.int64),
        np.zeros(n, np.int64),
    )
    for e in tree:
        a, b = corners[e], corners[following(e)]
        degrees[a], degrees[b] = degrees[a] + 1, degrees[b] + 1
        neighbours[a], neighbours[b] = neighbours[a] ^ b, neighbours[b] ^ a
    longest = ends = links = 0
    for degree in degrees:
        ends, links = ends + (degree == 1), links + (degree == 2)
    for leaf in range(n):
        while degrees[leaf] == 1:
            parent = neighbours[leaf]
            longest = max(longest, depths[parent] + depths[leaf] + 1)
            depths[parent] = max(depths[parent], depths[leaf] + 1)
            degrees[leaf], degrees[parent] = 0, degrees[parent] - 1
            neighbours[parent] ^= leaf
            leaf = parent
    return longest, ends, links


def _shape(Y: Floats) -> tuple[int, ...]:
    mesh = triangulate(unit_range(Y))
    tree, _ = _spanning_tree(mesh)
    return (len(tree), *_tree_shape(tree, mesh.corners))


def stringy(Y: Floats) -> float:
    """The share of the spanning tree's edges on its longest path; 0 for a single point."""
    n_edges, longest, _, _ = _shape(Y)
    return longest / max(n_edges, 1)


def stringy_vertices(Y: Floats) -> float:
    """Vertices of degree 2, over those that are not ends."""
    n_edges, _, ends, links = _shape(Y)
    return links / (n_edges + 1 - ends) if n_edges > 1 else float(n_edges)


@kernel
def _alpha_hull(
    points: Integers, corners: Integers, twins: Integers, lengths: Floats, alpha: float
) -> tuple[float, float]:
    """The area and perimeter of the triangles and bare edges that fit in a circle of radius alpha."""
    filled, area, perimeter = np.zeros(len(corners) // 3, np.int64), 0.0, 0.0
    for t in range(len(filled)):
        a, b, c = corners[3 * t], corners[3 * t + 1], corners[3 * t + 2]
        ux, uy = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1]
        size = (ux * (points[c, 1] - points[a, 1]) - uy * (points[c, 0] - points[a, 0])) / (
            2.0 * SIDE**2
        )
        if lengths[3 * t] * lengths[3 * t + 1] * lengths[3 * t + 2] <= 4 * size * alpha:
            filled[t] = 1
            area += size
    for e in range(len(corners)):
        twin = twins[e]
        if twin < e or lengths[e] > 2 * alpha:
            continue
        sides = filled[e // 3] + filled[twin // 3]
        is_exposed = True
        for half in (e, twin):
            others = lengths[following(half)] ** 2 + lengths[following(following(half))] ** 2
            is_exposed &= lengths[e] ** 2 <= others
        # The hull runs along both sides of a bare edge.
        if sides or is_exposed:
            perimeter += (2 - sides) * lengths[e]
    return area, perimeter


def skinny(Y: Floats, *, alpha: float | None = None) -> float:
    """1 − √(4π·area)/perimeter of the alpha hull, and 1 where that has no area.

    `alpha` is a radius in the unit square. By default it is √(the sum of the middle half of the
    spanning tree's edges / rows).
    """
    if alpha is not None and not 0 < alpha <= MAX_RADIUS:
        raise ValueError(f"alpha={alpha} is a radius in the unit square. Choose 0 < alpha ≤ 2.")
    mesh = triangulate(unit_range(Y))
    tree, lengths = _spanning_tree(mesh)
    if alpha is None:
        middle = tree[len(tree) // 4 : len(tree) - len(tree) // 4]
        alpha = float(np.sqrt(lengths[middle].sum() / (len(tree) + 1)))
    area, perimeter = _alpha_hull(*mesh, lengths, float(alpha))
    return 1 - np.sqrt(4 * np.pi * area) / perimeter if area > 0 else 1.0


_PLANE: dict[str, Any] = {"dimensions": (2,), "min_rows": 3}
INDICES = [
    Index("skinny", skinny, description="A thin shape: curved or not.", **_PLANE),
    Index(
        "stringy",
        stringy,
        description="A string: rows along one path, with few branches.",
        **_PLANE,
    ),
    Index(
        "stringy_vertices",
        stringy_vertices,
        description="Few forks: a weak sign of a string.",
        **_PLANE,
    ),
]
