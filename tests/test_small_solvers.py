import numpy as np
import pytest
from scipy import linalg, optimize

from ipypursuit.geometry.eigen import relative_eigh
from ipypursuit.optimizers.descent import descend


@pytest.mark.parametrize("r", [1, 8, 40])
def test_the_generalised_eigenproblem_agrees_with_scipy(r):
    A, B = (X.T @ X for X in np.random.default_rng(r).normal(size=(2, 100, r)))
    (values, vectors), (expected, theirs) = relative_eigh(A, B), linalg.eigh(A, B)
    np.testing.assert_allclose(values, expected, rtol=1e-10)
    np.testing.assert_allclose(np.abs(vectors.T @ B @ theirs), np.eye(r), atol=1e-8)


@pytest.mark.parametrize("size", [2, 10])
def test_descent_reaches_the_foot_of_rosenbrocks_valley(size):
    found = descend(lambda x: (optimize.rosen(x), optimize.rosen_der(x)), np.zeros(size), 150)
    np.testing.assert_allclose(found, 1, atol=1e-3)


def test_descent_stays_where_it_cannot_gain():
    assert descend(lambda x: (0.0, x * 0), np.ones(2), 5).tolist() == [1, 1]
    assert descend(lambda x: (np.nan, x), np.ones(2), 5).tolist() == [1, 1]
