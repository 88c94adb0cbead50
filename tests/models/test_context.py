import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import ipypursuit as ip
from benchmarks.context import finds_planes, lattice, randu
from ipypursuit.indices.spatial import ball_points
from ipypursuit.models.pursuit.contexts import generate
from ipypursuit.optimizers.registry import SEARCHES
from tests.checks import degrees_between, finite_differences, normal, numbers
from tests.plain import indices as plain


@given(st.integers(0, 999), st.integers(1, 3), st.sampled_from([0.5, 1, 3]))
def test_spatial_is_the_plain_formula_symmetric_and_free_of_shifts(seed, d, radius):
    Y, C = normal(40, d, seed), normal(60, d, seed + 1) ** 2
    options = {"radius": radius, "n_points": 50}
    value = ip.index_value("spatial", Y, context=C, **options)
    assert value == pytest.approx(plain.spatial(Y, C, radius * ball_points(50, d)[:, :d]), abs=1e-6)
    assert value == pytest.approx(
        ip.index_value("spatial", C + 30, context=Y + 30, **options), abs=1e-6
    )
    assert ip.index_value("spatial", Y, context=Y) == 0


@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_points_fill_the_ball_evenly(d):
    points = ball_points(1000, d)
    assert stats.kstest(np.linalg.norm(points, axis=1) ** d, "uniform").statistic < 0.01
    assert_allclose(np.cov(points[:, :d].T), np.eye(d).squeeze() / (d + 2), atol=0.01)


@pytest.mark.parametrize(("d", "softness"), [(1, 0.05), (2, 0), (2, 0.05), (3, 0)])
def test_the_gradient_of_spatial_matches_finite_differences(d, softness):
    both, index = np.vstack([normal(20, d), normal(30, d, 1) ** 2]), ip.get_index("spatial")
    expected = finite_differences(
        lambda B: index(B[:20], context=B[20:], softness=softness), both, 1e-4
    )
    actual = index.gradient(both[:20], context=both[20:], softness=softness)
    assert_allclose(actual, expected, atol=2e-3 * np.abs(expected).max())


@pytest.mark.parametrize(
    ("optimizer", "d"), [*((name, 1) for name in SEARCHES), ("auto", 2), ("auto", 3)]
)
def test_every_search_finds_a_shift_with_spatial(optimizer, d):
    X, C = normal(150, 4) + np.array([0, 3, 0, 0]), normal(150, 4, 1)
    model = ip.ProjectionPursuit(
        d, index="spatial", optimizer=optimizer, n_runs=3, scaling=None
    ).fit(X, context=C)
    assert degrees_between(model.components_, [0, 1, 0, 0]) < 25
    value = ip.index_value("spatial", model.transform(X), context=model.transform(C))
    assert model.index_values_[0] == pytest.approx(value, abs=1e-3)


def test_spectral_is_the_largest_gap_on_a_fine_grid():
    y, c = normal(200, 1).round(), normal(300, 1, 1)
    t = np.linspace(0, 25, 20_000) / np.vstack([y, c]).std(ddof=1)
    expected = np.abs(np.exp(1j * y * t).mean(axis=0) - np.exp(1j * c * t).mean(axis=0)).max()
    assert ip.index_value("spectral", y, context=c) == pytest.approx(expected, abs=1e-5)


@pytest.mark.slow
def test_spectral_finds_randus_planes():
    X = numbers(ip.datasets.make_randu())
    assert_allclose(X @ [9, -6, 1], np.round(X @ [9, -6, 1]), atol=1e-9)
    assert sum(randu(seed, ip.datasets.make_minstd, index="spectral") for seed in range(20)) >= 19


@pytest.mark.parametrize("vector", [[3, 7, -5], [0, 0, 2], [2, -5, 7, 4], [1, 3, -2, 4, 2]])
@pytest.mark.slow
def test_spectral_finds_other_lattices(vector):
    assert finds_planes(lattice(vector, 0), "uniform", vector, 0, index="spectral")


def test_a_table_is_matched_by_name(wine):
    X = wine.drop(columns="cultivar")
    model = ip.ProjectionPursuit(index="spatial", n_runs=2)
    expected = model.fit(X[:90].to_numpy(), context=X[90:].to_numpy()).bases_
    for context in (wine[90:].iloc[:, ::-1], pl.from_pandas(X[90:].iloc[:, ::-1])):
        assert_allclose(model.fit(X[:90], context=context).bases_, expected)
    with pytest.raises(ValueError, match=r"lacks \['ash'\] and adds \['Ash'\]"):
        model.fit(X, context=X.rename(columns={"ash": "Ash"}))
    with pytest.raises(ValueError, match="needs a context"):
        model.fit(X)


def test_generated_contexts_keep_what_they_should():
    X, rng = normal(20_000, 3) ** 2 @ normal(3, 3, 1), np.random.default_rng(0)
    permuted, gaussian, uniform = (
        generate(kind, X, rng) for kind in ("permuted", "normal", "uniform")
    )
    assert_array_equal(np.sort(permuted, axis=0), np.sort(X, axis=0))
    assert_allclose(np.corrcoef(permuted.T), np.eye(3), atol=0.03)
    assert_allclose(np.cov(gaussian.T), np.cov(X.T), atol=0.2)
    assert_allclose(np.median(uniform, axis=0), (X.min(axis=0) + X.max(axis=0)) / 2, atol=0.5)


@pytest.mark.parametrize("null", ["table", "permuted", "ordinary"])
@pytest.mark.slow
def test_p_values_are_uniform_under_the_null(null):
    quick = ip.get_optimizer("gradient", max_iterations=3)
    model = ip.ProjectionPursuit(
        index="holes" if null == "ordinary" else "spatial", optimizer=quick, n_runs=1
    )
    ranks = []
    for seed in range(100):
        context = {"table": normal(15, 4, seed + 500), "permuted": "permuted", "ordinary": None}[
            null
        ]
        test = ip.permutation_test(
            model, normal(20, 4, seed), context=context, n_permutations=4, random_state=seed + 999
        )
        ranks.append(round(5 * test.p_value) - 1)
    assert stats.chisquare(np.bincount(ranks, minlength=5)).pvalue > 0.01


def test_real_structure_gets_the_least_p_value_with_any_workers():
    X = numbers(ip.datasets.make_three_clusters())
    model = ip.ProjectionPursuit(index="friedman", n_runs=10)
    alone, together = (
        ip.permutation_test(model, X, n_permutations=9, n_jobs=jobs) for jobs in (1, 2)
    )
    assert alone.p_value == 0.1
    assert_array_equal(alone.null_values, together.null_values)
