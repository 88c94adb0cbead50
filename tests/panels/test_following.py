"""Tabs and views follow a Dataset that changes in place."""

import importlib

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import ipypursuit as ip
from ipypursuit.panels.shell.tabs import TABS
from ipypursuit.views.transport import unpack
from tests.checks import degrees_between, normal
from tests.panels.drawn import assert_same_picture, drawn

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")

SETTINGS = {
    "guided": {"q": 4, "step": 3, "n_groups": 3},
    "scales": {"scale": (0, 0.6)},
    "tour": {"n_runs": 3, "step": 4},
    "directions": {"n_runs": 8},
    "outliers": {"n_runs": 8, "k": 3},
    "context": {"n_runs": 2},
    "overview": {"prepares": False, "n_views": 3},
}
NAMES = ["proline", "hue", "alcohol", "flavanoids", "magnesium"]


@pytest.mark.parametrize("tab", SETTINGS)
def test_a_tab_draws_what_it_would_on_a_table_prepared_by_hand(tab, wine):
    wine.loc[[3, 4], "ash"] = wine.loc[[7], "hue"] = np.nan
    kind = TABS[tab].kind()
    panel = kind(ip.Dataset(wine, color="cultivar"), **SETTINGS[tab])
    panel.data.selection = [7, 8, 9]
    before = drawn(panel)
    for changes in ({"prepare": "rank"}, {"prepare": ["log", "standardize"], "columns": NAMES}):
        panel.data.configure(**changes)
        assert not np.array_equal(drawn(panel)[1], before[1])
    by_hand = np.log(wine[NAMES].dropna()).apply(stats.zscore, ddof=1)
    assert_allclose(panel.data.X, by_hand, rtol=0, atol=1e-12)
    # A search magnifies a difference in the last bits, by an amount that depends on the processor.
    by_hand[:] = panel.data.X
    fresh = kind(ip.Dataset(wine[["cultivar"]].join(by_hand), color="cultivar"), **SETTINGS[tab])
    fresh.data.selection = [7, 8, 9]
    assert_same_picture(drawn(panel), drawn(fresh), 1e-9)
    assert {name: getattr(panel, name) for name in SETTINGS[tab]} == SETTINGS[tab]
    assert "1 of 178 rows" in " ".join(panel.toolbar.widget.notices)
    panel.close()
    fresh.close()


@pytest.mark.parametrize("tab", SETTINGS)
def test_a_tabs_computation_needs_no_panel_and_its_model_goes_by_name(tab, wine):
    settings = importlib.import_module(f"ipypursuit.panels.{tab}.settings")
    chosen = getattr(settings, f"{tab.capitalize()}Settings")(**SETTINGS[tab])
    data, X = ip.Dataset(wine), wine.drop(columns="cultivar")
    result = importlib.import_module(f"ipypursuit.panels.{tab}.compute").compute(
        data.measurements, chosen
    )
    model = (
        result.tour if tab == "tour" else result.models[0] if tab == "directions" else result.model
    )
    apply = model.score_samples if tab == "outliers" else model.transform
    assert_allclose(apply(X[sorted(X)]), apply(data.X))
    with pytest.raises(ValueError, match=r"lacks .'hue'"):
        apply(X.drop(columns="hue"))


def test_a_tour_alone_goes_by_name_and_a_model_warns_of_raw_rows(explore, wine):
    X = wine.drop(columns="cultivar")
    tour = ip.Tour.grand(X)
    assert_allclose(tour.transform(X[sorted(X)]), (X - X.mean()) @ tour.frames[-1].T)
    with pytest.warns(ip.DataWarning, match="look raw"):
        explore(wine, prepare="standardize", tab="scales").scales.model.transform(X)


def test_a_tours_views_move_with_their_columns(explore, wine):
    panel = explore(wine, tab="tour").tour
    panel.through([np.eye(13)[[0, 12]]], scaling=None)
    panel.data.columns = NAMES
    assert degrees_between(panel.basis, np.eye(5)[[2, 0]]) < 1e-6
    panel.kind, panel.column = "radial", "hue"
    panel.data.columns = ["ash", "alcohol", "magnesium"]
    assert panel.projection.shape == (178, 2)
    assert panel.column is None


def test_tables_and_tooltips_hold_raw_values(explore):
    raw = np.exp(normal(200, 3))
    raw[5, 1] = 123456
    panel = explore(raw, prepare="log", tab="outliers").outliers
    assert panel.ranking[0] == 5
    value, _, typical = panel._scene.why.value.split("<td>x2</td><td>")[1].split("</td><td>")[:3]
    assert_allclose(
        [float(value.replace(",", "")), float(typical)], [123456, np.median(raw[:, 1])], 1e-3
    )
    for view in (ip.Lines(panel.data), ip.Scatter(panel.data)):
        assert unpack(view._raw["values"])[1, 5] == 123456
        view.close()


def test_a_context_is_prepared_like_the_data(explore, wine):
    panel = explore(wine[:100], prepare="log", tab="context").context
    panel.n_runs, panel.context = 2, wine[100:][wine.columns[::-1]]
    panel.data.columns = NAMES
    logs = np.log(wine[NAMES])
    expected = ip.ProjectionPursuit(index="spatial", n_runs=2).fit(logs[:100], context=logs[100:])
    assert_allclose(panel.model.index_values_, expected.index_values_)


def test_own_points_keep_to_their_rows_and_an_emptied_subset_says_so(wine):
    wine.loc[:9, "ash"] = np.nan
    data = ip.Dataset(wine, columns=NAMES)
    scatter, panel = (
        ip.Scatter(data, np.arange(356).reshape(-1, 2)),
        ip.ScalesPanel(data.subset(range(10))),
    )
    data.columns = ["ash", "hue"]
    assert scatter.scene().projection().points[0].tolist() == [20, 21]
    with pytest.raises(ValueError, match="None of this subset's rows"):
        _ = panel.model
    data.columns = NAMES
    assert panel.model.n_features_in_ == 5
    scatter.close()
    panel.close()
