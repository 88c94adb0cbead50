"""Multiscale PCA from the whole matrix of distances."""

import numpy as np
from scipy.spatial.distance import pdist, squareform


def fit(X, scale, k=2, weigh=np.ones_like):
    """The components, all eigenvalues, and the number of pairs kept."""
    distances = pdist(X)
    low, high = np.multiply(scale, distances.max())
    kept = (distances >= low * (1 - 1e-12)) & (distances <= high * (1 + 1e-12))
    weights = squareform(kept * weigh(distances))
    centred = X - X.mean(axis=0)
    values, vectors = np.linalg.eigh(centred.T @ (np.diag(weights.sum(axis=1)) - weights) @ centred)
    return vectors.T[::-1][:k], values[::-1], int(kept.sum())
