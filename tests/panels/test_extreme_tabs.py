"""Every tab gives a picture of a table with fill values or far-apart units, or says how to get one."""

import re

import numpy as np
import pytest
from sklearn.decomposition import PCA

import ipypursuit as ip
from ipypursuit.data.dataset import as_dataset
from ipypursuit.panels.shell.tabs import TABS
from ipypursuit.views.lines.scene import LinesScene
from ipypursuit.views.scatter.scene import ScatterScene
from ipypursuit.views.walking import scenes_of
from tests.checks import assert_same_axes
from tests.extreme_tables import FILLS, UNITS, clean

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")]

SPOILT = FILLS | UNITS
TABLES = ("wine", "olive", "breast_cancer", "coffee", "digits")
# Each way to spoil a table is tried on another one.
CASES = [(kind, TABLES[k % len(TABLES)]) for k, kind in enumerate(SPOILT)]


@pytest.fixture
def tab():
    """Opens a tab as the explorer would, with short searches."""
    panels = []

    def open_tab(name, data, suits=False, **settings):
        kind = getattr(ip, f"{name.capitalize()}Panel")
        settings |= kind.suited_to(data.measurements) if suits else {}
        settings = {"n_runs": 3} | settings if "n_runs" in kind.class_traits() else settings
        panels.append(kind(data, **settings))
        panels[-1].jobs.settle()
        return panels[-1]

    yield open_tab
    for panel in panels:
        panel.close()


def assert_has_a_picture(panel):
    panel.jobs.settle()
    assert not panel.status.widget.is_problem, panel.status.widget.message
    scenes = list(scenes_of(panel))
    drawn = [one.projection().points for one in scenes if isinstance(one, ScatterScene)]
    drawn += [one.bundle.heights() for one in scenes if isinstance(one, LinesScene)]
    assert drawn
    for values in drawn:
        assert 1e-37 < np.abs(values).max() < 1e38, "the browser draws in single precision"


@pytest.mark.parametrize(("kind", "name"), CASES)
def test_each_tab_has_a_picture_or_advice_that_gives_one(tab, kind, name):
    table = SPOILT[kind](clean(name))
    for title in TABS:
        data = as_dataset(table)
        status = (panel := tab(title, data)).status.widget
        if kind in FILLS:
            assert data.notices[0].startswith("Row 's3' holds")
        if status.is_problem:
            assert re.search(r"[Rr]ow 's\d+' holds", status.message), (title, status.message)
            assert re.search(r"[Cc]olumn '", status.message)
            data.prepare = re.search(r"prepare='(\w+)'", status.message)[1]
        assert_has_a_picture(panel)


@pytest.mark.parametrize(("kind", "name"), CASES[::3])
def test_discover_has_a_picture_in_each_tab_at_once(tab, kind, name):
    table = SPOILT[kind](ordinary := clean(name))
    data = as_dataset(table, prepare="auto")
    if kind in FILLS:
        assert np.array_equal(
            data.raw, as_dataset(table.where(table == ordinary), prepare="auto").raw
        )
    for title in TABS:
        assert_has_a_picture(tab(title, data, suits=True))


def test_unprepared_discover_opens_its_tabs(tab):
    data = as_dataset(FILLS["float64"](clean("olive")))
    assert "'s3' holds" in tab("guided", data, suits=True).status.widget.message


@pytest.mark.parametrize("kind", ["netCDF", "float64"])
def test_the_outliers_tab_flags_the_row(tab, kind):
    data = as_dataset(FILLS[kind](clean()))
    assert tab("outliers", data, n_runs=100).outliers[0] == 3


def test_no_warning_comes_from_a_tabs_thread(tab, recwarn):
    data = as_dataset(FILLS["netCDF"](clean()))
    assert tab("outliers", data, method="lines").ranking[0] == 3
    guided = tab("guided", data)
    for lane in guided.jobs.lanes:
        guided.jobs.finish(lane)
    assert not [one for one in recwarn if one.category is ip.DataWarning]


@pytest.mark.parametrize("factor", [1e-50, 1e100])
def test_scales_draws_in_a_unit_that_it_names(tab, factor):
    table = clean()
    scatter = tab("scales", as_dataset(table * factor)).scatter
    unit = float(scatter.x_label.removeprefix("component 1, in units of "))
    shown = scatter.scene().projection().points * (unit / factor)
    assert_same_axes(shown.T, PCA(2).fit_transform(table).T, atol=1e-6)


def test_the_overview_leaves_the_row_out_and_counts_the_others_rightly(explore):
    table = FILLS["netCDF"](clean(n_rows=100))
    app, without = (explore(one, tab="overview") for one in (table, table.drop("s3")))
    assert app.overview.view.summary == without.overview.view.summary
    groups = [one.data.row_labels[one.overview.group_rows(0)] for one in (app, without)]
    assert groups[0].equals(groups[1])
    assert "Fill values count as missing" in app.overview.status.widget.message
    app.overview._run("deeper")
    assert "prepare='mask_fills'" in app.overview.status.widget.message
    app.data.prepare = "mask_fills"
    app.overview._run("deeper")
    assert app.tour.kind == "through"
    assert_has_a_picture(app.tour)


def test_a_fill_value_in_the_context_is_named(tab):
    panel = tab("context", ip.Dataset(clean()), context=FILLS["netCDF"](clean()))
    assert "In the context: Row 's3' holds" in panel.status.widget.message


def press_the_remedy(panel):
    panel.jobs.settle()
    assert panel.status.widget.remedy
    panel._on_status({"action": "remedy"})
    panel.jobs.settle()
    assert not panel.status.widget.is_problem


@pytest.mark.parametrize("tab", ["guided", "scales", "outliers", "overview"])
def test_the_button_gives_the_table_without_the_row(explore, tab):
    panel = explore(FILLS["float64"](clean()), tab=tab).panel(tab)
    press_the_remedy(panel)
    assert np.array_equal(panel.data.X, clean().drop("s3"))
    assert "fill" not in panel.status.widget.advice


@pytest.mark.parametrize("recipe", ["rank", ["log", "robust"], {"hue": "log"}, {...: "log"}])
def test_the_button_keeps_the_steps_that_were_there(explore, recipe):
    panel = explore(FILLS["netCDF"](clean()), tab="scales", prepare=recipe).scales
    press_the_remedy(panel)
    np.testing.assert_allclose(panel.data.X, ip.Dataset(clean().drop("s3"), prepare=recipe).X)


@pytest.mark.parametrize(("tab", "kind"), [("scales", "a million"), ("guided", "1e-300")])
def test_the_button_standardizes_units_that_are_too_far_apart(explore, tab, kind):
    panel = explore(UNITS[kind](table := clean()), tab=tab).panel(tab)
    press_the_remedy(panel)
    np.testing.assert_allclose(panel.data.X, (table - table.mean()) / table.std(), atol=1e-12)
