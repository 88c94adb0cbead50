"""Searches do not depend on the number of BLAS threads, which is smaller on a worker."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from threadpoolctl import threadpool_limits

import ipypursuit as ip
from ipypursuit.runtime.products import dot, product
from tests.checks import normal

SHAPES = [(3, 4, 5), (12, 25, 8001), (12, 8001, 25), (2003, 30, 9), (131, 170, 113), (1, 30_001, 1)]


@pytest.mark.parametrize(("m", "k", "n"), [*SHAPES, (1, 40, 16_384), (0, 9000, 2), (64, 112, 56)])
@pytest.mark.parametrize("order", "CF")
def test_tiles_add_up_to_the_product(m, k, n, order):
    A, B = (np.asarray(M, order=order) for M in (normal(m, k), normal(k, n, seed=1)))
    assert_allclose(product(A, B), A @ B, atol=1e-10)
    assert product(A.astype("f4"), B.astype("f4")).dtype == np.float32


@pytest.mark.parametrize("n", [5, 30_000])
def test_dot(n):
    a, b = normal(2, n)
    assert dot(a, b) == pytest.approx(a @ b)


@pytest.mark.parametrize(
    ("index", "n", "p"),
    [("holes", 3000, 40), pytest.param("splines", 12_000, 3, marks=pytest.mark.slow)],
)
def test_runs_are_the_same_to_the_last_bit_with_any_number_of_blas_threads(index, n, p):
    search = ip.get_optimizer("gradient", max_iterations=5)
    model = ip.ProjectionPursuit(index=index, optimizer=search, n_runs=25, max_rows=None)
    problem, found = model.pose(normal(n, p)), []
    for n_threads in (1, 2):
        with threadpool_limits(n_threads):
            found.append(model.solve(problem).axes_)
    assert_array_equal(*found)
