import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import kurtosis

import ipypursuit as ip
from benchmarks.known_groups import visibility
from ipypursuit.panels.common.status import in_control_words
from ipypursuit.views.crowding import bulk_range
from ipypursuit.views.walking import scenes_of
from tests.checks import two_groups

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")

NOISE = np.random.default_rng(0).normal(size=(200, 30))


def captions(panel):
    panel.jobs.settle()
    return [scene.caption for scene in scenes_of(panel) if scene.marks]


def take_advice(panel):
    panel.jobs.settle()
    words = panel.status.widget.remedy
    panel.status.widget._handle_custom_msg({"action": "remedy"}, [])
    panel.jobs.settle()
    return words


@pytest.mark.parametrize("kind", [ip.TourPanel, ip.DirectionsPanel, ip.ContextPanel])
def test_every_view_of_noise_says_chance_and_so_do_its_figure_and_page(kind, tmp_path):
    panel = kind(NOISE, n_runs=4)
    assert panel.verdict.answer == "chance"
    assert captions(panel)
    assert all("hance gives as much" in caption for caption in captions(panel))
    assert "hance gives as much" in panel.to_figure().axes[0].get_title("left")
    panel.to_html(tmp_path / "page.html")
    assert "hance gives as much" in (tmp_path / "page.html").read_text()
    panel.close()


def test_the_verdict_follows_the_controls_and_the_table():
    ring = ip.datasets.make_pipe().to_numpy()[:200, 4:]
    panel = ip.TourPanel(np.hstack([NOISE[:, :4], ring]), n_runs=5)
    assert panel.verdict.p_value == ip.holdout_test(panel.model, panel.data.X).p_value < 0.05
    panel.data.columns = panel.data.columns[:4]
    assert panel.verdict.answer == "chance"
    panel.kind = "grand"
    assert panel.verdict is None
    assert captions(panel) == [""]
    panel.kind = "guided"
    panel.stop()
    assert panel.verdict.answer == "chance"
    panel.index = "no such index"
    with pytest.raises(ValueError, match="no index"):
        _ = panel.verdict
    panel.close()


def test_a_flag_is_named_and_put_last_on_request():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(400, 3)), columns=list("abc"))
    table["a"] += 6 * rng.integers(2, size=400)
    table["flag"] = rng.integers(2, size=400)
    panel = ip.DirectionsPanel(table, index="kurtosis_min", n_runs=20)
    assert "few levels of 'flag'" in captions(panel)[0]
    assert take_advice(panel) == "Put such findings last"
    first, *_, last = (np.abs(basis[0] * table.std()).idxmax() for basis in panel.findings["basis"])
    assert (first, last) == ("a", "flag")
    assert captions(panel)[0].startswith("Holds on rows")
    assert "flag" not in captions(panel)[0]
    panel.close()


@pytest.mark.slow
def test_discover_suits_every_tab_and_its_code_keeps_that():
    olive = ip.datasets.load_olive()
    app = ip.discover(olive, tab="guided")
    assert (app.guided.model.distance_, app.guided.model.windows_.shape) == ("sd", (161, 40))
    model = app.context.model
    gallery = [model.transform(app.data.X, run=run) for run in model.distinct_runs_[:5]]
    assert max(visibility(view, olive["region"]) for view in gallery) > 0.85
    for panel in (app.tour, app.directions, app.context):
        assert panel.verdict.holds
        scope = {}
        exec(panel.code(), scope)
        np.testing.assert_array_equal(scope["panel"].model.bases_, panel.model.bases_)
        scope["panel"].close()
    app.close()


@pytest.mark.slow
def test_explore_offers_the_better_setting(explore, wine):
    app = explore(wine, tab="scales")
    assert app.scales.scaling is None
    assert take_advice(app.scales) == "Standardize the columns"
    assert (app.scales.scaling, app.scales.status.widget.advice) == ("standardize", "")
    assert take_advice(app.guided) == "Prepare the columns"
    assert app.data.prepare == "auto"
    app.context.n_runs = 3
    assert take_advice(app.context) == "Whiten by the data"
    assert app.context.model.scaling == "whiten_data"


def test_guided_mends_its_block_of_lines_or_names_a_better_tab(explore):
    app = explore(np.random.default_rng(0).normal(size=(900, 5)))
    assert take_advice(app.guided) == "Use settings that suit the table"
    assert len(app.guided.model.windows_) < 200
    assert app.guided.status.widget.remedy == "Open the Overview"


def test_no_message_names_an_argument(explore, coffee):
    app = explore(coffee, tab="outliers")
    app.outliers.jobs.settle()
    assert "“Search in”" in app.outliers.status.widget.message
    for fail in (
        lambda: ip.GuidedProjections(9, distance="od").fit(NOISE[:, :3]),
        lambda: ip.MultiscalePCA(n_components=3).fit(NOISE[:, :2]),
        lambda: ip.ProjectionPursuit(3).fit(NOISE[:, :2]),
    ):
        with pytest.raises(ValueError, match=r"=") as caught:
            fail()
        assert not re.search(r"\w_\w|distance=", in_control_words(str(caught.value)))


def test_a_figure_frames_the_bulk_and_counts_the_rest():
    X = NOISE[:, :2].copy()
    assert bulk_range(X[:, 0]) == (X[:, 0].min(), X[:, 0].max())
    X[:2, 0] = 500, -900
    assert bulk_range(X[:, 0]) == (X[2:, 0].min(), X[2:, 0].max())
    scatter = ip.Scatter(X, frame_bulk=True)
    axes = scatter.to_figure().axes[0]
    assert np.ptp(axes.get_xlim()) < 8
    assert "2 beyond the frame" in axes.get_xlabel()
    scatter.close()


def test_a_card_gives_the_kurtosis_itself_and_counts_only_free_runs(discover):
    table = two_groups(list("abc"))
    panel = discover(table, tab="directions").directions
    scores, card = panel.model.transform(panel.data.X).ravel(), panel._cards.densities[0]
    assert card.x_label == f"kurtosis {kurtosis(scores, fisher=False):.1f} (normal: 3)"
    assert card.title == "Finding 1"
    panel.optimizer = "auto"
    panel.settled()
    assert card.title.endswith(" runs")
