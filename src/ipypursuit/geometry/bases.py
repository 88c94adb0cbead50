"""Orthonormal bases, stored as p × d."""

import numpy as np

from ipypursuit.runtime.arrays import Floats, Integers, blocks


def orthonormal(A: Floats) -> Floats:
    """The nearest orthonormal basis, for one basis or a stack of them."""
    if A.shape[-1] == 1:
        return A / np.linalg.norm(A, axis=-2, keepdims=True)
    left, _, right = np.linalg.svd(A, full_matrices=False)
    return left @ right


def principal_angles(A: Floats, B: Floats) -> Floats:
    """The angles between two spans in radians, smallest first."""
    # Sines keep their digits at small angles, where cosines do not.
    sines = np.linalg.svd(B - A @ (A.T @ B), compute_uv=False)[::-1]
    return np.arctan2(sines, np.linalg.svd(A.T @ B, compute_uv=False))


def largest_angle(A: Floats, B: Floats) -> float:
    """How far apart two spans are, in degrees."""
    return float(np.degrees(principal_angles(A, B)[-1]))


def leading_signs(rows: Floats) -> Floats:
    """For each row, the sign that makes its largest entry positive; near ties go to the first."""
    sizes = np.abs(rows)
    first = (sizes >= (1 - 1e-9) * sizes.max(axis=-1, keepdims=True)).argmax(axis=-1)
    return np.where(np.take_along_axis(rows, first[..., None], axis=-1)[..., 0] < 0, -1.0, 1.0)


def random_bases(count: int, p: int, d: int, rng: np.random.Generator) -> Floats:
    """A stack of bases, uniform over all p × d ones."""
    return orthonormal(rng.standard_normal((count, p, d)))


def completed(A: Floats, d: int) -> Floats:
    """The first d axes of A, with coordinate axes made orthogonal to it if it has too few."""
    while A.shape[1] < d:
        j = (A * A).sum(axis=1).argmin()
        axis = np.eye(1, len(A), j)[0] - A @ A[j]
        A = np.column_stack([A, axis / np.linalg.norm(axis)])
    return A[:, :d]


def group_by_angle(bases: Floats, degrees: float) -> tuple[Integers, Integers]:
    """Each basis joins the first leader whose span is that near; else it leads a new group.

    Gives the group of each basis, and the position of each group's leader.
    """
    groups = np.full(len(bases), -1)
    leaders: list[int] = []
    while len(free := np.flatnonzero(groups < 0)):
        cosines = np.linalg.svd(bases[free[0]].T @ bases[free], compute_uv=False)[:, -1]
        groups[free[cosines >= np.cos(np.radians(degrees))]] = len(leaders)
        groups[free[0]] = len(leaders)
        leaders.append(free[0])
    return groups, np.array(leaders)


def project(X: Floats, mean: Floats, basis: Floats) -> Floats:
    """(X − mean) @ basis.T for a d × p basis, without a centred copy of X."""
    Y = np.empty((len(X), len(basis)))
    for block in blocks(*X.shape):
        Y[block] = (X[block] - mean) @ basis.T
    return Y
