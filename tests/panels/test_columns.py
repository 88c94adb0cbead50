import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sklearn.decomposition import PCA

import ipypursuit as ip
from ipypursuit.views.columns.axis import axis_of_column, brushed_values
from ipypursuit.views.columns.scene import AxesScene, CurvesScene
from ipypursuit.views.crowding import bulk_range
from ipypursuit.views.rows import LABELS
from ipypursuit.views.transport import bits_of, unpack
from ipypursuit.views.walking import scenes_of
from tests.checks import two_groups


def ask(view, **request):
    """As the browser does. Gives the replies."""
    replies = []
    view.send = lambda content, buffers=None: replies.append((content, buffers))
    view._handle_custom_msg(request, [])
    return replies


def spectra(n=80, x=None):
    """Every other row has a peak at 1500, which is 50 wide at half its height."""
    rng, x = np.random.default_rng(0), np.arange(1100, 2000, 4) if x is None else x
    values = rng.normal(size=(n, 1)) * 0.02 + np.sin(x / 200) + rng.normal(0, 0.004, (n, len(x)))
    values[::2] += 0.2 * np.exp(-(((x - 1500) / 30) ** 2))
    return pd.DataFrame(values, columns=[f"{one:g} nm" for one in x])


NUMBERS = st.floats(-1.79e308, 1.79e308) | st.sampled_from([np.nan, np.inf]) | st.integers(-5, 40)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(NUMBERS, min_size=1, max_size=60))
def test_an_axis_keeps_the_order_of_any_numbers_and_its_ticks_say_the_truth(numbers):
    values = np.array(numbers, dtype=float)
    axis, known = axis_of_column(pd.Series(values)), np.isfinite(values)
    assert np.array_equal(np.isnan(axis.shares), ~known)
    assert (np.diff(axis.shares[known][np.argsort(values[known])]) >= 0).all()
    assert not known.any() or ((axis.shares >= 0) & (axis.shares <= 1)).sum() >= 0.9 * known.sum()
    for share, text in axis.ticks:
        number = float(text.replace("k", "e3").replace("M", "e6").replace("G", "e9"))
        assert float(axis.scale.share_of(number)) == pytest.approx(share, abs=0.01)


def test_a_long_tail_gets_a_log_scale_and_one_wild_value_leaves_the_others_room():
    values = np.random.default_rng(0).lognormal(5, 2, 2000)
    axis = axis_of_column(pd.Series(values))
    assert 0.2 < np.median(axis.shares) < 0.7
    assert_allclose([axis.scale.value_at(float(s)) for s in axis.shares[:20]], values[:20], 1e-4)
    shares = axis_of_column(pd.Series([*np.linspace(0, 1, 200), 9.97e36])).shares
    assert_allclose(shares[:200], np.linspace(0, 1, 200), atol=1e-6)
    assert shares[200] > 1


DAYS = pd.Series(pd.date_range("2020-01-01", periods=5, freq="400D")).mask(lambda d: d.index == 2)


@pytest.mark.parametrize(
    "column",
    [
        DAYS,
        DAYS.dt.tz_localize("Asia/Tokyo"),
        DAYS.astype(pd.ArrowDtype(pa.timestamp("us"))),
        DAYS.dt.date.astype(pd.ArrowDtype(pa.date32())),
        DAYS.dt.date,
        DAYS - DAYS[0],
        pd.Series([0, 400, None, 1200, 1600], dtype="Int64"),
        pd.Series([0, 400, None, 1200, 1600], dtype=object),
    ],
    ids=lambda column: str(column.dtype),
)
def test_dates_durations_and_nullable_numbers_are_axes(column):
    axis = axis_of_column(column)
    assert_allclose(axis.shares, [0, 0.25, np.nan, 0.75, 1], atol=1e-6)
    assert len(axis.ticks) >= 2
    low, high = brushed_values(axis, {"ends": [0.25, 1e30], "missing": False})
    assert high is None
    assert str(low)[:10] in (str(column[1])[:10], "400.0")


def test_text_has_a_place_for_each_level_in_its_own_order_and_rare_ones_share_one():
    sizes = pd.Categorical(["large", "small", None, "small"], ["small", "unused", "large"], True)
    axis = axis_of_column(pd.Series(sizes))
    assert axis.ticks == [(0.25, "small"), (0.75, "large")]
    assert_allclose(axis.shares, [0.75, 0.25, np.nan, 0.25])
    many = axis_of_column(pd.Series([*["z"] * 50, *([k] for k in range(100))]))
    texts = dict(many.ticks)
    assert (len(texts), many.ticks[-1][1]) == (40, "(others)")
    assert many.ticks[int(many.shares[0] * 40)][1] == "z"


def test_it_draws_raw_values_and_the_rows_that_have_gaps(columns):
    wine = ip.datasets.load_wine().assign(name=[f"wine {k}" for k in range(178)])
    wine.loc[5, "hue"] = np.nan
    view = columns(ip.discover(wine).data)
    drawn = {axis.name: axis for axis in view.scene().columns}
    assert "name" not in drawn
    assert len(view.positions) == 178 > len(view.data.X)
    assert np.flatnonzero(np.isnan(drawn["hue"].shares)).tolist() == [5]
    axis = drawn["alcohol"]
    assert_allclose([axis.scale.value_at(float(s)) for s in axis.shares], wine["alcohol"], 1e-6)
    ((reply, buffers),) = ask(view, action="axes", names=["alcohol"])
    assert buffers[reply["axis"]["shares"]["data"]] == axis.shares.tobytes()

    view.data.selection = range(10, 60)
    assert view.contrast.n_others == 127, "a lasso cannot reach the row with a gap"
    view.data.selection = range(60)
    assert view.contrast.n_others == 118


def test_the_columns_that_differ_come_first_until_they_are_arranged(columns):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(500, 3000))).add_prefix("g")
    table.loc[:99, ["g2900", "g17"]] += [3, 2]
    view = columns(table, order=["g5"], mode="axes")
    assert view.shown[:2] == ["g5", "g0"]
    assert view.contrast is None
    view.data.selection = range(100)
    assert view.shown[:2] == ["g2900", "g17"]
    assert [axis.name for axis in view.scene().columns][:2] == ["g2900", "g17"]
    view.ranked = False
    assert view.shown[:2] == ["g5", "g0"]
    with pytest.raises(ValueError, match="no column 'g9999'"):
        view.flipped = ["g9999"]


def test_a_selection_is_compared_with_a_tag_or_a_group(columns):
    olive = ip.datasets.load_olive()
    view = columns(ip.Dataset(olive, color="region"))
    data, south = view.data, olive["region"] == "Southern Italy"
    data.selection = olive["area"] == "Sicily"
    view.against = "Southern Italy"
    assert view.contrast.n_others == south.sum() - len(data.selection)
    wanted = olive["oleic"][south & (olive["area"] != "Sicily")].median()
    assert view.contrast.table.loc["oleic", "others"] == pytest.approx(wanted)
    data.tag("few", range(500, 520))
    view.against = "few"
    data.tag("few", [521])
    assert view.contrast.n_others == data.contrast(against="few").n_others == 21
    data.remove_tag("few")
    assert (view.against, view.contrast.n_others) == (None, 572 - len(data.selection))
    with pytest.raises(ValueError, match="no tag or group"):
        view.against = "few"
    data.selection = range(572)
    with pytest.raises(ValueError, match="No row is left"):
        _ = view.contrast
    assert "No row is left" in view.comparison.report["summary"]


def test_a_rule_selects_within_a_subset_and_a_stale_one_does_nothing(columns):
    wine = ip.datasets.load_wine().drop(columns="cultivar")
    view = columns(ip.Dataset(wine).subset(range(0, 178, 2)))
    view.data.selection = np.flatnonzero(wine["proline"] > 900)[1:]
    rule, before = view.contrast.rule, view.data.selection
    ask(view, action="rule", rule="proline > 0")
    assert view.data.selection is before
    ask(view, action="rule", rule=rule)
    assert view.data.selection.tolist() == wine[::2].query(rule).index.tolist()


def test_brushes_stand_only_as_long_as_their_selection(columns):
    view = columns(pd.DataFrame({"a": np.linspace(0, 10, 101), "b": np.arange(101.0) % 7}))
    view.comparison.brushes = {"a": {"ends": [0.2, 0.5], "missing": False}}
    view.comparison.brush_result = bits_of(np.arange(20, 51), 101)
    view.data.selection = range(20, 51)
    assert view.brushes == {"a": pytest.approx((2, 5))}
    view.data.selection = [3]
    assert view.brushes == {}


@pytest.mark.parametrize("x", [np.arange(1100, 2000, 4), np.arange(2000, 1100, -0.25)])
def test_the_region_of_a_peak_is_shaded_on_the_true_axis(columns, x):
    view = columns(spectra(x=x))
    view.data.selection = range(0, 80, 2)
    scene = view.scene()
    assert isinstance(scene, CurvesScene)
    assert (scene.x_label, scene.x[0], scene.x[-1]) == pytest.approx(("nm", x[0], x[-1]), abs=0.3)
    ((low, high),) = map(sorted, scene.regions)
    assert 1440 < low < 1490 < 1510 < high < 1560
    assert len(view.comparison.report["findings"]) == 1


def test_where_all_bands_differ_only_the_strongest_are_shaded(columns):
    x = np.arange(1100, 2000, 4)
    lift = 1.6 + 0.8 * np.exp(-(((x - 1500) / 200) ** 2))
    offsets = np.random.default_rng(0).normal(size=(400, 1)) + np.sin(x / 200)
    view = columns(pd.DataFrame(offsets + np.outer(np.arange(400) < 200, lift), columns=x))
    view.data.selection = range(200)
    assert view.contrast.table["stands_out"].all()
    ((low, high),) = view.scene().regions
    assert (low, high) == pytest.approx((1350, 1650), abs=10)


def test_a_region_becomes_the_columns_in_use_and_goes_into_the_code(explore):
    app = explore(spectra(), tab="scales")
    view, data = app.scales.columns, app.data
    ask(view, action="bands", how="only", x=[1400, 1600])
    assert data.columns == [f"{x} nm" for x in range(1400, 1601, 4)]
    assert "columns=slice(1400.0, 1600.0)" in app.scales.code()
    assert view.comparison.listing["spectrum"]["unused"] == [(1100, 1396), (1604, 1996)]
    ask(view, action="bands", how="but", x=[1404, 1596])
    assert data.columns == ["1400 nm", "1600 nm"]
    ask(view, action="bands", how="but", x=[1100, 2000])
    assert (len(data.columns), "leave no column" in view._problem) == (2, True)
    ask(view, action="bands", how="all")
    assert (len(data.columns), view._problem) == (225, "")


def test_a_box_over_curves_reaches_rows_that_are_not_drawn(columns):
    table = spectra(n=7000)
    view = columns(table)
    assert len(view.scene().curves) < 7000
    low = np.sin(1500 / 200) + 0.1
    ask(view, action="box", first=100, baseline=[0], y=[low, 9], how="replace")
    assert view.data.selection.tolist() == np.flatnonzero(table["1500 nm"] >= low).tolist()


def test_the_loadings_of_principal_components_are_their_weights(columns):
    data = ip.Dataset(spectra())
    pca = PCA(2).fit(data.X)
    scatter = ip.Scatter(data, np.zeros((80, 2)))
    view = columns(data, view=scatter)
    scatter.show(pca.transform(data.X))
    wanted = pca.components_ / np.abs(pca.components_).max(axis=1, keepdims=True)
    assert_allclose(unpack(view._loadings), wanted, atol=1e-5)
    scatter.close()


def test_numbered_columns_that_are_no_spectrum_are_axes_and_others_refuse_curves(columns):
    assert isinstance(columns(np.random.default_rng(0).normal(size=(50, 40))).scene(), AxesScene)
    with pytest.raises(ValueError, match="no order"):
        columns(ip.datasets.load_wine(), mode="curves")


@pytest.mark.parametrize("table", [ip.datasets.load_wine(), spectra()], ids=["axes", "curves"])
def test_a_figure_has_the_columns_once_rows_are_selected(explore, table):
    app = explore(table, tab="scales")
    plain = len(app.to_figure().axes)
    assert len(app.to_figure(columns=True).axes) == plain + 1
    app.data.selection = range(0, 60, 2)
    assert [scene.is_wide for scene in scenes_of(app.scales, None)][-1]
    assert len(app.to_figure().axes) == plain + 1 == len(app.to_figure(columns=False).axes) + 1


def test_separating_names_the_columns_that_differ_and_not_those_that_cancel():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.poisson(20, (600, 3)), columns=["goals", "behinds", "marks"])
    table["shots"] = table["goals"] + table["behinds"] + (np.arange(600) < 200)
    table.loc[:199, "marks"] += 8
    panel = ip.TourPanel(table)
    panel.separate(range(200))
    panel.settled()
    words = panel._scene.notes.value
    assert f"<b>marks</b> higher: median {table['marks'][:200].median():g} against" in words
    assert "goals" not in words
    assert "behinds" not in words
    panel.close()


def test_the_table_of_rows_sorts_any_column_and_finds_labels(explore):
    table = pd.DataFrame(
        {"a": [3, np.nan, 1, 2], "b": [1.0, 2, 3, 4], "mixed": ["x", 1, [2], None]},
        index=["Ab", "ab.c", "c", "cab"],
    )
    rows = explore(table, missing="median", tab="scales").scales.row_table
    rows.data.selection = range(4)
    header = rows.block(slice(0), slice(9))["header"]
    assert header == ["mixed", "a", "b"]
    for place, descending, wanted in [
        (1, False, [2, 3, 0, 1]),
        (1, True, [0, 3, 2, 1]),
        (0, False, [1, 2, 0, 3]),
        (LABELS, True, [3, 2, 1, 0]),
    ]:
        rows.sort_by, rows.descending = place, descending
        assert rows.listed.tolist() == wanted
    ((block, _),) = ask(rows, rows=[1, 3], columns=[1, 3])
    assert (block["labels"], block["cells"]) == (["c", "ab.c"], [["1", ""], ["3", "2"]])
    rows.sort_by, rows.search = -2, "c"
    assert rows.listed.tolist() == [2, 1, 3]
    rows.search = "b."
    assert rows.listed.tolist() == [1]
    rows.data.row_labels = pd.MultiIndex.from_arrays([[2, 1, 2, 1], list("abab")])
    rows.search, rows.sort_by, rows.descending = "", LABELS, False
    assert rows.listed.tolist() == [1, 3, 0, 2]


def test_names_that_hardly_repeat_get_no_axis():
    table = two_groups(list("ab")).assign(
        dish=[f"dish {k % 190}" for k in range(200)], shop=[f"shop {k % 50}" for k in range(200)]
    )
    columns = ip.Columns(table)
    assert sorted(columns.shown) == ["a", "b", "shop"]
    columns.close()


RNG = np.random.default_rng(0)


N_TALL = 50_000


TALL_COLUMNS = {
    "normal": RNG.normal(size=N_TALL),
    "far rows": np.append(RNG.normal(size=N_TALL - 3), [-1e4, 40, 1e6]),
    "heavy tails": RNG.standard_cauchy(N_TALL),
    "mostly zero": RNG.exponential(size=N_TALL) * (RNG.random(N_TALL) < 0.02),
    "periodic": np.where(
        np.arange(N_TALL) % 25, RNG.normal(size=N_TALL), 100 * RNG.normal(size=N_TALL)
    ),
    "constant": np.ones(N_TALL),
}


@pytest.mark.parametrize("room", [0.15, 1])
@pytest.mark.parametrize("name", TALL_COLUMNS)
def test_the_bulk_of_a_tall_column_is_that_of_all_its_sorted_values(name, room):
    values = TALL_COLUMNS[name]
    low, high = np.sort(values)[[N_TALL // 100, -1 - N_TALL // 100]]
    near = values[(values >= low - room * (high - low)) & (values <= high + room * (high - low))]
    kept = near if 0 < np.ptp(near) < 0.75 * np.ptp(values) else values
    assert bulk_range(values, room) == (kept.min(), kept.max())


def test_each_row_of_a_tall_column_has_its_place_on_the_axis():
    values = RNG.uniform(-3, 5, N_TALL).astype(np.float32)
    values[[7, 40_000]] = np.nan, np.inf
    known = np.where(np.isfinite(values), values, np.nan)
    expected = (known - np.nanmin(known)) / (np.nanmax(known) - np.nanmin(known))
    np.testing.assert_allclose(axis_of_column(pd.Series(values)).shares, expected, atol=1e-6)
