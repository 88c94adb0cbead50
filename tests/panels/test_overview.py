import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.decomposition import PCA

import ipypursuit as ip
from tests.checks import degrees_between, normal, two_groups
from tests.panels.drawn import assert_same_picture, drawn

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")


@pytest.fixture
def olive():
    return ip.datasets.load_olive()


@pytest.fixture
def app(olive):
    app = ip.discover(olive)
    yield app
    app.close()


def large(panel):
    panel.settled()
    return panel.scatter.scene().projection().points


def test_discover_prepares_and_opens_on_the_best_view_and_explore_does_neither(app, olive, explore):
    expected = ip.Survey().fit(olive)
    assert (app.tab, app.data.prepare) == ("overview", "auto")
    assert_allclose(large(app.overview), expected.transform(olive), atol=1e-9)
    assert_allclose(app.overview.model.transform(app.data.X), expected.transform(olive), atol=1e-9)
    plain = explore(olive)
    assert (plain.tab, plain.data.prepare) == ("guided", None)
    assert_allclose(plain.overview.model.transform(olive), expected.transform(olive), atol=1e-9)


@pytest.mark.slow
def test_pca_comes_first_and_cards_only_ever_join_at_the_end(app):
    panel, cards, titles = app.overview, [], []
    panel.settled()
    panel.scatter.observe(lambda change: titles.append(change.new), "title")
    panel._board._grid.observe(
        lambda change: cards.append([card.hint for card in change.new]), "children"
    )
    panel.random_state = 1
    summaries = [view.summary for view in panel.model.views_]
    assert titles == [summaries[-1], summaries[0]]
    assert len(cards) > 3
    assert all(shown == summaries[: len(shown)] for shown in cards)


@pytest.mark.slow
@pytest.mark.parametrize(("selection", "kind"), [([], "groups"), ([4, 5], "spread")])
def test_the_large_view_stays_while_it_is_pointed_at_and_after_a_selection(app, selection, kind):
    panel = app.overview
    panel.settled()
    panel.scatter.is_pointed_at, panel.random_state = True, 1
    assert panel.view.kind == "spread"
    assert panel.shown == len(panel.model.views_) - 1
    app.data.selection = selection
    panel.scatter.is_pointed_at = False
    assert panel.view.kind == kind


@pytest.mark.slow
def test_groups_are_selected_tagged_coloured_and_looked_into(app, olive):
    panel = app.overview
    groups = panel.view.groups
    panel._run("select", 1)
    assert_array_equal(app.data.selection, np.flatnonzero(groups == 1))
    panel.tag_group(1)
    panel.color_by_groups()
    assert_array_equal(app.data.color.cat.codes, groups)
    panel.look_inside(olive["region"] == olive["region"][0])
    assert_array_equal(panel.positions, np.flatnonzero(olive["region"] == olive["region"][0]))
    panel.tag_group(1)
    assert_array_equal(app.data.tagged("group 2"), np.flatnonzero(groups == 1))
    assert_array_equal(app.data.tagged("group 2 (2)"), panel.group_rows(1))
    panel.look_without(range(23))
    assert len(large(panel)) == 300
    panel.go_back()
    panel.go_back()
    assert_array_equal(panel.view.groups, groups)


@pytest.mark.slow
def test_a_click_on_the_agreeing_column_counts_while_a_new_card_is_being_drawn(app, monkeypatch):
    panel, asked = app.overview, []
    panel.settled()

    def clicked_meanwhile(*arguments):
        monkeypatch.undo()
        panel._run("agreed")
        asked.append(app.data.color)

    monkeypatch.setattr("ipypursuit.panels.overview.panel.agreement", clicked_meanwhile)
    panel._draw()
    assert asked in (["region"], ["area"])


def test_a_column_that_agrees_is_offered_and_its_classes_leave_the_large_view(app, olive):
    panel = app.overview
    before = large(panel)
    assert panel._agreement.column in ("region", "area")
    panel._run("agreed")
    assert panel.model.views_[0].kind == "classes"
    assert_allclose(large(panel), before)
    shuffled = ip.OverviewPanel(
        olive.assign(region=np.roll(olive["region"], 200), area=np.arange(572) % 3 == 0)
    )
    shuffled.settled()
    assert shuffled._agreement is None
    shuffled.close()


@pytest.mark.parametrize("prepare", ["auto", None])
@pytest.mark.slow
def test_cards_open_in_the_tabs_that_go_deeper(olive, prepare):
    olive.loc[7, "stearic"] = 9
    app = ip.discover(olive, prepare=prepare)
    panel = app.overview
    kinds = [view.kind for view in panel.model.views_]
    panel._run("deeper")
    assert app.tab == "tour"
    app.tour.settled()
    assert degrees_between(app.tour.projection.T, panel.view.transform(app.data.X).T) < 1
    for kind, tab in (("spread", "scales"), ("outliers", "outliers")):
        panel.shown = kinds.index(kind)
        panel._run("deeper")
        assert app.tab == tab
    assert app.outliers.suspect == 7
    app.close()


@pytest.mark.slow
def test_pins_outlast_a_change_of_columns_and_are_in_the_code_and_the_page(app, tmp_path):
    panel, embedding = app.overview, np.tanh(PCA(2).fit_transform(app.data.X))
    app.pin(embedding, note="it's <mine>", title="UMAP")
    app.open_tab("scales")
    app.pin(note="plain")
    app.pin(embedding[:50], rows=range(100, 150))
    assert_allclose(panel.pins[1].points, app.scales.scatter.scene().projection().points)
    for columns in (None, ["oleic", "linoleic", "eicosenoic"]):
        app.data.columns = columns
        panel.shown = len(panel.model.views_)
        assert_allclose(large(panel), embedding)
        names = {}
        exec(panel.code(), names)
        assert_same_picture(drawn(names["panel"]), drawn(panel))
        assert [pin.note for pin in names["panel"].pins] == ["it's <mine>", "plain", ""]
        names["panel"].close()
    panel.to_html(tmp_path / "page.html")
    assert "it's \\u003cmine>" in (tmp_path / "page.html").read_text()
    panel._run("unpin")
    assert (len(panel.pins), panel.view) == (2, panel.model.views_[0])
    with pytest.raises(ValueError, match="each of the 572 rows"):
        app.pin(embedding[:9])


def test_one_column_is_drawn_as_a_density():
    column = normal(300, 1) + 8 * (np.arange(300)[:, None] < 100)
    panel = ip.discover(column, prepare=None).overview
    assert panel.view.kind == "groups"
    points = large(panel)
    assert points.shape == (300, 1)
    assert abs(np.corrcoef(points[:, 0], column[:, 0])[0, 1]) == pytest.approx(1)
    panel.close()


@pytest.mark.parametrize(
    ("X", "advice"),
    [
        (normal(200, 30), "lost among 30 columns"),
        (normal(200, 3), "one plain cloud"),
        (normal(40, 3), "With 40 rows"),
        (np.repeat(normal(12, 3), 50, axis=0), "With 12 distinct rows"),
        (np.repeat(normal(150, 30), 4, axis=0), "lost among 30 columns"),
    ],
)
def test_noise_says_that_nothing_was_found_and_why_that_may_be(X, advice):
    panel = ip.OverviewPanel(X)
    assert [view.kind for view in panel.model.views_] == ["spread"]
    assert advice in panel._board.nothing.value
    panel.close()


def test_near_pairs_in_the_scales_tab_see_groups_that_pca_misses():
    X = normal(600, 6) * [1, 3, 3, 3, 3, 3]
    X[:, 0] = 0.2 * X[:, 0] + 5 * (np.arange(600) % 2)
    panel = ip.ScalesPanel(X)
    assert degrees_between(panel.basis[0], np.eye(6)[0]) > 60
    panel.near_pairs = True
    assert degrees_between(panel.basis[0], np.eye(6)[0]) < 5
    assert_allclose(large(panel), (X - X.mean(axis=0)) @ panel.basis.T)
    panel.close()


def test_a_pins_points_keep_their_rows(noise_frame):
    panel, points = ip.OverviewPanel(noise_frame), normal(3, 2)
    with pytest.raises(ValueError, match="must rise"):
        panel.pin(points, rows=[30, 10, 20])
    panel.pin(points, rows=np.isin(range(60), [10, 20, 30]))
    assert_array_equal(panel.pins[0].positions, [10, 20, 30])
    panel.close()


def test_an_axis_of_one_column_has_its_name_and_its_preparation(discover):
    panel = discover(two_groups(["height"])).overview
    panel.settled()
    assert panel.scatter.x_label == "height (standardize)"


def test_columns_are_left_as_they_are_when_the_menu_says_so(discover):
    app = discover(two_groups(list("abc")) * [1, 100, 1])
    app.data.prepare = None
    assert np.array_equal(app.overview.settled().table.X, app.data.raw)


def test_an_agreeing_column_with_more_values_than_groups_says_so(discover):
    kinds = np.repeat(list("xyz"), [80, 60, 60])
    panel = discover(two_groups(list("abc")).assign(kind=kinds)).overview
    panel.settled()
    assert panel._agreement.sentence.endswith("% of their rows, but it has 3 values.")
