"""The indices, term by term."""

import numpy as np
from scipy import sparse, stats
from scipy.interpolate import CubicSpline
from scipy.spatial.distance import pdist, squareform


def holes(Y):
    return (1 - np.mean(np.exp(-0.5 * (Y**2).sum(axis=1)))) / (1 - np.exp(-Y.shape[1] / 2))


def pda(Y, classes, penalty=0.2):
    groups = [Y[classes == label] for label in set(classes)]
    W = sum((len(group) - 1) * np.cov(group.T) for group in groups)
    B = (len(Y) - 1) * np.cov(Y.T) - W
    W = (1 - penalty) * W + penalty * len(Y) * np.eye(Y.shape[1])
    return 1 - np.linalg.det(W) / np.linalg.det(W + (1 - penalty) * B)


def friedman(y):
    r = 2 * stats.norm.cdf(y) - 1
    return sum((2 * j + 1) / 2 * np.polynomial.Legendre.basis(j)(r).mean() ** 2 for j in (1, 2, 3))


def friedman_tukey(y):
    h = 3.12 * len(y) ** (-1 / 6)
    inside = np.maximum(1 - (np.subtract.outer(y, y) / h) ** 2, 0)
    return 35 / 32 * (inside * inside * inside).sum() / (len(y) ** 2 * h)


def discriminant(y):
    squares = pdist(y[:, None], "sqeuclidean")
    weights = np.exp(squares.min() - squares)
    return weights @ squares / weights.sum()


def dcor(Y):
    n = len(Y)

    def centred(values):
        a = np.abs(np.subtract.outer(values, values))
        a = a - np.add.outer(a.sum(0), a.sum(0)) / (n - 2) + a.sum() / ((n - 1) * (n - 2))
        return a - np.diag(np.diag(a))

    A, B = map(centred, Y.T)
    return (A * B).sum() / np.sqrt((A * A).sum() * (B * B).sum())


def explained(Y, fit):
    return max(1 - np.var(y - fit(x, y)) / np.var(y) for x, y in (Y.T, Y.T[::-1]))


def loess(Y):
    def fit(x, y):
        fitted = []
        for at in x:
            radius = np.sort(np.abs(x - at))[max(25, len(x) // 20) - 1]
            u = (x - at) / radius if radius else np.sign(x - at)
            roots = np.maximum(1 - np.abs(u) ** 3, 0) ** 1.5
            fitted.append(np.linalg.lstsq(np.vander(u, 3) * roots[:, None], y * roots, 1e-9)[0][-1])
        return np.array(fitted)

    return explained(Y, fit)


def splines(Y):
    def fit(x, y):
        distinct = np.unique(x)
        knots = np.quantile(distinct, np.linspace(0, 1, 10 if len(distinct) >= 20 else 3))
        basis = CubicSpline(knots, np.eye(len(knots)), bc_type="natural")
        fine = np.linspace(knots[0], knots[-1], 20_000)
        design, penalty = basis(x), basis(fine, 2).T @ basis(fine, 2) / len(fine)

        def smoothed(strength):
            solver = np.linalg.solve(design.T @ design + strength * penalty, design.T)
            fitted, freedom = design @ (solver @ y), np.trace(solver @ design)
            return ((y - fitted) ** 2).sum() / (len(x) - freedom) ** 2, strength, fitted

        # On 30 rows one step of the first grid moves the index by 0.005, so a finer one follows.
        _, best, _ = min(map(smoothed, np.geomspace(1e-8, 1e8, 150)))
        return min(map(smoothed, np.geomspace(best / 1.3, best * 1.3, 100)))[2]

    return explained(Y, fit)


def spanning_tree(Y):
    points = np.unique((Y - Y.min(axis=0)) / np.ptp(Y, axis=0), axis=0)
    tree = sparse.csgraph.minimum_spanning_tree(sparse.csr_array(squareform(pdist(points))))
    return tree + tree.T


def stringy(Y):
    tree = spanning_tree(Y)
    return sparse.csgraph.shortest_path(tree, unweighted=True).max() / (tree.shape[0] - 1)


def stringy_vertices(Y):
    degrees = (spanning_tree(Y) > 0).sum(axis=0)
    return (degrees == 2).sum() / (degrees > 1).sum()


def spatial(Y, context, points):
    """`points` lie in the unit ball, times the radius multiplier."""
    pooled = np.vstack([Y, context])
    centre = np.median(pooled, axis=0) if Y.shape[1] == 1 else pooled.mean(axis=0)
    while Y.shape[1] > 1:
        weights = 1 / np.linalg.norm(pooled - centre, axis=1)
        centre, before = weights @ pooled / weights.sum(), centre
        if np.abs(centre - before).max() < 1e-9:
            break
    places = centre + np.linalg.norm(pooled - centre, axis=1).max() * points

    def mean_unit_vectors(sample):
        vectors = sample[None] - places[:, None]
        lengths = np.linalg.norm(vectors, axis=2, keepdims=True)
        return (vectors / np.where(lengths > 0, lengths, 1)).mean(axis=1)

    return np.linalg.norm(mean_unit_vectors(Y) - mean_unit_vectors(context), axis=1).mean()
