"""Guided projections with one SVD and one scaled copy of the data for each window."""

import numpy as np
from scipy.spatial.distance import cdist


def distances(window, X):
    varying = window.min(axis=0) < window.max(axis=0)
    if not varying.all():
        window, X = window[:, varying], X[:, varying]
    mean, spread = window.mean(axis=0), window.std(axis=0, ddof=1)
    _, singular, right = np.linalg.svd((window - mean) / spread, full_matrices=False)
    rank = min(len(window) - 1, np.sum(singular > 1e-7 * singular[0]))
    scaled = (X - mean) / spread
    scores = scaled @ right[:rank].T
    od = np.linalg.norm(scaled - scores @ right[:rank], axis=1)
    return od, np.sqrt(len(window) - 1) * np.linalg.norm(scores / singular[:rank], axis=1)


def chain(X, q, rank=lambda od, sd: od):
    """The order, and the rows × windows distances."""

    def line(members):
        return rank(*distances(X[members], X))

    def nearest_free(values, used):
        values = values.copy()
        values[used] = np.inf
        return int(values.argmin()), values.min()

    apart = cdist(X, X)
    densest = np.sort(apart, axis=1)[:, q - 1].argmin()
    start = sorted(np.argsort(apart[densest], kind="stable")[:q])
    newcomer, _ = nearest_free(line(start), start)
    misfit = {
        j: rank(*distances(X[[newcomer if k == j else k for k in start]], X[[j]]))[0] for j in start
    }
    order = [*sorted(start, key=lambda j: -misfit[j]), newcomer]
    lines = [line(order[:q]), line(order[-q:])]
    while len(order) < len(X):
        left, to_left = nearest_free(lines[0], order)
        right, to_right = nearest_free(lines[-1], order)
        if to_left <= to_right:
            order.insert(0, left)
            lines.insert(0, line(order[:q]))
        else:
            order.append(right)
            lines.append(line(order[-q:]))
    return np.array(order), np.column_stack(lines)
