import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from scipy import stats
from sklearn.metrics import roc_auc_score

import ipypursuit as ip
from ipypursuit.panels.tour.compute import question
from ipypursuit.panels.tour.settings import KINDS, TourSettings
from ipypursuit.panels.tour.special import Given
from ipypursuit.views.transport import unpack
from tests.browser.lab import eventually
from tests.checks import degrees_between, normal


def on_screen(panel):
    scatter = panel.scatter
    return unpack(scatter._points["values"]) @ unpack(scatter._frames)[scatter.stepper.step]


@pytest.mark.parametrize("kind", KINDS)
def test_python_reads_what_is_on_the_screen(explore, wine, kind):
    panel = explore(wine, tab="tour").tour
    panel.data.selection = range(20)
    panel.kind = kind
    panel.step = len(panel.tour) // 2
    X = panel.data.X
    assert panel.step > 0
    assert_allclose(panel.projection, on_screen(panel), atol=1e-5)
    assert_allclose((X - X.mean(axis=0)) @ panel.basis.T, on_screen(panel), atol=1e-5)


def test_a_new_index_goes_on_from_the_present_view(explore, wine):
    panel = explore(wine, tab="tour").tour
    panel.step = len(panel.tour) - 1
    seen, points = panel.basis, panel.scatter._points
    panel.index = "central_mass"
    assert_allclose(panel.tour.frames[0], seen, atol=1e-9)
    assert panel.scatter._points is points, "the same rows were sent again"
    panel.index = "dcor"
    assert degrees_between(panel.tour.frames[0], seen) < 1e-4
    panel.index = "lda"
    with pytest.raises(ValueError, match="Colour the rows"):
        _ = panel.model
    panel.data.color = "cultivar"
    assert panel.model.index_values_[0] > 0.95
    panel.index = "friedman"
    assert panel.tour.frames.shape[1] == 1


def test_the_tour_plays_while_the_search_runs_and_a_stop_keeps_its_best(explore):
    panel = explore(ip.datasets.make_pipe(200), tab="tour").tour
    may_go_on = threading.Event()

    def slow(objective, start, rng):
        ring = np.linalg.qr(objective.Z.T @ panel.data.X[:, 4:])[0]
        yield ring, objective(ring)
        may_go_on.wait(30)
        yield start, objective(start)

    panel.optimizer = slow
    stepper = panel.scatter.stepper
    eventually(lambda: stepper.growing and panel.playing and stepper.n_steps > 9)
    eventually(lambda: degrees_between(panel.result.tour.frames[-1], np.eye(6)[4:]) < 1e-3)
    panel.stop()
    may_go_on.set()
    assert panel.model.stopped_
    assert degrees_between(panel.model.components_, np.eye(6)[4:]) < 1e-3
    assert not stepper.growing


def test_separating_a_selection_names_its_column(explore, wine):
    panel = explore(wine, tab="tour").tour
    chosen = wine["magnesium"] > 110
    panel.separate(chosen)
    assert roc_auc_score(chosen, panel.tour.transform(panel.data.X)[:, 0]) > 0.99
    assert panel._scene.notes.value.split("<b>")[1].startswith("magnesium")


def test_a_gif_has_the_tours_frames(explore, wine, tmp_path):
    panel = explore(wine, tab="tour", color="cultivar").tour
    panel.through([np.eye(13)[:2], np.eye(13)[1:3]], scaling="standardize")
    panel.to_gif(tmp_path / "tour.gif")
    with Image.open(tmp_path / "tour.gif") as gif:
        assert gif.n_frames == len(panel.tour)
        first = np.asarray(gif.convert("RGB")).astype(int)
    assert (np.abs(first - [230, 159, 0]).sum(axis=2) < 30).any()


def test_a_late_report_from_the_last_tour_does_not_move_the_next(explore, wine):
    panel = explore(wine, tab="tour").tour
    stepper = panel.scatter.stepper
    stepper.set_state({"_cue_seen": panel.tour and stepper._cue["number"], "step": 7})
    assert panel.step == 7
    panel.kind = "grand"
    assert len(panel.tour) > 9
    stepper.set_state({"step": 9, "playing": False})
    assert (panel.step, panel.playing) == (0, True)


def test_a_figure_and_a_gif_hold_only_the_slice(explore, wine, tmp_path):
    panel = explore(wine, tab="tour").tour
    panel.through([np.eye(13)[:2]], scaling="standardize")
    inked = []
    for share in (1, 0.2):
        panel.slice_share = share
        panel.to_gif(tmp_path / "tour.gif")
        with Image.open(tmp_path / "tour.gif") as gif:
            inked.append((np.asarray(gif.convert("L")) < 200).sum())
    Z = stats.zscore(panel.data.X, ddof=1)
    nearest = np.argsort(np.linalg.norm(Z[:, 2:], axis=1))[:36]
    points = panel.to_figure().axes[0].collections[0].get_offsets()
    assert_allclose(np.sort(points[:, 0]), np.sort(Z[nearest, 0]), atol=1e-9)
    assert inked[1] < 0.5 * inked[0]


@pytest.mark.parametrize(
    ("is_discovering", "chosen", "expected"),
    [
        (True, {"index": "splines"}, "shapes"),
        (True, {"index": "holes"}, "auto"),
        (True, {"index": "splines", "optimizer": "gradient"}, "gradient"),
        (False, {"index": "splines"}, "auto"),
    ],
)
def test_only_discover_looks_harder_for_curves(is_discovering, chosen, expected):
    table = ip.Dataset(normal(60, 3)).measurements
    settings = TourSettings(**(TourSettings.suited_to(table) if is_discovering else {}), **chosen)
    assert question(table, settings, None, Given()).pursuit.optimizer == expected
