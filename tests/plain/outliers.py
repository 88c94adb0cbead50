"""The measures behind OutlierRanking, a row at a time."""

import numpy as np


def ellipsoid(rows, shrinkage, row, leave_out=None):
    """A row's Mahalanobis distance and residuals. The ridge and the divisor are those of all rows."""
    n, p = rows.shape
    ridge = shrinkage * (1 - shrinkage) * rows.var(axis=0).mean()
    kept = rows if leave_out is None else np.delete(rows, leave_out, axis=0)
    centred, gap = kept - kept.mean(axis=0), row - kept.mean(axis=0)
    residuals = np.linalg.solve((1 - shrinkage) * centred.T @ centred / n + ridge * np.eye(p), gap)
    return np.sqrt(gap @ residuals), residuals


def covariance(a, b, traits_a, traits_b, reach):
    near = np.exp(-2 * np.sum((a - b) ** 2) / reach**2)
    cosine = a @ b / np.linalg.norm(a) / np.linalg.norm(b)
    return 8 * (near + np.exp(4 * (cosine - 1))) + traits_a @ traits_b


def first_twins(X):
    seen = {}
    return np.array([seen.setdefault(tuple(row), i) for i, row in enumerate(X.tolist())])
