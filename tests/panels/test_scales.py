import numpy as np
import pytest

import ipypursuit as ip
from ipypursuit.views.transport import unpack
from tests.checks import assert_same_axes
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
