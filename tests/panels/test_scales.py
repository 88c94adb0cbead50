import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist
from sklearn.decomposition import PCA

import ipypursuit as ip
from ipypursuit.models.multiscale import diameter
from ipypursuit.views.transport import unpack
from tests.checks import assert_same_axes, normal
from tests.plain import multiscale as plain


def test_the_view_follows_the_scale_and_never_flips(explore, wine):
    panel = explore(wine, tab="scales").scales
    panel.scaling = "standardize"
    Z = (panel.data.X - panel.data.X.mean(axis=0)) / panel.data.X.std(axis=0, ddof=1)
    previous, against_the_model = None, 0
    for upper in range(100, 16, -1):
        panel.scale = (0, upper / 100)
        against_the_model += not np.allclose(panel.basis, panel.model.components_)
        shown = unpack(panel.scatter._frames)[0].T
        assert_same_axes(shown, plain.fit(Z, panel.scale)[0], atol=1e-6)
        assert previous is None or ((shown * previous).sum(axis=1) >= 0).all()
        previous = shown
    assert against_the_model, "no sign needed turning, so this test shows nothing"


def test_an_empty_interval_is_explained_and_the_map_follows_its_controls(explore):
    panel = explore(ip.datasets.make_repeated_pattern(), tab="scales").scales
    assert panel.scale_map.n_clusters_ == 3
    frames = panel.scatter._frames
    panel.scale = (0.18, 0.19)
    with pytest.raises(ValueError, match="No pair"):
        _ = panel.model
    assert panel.scatter._frames is frames
    panel.n_clusters = 2
    assert len(panel.scale_map.medoids_) == 2


def test_the_first_picture_waits_for_no_pair(explore, monkeypatch):
    gate, measure, X = threading.Event(), diameter.max_distance, normal(50, 3) * [3, 2, 1]
    monkeypatch.setattr(diameter, "max_distance", lambda *a, **k: gate.wait(30) * measure(*a, **k))
    panel = explore(X, tab="scales").scales
    assert_same_axes(panel.basis, PCA(2).fit(X).components_)
    gate.set()
    assert panel.model.max_distance_ == pytest.approx(pdist(X).max())
    assert len(panel.scale_map.scales_)


def test_a_large_table_is_reduced_says_so_and_still_shows_a_small_group():
    X = normal(10_000, 200) * np.geomspace(3, 1, 200)
    X[:50, -1] += 40
    data = ip.Dataset(X)
    panel = ip.ScalesPanel(data, **ip.ScalesPanel.suited_to(data.measurements))
    pca = PCA(50, svd_solver="covariance_eigh").fit(X)
    assert_same_axes(panel.model.components_, pca.components_[:2])
    left_out = 1 - pca.explained_variance_ratio_.sum()
    assert f"leave out {left_out:.0%}" in panel.status.widget.message
    assert "max_dimension=50" in panel.code()
    panel.scale = (0.75, 1)
    along = np.abs(panel.model.transform(X)[:, 0])
    assert along[:50].min() > along[50:].max()
    panel.close()


def test_of_a_large_table_the_browser_gets_only_the_view():
    data = ip.Dataset(normal(100_000, 20) @ normal(20, 20, 1), prepare="standardize")
    panel = ip.ScalesPanel(data)
    expected = np.abs(PCA(2).fit_transform(data.X))
    assert panel.model.n_features_in_ == 20
    assert_allclose(np.abs(unpack(panel.scatter._points["values"])), expected, atol=1e-5)
    panel.close()


def test_a_map_of_scales_is_never_that_of_earlier_settings(noise_frame):
    panel = ip.ScalesPanel(noise_frame.assign(a=[1.0, -1.0] * 30))
    assert panel.scale_map.scaling != "mean"
    panel.scaling = "mean"
    with pytest.raises(ValueError, match="There is no map"):
        _ = panel.scale_map
    panel.close()
