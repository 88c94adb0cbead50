"""Secrets are planted in a table, and then looked for in all that a saved page holds."""

import base64
import json
import re
from html import unescape

import numpy as np
import pandas as pd
import pytest
import traitlets
from matplotlib.text import Text

import ipypursuit as ip

N, SHARED = 90, np.arange(0, 60)
WORDS = ("LABEL", "WARD", "TAG", "NOTE")


@pytest.fixture
def data(tmp_path):
    """Text of the shared rows ends in "in", and of the others in "out". Row 1 is set aside."""
    rng, side = np.random.default_rng(0), np.where(np.arange(N) < 60, "in", "out")
    table = pd.DataFrame(rng.normal(size=(N, 4)), columns=list("abcd"))
    table["a"] += 12 * (np.arange(N) % 2)
    table.loc[1, "b"] = np.nan
    table["WARDname"] = [f"WARD{k % 2}{side[k]}" for k in range(N)]
    table["pay"] = np.where(side == "in", 100.5 + np.arange(N), 98765.0)
    table.index = pd.Index([f"LABEL{k}{side[k]}" for k in range(N)], name="LABELname")
    (tmp_path / "FOLDER").mkdir()
    with pytest.warns(ip.DataWarning, match="LABEL1in"):
        data = ip.Dataset(
            table, columns=list("abcd"), color="WARDname", tags_file=tmp_path / "FOLDER/FILE.json"
        )
    data.tag("TAGin", SHARED, note="NOTEin")
    data.tag("TAGout", [70, 71], note="NOTEout")
    data.selection, data.hover = [3, 70], 70
    return data


class Saved:
    def __init__(self, view, folder, **options):
        view.to_html(folder / "page.html", **options)
        page = (folder / "page.html").read_text("utf-8")
        text = re.search(r'id="states">(.*?)</script>', page, re.S)[1]
        self.states = list(json.loads(text, object_hook=self._decoded).values())
        (self.link,) = (state for state in self.states if "descriptions" in state)
        pictures = [base64.b64decode(one) for one in re.findall(r'base64,([^"]+)"', page)]
        markup = re.sub(r"<(script|style).*?</\1>|base64,[^\"]+", "", page, flags=re.S)
        self.text = unescape(markup) + repr(self.states) + repr(pictures)

    def _decoded(self, value):
        return base64.b64decode(value["$bytes"]) if "$bytes" in value else value

    def found(self, pattern):
        return set(re.findall(pattern, self.text))


@pytest.fixture
def save(tmp_path):
    views = []
    yield lambda view, **options: views.append(view) or Saved(view, tmp_path, **options)
    for view in views:
        view.close()


def busy_explorer(data):
    app = ip.Explorer(data)
    app.context.context = "group"
    app.pin(app.scales, note="NOTEpin")
    app.guided.toolbar.widget.problem = "FOLDER cannot be written"
    return app


@pytest.mark.parametrize("color", ["WARDname", "pay", "tags"])
@pytest.mark.parametrize("kind", [ip.Scatter, ip.Lines])
def test_a_page_and_a_figure_of_a_subset_hold_nothing_of_other_rows(data, save, kind, color):
    data.color = color
    view = kind(data.subset(SHARED))
    page = save(view)
    assert page.found(r"[A-Z]\d*out|98765|FOLDER|FILE|LABEL1in") == set()
    assert page.found(r"LABEL59in|WARD0in|TAGin: NOTEin") == {
        "LABEL59in",
        "WARD0in",
        "TAGin: NOTEin",
    }
    mask = np.unpackbits(np.frombuffer(page.link["mask"], np.uint8), bitorder="little")
    assert np.flatnonzero(mask).tolist() == [3]
    assert not any(page.link["coloring"]["codes"]["data"][60:])
    legend = [label.get_text().strip() for label in view.to_figure().legends[0].findobj(Text)]
    wanted = {"WARDname": ["WARD0in", "WARD1in"], "pay": ["100.5", "159.5"], "tags": ["TAGin"]}
    assert [words for words in legend if words not in (color, "(tags)")] == wanted[color]


def test_the_groups_of_a_subset_keep_their_colours(data, save):
    coloring = save(ip.Scatter(data.subset([61, 63]))).link["coloring"]
    ((code, name),) = coloring["levels"]
    assert name == "WARD1out"
    assert coloring["codes"]["data"][61] == code
    assert coloring["palette"][code] == data.coloring.palette[data.coloring.codes[61]]


@pytest.mark.slow
def test_no_tab_tells_of_rows_outside_its_subset(data, save):
    page = save(busy_explorer(data.subset(SHARED)))
    assert page.found(r"[A-Z]\d*out|98765|FOLDER|FILE") == set()
    assert page.found("NOTEpin|LABEL59in") == {"NOTEpin", "LABEL59in"}


def test_rows_that_a_tab_hides_are_not_in_its_page(data, save):
    panel = ip.OutliersPanel(data, hidden=tuple(range(60, N)), method="lines", q=3)
    assert save(panel).found(r"[A-Z]\d*out|98765") == set()


@pytest.mark.slow
def test_each_option_leaves_out_its_own_and_no_more_in_every_tab(data, save):
    app = busy_explorer(data)
    for options, gone in [
        ({}, ()),
        ({"labels": False}, ("LABEL",)),
        ({"notes": False}, ("NOTE",)),
        ({"other_columns": False}, ("WARD",)),
        ({"tags": False, "notes": False}, ("TAG", "NOTE")),
    ]:
        page = save(app, **options)
        assert page.found("|".join(WORDS)) == set(WORDS) - set(gone), options
        assert bool(page.found("98765")) == ("WARD" not in gone)
        assert (page.link["coloring"]["codes"] is None) == ("WARD" in gone)
        assert page.found("FOLDER|FILE") == set()


@pytest.mark.parametrize(
    ("color", "options", "is_kept"),
    [
        ("tags", {"tags": False}, False),
        ("tags", {"notes": False, "other_columns": False}, True),
        ("a", {"other_columns": False}, True),
        ("WARDname", {"other_columns": ["WARDname"]}, True),
        ("WARDname", {"other_columns": "pay"}, False),
        (np.arange(N) % 3, {"other_columns": False}, False),
    ],
)
def test_the_colour_goes_with_what_it_is_made_from(data, save, color, options, is_kept):
    data.color = color
    assert (save(ip.Scatter(data), **options).link["coloring"]["codes"] is not None) == is_kept


def test_labels_that_are_a_column_and_the_colour_are_left_out(save):
    table = pd.DataFrame({"x": [1.0, 2, 3], "y": [2.0, 1, 3], "id": ["LABELa", "LABELb", "LABELc"]})
    page = save(ip.Scatter(ip.Dataset(table, row_labels="id", color="id")), labels=False)
    assert page.found("LABEL") == set()
    assert page.link["descriptions"] == [["row", ["0", "1", "2"]]]


def test_a_list_keeps_just_those_columns_and_notices_go_with_the_labels(data, save):
    assert save(ip.Lines(data)).found("LABEL1in")
    page = save(ip.Lines(data), labels=False, tags=False, other_columns=["pay"])
    assert [name for name, _ in page.link["descriptions"]] == ["row", "pay"]
    assert page.found("|".join(WORDS)) == set()


def test_a_new_trait_of_the_toolbar_stays_out_of_the_page(data, save):
    panel = ip.TourPanel(data, kind="grand")
    panel.toolbar.widget.add_traits(later=traitlets.Unicode("SECRET").tag(sync=True))
    assert save(panel).found("SECRET") == set()


def test_an_unclear_option_is_refused_and_nothing_is_written(data, save, tmp_path):
    with pytest.raises(TypeError, match="labels='no' is unclear"):
        save(ip.Scatter(data), labels="no")
    with pytest.raises(TypeError, match="other_columns=None is unclear"):
        save(ip.Scatter(data), other_columns=None)
    with pytest.raises(ValueError, match="no column 'wage'"):
        save(ip.Scatter(data), other_columns=["wage"])
    assert not (tmp_path / "page.html").exists()


def test_the_columns_of_a_page_tell_only_of_its_rows_and_of_the_columns_allowed(data, save):
    data.selection = range(0, 90, 2)

    def axes_in(view, **options):
        page = save(view, **options)
        saved = [state["saved"] for state in page.states if "saved" in state]
        return page, {axis["name"]: axis for one in saved for axis in one["axes"]}

    page, axes = axes_in(ip.Columns(data.subset(SHARED)))
    assert page.found(r"[A-Z]\d*out|98765") == set()
    assert [text for _, text in axes["WARDname"]["ticks"]] == ["WARD0in", "WARD1in"]
    assert axes["pay"]["scale"]["high"] == 159.5
    view = ip.Columns(data, order=["WARDname"], flipped=["pay"])
    view.against = "TAGout"
    page, axes = axes_in(view, other_columns=False, tags=False)
    assert (list(axes), page.found("WARD|pay|TAG")) == (list("abcd"), set())
    _, axes = axes_in(ip.OutliersPanel(data, hidden=tuple(range(60, 90)), n_runs=5))
    assert axes["a"]["shares"]["shape"] == [59]
    assert axes_in(ip.ScalesPanel(data), columns=False)[1] == {}


def test_a_page_without_tags_does_not_name_a_tours_reference(noise_frame, tmp_path):
    data = ip.Dataset(noise_frame)
    data.tag("confidential", range(30))
    panel = ip.TourPanel(data, kind="anomaly", reference="confidential")
    for tags in (True, False):
        panel.to_html(path := tmp_path / "tour.html", tags=tags)
        assert ("confidential" in path.read_text(encoding="utf-8")) is tags
    panel.close()
