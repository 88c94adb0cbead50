"""Sums of (xᵢ − xⱼ)(xᵢ − xⱼ)ᵀ over pairs of rows, by distance, with no n × n array.

Edges e₀ < e₁ < … cut distances into classes: 2k is just below eₖ, and 2k + 1 is on it. Tables of
rounded values have many pairs on an edge, and an interval includes both its ends.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import issparse, sparray
from scipy.spatial.distance import cdist

from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Floats, Integers, blocks
from ipypursuit.runtime.jit import kernel
from ipypursuit.runtime.products import product
from ipypursuit.runtime.resources import require_memory
from ipypursuit.runtime.threads import map_in_order

Weights = ArrayLike | sparray | Callable[[Floats], ArrayLike]

ON_EDGE = 1e-10
SAMPLED_PAIRS = 2_000_000
_LOOKUP_CELLS = 4096


@kernel
def _squared_distances(row: Floats, columns: Floats, out: Floats) -> None:
    out[:] = 0.0
    for k in range(len(row)):
        for j in range(len(out)):
            out[j] += (row[k] - columns[k, j]) ** 2


@kernel
def _farthest(Z: Floats, columns: Floats, radii: Floats, n_first: int) -> float:
    """Rows come by falling radius, and two lie no farther apart than the sum of their radii."""
    best, squared, reach = 0.0, np.empty(len(Z)), len(Z)
    for i in range(n_first):
        while reach > i and radii[i] + radii[reach - 1] < np.sqrt(best):
            reach -= 1
        if reach <= i:
            break
        _squared_distances(Z[i], columns, squared[:reach])
        for j in range(reach):
            best = max(best, squared[j])
    return np.sqrt(best)


@kernel
def _neighbour_sums(
    rows: Floats,
    Z: Floats,
    columns: Floats,
    bounds: Floats,
    lookup: Integers,
    cell: float,
    sums: Floats,
    counts: Integers,
) -> None:
    squared = np.empty(len(Z))
    for i in range(len(rows)):
        _squared_distances(rows[i], columns, squared)
        for j in range(len(Z)):
            distance = np.sqrt(squared[j])
            group = lookup[min(int(distance / cell), len(lookup) - 1)]
            while distance >= bounds[group]:
                group += 1
            counts[group] += 1
            for k in range(Z.shape[1]):
                sums[i, group, k] += rows[i, k] - Z[j, k]


def max_distance(Z: Floats, exact: bool) -> float:
    """Of centred rows. If not `exact`, one of the two ends is among the 200 outermost rows."""
    radii = np.sqrt(np.einsum("ij,ij->i", Z, Z))
    order = np.argsort(-radii, kind="stable")
    ordered = Z[order]
    return _farthest(ordered, ordered.T.copy(), radii[order], len(Z) if exact else min(200, len(Z)))


@dataclass
class PairSums:
    counts: Floats  # pairs in each class; an estimate where pairs were sampled
    matrices: dict[int, Floats]  # for the classes that have pairs


def _bounds(edges: Floats) -> Floats:
    """Class c ends just before entry c."""
    above = np.nextafter(edges * (1 + ON_EDGE), np.inf)
    return np.append(np.column_stack([edges * (1 - ON_EDGE), above]), np.inf)


def sum_pairs(
    Z: Floats, edges: Floats, largest: float, rng: np.random.Generator | None = None
) -> PairSums:
    """Over all pairs of the centred rows, or with `rng` over a sample scaled up to all."""
    n, r = Z.shape
    bounds = _bounds(edges)
    require_memory(
        8.0 * r * r * 4 * len(edges),
        f"Summing pairs in {r:,} dimensions at {len(edges)} scales",
        "Choose fewer columns, or reduce them with PCA first.",
    )
    result = PairSums(np.zeros(len(bounds)), {})
    parts = _all_pairs(Z, bounds, largest) if rng is None else _sampled_pairs(Z, bounds, rng)
    for counts, matrices in parts:
        result.counts += counts
        for group, matrix in matrices.items():
            result.matrices[group] = result.matrices.get(group, 0) + matrix
    if rng is None:
        result.counts[np.searchsorted(bounds, 0, side="right")] -= n  # each row met itself
        result.counts /= 2
    factor = n * (n - 1) / 2 / result.counts.sum()
    result.counts *= factor
    for group, matrix in result.matrices.items():
        result.matrices[group] = (matrix + matrix.T) * (factor / 2)
    return result


Part = tuple[Integers, dict[int, Floats]]


def _all_pairs(Z: Floats, bounds: Floats, largest: float) -> Iterator[Part]:
    n, r = Z.shape
    columns, cell = Z.T.copy(), largest / _LOOKUP_CELLS
    lookup = np.searchsorted(bounds, (np.arange(_LOOKUP_CELLS) - 0.5) * cell)

    def sum_block(block: slice) -> Part:
        rows = Z[block]
        sums, counts = np.zeros((len(rows), len(bounds), r)), np.zeros(len(bounds), np.int64)
        _neighbour_sums(rows, Z, columns, bounds, lookup, cell, sums, counts)
        # Σᵢ xᵢ Σⱼ(xᵢ − xⱼ)ᵀ is XᵀLX, and summing differences keeps the digits of small scales.
        return counts, {
            int(group): product(rows.T, sums[:, group]) for group in np.flatnonzero(counts)
        }

    width = max(len(bounds) * r, n * r // 40)
    return map_in_order(sum_block, list(blocks(n, width, cells=6_000_000)))


def _sampled_pairs(Z: Floats, bounds: Floats, rng: np.random.Generator) -> Iterator[Part]:
    """Each row is paired with its next few in a shuffled ring, so that all count equally often."""
    n, r = Z.shape
    ring = rng.permutation(n)
    n_shifts = max(1, min(round(SAMPLED_PAIRS / n), (n - 1) // 2))

    def sum_block(block: slice) -> Part:
        shift, place = np.divmod(np.arange(block.start, block.stop), n)
        differences = Z[ring[place]] - Z[ring[(place + shift + 1) % n]]
        distances = np.sqrt(np.einsum("ij,ij->i", differences, differences))
        groups = np.searchsorted(bounds, distances, side="right").astype(np.int16)
        counts = np.bincount(groups, minlength=len(bounds))
        pieces = np.split(differences[np.argsort(groups, kind="stable")], counts.cumsum())
        return counts, {
            group: product(part.T, part) for group, part in enumerate(pieces) if len(part)
        }

    return map_in_order(sum_block, list(blocks(n * n_shifts, r)))


def sum_weighted_pairs(Z: Floats, weights: Any, low: float, high: float) -> tuple[Floats, int]:
    """XᵀLX for a user's weights on the pairs in an interval, and how many weigh more than 0."""
    n = len(Z)
    if not callable(weights):
        weights = weights.tocsr() if issparse(weights) else np.asarray(weights)
        if weights.shape != (n, n):
            raise ValueError(f"weights has shape {weights.shape}. Give a {n} × {n} matrix.")
    matrix, count = np.zeros((Z.shape[1],) * 2), 0
    for block in blocks(n, n, cells=min(1_000_000, n * n // 2)):
        progress.checkpoint(block.start / n)
        distances = cdist(Z[block], Z)
        kept = (distances >= low * (1 - ON_EDGE)) & (distances <= high * (1 + ON_EDGE))
        np.fill_diagonal(kept[:, block], False)
        w = np.zeros(distances.shape)
        if callable(weights):
            # Equal rows add nothing, and a weight such as 1/d could not take them.
            kept &= distances > 0
            w[kept] = weights(distances[kept])
        else:
            given, mirrored = weights[block], weights[:, block].T
            if issparse(weights):
                given, mirrored = given.toarray(), mirrored.toarray()
            if not np.allclose(given, mirrored, atol=0, equal_nan=True):
                raise ValueError("weights must be symmetric. Average it with its transpose.")
            w[kept] = given[kept]
        if not (np.isfinite(w) & (w >= 0)).all():
            raise ValueError("Pair weights must be finite and not negative. Clip them first.")
        matrix += Z[block].T @ (w.sum(axis=1)[:, None] * Z[block] - w @ Z)
        count += int(np.count_nonzero(w))
    return (matrix + matrix.T) / 2, count // 2
