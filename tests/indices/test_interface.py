import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import ortho_group

import ipypursuit as ip
from ipypursuit.evaluation.ratings import matern_smoothness
from ipypursuit.geometry.bases import random_bases
from ipypursuit.geometry.geodesic import Geodesic
from ipypursuit.indices import registry
from tests.checks import degrees_between, finite_differences, normal, numbers

ALL = {name: i for name, i in ip.list_indices().items() if not i.needs_context}
FREE_OF_UNITS = [
    "dcor",
    "mic",
    "tic",
    "loess",
    "splines",
    "skinny",
    "stringy",
    "lda",
    "stahel_donoho",
]


def example(name, seed=0, n=60):
    index = ALL[name]
    Y = normal(n, min(2, max(index.dimensions)), seed)
    Y[:, -1] = 0.4 * Y[:, -1] + np.sin(2 * Y[:, 0])
    return Y, {"classes": np.arange(n) % 3} if index.needs_classes else {}


@pytest.mark.parametrize("spread", [1, 400])
@pytest.mark.parametrize(
    "name", [name for name, i in ALL.items() if i.gradient and name != "splines"]
)
def test_gradients_match_finite_differences(name, spread):
    Y, options = example(name)
    expected = finite_differences(lambda Y: ip.index_value(name, Y, **options), spread * Y, 1e-5)
    actual = ALL[name].gradient(spread * Y, **options)
    assert_allclose(actual, expected, atol=1e-5 * np.abs(expected).max() + 1e-10)


@pytest.mark.parametrize("seed", range(3))
def test_the_gradient_of_splines_is_close(seed):
    X = numbers(ip.datasets.make_sine(random_state=seed))
    A = np.eye(6)[:, 4:] + 0.3 * normal(6, 2, seed)
    expected = finite_differences(lambda A: ip.index_value("splines", X @ A), A, 1e-3)
    actual = X.T @ ALL["splines"].gradient(X @ A)
    assert np.linalg.norm(actual - expected) < 0.05 * np.linalg.norm(expected)


@pytest.mark.parametrize("name", ALL)
@given(seed=st.integers(0, 999))
def test_invariances(name, seed):
    Y, options = example(name, seed)
    same = pytest.approx(ip.index_value(name, Y, **options), rel=1e-5, abs=1e-6)
    order = np.random.default_rng(seed).permutation(len(Y))
    assert ip.index_value(name, Y[order], **{k: v[order] for k, v in options.items()}) == same
    assert ALL[name].evaluate(np.array([2 * Y, Y]), **options)[0][1] == same
    if name in FREE_OF_UNITS:
        assert ip.index_value(name, Y * [300, 0.01][: Y.shape[1]] + 50, **options) == same
    if name not in ("mic", "tic"):  # their equal parts are cut from one side
        assert ip.index_value(name, -Y[:, ::-1], **options) == same
    if ALL[name].rotation_invariant:
        assert ip.index_value(name, Y @ ortho_group.rvs(2, random_state=seed), **options) == same


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 30, 200])
def test_degenerate_views_give_a_number_or_a_clear_error(name, n):
    Y, options = example(name, n=n)
    lone = np.zeros_like(Y)
    lone[0] = 1
    constant_axis, far = Y * np.arange(Y.shape[1]) + 0.1, Y + 1e12 * lone
    for view in (Y, Y * 0, constant_axis, Y[:, [0] * Y.shape[1]], Y[np.arange(n) % 2], lone, far):
        if n < ALL[name].min_rows or (options and n == 1):
            with pytest.raises(ValueError, match=r"rows"):
                ip.index_value(name, view, **options)
            continue
        value = ip.index_value(name, view, **options)
        assert np.isfinite(value)
        if name in ("dcor", "mic", "loess", "splines", "skinny", "stringy", "lda"):
            assert -1 - 1e-6 <= value <= 1 + 1e-6
        if ALL[name].gradient:
            assert np.isfinite(ALL[name].gradient(view, **options)).all()


@pytest.mark.parametrize(
    ("name", "Y", "message"),
    [
        ("kurtosis", normal(9, 1), "Did you mean 'kurtosis_m"),
        ("dcor", normal(9, 3), "Use 2"),
        ("lda", normal(9, 2), "a class for each row"),
        ("holes", [[np.nan]], "finite"),
        (lambda Y: Y, normal(9, 2), "one finite number"),
    ],
)
def test_mistakes_are_explained(name, Y, message):
    with pytest.raises(ValueError, match=message):
        ip.index_value(name, Y)


def test_a_users_function_works_like_a_name(monkeypatch):
    monkeypatch.setattr(registry, "_registry", dict(registry._registry))

    @ip.register_index(dimensions=(1,), maximize=False)
    def width(Y):
        """A narrow view."""
        return np.ptp(Y)

    assert ip.index_value("width", [1, 5]) == ip.index_value(width, [1, 5]) == 4
    assert ip.list_indices()["width"].description == "A narrow view."
    assert not ip.get_index(width).maximize
    with pytest.raises(ValueError, match="built-in"):
        ip.register_index(width, name="holes")


@given(st.integers(0, 999), st.integers(1, 3), st.integers(1, 5), st.booleans(), st.booleans())
def test_geodesics_are_orthonormal_even_and_arrive(seed, d, extra, exact, same_span):
    start, end = random_bases(2, d + extra, d, np.random.default_rng(seed))
    end = start @ random_bases(1, d, d, np.random.default_rng(seed))[0] if same_span else end
    frames = Geodesic(start, end, exact).at(np.linspace(0, 1, 21))
    assert_allclose(frames.transpose(0, 2, 1) @ frames, [np.eye(d)] * 21, atol=1e-8)
    steps = np.linalg.norm(np.diff(frames, axis=0), axis=(1, 2))
    assert_allclose(steps, steps[0], atol=1e-8)
    assert_allclose(frames[0], start, atol=1e-8)
    assert degrees_between(frames[-1].T, end.T) < 1e-5
    if exact:
        assert_allclose(frames[-1], end, atol=1e-8)


def test_a_trace_and_squintability_of_a_known_curve():
    # With X = I, Y is the basis itself, so an index can be any function of the distance to a plane.
    def logistic(Y):
        return 1 / (1 + np.exp(6 * (np.sqrt(2) * np.linalg.norm(Y[2:]) - 0.7)))

    def curve(distance):
        return 1 / (1 + np.exp(6 * (distance - 0.7)))

    X = np.eye(30)
    trace = ip.index_trace(logistic, X, X[2:4], X[:2])
    assert_allclose(trace["distance"], 2 * np.cos(trace["share"] * np.pi / 2), atol=1e-9)
    assert_allclose(trace["value"], curve(trace["distance"]), atol=1e-9)
    reach = np.sqrt(4 - 8 / 30)
    expected = (curve(reach / 2) - curve(reach)) / (curve(0) - curve(reach))
    assert ip.squintability(logistic, X, X[:2]) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("nu", [0.5, 2.5])
def test_smoothness_recovers_a_matern_process(nu):
    from sklearn.gaussian_process.kernels import Matern

    places = np.random.default_rng(0).uniform(size=(300, 2))
    values = np.linalg.cholesky(Matern(0.15, nu=nu)(places) + 1e-5 * np.eye(300)) @ normal(300, 1)
    assert matern_smoothness(places, values[:, 0]) == pytest.approx(nu, rel=0.35)


def test_a_smooth_index_rates_smoother_than_a_rough_one():
    X = numbers(ip.datasets.make_pipe(200, p=3))
    assert ip.smoothness("holes", X, n_bases=200) > 2 * ip.smoothness("stringy", X, n_bases=200)
