"""The button that takes fill values or far-apart units out of the way."""

import numpy as np
import pytest

import ipypursuit as ip
from tests.extreme_tables import FILLS, UNITS, clean

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")]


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
