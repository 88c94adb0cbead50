"""The frozen, dependence, section, anomaly and layout tours, each against what defines it."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist
from sklearn.cross_decomposition import CCA

import ipypursuit as ip
from ipypursuit.geometry.scaling import unscaled
from ipypursuit.models.tour import searched
from ipypursuit.models.tour.constraints import Frozen, ObjectiveWithin, TwoSets
from ipypursuit.models.tour.section import Slice
from tests.checks import ball, degrees_between
from tests.plain import section as plain


def assert_smooth_and_orthonormal(tour):
    path = tour.path
    assert_allclose(
        path.transpose(0, 2, 1) @ path,
        np.eye(path.shape[2])[None] + 0 * path[:, : path.shape[2]],
        atol=1e-9,
    )
    steps = np.linalg.norm(np.diff(path, axis=0), axis=(1, 2))
    assert 0.025 < steps.min() <= steps.max() < 0.035


def planes(count, p, rng):
    return np.linalg.qr(rng.normal(size=(count, p, 2)))[0]


@pytest.mark.parametrize(
    "frozen",
    [{"hue": (0.5, 0.2)}, {"hue": (1, 0)}, {"hue": (0, 0), "ash": (-0.6, 0.6), 0: (0.1, 0.7)}],
)
def test_frozen_columns_keep_their_weights_while_all_others_turn(wine, frozen):
    X = wine.drop(columns="cultivar")
    tour = ip.Tour.frozen(X, frozen=frozen)
    weights = tour.frames * X.std().to_numpy()
    places = [name if name == 0 else X.columns.get_loc(name) for name in frozen]
    assert_allclose(weights[:, :, places] - np.transpose(list(frozen.values())), 0, atol=1e-9)
    assert np.ptp(np.delete(weights, places, axis=2), axis=0).max(axis=0).min() > 0.2
    assert_smooth_and_orthonormal(tour)
    assert_allclose(tour.frames[-1], tour.frames[0], atol=1e-9)


def test_after_whitening_a_frozen_column_keeps_its_correlations(wine):
    X = wine.drop(columns="cultivar")
    tour = ip.Tour.frozen(X, {"hue": (0.5, -0.3)}, scaling="whiten")
    for step in (0, 40, 90):
        correlations = np.corrcoef(X["hue"], tour.transform(X, step=step).T)[0, 1:]
        assert_allclose(correlations, (0.5, -0.3), atol=1e-9)


@pytest.mark.parametrize("index", ["splines", "mic"])
def test_a_guided_tour_finds_the_partner_of_a_frozen_column(index):
    X = ip.datasets.make_sine(400)
    tour = ip.Tour.frozen(X, {"x5": (1, 0)}, index=index, n_runs=4)
    assert_allclose(tour.frames[:, :, 4] - (1, 0), 0, atol=1e-9)
    assert degrees_between(tour.frames[-1], np.eye(6)[4:]) < 12


def test_frozen_columns_that_fill_the_view_leave_one_frame():
    tour = ip.Tour.frozen(ip.datasets.make_pipe(50), {"x1": (1, 0), "x2": (0, 1)}, index="holes")
    assert_allclose(tour.frames, [np.eye(6)[:2]], atol=1e-9)


@pytest.mark.parametrize(
    "constraint", [Frozen(unscaled(6), {1: (0.4, 0.3)}, 2), TwoSets(2, 6), TwoSets(1, 6)]
)
def test_the_slopes_within_a_constraint_are_those_of_its_values(constraint):
    rng = np.random.default_rng(0)
    Z = ip.datasets.make_sine(200).to_numpy()
    objective = ObjectiveWithin(Z, 2, ip.get_index("holes"), constraint=constraint)
    W, change = rng.normal(size=(2, 1, *constraint.shape))
    rise = (objective.values(W + 1e-6 * change) - objective.values(W - 1e-6 * change)) / 2e-6
    assert_allclose((objective.evaluate(W, True)[1] * change).sum(), rise, rtol=1e-5)


@pytest.mark.parametrize("shape", [(100, 7), (6, 30)])
@pytest.mark.parametrize("scaling", [None, "standardize", "whiten"])
@pytest.mark.parametrize("first", [[0, 3, 4], [2]])
def test_each_axis_of_a_dependence_tour_has_only_its_own_columns(shape, scaling, first):
    X = np.random.default_rng(0).normal(size=shape)
    tour = ip.Tour.dependence(X, first=first, scaling=scaling)
    assert not tour.frames[:, 1, first].any()
    assert not np.delete(tour.frames[:, 0], first, axis=1).any()
    assert np.abs(tour.frames).sum(axis=1).max(axis=0).min() > 0.01
    assert_smooth_and_orthonormal(tour)


def test_guided_by_correlation_a_dependence_tour_ends_on_the_canonical_pair(wine):
    X = wine.drop(columns="cultivar")
    first, second = list(X.columns[:4]), list(X.columns[5:9])
    tour = ip.Tour.dependence(
        X, first, second, index=lambda Y: np.corrcoef(Y.T)[0, 1], n_runs=3, scaling="whiten"
    )
    canonical = np.hstack(CCA(1, tol=1e-12).fit_transform(X[first], X[second]))
    assert_allclose(*(np.corrcoef(Y.T)[0, 1] for Y in (tour.transform(X), canonical)), atol=2e-3)
    assert not tour.frames[:, :, [4, 9, 12]].any()


def test_dcor_finds_a_dependence_that_no_correlation_shows():
    X = np.random.default_rng(3).normal(size=(400, 7))
    X[:, 5] = (X[:, 0] - X[:, 1]) ** 2 / 2 + 0.1 * X[:, 5]
    end = ip.Tour.dependence(X, first=range(3), index="dcor").frames[-1]
    assert degrees_between(end[:1], [[1, -1, 0, 0, 0, 0, 0]]) < 8
    assert degrees_between(end[1:], np.eye(7)[[5]]) < 8


@pytest.mark.parametrize(("find", "sign"), [("hollows", 1), ("grains", -1)])
def test_the_section_index_is_the_published_one(find, sign):
    rng = np.random.default_rng(0)
    Z = ball(20_000, 4, rng)
    Z = Z[np.linalg.norm(Z - [0.3, 0, 0, 0], axis=1) > 0.5]
    section = searched.section_of(Z, Slice(np.zeros(4), 0.25), find, reweight=True)
    for frame in planes(4, 4, rng):
        assert (
            0 < section(frame) == pytest.approx(plain.index(Z, frame, 0.25, section.radius, sign))
        )


def test_a_slice_of_a_hollow_sphere_scores_far_above_one_of_a_ball():
    solid = ball(10_000, 4, np.random.default_rng(0))
    values = []
    for X in (solid, solid / np.linalg.norm(solid, axis=1, keepdims=True)):
        tour = ip.Tour.section(X, scaling=None, n_runs=1, reweight=True)
        values.append(plain.index(X, tour.end, tour.slice.thickness, 1.0))
    # The slice is empty but for the outer ring. In four dimensions a sphere projects to an even disc.
    squares = np.linspace(0, 0.8, 5) ** 2
    lacking = (np.diff(squares) / -np.diff((1 - squares) ** 2)).sum() / 5
    assert values[1] == pytest.approx(lacking / 0.9, abs=0.04)
    assert values[1] > 3 * values[0]
    lengths = np.hypot(*tour.transform(X).T)
    assert lengths.min() < 0.05
    assert lengths[tour.in_slice(X)].min() > 0.9


@pytest.mark.parametrize("source", ["ball", "normal"])
def test_section_pursuit_finds_a_hidden_cavity(source):
    rng = np.random.default_rng(11)
    X = ball(12_000, 4, rng) if source == "ball" else 0.35 * rng.normal(size=(12_000, 4))
    turn = np.linalg.qr(rng.normal(size=(4, 4)))[0]
    X = X[np.linalg.norm(X / [0.7, 0.7, 0.3, 0.3], axis=1) > 1] @ turn
    tour = ip.Tour.section(X, scaling=None, n_runs=5)
    assert degrees_between(tour.frames[-1], turn[:2]) < 12
    assert np.hypot(*tour.transform(X).T).min() < 0.05, "the projection shows it too"


def test_a_cavity_off_the_middle_is_found_from_a_centre_within_it():
    X = pd.DataFrame(ball(30_000, 4, np.random.default_rng(5)), columns=list("abcd"))
    X = X[np.linalg.norm((X - [0, 0, 0, 0.5]) / [0.6, 0.6, 0.25, 0.25], axis=1) > 1]
    tour = ip.Tour.section(X, centre={"d": 0.5}, scaling=None, n_runs=5)
    assert degrees_between(tour.frames[-1], np.eye(4)[:2]) < 15
    inside = X[tour.in_slice(X)]
    assert inside["d"].mean() == pytest.approx(0.5, abs=0.05)


def test_the_ellipsoid_holds_its_level_of_further_rows_even_from_a_small_sample():
    rng = np.random.default_rng(0)
    shares = []
    for _ in range(60):
        X = rng.normal(size=(520, 5)) @ rng.normal(size=(5, 5))
        shares.append(ip.Tour.anomaly(X, range(20), level=0.9).outside(X[20:]).mean())
    assert np.mean(shares) == pytest.approx(0.1, abs=0.025)


def test_the_anomaly_tour_ends_where_the_outside_rows_are_farthest():
    rng = np.random.default_rng(0)
    normal = rng.normal(size=(4000, 5)) @ rng.normal(size=(5, 5))
    X = normal[:300].copy()
    X[:15] += rng.normal(size=(15, 5))
    tour = ip.Tour.anomaly(X, normal, scaling=None)

    def squares(rows, reference):
        inverse = np.linalg.inv(np.cov(reference.T))
        return cdist(rows, [reference.mean(axis=0)], "mahalanobis", VI=inverse)[:, 0] ** 2

    limit, is_outside = stats.chi2.ppf(0.95, 5), tour.outside(X)
    is_clear = np.abs(squares(X, normal) - limit) > 0.1
    assert np.array_equal(is_outside[is_clear], (squares(X, normal) > limit)[is_clear])
    best, *others = (
        squares(X[is_outside] @ frame, normal @ frame).mean()
        for frame in [tour.frames[-1].T, *planes(200, 5, rng)]
    )
    assert best > max(others)
    assert_allclose(squares(tour.ellipse(step=7), tour.transform(normal, step=7)), limit, rtol=0.01)


def test_a_tour_through_layouts_shows_each_and_takes_tables_by_label():
    rng = np.random.default_rng(0)
    first, bent = pd.DataFrame(rng.normal(size=(50, 2))), rng.normal(size=(50, 2)) * [1000, 30]
    mirrored = (5 * first[[1, 0]] + 9).sample(frac=1, random_state=0)
    tour = ip.Tour.through_layouts({"a": first, "b": mirrored, "c": bent})
    shown = [tour.layout(step=step) for step in tour.key_steps]
    assert_allclose(shown[1], shown[0], atol=1e-9)
    assert_allclose(shown[3], shown[0], atol=1e-9)
    assert procrustes(shown[0], first)[2] + procrustes(shown[2], bent)[2] < 1e-12
    assert_smooth_and_orthonormal(tour)
    assert_allclose(pickle.loads(pickle.dumps(tour)).layout(), shown[0], atol=1e-9)


PIPE = ip.datasets.make_pipe(60).assign(flat=1.0)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ip.Tour.frozen(PIPE, {"x1": (0.9, 0), "x2": (0.9, 0)}), "add up to 1"),
        (lambda: ip.Tour.frozen(PIPE, {"x11": (0.5, 0)}), "Did you mean 'x1'"),
        (lambda: ip.Tour.frozen(PIPE, {"flat": (0.5, 0)}), "constant"),
        (lambda: ip.Tour.frozen(PIPE, {"x1": (0.5, np.nan)}), "finite numbers"),
        (lambda: ip.Tour.dependence(PIPE, first=PIPE.columns), "but not all"),
        (lambda: ip.Tour.dependence(PIPE, "x1", ["x1", "x2"]), "of its own"),
        (lambda: ip.Tour.dependence(PIPE, "flat"), "are constant"),
        (lambda: ip.Tour.dependence(PIPE, "x1", index="skewness"), "dimension 2"),
        (lambda: ip.Tour.section(PIPE[["x1", "x2"]]), "three dimensions"),
        (lambda: ip.Tour.section(PIPE, centre=[0, 1]), "7 finite numbers"),
        (lambda: ip.Tour.section(PIPE, share=1), "such as 0.1"),
        (lambda: ip.Tour.anomaly(PIPE, range(5)), "8 reference rows"),
        (lambda: ip.Tour.anomaly(PIPE, PIPE.drop(columns="x2")), "The reference.*x2"),
        (lambda: ip.Tour.grand(PIPE).outside(PIPE), "Tour.anomaly"),
        (lambda: ip.Tour.through_layouts([np.eye(2)]), "two or more"),
        (lambda: ip.Tour.through_layouts([np.eye(2), np.eye(3, 2)]), "the same rows"),
        (lambda: ip.Tour.through_layouts([np.eye(3), np.eye(3)]), "rows × 2"),
    ],
)
def test_what_cannot_work_says_why(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_one_row_outside_leaves_a_second_axis_along_which_the_rows_vary():
    X = np.random.default_rng(0).uniform(size=(80, 3))[:, [0, 1, 2, 0]]
    X[0, 1] = 9
    tour = ip.Tour.anomaly(X, range(1, 80))
    assert np.flatnonzero(tour.outside(X)).tolist() == [0]
    assert np.linalg.svd(tour.transform(X), compute_uv=False)[1] > 3
