"""The search "shapes" on curves that the default search cannot find."""

import numpy as np
import pytest

import ipypursuit as ip
from ipypursuit.optimizers.ripples import ripple_direction
from tests import curves, planted
from tests.checks import degrees_between, normal


@pytest.mark.parametrize("speed", [3, 5, 6.5])
def test_a_ripple_is_traced_to_the_column_that_drives_it(speed):
    W = normal(1000, 6)
    W[:, 0] = np.sqrt(2) * np.sin(speed * W[:, 3] + 1)
    found = ripple_direction(W, np.eye(6)[0], np.random.default_rng(0))
    assert degrees_between(found, np.eye(6)[3]) < 2


@pytest.mark.parametrize("index", ["loess", "splines"])
def test_one_run_finds_a_fast_curve_and_turns_it_into_a_function(index):
    X, plane = curves.hidden("cos 6x", 6, seed=0)
    model = ip.ProjectionPursuit(index=index, optimizer="shapes", n_runs=1).fit(X)
    assert planted.shows(model.transform(X), plane)
    assert model.index_values_[0] > ip.index_value(index, plane) - 0.05


def test_a_given_start_is_not_replaced():
    X, plane = curves.hidden("cos 6x", 6, seed=0)
    noise = np.linalg.svd(X.T @ plane)[0][:, -2:].T
    model = ip.ProjectionPursuit(index="splines", optimizer="shapes", n_runs=1)
    assert not planted.shows(model.fit(X, start=noise).transform(X), plane)


@pytest.mark.parametrize(
    "X",
    [normal(30, 3), normal(26, 60), normal(40, 1) @ normal(1, 4), np.eye(40)[:, :4]],
    ids=["narrow", "wide", "a line", "mostly zeros"],
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_awkward_tables_give_orthonormal_views(X):
    model = ip.ProjectionPursuit(index="dcor", optimizer="shapes", n_runs=1, scaling=None).fit(X)
    np.testing.assert_allclose(model.components_ @ model.components_.T, np.eye(2), atol=1e-9)


def test_the_shape_finder_starts_auto_where_it_is_lost():
    X, plane = planted.planted("fast sine", 16, seed=1)
    found = [
        planted.shows(
            ip.ProjectionPursuit(index="loess", optimizer=name, n_runs=3).fit_transform(X), plane
        )
        for name in ("auto", "shapes")
    ]
    assert found == [False, True]
