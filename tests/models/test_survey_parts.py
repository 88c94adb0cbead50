"""The survey's kernels and tests, against plain formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import linalg, stats
from scipy.spatial.distance import cdist

from ipypursuit.geometry import density
from ipypursuit.geometry.neighbours import nearest
from ipypursuit.models.multiscale.near_pairs import near_pair_axes
from ipypursuit.models.survey.chance import ShapeTest, valley_p_value
from ipypursuit.models.survey.mixture import best_mixture, densities
from ipypursuit.models.survey.modes import find_modes
from ipypursuit.models.survey.neighbour_plane import any_rows, divergence
from ipypursuit.models.survey.outlying import find_outlying
from ipypursuit.optimizers.shape_finder import COARSE
from tests.checks import degrees_between, finite_differences, normal


def gaps_to_others(points):
    return cdist(points, points) + np.diag(np.full(len(points), np.inf))


@given(st.integers(0, 999), st.integers(2, 600), st.integers(1, 70), st.sampled_from([0, 9]))
def test_neighbours_are_the_nearest(seed, n, k, digits):
    points = (2 * normal(n, 3, seed)).round(digits)
    gaps = gaps_to_others(points)
    found = np.take_along_axis(gaps, nearest(points, k), axis=1)
    assert_allclose(found, np.sort(gaps, axis=1)[:, : min(k, n - 1)], atol=1e-3)


def test_near_pairs_solve_their_eigenproblem():
    Z = normal(150, 4) ** 2
    pairs = (Z[:, None] - Z[np.argsort(gaps_to_others(Z), axis=1)[:, :5]]).reshape(-1, 4)
    lengths = (pairs**2).sum(axis=1)
    weights = 1 / (1 + lengths / np.median(lengths))
    near = np.einsum("m,mi,mj->ij", weights, pairs, pairs) / (2 * weights.sum())
    ratios, axes = linalg.eigh(np.cov(Z.T, bias=True), near)
    ours = near_pair_axes(Z, rounds=1, shrinkage=0)
    assert_allclose(ours[1], ratios[::-1], rtol=1e-6)
    assert degrees_between(ours[0][:, 0], axes[:, -1]) < 1e-3


def test_the_divergence_and_its_slopes():
    Y, rng = normal(30, 2), np.random.default_rng(0)
    near, far = any_rows(30, 4, rng), any_rows(30, 7, rng)

    def plain(Y):
        close, distant = (1 + ((Y[:, None] - Y[rows]) ** 2).sum(axis=2) for rows in (near, far))
        return np.log(close).mean() + np.log((1 / distant).mean())

    value, slopes = divergence(Y, near, far)
    assert value == pytest.approx(plain(Y))
    assert_allclose(slopes, finite_differences(plain, Y, 1e-6), atol=1e-7)


def test_the_grid_gives_the_kernel_density_and_the_shape_index_its_slopes():
    Y = normal(60, 2)
    exact = np.exp(-0.5 * cdist(Y / [0.3, 0.5], Y / [0.3, 0.5], "sqeuclidean")).sum(axis=1)
    assert_allclose(
        density.read(density.smoothed(density.binned(Y), (0.3, 0.5)), Y)[0], exact, rtol=0.04
    )
    assert_allclose(COARSE.gradient(Y), finite_differences(COARSE, Y, 1e-7), atol=1e-6)


def test_the_gain_is_near_the_negentropy():
    square = density.whitened(np.random.default_rng(0).random((20_000, 2)))
    assert density.best_fit(square).gain == pytest.approx(np.log(2 * np.pi * np.e / 12), abs=0.07)
    assert density.best_fit(density.whitened(normal(5000, 2))).gain == pytest.approx(0, abs=0.02)


def test_a_mixture_recovers_its_parts():
    Y = np.vstack([0.4 * normal(300, 2) - 1, 0.3 * normal(100, 2, 1) + 2])
    parts = best_mixture(Y)
    assert_allclose(parts[np.argsort(parts[:, 1]), :3], [[0.75, -1, -1], [0.25, 2, 2]], atol=0.06)
    weight, x, y, xx, xy, yy = parts[0]
    assert_allclose(
        densities(parts, Y)[:9, 0],
        weight * stats.multivariate_normal([x, y], [[xx, xy], [xy, yy]]).pdf(Y[:9]),
        atol=1e-100,
    )


@pytest.mark.parametrize("count", [1, 2, 5, 9])
@pytest.mark.parametrize("size", [50, 300])
def test_modes_count_separate_groups(count, size):
    centres = 9 * np.array([(k % 3, k // 3) for k in range(count)])
    Y = density.whitened(np.repeat(centres, size, axis=0) + normal(count * size, 2))
    assert find_modes(Y, density.best_fit(Y).widths).count == count


def test_the_tests_keep_their_level_whatever_the_seen_rows_showed():
    rng = np.random.default_rng(0)
    seen = density.whitened(normal(200, 2) + np.outer(np.arange(200) % 2, [5, 0]))
    test, widths = ShapeTest(100, rng), density.best_fit(seen).widths
    shapes = [
        test.p_value(seen, rng.normal(size=(100, 2)) @ rng.normal(size=(2, 2)), widths)
        for _ in range(400)
    ]
    assert 0.01 < np.mean(np.less_equal(shapes, 0.05)) < 0.075
    valleys = [valley_p_value(seen, rng.uniform(-2, 2, (100, 2)), widths) for _ in range(40)]
    assert np.mean(np.less_equal(valleys, 0.05)) <= 0.05
    again = density.whitened(normal(100, 2, 1) + np.outer(np.arange(100) % 2, [5, 0]))
    assert max(test.p_value(seen, again, widths), valley_p_value(seen, again, widths)) < 0.001


def test_an_outliers_chance_is_hotellings_with_the_row_left_out():
    Z = normal(40, 4)
    Z[0] *= 6
    gap = Z[0] - Z[1:].mean(axis=0)
    statistic = gap @ np.linalg.solve(np.cov(Z[1:].T), gap) * 39 / 40 * (39 - 4) / (4 * 38)
    assert find_outlying(Z, 0.5).p_value == pytest.approx(40 * stats.f.sf(statistic, 4, 35))
