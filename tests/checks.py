"""Small tools that many tests use."""

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy.linalg import subspace_angles


def normal(n, p, seed=0):
    return np.random.default_rng(seed).standard_normal((n, p))


def numbers(table):
    return table.select_dtypes("number").to_numpy(float)


def degrees_between(a, b):
    """The largest angle between the spans of two sets of rows."""
    return np.degrees(subspace_angles(np.atleast_2d(a).T, np.atleast_2d(b).T).max())


def assert_same_axes(actual, expected, atol=1e-7):
    signs = np.sign((actual * expected).sum(axis=1, keepdims=True))
    assert_allclose(actual * signs, expected, atol=atol)


def finite_differences(function, Y, step):
    bumps = step * np.eye(Y.size).reshape(-1, *Y.shape)
    return np.reshape([(function(Y + b) - function(Y - b)) / (2 * step) for b in bumps], Y.shape)


def two_groups(names):
    """Of 80 and 120 rows, apart in the first column."""
    X = np.random.default_rng(0).normal(size=(200, len(names)))
    X[:80, 0] += 12
    return pd.DataFrame(X, columns=names)


def ball(n, p, rng):
    """Rows that fill the unit ball evenly."""
    X = rng.normal(size=(n, p))
    return X * (rng.random(n) ** (1 / p) / np.linalg.norm(X, axis=1))[:, None]
