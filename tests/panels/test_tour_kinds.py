"""The Tour tab's pins, special tours and displays."""

import io

import numpy as np
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose
from PIL import Image
from scipy import stats

import ipypursuit as ip
from tests.checks import ball


def tour_of(explore, table, **traits):
    panel = explore(table, tab="tour").tour
    with panel.hold_trait_notifications():
        for name, value in ({"kind": "grand"} | traits).items():
            setattr(panel, name, value)
    panel.settled()
    return panel


@pytest.mark.parametrize("kind", ["grand", "guided", "little"])
def test_a_pinned_axis_stays_where_it_was_until_it_is_clicked_again(explore, wine, kind):
    panel = tour_of(explore, wine, kind=kind)
    panel.step = len(panel.tour) // 2
    place = panel.data.columns.index("alcohol")

    def tips():
        panel.settled()
        scene = panel.scatter.scene()
        return np.array([scene.projection(k).spokes.vectors[place] for k in range(scene.n_steps)])

    before = tips()[panel.step]
    panel.scatter._handle_custom_msg({"pin": "alcohol"}, [])
    assert len(tips()) > 20
    assert_allclose(tips() - before, 0, atol=1e-9)
    assert panel.scatter._axes["pinned"] == ["alcohol"]
    panel.scatter._handle_custom_msg({"pin": "alcohol"}, [])
    assert panel.frozen is None
    assert np.ptp(tips(), axis=0).max() > 0.01


def test_the_reference_follows_its_tag_and_the_rows_outside_are_ringed(explore, wine):
    panel = tour_of(explore, wine)
    panel.data.tag("good", range(59))
    panel.reference, panel.kind = "good", "anomaly"
    X = wine.drop(columns="cultivar")
    assert sorted(panel.outside) == np.flatnonzero(ip.Tour.anomaly(X, X[:59]).outside(X)).tolist()
    assert panel.scatter._ringed == panel.outside[:30].tolist()
    panel.data.tag("good", range(59, 130))
    assert sorted(panel.outside) == np.flatnonzero(ip.Tour.anomaly(X, X[:130]).outside(X)).tolist()
    panel.reference = "absent"
    with pytest.raises(ValueError, match="has the tag 'absent'"):
        panel.settled()


def test_a_reference_table_is_prepared_like_the_data(explore, wine):
    panel = tour_of(explore, wine, kind="anomaly")
    panel.data.prepare = {"proline": "log"}
    panel.reference = range(59)
    by_rows = panel.outside
    for reference in (wine[:59].iloc[:, ::-1], ip.Dataset(wine[:59]), slice(59)):
        panel.reference = reference
        assert np.array_equal(panel.outside, by_rows)


def test_a_slice_passes_through_its_centre(explore):
    X = ip.datasets.make_pipe(3000, p=3)
    panel = tour_of(explore, X, kind="through", bases=[np.eye(3)[1:]], scaling=None)
    panel.slice_share, panel.centre = 0.1, {"x1": 1.0}
    gaps = np.abs(X["x1"] - 1).to_numpy()
    assert np.array_equal(
        panel.scatter.scene().projection().is_in_slice, gaps <= np.quantile(gaps, 0.1)
    )


def test_sage_makes_a_ball_fill_the_disc_evenly(explore):
    panel = tour_of(explore, ball(4000, 10, np.random.default_rng(0)), scaling=None)

    def evenness():
        squares = (panel.scatter.scene().projection(30).points ** 2).sum(axis=1)
        return stats.kstest(squares, "uniform").statistic

    assert evenness() > 0.4
    panel.sage = True
    assert evenness() < 0.04


def test_contours_enclose_half_and_nine_tenths_of_each_group():
    rng = np.random.default_rng(0)
    points = rng.normal(size=(4000, 2)) * [1, 50] + np.repeat([[0, 0], [9, 0]], 2000, axis=0)
    data = ip.Dataset(points, color=np.repeat(["a", "b"], 2000))
    scatter = ip.Scatter(data, contours=True)
    strokes = scatter.scene().strokes()
    shares = [
        Path(stroke.points).contains_points(points).reshape(2, -1).mean(axis=1)
        for stroke in strokes
    ]
    assert_allclose(shares, [[0.5, 0], [0.9, 0], [0, 0.5], [0, 0.9]], atol=0.02)
    assert len({stroke.color for stroke in strokes}) == 2
    scatter.close()


def test_a_trail_joins_a_rows_past_place_to_its_present_one(explore, wine):
    panel = tour_of(explore, wine, trails=6)
    panel.step = 20
    paths = np.array([stroke.points for stroke in panel.scatter.scene().strokes()])
    for end, step in ((0, 14), (-1, 20)):
        assert_allclose(paths[:, end], panel.tour.transform(panel.data.X, step=step), atol=1e-9)


def test_layouts_follow_the_rows_in_use(explore, wine):
    wine = wine.copy()
    wine.loc[3, "ash"] = np.nan
    own = np.random.default_rng(0).normal(size=(len(wine), 2))
    panel = tour_of(explore, wine, kind="layouts", layouts={"own": own, "PCA": "pca"})
    panel.step, kept = 0, np.delete(own, 3, axis=0)
    assert_allclose(panel.projection, (kept - kept.mean(axis=0)) / np.sqrt(kept.var(axis=0).mean()))
    panel.kind = "grand"
    assert panel.tour.frames.shape[1:] == (2, 13)


SPECIAL = [
    {"frozen": {"hue": (0.3, 0.1)}, "trails": 4},
    {"kind": "dependence", "first": ["hue", "ash"], "dependence_index": "dcor", "n_runs": 2},
    {"kind": "section", "centre": {"hue": 1.2}, "slice_share": 0.3, "n_runs": 2},
    {"kind": "anomaly", "reference": np.arange(178) < 59, "sage": True},
    {"kind": "layouts", "layouts": ["pca", np.arange(356.0).reshape(-1, 2) % 7], "contours": True},
]


@pytest.mark.parametrize("traits", SPECIAL, ids=lambda traits: traits.get("kind", "frozen"))
def test_each_exports_and_its_code_rebuilds_it(explore, wine, traits, tmp_path):
    panel = tour_of(explore, wine, **traits)
    panel.step = len(panel.tour) - 2
    names = {}
    exec(panel.code(), names)
    again = names["panel"]
    again.settled()
    assert_allclose(again.projection, panel.projection, atol=1e-6)
    drawn, redrawn = (one.scatter.scene() for one in (panel, again))
    assert_allclose(redrawn.projection().points, drawn.projection().points, atol=1e-6)
    assert np.array_equal(redrawn.projection().is_in_slice, drawn.projection().is_in_slice)
    again.close()
    lines = [one for one in panel.to_figure().axes[0].collections if hasattr(one, "get_segments")]
    assert len(lines) == bool({"trails", "reference", "contours"} & set(traits))
    assert panel.to_html(tmp_path / "tour.html") is None
    assert (tmp_path / "tour.html").stat().st_size > 10_000
    if "trails" not in traits:
        panel.to_gif(tmp_path / "tour.gif")
        assert Image.open(io.BytesIO((tmp_path / "tour.gif").read_bytes())).n_frames > 5


@pytest.mark.parametrize("traits", SPECIAL[:3], ids=lambda traits: traits.get("kind", "frozen"))
def test_a_column_that_goes_is_dropped_from_the_settings(explore, wine, traits):
    panel = tour_of(explore, wine, **traits)
    panel.data.columns = [name for name in panel.data.columns if name != "hue"]
    assert panel.tour.frames.shape[1:] == (2, 12)
    assert "hue" not in [*(panel.frozen or ()), *(panel.first or ()), *(panel.centre or ())]


def test_a_small_reference_costs_dimensions_and_the_tab_says_so(explore, wine):
    panel = tour_of(explore, wine, kind="anomaly", reference=range(12))
    assert panel.tour.path.shape[1] == 4
    assert "first 4 principal components" in panel.status.widget.message
    panel.kind = "grand"
    assert (panel.tour.path.shape[1], panel.tour.reference) == (13, None)
    assert "too few for an ellipse" in panel.status.widget.message
