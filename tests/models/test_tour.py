from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ipypursuit as ip
from tests.checks import degrees_between, numbers

X = numbers(ip.datasets.make_pipe(300, p=5))
START = np.array([[0.6, 0, 0.8, 0, 0], [0, 1, 0, 0, 0]])
TOURS = {
    "guided": lambda: ip.Tour.guided(X, start=START, scaling=None),
    "grand": lambda: ip.Tour.grand(X, n_components=3),
    "little": lambda: ip.Tour.little(X),
    "local": lambda: ip.Tour.local(X, START),
    "radial": lambda: ip.Tour.radial(X, START, 2),
    "radial, wholly in view": lambda: ip.Tour.radial(X, START, 1),
    "through": lambda: ip.Tour.through([START, START[::-1], np.eye(5)[3:]]),
}


@pytest.mark.parametrize("kind", TOURS)
def test_frames_are_orthonormal_and_evenly_spaced(kind):
    frames = TOURS[kind]().frames
    assert_allclose(
        frames @ frames.transpose(0, 2, 1), [np.eye(frames.shape[1])] * len(frames), atol=1e-8
    )
    steps = np.linalg.norm(np.diff(frames, axis=0), axis=(1, 2))
    assert np.mean(np.abs(steps / np.median(steps) - 1) < 0.1) > 0.95
    assert steps.max() < 1.5 * np.median(steps)


def test_tours_go_where_they_should():
    assert_allclose(TOURS["through"]().bases, [START, START[::-1], np.eye(5)[3:]], atol=1e-9)
    assert degrees_between(TOURS["guided"]().frames[-1], np.eye(5)[3:]) < 12
    assert_allclose(np.abs(TOURS["little"]().bases[2]), np.eye(5)[[0, 3]], atol=1e-9)
    assert_allclose(TOURS["radial"]().bases[1][:, 2], 0, atol=1e-9)
    assert_allclose(TOURS["radial, wholly in view"]().bases[1][:, 1], 0, atol=1e-9)
    local = TOURS["local"]()
    assert 10 < max(degrees_between(frame, START) for frame in local.frames) <= 20
    assert_allclose(local.frames[-1], START, atol=1e-9)


@pytest.mark.parametrize("index", ["dcor", "mic"])
def test_a_guided_tour_climbs_and_ends_on_the_very_basis(index):
    sine = numbers(ip.datasets.make_sine(300))
    tour = ip.Tour.guided(sine, index=index)
    values = [ip.index_value(index, tour.transform(sine, step=step)) for step in tour.key_steps]
    assert all(later >= earlier - 1e-9 for earlier, later in pairwise(values))
    assert values[-1] == pytest.approx(tour.pursuit.index_values_[0])
