"""A Series finds its rows as in pandas, or says that it cannot."""

import warnings

import numpy as np
import pandas as pd
import pytest

import ipypursuit as ip
from ipypursuit.data.alignment import rows_in_table_order

pytestmark = pytest.mark.filterwarnings("error::ipypursuit.DataWarning")

N = 40
INDEXES = {
    "default": pd.RangeIndex(N),
    "from one": pd.RangeIndex(1, N + 1),
    "text": pd.Index([f"s{k}" for k in range(N)]),
    "dates": pd.date_range("2024-01-01", periods=N),
    "levels": pd.MultiIndex.from_product([range(8), range(5)], names=["plate", "well"]),
}


def parent(index=None):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(N, 3)), index, list("abc"))
    return table.assign(
        kind=np.where(table["a"] > 0, "high", "low"), name=[f"unit {k}" for k in range(N)]
    )


def with_gaps(table):
    table = table.copy()
    table.iloc[[2, 11], 1] = np.nan
    with pytest.warns(ip.DataWarning, match="Set aside 2"):
        return table, ip.Dataset(table)


def selected(data, mask):
    data.selection = mask
    return data.selection


def tagged(data, mask):
    data.tag("high", mask)
    return data.tagged("high")


def untagged(data, mask):
    data.tag("all", slice(None))
    data.untag("all", mask)
    return np.setdiff1d(data.positions, data.tagged("all"))


def in_subset(data, mask):
    return data.subset(mask).positions


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
@pytest.mark.parametrize("rows_of", [selected, tagged, untagged, in_subset])
def test_a_mask_from_before_the_sort_finds_its_rows_and_warns(index, rows_of):
    df = parent(index)
    ordered = df.sort_values("b")
    with pytest.warns(ip.DataWarning, match="lined up by label"):
        rows = rows_of(ip.Dataset(ordered), df["a"] > 0)
    assert ordered.iloc[rows].equals(ordered.query("a > 0"))


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_colour_and_labels_from_before_the_sort_find_their_rows(index):
    df = parent(index)
    ordered = df.sort_values("b")
    with pytest.warns(ip.DataWarning, match="lined up by label") as caught:
        data = ip.Dataset(ordered, color=df["kind"], row_labels=df["name"])
    assert len(caught) == 2
    assert data.color.equals(ordered["kind"])
    assert list(data.row_labels) == list(ordered["name"])


@pytest.mark.slow
def test_the_explorer_warns_too_and_its_code_keeps_the_rows_labels():
    df = parent()
    ordered = df.sort_values("b")
    with pytest.warns(ip.DataWarning, match="lined up by label"):
        app = ip.explore(ordered, color=df["kind"], row_labels=df["name"], tab="scales")
    names = {"df": ordered}
    exec(app.scales.code(), names)
    assert list(names["data"].row_labels) == list(ordered["name"])
    assert list(names["data"].color) == list(ordered["kind"])
    for panel in (names["panel"], app.scales):
        panel.jobs.settle()
        panel.close()
    app.close()


def test_there_is_no_warning_where_position_gives_the_same():
    df = parent().sort_values("kind", ignore_index=True)
    ordered = df.sort_values(["kind", "b"])
    data = ip.Dataset(ordered, color=df["kind"])
    assert data.color.equals(ordered["kind"])
    assert ordered.iloc[selected(data, df["a"] > 0)].equals(ordered.query("a > 0"))


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_a_series_of_the_whole_serves_a_filtered_table(index):
    df = parent(index)
    part = df.query("c > 0").sort_values("b")
    data = ip.Dataset(part, color=df["kind"], row_labels=df["name"])
    assert data.color.equals(part["kind"])
    assert list(data.row_labels) == list(part["name"])
    assert part.iloc[selected(data, df["a"] > 0)].equals(part.query("a > 0"))


def test_a_filtered_table_that_may_have_been_renumbered_gets_a_warning():
    df = parent()
    with pytest.warns(ip.DataWarning, match="index was reset"):
        rows = selected(ip.Dataset(df[:30]), df["a"] > 0)
    assert df.iloc[rows].equals(df[:30].query("a > 0"))


def test_a_series_of_a_part_leaves_other_rows_without_colour_and_is_no_mask():
    df = parent()
    part = df.query("c > 0")
    data = ip.Dataset(df, color=part["kind"])
    assert data.color.equals(df.assign(given=part["kind"])["given"])
    with pytest.raises(ValueError, match=f"lacks {N - len(part)} labels"):
        data.selection = part["a"] > 0
    with pytest.raises(ValueError, match="one value for each"):
        data.color = pd.Series(["x", "y"])


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_a_series_of_the_rows_in_use_goes_by_its_labels_or_else_by_position(index):
    df, data = with_gaps(parent(index))
    whole = df.dropna()
    right = whole.query("a > 0")
    assert df.iloc[selected(data, whole["a"] > 0)].equals(right)
    assert df.iloc[selected(data, pd.Series(data.X[:, 0] > 0))].equals(right)
    shuffled = whole.sort_values("c")
    with pytest.warns(ip.DataWarning, match="lined up by label"):
        assert df.iloc[selected(data, shuffled["a"] > 0)].equals(right)
    with pytest.warns(ip.DataWarning, match="lined up by label"):
        data.color = shuffled["kind"]
    assert data.color.dropna().equals(whole["kind"])


def test_a_mask_of_as_many_other_rows_as_are_in_use_is_refused():
    df, data = with_gaps(parent())
    with pytest.raises(ValueError, match=r"lacks 2 labels \('5', '7'\)"):
        data.selection = df.drop([5, 7])["a"] > 0


def test_a_subset_takes_a_series_of_its_own_rows_in_any_order():
    df = parent()
    part = ip.Dataset(df).subset(df["c"] > 0)
    own = df.query("c > 0")
    with pytest.warns(ip.DataWarning, match="lined up by label"):
        rows = selected(part, own.sort_values("b")["a"] > 0)
    assert df.iloc[rows].equals(own.query("a > 0"))


def test_a_series_with_no_labels_of_its_own_goes_by_position():
    for table in (parent(INDEXES["text"]), parent().query("c > 0"), parent(INDEXES["levels"])):
        mask = pd.Series(table["a"].to_numpy() > 0)
        assert table.iloc[selected(ip.Dataset(table), mask)].equals(table.query("a > 0"))


def test_foreign_labels_are_refused_or_warned_of():
    data = ip.Dataset(parent())
    with pytest.raises(ValueError, match="cannot be lined up"):
        data.selection = parent(INDEXES["text"])["a"] > 0
    with pytest.warns(ip.DataWarning, match="matched by position"):
        data.selection = parent(pd.RangeIndex(5, N + 5))["a"] > 0
    assert data.selected.equals(parent().query("a > 0"))


def test_repeated_labels():
    df = parent()
    stacked = pd.concat([df[:25], df[25:].reset_index(drop=True)])
    data, right = ip.Dataset(stacked), stacked.query("a > 0")
    assert stacked.iloc[selected(data, stacked["a"] > 0)].equals(right)
    with pytest.warns(ip.DataWarning, match="matched by position"):
        assert stacked.iloc[selected(data, df["a"] > 0)].equals(right)
    with pytest.raises(ValueError, match="repeats"):
        data.selection = stacked.sort_values("b")["a"] > 0
    gappy, data = with_gaps(stacked)
    assert gappy.iloc[selected(data, gappy.dropna()["a"] > 0)].equals(gappy.dropna().query("a > 0"))

    drawn = df.sample(frac=1, replace=True, random_state=0)
    with pytest.warns(ip.DataWarning, match="lined up by label"):
        assert drawn.iloc[selected(ip.Dataset(drawn), df["a"] > 0)].equals(drawn.query("a > 0"))


def test_levels_are_matched_by_name():
    df = parent(pd.MultiIndex.from_product([range(8), range(8)], names=["plate", "well"])[:N])
    assert df.iloc[selected(ip.Dataset(df), df.swaplevel()["a"] > 0)].equals(df.query("a > 0"))


def test_a_nullable_mask_counts_a_gap_as_false():
    df = parent()
    mask = (df["a"] > 0).astype("boolean").mask(df["c"] > 0)
    ordered = df.sort_values("b")
    with pytest.warns(ip.DataWarning, match="lined up by label"):
        rows = selected(ip.Dataset(ordered), mask)
    assert ordered.iloc[rows].equals(ordered.query("a > 0 and c <= 0"))


def test_labels_that_are_read_as_positions_are_warned_of():
    df = parent()
    labels = df.query("a > 0").index
    assert df.iloc[selected(ip.Dataset(df), labels)].equals(df.loc[labels])
    with pytest.warns(ip.DataWarning, match="read as positions"):
        assert list(selected(ip.Dataset(df.sort_values("b")), labels)) == list(labels)


def test_coordinates_with_the_tables_labels_are_lined_up():
    df = parent(INDEXES["from one"])
    ordered, everyone = df.sort_values("b"), np.arange(N)
    with pytest.warns(ip.DataWarning, match="lined up by label"):
        points = rows_in_table_order(df[["a", "c"]], ordered.index, everyone, "table of points")
    assert np.array_equal(points, ordered[["a", "c"]])
    foreign = parent(INDEXES["text"])
    assert rows_in_table_order(foreign, ordered.index, everyone, "table of points") is foreign
    scores = parent()[["a", "c"]]
    shuffled = scores.sort_values("c").index
    with pytest.warns(ip.DataWarning, match="matched by position"):
        assert rows_in_table_order(scores, shuffled, everyone, "table of points") is scores


@pytest.mark.parametrize(
    ("kind", "name", "more"),
    [
        ("OutliersPanel", "hidden", {"n_runs": 2}),
        ("ContextPanel", "set_aside", {"n_runs": 1}),
        ("ContextPanel", "rows", {"n_runs": 1, "context": "selection"}),
        ("TourPanel", "rows", {"kind": "separating"}),
        ("OverviewPanel", "trail", {}),
    ],
)
@pytest.mark.slow
def test_a_panels_rows_can_be_a_mask(kind, name, more):
    df = parent()
    ordered, mask = df.sort_values("b"), df["a"] > 0
    given = (("inside", mask),) if name == "trail" else mask
    with pytest.warns(ip.DataWarning, match="lined up by label"):
        panel = getattr(ip, kind)(ordered, **{name: given}, **more)
    rows = panel.trail[0][1] if name == "trail" else getattr(panel, name)
    panel.jobs.settle()
    panel.close()
    assert ordered.iloc[list(rows)].equals(ordered.query("a > 0"))


def lda():
    return ip.ProjectionPursuit(1, index="lda", n_runs=1)


WITH_CLASSES = {
    "fit": lambda X, y: lda().fit(X, y).index_values_[0],
    "tour": lambda X, y: ip.Tour.guided(X, y, index="lda", n_runs=1).pursuit.index_values_[0],
    "holdout_test": lambda X, y: ip.holdout_test(lda(), X, y).seen_value,
    "permutation_test": lambda X, y: ip.permutation_test(lda(), X, y, n_permutations=1).observed,
    "scan_q": lambda X, y: ip.scan_q(X, y, qs=[3]).iloc[0],
    "gamma": ip.metrics.gamma,
    "survey": lambda X, y: [view.summary for view in ip.Survey(2).fit(X, y).views_],
}


@pytest.mark.parametrize("call", WITH_CLASSES.values(), ids=WITH_CLASSES)
def test_classes_go_by_position_as_in_scikit_learn_but_not_silently(call):
    df = parent()
    X, y = df.sort_values("b")[list("abc")], df["kind"]
    with pytest.warns(ip.DataWarning, match=r"\.loc\[X\.index\]"):
        result = call(X, y)
    with warnings.catch_warnings(action="error", category=ip.DataWarning):
        assert result == call(X, y.set_axis(X.index))
        assert result != call(X, y.loc[X.index])
