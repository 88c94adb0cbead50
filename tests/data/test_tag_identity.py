"""Tags follow their rows through everyday edits, and never move to other data."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ipypursuit as ip
from ipypursuit.data.tags.identity.cells import as_cells
from ipypursuit.data.tags.identity.search import Levels, RowSearch

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")
ROWS, MEASURES = [0, 17, 18, 60, 99], list("abcd")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "tags.json"


def batch(seed=0, n=100):
    frame = pd.DataFrame(np.random.default_rng(seed).normal(size=(n, 4)), columns=MEASURES)
    return frame.assign(day=pd.date_range("2024-01-01", periods=n), comment=np.nan)


def through_csv(frame, **options):
    return pd.read_csv(io.StringIO(frame.to_csv(index=False, **options)))


def through_excel(frame):
    frame.to_excel(book := io.BytesIO(), index=False)
    return pd.read_excel(book)


def in_single(frame):
    return frame.astype(dict.fromkeys(MEASURES, "float32"))


def tagged_after(old, new, path, rows=ROWS, **options):
    """For each tag that is found, the position that it was set on and the one it is at."""
    data = ip.Dataset(old, tags_file=path, **options)
    data.tagging.edit({(row, str(row)): "" for row in rows})
    tags = ip.Dataset(new, tags_file=path, **options).tags
    return dict(zip(tags["tag"].map(int), tags["position"], strict=True))


EDITS = {
    "tagged rows corrected": lambda f: f.assign(a=f["a"].mask(f.index.isin(ROWS), 0)),
    "float32": in_single,
    "float32 through CSV": lambda f: through_csv(in_single(f)),
    "three decimals": lambda f: f.round(dict.fromkeys(MEASURES, 3)),
    "four digits": lambda f: through_csv(f, float_format="%.4g"),
    "Excel": through_excel,
    "a time zone": lambda f: f.assign(day=f["day"].dt.tz_localize("UTC").dt.tz_convert("CET")),
    "a row with a time of day": lambda f: pd.concat(
        [f, batch(1, 1).assign(id=1, day=pd.Timestamp("2024-09-01 14:30"))[f.columns]]
    ),
    "grams for kilograms": lambda f: f.assign(a=f["a"] * 1000),
    "Fahrenheit, renamed": lambda f: f.assign(a=f["a"] * 1.8 + 32).rename(columns={"a": "F"}),
    "a log": lambda f: f.assign(a=np.log(f["a"] + 9)),
    "a word in an empty column": lambda f: f.assign(comment=np.where(f.index == 17, "check", None)),
    "IDs as floats": lambda f: f.astype({"id": float} if "id" in f else {}),
    "renamed": lambda f: f.rename(columns={"a": "A"}),
    "all renamed": lambda f: f.rename(columns=lambda name: name.upper().replace("ID", "id")),
    "two names swapped": lambda f: f.rename(columns={"a": "b", "b": "a"}),
    "added": lambda f: f.assign(e=np.arange(100) % 7),
    "dropped": lambda f: f.drop(columns="b"),
    "one dropped and one added": lambda f: f.drop(columns="b").assign(e=batch(1)["a"]),
}


@pytest.mark.parametrize("labels", [None, "id"])
@pytest.mark.parametrize("edit", EDITS)
def test_tags_follow_an_edit_with_a_shuffle(path, edit, labels):
    old = batch().assign(id=np.arange(100) + 5000) if labels else batch()
    new = EDITS[edit](old)
    order = np.random.default_rng(1).permutation(len(new))
    found = tagged_after(old, new.iloc[order].reset_index(drop=True), path, row_labels=labels)
    assert {row: order[position] for row, position in found.items()} == {r: r for r in ROWS}


def test_rows_measured_again_keep_their_tags_by_label_even_if_they_are_the_most(path):
    old, rows = batch().set_axis([f"s{k}" for k in range(100)]), list(range(80))
    new = pd.concat([batch(1).set_axis(old.index)[:80], old[80:]])
    assert tagged_after(old, new, path, rows) == {row: row for row in rows}


def test_an_arrays_columns_are_known_by_their_values(path):
    X = np.random.default_rng(0).normal(size=(100, 5))
    assert tagged_after(X, X[::-1, 1:], path) == {row: 99 - row for row in ROWS}


@pytest.mark.parametrize("change", [in_single, lambda f: f.drop(columns="a"), lambda f: f])
def test_a_wide_table(path, change):
    old = pd.DataFrame(np.random.default_rng(0).normal(size=(100, 300))).join(batch())
    assert tagged_after(old, change(old)[::-1].reset_index(drop=True), path) == {
        row: 99 - row for row in ROWS
    }


def test_rows_that_differ_only_in_a_column_that_is_not_remembered(path):
    old = np.random.default_rng(0).normal(size=(100, 300))
    old[18], old[:, 1] = old[17], 0
    old[18, 1] = 1
    assert tagged_after(old, np.delete(old, 17, axis=0), path, [17, 60]) == {60: 59}


@pytest.mark.parametrize("is_renumbered", [False, True])
@pytest.mark.parametrize("difference", [0, 1e-9, 5])
@pytest.mark.parametrize(("tagged", "twin"), [(3, 40), (3, 4), (40, 3), (97, 98), (98, 99)])
def test_a_deleted_rows_tag_does_not_go_to_its_twin(path, tagged, twin, difference, is_renumbered):
    old = batch()
    old.loc[twin] = old.loc[tagged]
    old.loc[twin, "a"] += difference
    new = old.drop(index=tagged)
    assert not tagged_after(
        old, new.reset_index(drop=True) if is_renumbered else new, path, [tagged]
    )


def test_a_tag_stays_when_its_twin_is_deleted_or_made(path):
    old = batch()
    old.loc[40] = old.loc[3]
    assert tagged_after(old, old.drop(index=40), path, [3]) == {3: 3}
    copied = pd.concat([old, old[5:6]], ignore_index=True)
    assert tagged_after(old, copied, path, [5]) == {3: 3, 5: 5}
    assert ip.Dataset(copied.drop(index=5), tags_file=path).tagged().tolist() == [3]


def test_twins_go_by_their_order_only_while_nothing_tells_them_apart(path):
    old = batch()
    old.loc[40] = old.loc[3]
    new = old[::-1].reset_index(drop=True)
    assert tagged_after(old, new, path, [3]) == {3: 99 - 40}
    assert ip.Dataset(new.assign(checked=new.index), tags_file=path).tags.empty


def test_labels_that_were_dealt_out_again_do_not_carry_a_deleted_rows_tag(path):
    old = batch().assign(id=range(100))
    new = old.drop(index=97).assign(id=range(99))
    assert tagged_after(old, new, path, [5, 97], row_labels="id") == {5: 5}


def planned(frame):
    plan = {"dose": np.tile(2.0 ** np.arange(10), 10), "plate": np.repeat(list("ABCD"), 25)}
    return frame.assign(**plan, minute=np.arange(100) * 2.5)


def with_failed_row(frame):
    return frame[MEASURES].mask(pd.Series(frame.index == 17), 0, axis=0)


def draws(seed, high, p):
    return pd.DataFrame(np.random.default_rng(seed).integers(0, high, (100, p)))


BATCHES = {
    "new values": (batch(0), batch(1)),
    "a header renamed": (batch(0), batch(1).rename(columns={"a": "A"})),
    "a column gone": (batch(0), batch(1).drop(columns="a")),
    "the same plan": (
        planned(batch(0))[["a", "dose", "plate", "minute", "day"]],
        planned(batch(1))[["a", "dose", "plate", "minute", "day"]],
    ),
    "the same plan, new headers": (
        planned(batch(0)),
        planned(batch(1)).rename(columns=dict(zip(MEASURES, "wxyz", strict=True))),
    ),
    "the same stations": (batch(0), batch(0).assign(d=batch(1)["d"])),
    "a failed row in both": (with_failed_row(batch(0)), with_failed_row(batch(1))),
    "few answers": (draws(0, 3, 3), draws(1, 3, 3)),
    "more answers": (draws(0, 5, 4), draws(1, 5, 4)),
    "mostly zeros": (draws(0, 20, 5) // 19, draws(1, 20, 5) // 19),
}


@pytest.mark.parametrize("has_labels", [False, True])
@pytest.mark.parametrize("case", BATCHES)
def test_the_next_batch_gets_no_tags(path, case, has_labels):
    labels = [f"well {k}" for k in range(100)] if has_labels else None
    assert tagged_after(*BATCHES[case], path, range(100), row_labels=labels) == {}
    path.unlink()
    assert tagged_after(*BATCHES[case], path, row_labels=labels) == {}


def test_small_edits_do_not_add_up(path):
    frame = batch()[MEASURES]
    ip.Dataset(frame, tags_file=path).tag("odd", [17])
    for day, name in enumerate(MEASURES):
        frame = frame.assign(**{name: frame[name].mask(frame.index == 17, day + 0.25)})
        ip.Dataset(frame, tags_file=path).tag("seen", [day])
    assert ip.Dataset(frame[::-1], tags_file=path).tagged("odd").tolist() == [82]
    assert ip.Dataset(batch()[MEASURES], tags_file=path).tagged("odd").tolist() == [17]


@pytest.mark.parametrize(
    "column",
    [
        pd.date_range("2024-01-01", periods=3),
        pd.date_range("2024-01-01 14:30:00.25", periods=3, tz="Asia/Kolkata"),
        pd.to_timedelta([1, 26, None], "h"),
        pd.Series(pd.date_range("2024-01-01", periods=3)).astype("timestamp[s][pyarrow]"),
        pd.Series(pd.date_range("2024-01-01", periods=3).date).astype("date32[pyarrow]"),
        pd.array([True, None, False]),
        pd.array([2**60, 2**60 + 1, None]),
        pd.Categorical(["007", "x", None]),
        [1.5, "n. d.", np.inf],
        [[1, 2], [3], None],
    ],
)
def test_a_cell_is_the_same_as_its_text(column):
    frame = pd.DataFrame({"cell": column, "other": 0})
    text = pd.read_csv(io.StringIO(frame.to_csv()), dtype=str)["cell"]
    with warnings.catch_warnings(action="error"):
        cells = as_cells(frame["cell"])
    np.testing.assert_array_equal(as_cells(text), cells)
    assert len(np.unique(cells)) == 3
    assert np.isnan(cells).tolist() == frame["cell"].isna().tolist()


@given(st.integers(0, 1000), st.integers(2, 30))
def test_the_search_agrees_with_comparing_every_pair(seed, n_levels):
    table = np.random.default_rng(seed).integers(0, n_levels, (40, 5))
    search = RowSearch([Levels(column) for column in table.T.astype(float)])
    queries, own = search.codes.astype(int), np.arange(40)
    differs = table[:, None] != table
    distances = differs.sum(axis=2)
    counts, rows = search.equal(queries, search.ranks)
    assert (counts.tolist(), rows.tolist()) == ((distances == 0).sum(1).tolist(), own.tolist())
    for row, near, masks, bound in zip(own, *search.nearest(queries, 3, own), strict=True):
        near = near[near >= 0]
        assert masks[: len(near)].tolist() == (differs[row, near] @ 2 ** np.arange(5)).tolist()
        assert bound == np.delete(distances[row], [row, *near]).min()


def test_a_column_of_bytes_that_are_no_text(path):
    old = batch().assign(uuid=[bytes([255, k]) for k in range(100)])
    assert tagged_after(old, old[::-1], path) == {row: 99 - row for row in ROWS}
