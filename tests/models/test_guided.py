import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.cluster import AgglomerativeClustering
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks

import ipypursuit as ip
from ipypursuit.models.guided.kernel import flat_product
from ipypursuit.models.guided.windows import Rows, Window
from ipypursuit.runtime.twins import distinct_rows
from tests import shared
from tests.checks import normal, numbers
from tests.plain import guided as plain


def assert_matches_plain_svd(model, X, every=1):
    od, sd = model.distances(X)
    for j in range(0, len(model.windows_), every):
        plain_od, plain_sd = plain.distances(X[model.windows_[j]], X)
        # Where a window spans everything, the plain OD is only rounding.
        assert_allclose(od[:, j], plain_od, rtol=0, atol=1e-6 * plain_od.max() + 1e-9)
        assert_allclose(sd[:, j], plain_sd, rtol=0, atol=1e-6 * plain_sd.max())


@parametrize_with_checks([ip.GuidedProjections(q=3)])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


def test_windows_match_the_authors_package():
    for case in shared.cases("guided_windows"):
        X = shared.measurements(case["data"])
        od, sd = Rows(X, 1).measure(Window.of(X[case["window"]]))
        assert_allclose(od[case["rows"]], case["od"], rtol=1e-7, atol=1e-7)
        assert_allclose(sd[case["rows"]], case["sd"], rtol=1e-7)


def test_order_matches_the_reference():
    for case in shared.cases("guided_order"):
        model = ip.GuidedProjections(q=case["q"])
        lines = model.fit_transform(shared.measurements(case["data"]))
        assert model.order_.tolist() == case["order"]
        assert_allclose(lines[0, :5], case["row_0_first_5"], rtol=1e-7)
        assert lines.mean() == pytest.approx(case["mean"], rel=1e-7)


@pytest.mark.parametrize("shift", [0, 1e6])
@pytest.mark.parametrize(
    ("name", "q"), [("fruit", 10), ("glass", 20), ("energy", 5), ("energy", 10)]
)
@pytest.mark.slow
def test_real_data_matches_a_plain_svd(name, q, shift):
    X = shared.measurements(name) + shift
    assert_matches_plain_svd(ip.GuidedProjections(q=q).fit(X), X, every=7)


@pytest.mark.parametrize("shift", [0, 1e6])
@pytest.mark.parametrize(("name", "q"), [("coffee", 10), ("breast_cancer", 20), ("olive", 5)])
def test_bundled_data_matches_a_plain_svd(name, q, shift):
    X = numbers(getattr(ip.datasets, f"load_{name}")()) + shift
    assert_matches_plain_svd(ip.GuidedProjections(q=q).fit(X), X, every=7)


@pytest.mark.parametrize("compiled_from", [0, np.inf])
@pytest.mark.parametrize("gap", [0, 1e3, 1e5])
def test_tight_groups_far_apart_keep_their_digits(gap, compiled_from, monkeypatch):
    for module in ("windows", "core"):
        monkeypatch.setattr(f"ipypursuit.models.guided.{module}.WORTH_COMPILING", compiled_from)
    X = normal(70, 25) + 1e6
    X[35:] += gap
    model = ip.GuidedProjections(q=6).fit(X)
    assert_array_equal(model.order_, plain.chain(X, 6)[0])
    assert_matches_plain_svd(model, X)


@pytest.mark.parametrize(
    ("distance", "rank"),
    [
        ("od", lambda od, sd: od),
        ("sd", lambda od, sd: sd),
        ("product", np.multiply),
        (np.hypot, np.hypot),
    ],
)
def test_every_distance_gives_the_plain_chain(distance, rank):
    X = normal(90, 30)
    order, lines = plain.chain(X, 7, rank)
    model = ip.GuidedProjections(q=7, distance=distance)
    assert_allclose(model.fit_transform(X), lines, atol=1e-8)
    assert_array_equal(model.order_, order)
    assert_allclose(model.transform(X), lines, atol=1e-8)


@given(st.integers(0, 10**6), st.integers(2, 9), st.integers(1, 60))
def test_members_lie_in_their_window(seed, q, extra):
    X = normal(q + extra, 15, seed)
    model = ip.GuidedProjections(q=q)
    od, sd = model.fit_distances(X)
    assert sorted(model.order_) == list(range(len(X)))
    members = (model.windows_, np.arange(extra + 1)[:, None])
    assert_allclose(od[members], 0, atol=1e-7)
    assert_allclose(sd[members], (q - 1) / np.sqrt(q))


def test_repeats_get_their_twins_line_and_constant_columns_change_nothing():
    X = normal(30, 20)
    repeated = np.insert(np.vstack([X[:1], X, X[5:9]]), 3, 0.1, axis=1)
    expected = plain.chain(X, 5)[1]
    assert_allclose(
        ip.GuidedProjections(q=5).fit_transform(repeated),
        np.vstack([expected[:1], expected, expected[5:9]]),
        atol=1e-8,
    )


def test_new_rows_are_measured_against_the_fitted_windows():
    X, new = normal(30, 20), normal(4, 20, seed=1)
    model = ip.GuidedProjections(q=5).fit(X)
    assert_allclose(model.transform(new)[:, 3], plain.distances(X[model.windows_[3]], new)[0])


def test_narrow_tables_fall_back_to_the_score_distance():
    X = normal(40, 4) @ normal(4, 9)
    assert ip.GuidedProjections(q=4).fit(X).distance_ == "od"
    assert ip.GuidedProjections(q=5).fit(X).distance_ == "sd"
    with pytest.raises(ValueError, match="from 2 to 4"):
        ip.GuidedProjections(q=5, distance="od").fit(X)


@pytest.mark.parametrize("q", [1, 12, 3.5, "ten"])
def test_an_impossible_q_names_the_range(q):
    with pytest.raises(ValueError, match="from 2 to 11"):
        ip.GuidedProjections(q=q).fit(np.tile(normal(12, 20), (2, 1)))


@pytest.mark.parametrize("distance", ["euclid", lambda od, sd: 1.0, lambda od, sd: od * np.nan])
def test_a_bad_distance_is_explained(distance):
    with pytest.raises(ValueError, match=r"od, sd"):
        ip.GuidedProjections(distance=distance).fit(normal(30, 20))


def test_a_sampled_chain_still_shows_a_rare_outlier():
    X = normal(3000, 20)
    X[1234] += 8
    model = ip.GuidedProjections(max_rows=100)
    lines = model.fit_transform(X)
    assert model.sampled_
    assert 1234 not in model.order_
    assert lines.shape == (3000, 91)
    assert lines.mean(axis=1).argmax() == 1234


def test_coffee_origins_separate_in_a_pipeline(coffee):
    X, origin = coffee.drop(columns="origin"), coffee["origin"]
    clusters = make_pipeline(ip.GuidedProjections(), AgglomerativeClustering(3)).fit_predict(X)
    assert adjusted_rand_score(origin, clusters) == 1
    classifier = make_pipeline(ip.GuidedProjections(q=5), KNeighborsClassifier(3))
    assert classifier.fit(X[::2], origin[::2]).score(X[1::2], origin[1::2]) == 1


@given(st.integers(1, 13), st.integers(1, 40), st.integers(1, 12))
def test_the_compiled_product_is_the_plain_one(n, p, m):
    X, vectors, weights = normal(n, p), normal(m, p, seed=1), normal(1, p, seed=2)[0]
    out, lengths = np.empty((m, n)), np.empty(n)
    flat_product(X, vectors, weights, out, lengths)
    assert_allclose(out, vectors @ X.T, atol=1e-12)
    assert_allclose(lengths, X**2 @ weights, atol=1e-12)


@pytest.mark.parametrize(("p", "q"), [(5, 12), (400, 6)])
def test_many_rows_are_measured_as_the_plain_formula_does(p, q, monkeypatch):
    monkeypatch.setattr("ipypursuit.models.guided.core.WORTH_COMPILING", 0)
    X = normal(8100, p) + 100
    model = ip.GuidedProjections(q, max_rows=70).fit(X)
    od, sd = model.distances(X)
    for step in (0, 47, 48, len(model.windows_) - 1):
        expected = plain.distances(X[model.windows_[step]], X)
        assert_allclose([od[:, step], sd[:, step]], expected, atol=1e-6)


@given(st.integers(0, 999), st.integers(1, 40), st.sampled_from([1, 1e-30, 1e308]))
def test_repeated_rows_are_found_at_any_magnitude(seed, p, size):
    rng = np.random.default_rng(seed)
    X = (rng.choice([-1.0, 0, 1], (12, p), p=[0.03, 0.94, 0.03]) * size)[rng.integers(12, size=30)]
    X[:, 0] = rng.choice([0.0, -0.0, 1], 30)
    rows = list(map(tuple, X.tolist()))
    firsts = [rows.index(row) for row in rows]
    kept, twins = distinct_rows(X)
    assert (kept.tolist(), kept[twins].tolist()) == (sorted(set(firsts)), firsts)


@pytest.mark.parametrize("shape", [(30, 80), (40, 12)])
def test_a_quick_chain_is_the_plain_one_with_the_columns_scaled_once(shape, monkeypatch):
    X = normal(*shape) * np.geomspace(1e-3, 1e3, shape[1])
    model = ip.GuidedProjections(4, quick_chain=True)
    lines = model.fit_transform(with_constant := np.column_stack([X, np.full(len(X), 0.1)]))
    assert_matches_plain_svd(model, with_constant)
    assert_allclose(lines, model.transform(with_constant))

    def unscaled(window, rows):
        span, gaps = (window[1:] - window[0]).T, (rows - window[0]).T
        return np.linalg.norm(gaps - span @ np.linalg.lstsq(span, gaps)[0], axis=0), None

    monkeypatch.setattr(plain, "distances", unscaled)
    assert_array_equal(model.order_, plain.chain(X / X.std(axis=0), 4)[0])


def test_a_scan_passes_over_unworkable_sizes_and_no_other_error():
    X = normal(60, 4)
    assert ip.scan_q(X, qs=[3, 10, 80], distance="od").index.tolist() == [3]
    with pytest.raises(ValueError, match="max_rows must be"):
        ip.scan_q(X, qs=[3], max_rows=1)


def test_a_scan_names_an_unknown_distance(noise_frame):
    with pytest.raises(ValueError, match="'OD' is unknown"):
        ip.scan_q(noise_frame, distance="OD")
