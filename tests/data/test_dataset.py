import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal

import ipypursuit as ip

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.data.wording.DataWarning")

COLUMNS = {
    "name": ["a", "b", "c", "d", "e"],
    "x": [1.0, None, 3.0, 4.0, 5.0],
    "count": [10, 20, 30, None, 50],
    "price": [Decimal("1.5")] * 5,
    "ok": [True, False, True, True, False],
    "day": [datetime.date(2020, 1, k) for k in range(1, 6)],
}


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_each_kind_of_table_comes_back_as_it_came(make):
    source = make(COLUMNS)
    with pytest.warns(UserWarning, match="Set aside 2 of 5 rows"):
        data = ip.Dataset(source)
    assert data.columns == ["x", "count", "price"]
    assert_array_equal(data.X, [[1, 10, 1.5], [3, 30, 1.5], [5, 50, 1.5]])
    assert_array_equal(data.positions, [0, 2, 4])
    assert len(data.selected) == 0
    data.selection = [4, 2, 2]
    assert_array_equal(data.selection, [2, 4])
    assert_array_equal(data.selection_mask, [False, True, True])
    assert type(data.selected) is type(source)
    assert [str(name) for name in data.selected["name"]] == ["c", "e"]


def test_an_array_gets_names_and_is_left_alone():
    array = np.array([[1, np.inf], [2, 4], [3, 8.0]])
    data = ip.Dataset(array, missing="median")
    assert data.columns == ["x1", "x2"]
    assert_array_equal(data.X[0], [1, 6])
    assert array[0, 1] == np.inf
    assert array.flags.writeable
    data.selection = [1]
    array[1] = 0
    assert_array_equal(data.selected, [[2, 4]])


def test_later_changes_to_the_original_do_not_reach_the_dataset():
    frame = pd.DataFrame({"x": [3, 1, 2]}, index=["c", "a", "a"])
    data = ip.Dataset(frame)
    data.selection = [0]
    frame.iloc[:] = [[1], [2], [3]]
    assert data.selected.to_dict() == {"x": {"c": 3}}


def test_masks_may_cover_the_table_or_the_rows_in_use_or_come_in_another_order():
    frame = pd.DataFrame(COLUMNS).set_index("name")
    data = ip.Dataset(frame)
    data.selection = frame["x"] > 3.5
    assert_array_equal(data.selection, [3, 4])
    data.selection = data.X[:, 0] == 3
    assert_array_equal(data.selection, [2])
    data.selection = frame[::-1]["x"] == 1
    assert_array_equal(data.selection, [0])


@pytest.mark.parametrize("rows", [[5], [-1], [0.5], ["a"], [True, False], [[0, 1]]])
def test_a_bad_selection_is_refused_and_the_old_one_stays(rows):
    data = ip.Dataset(pd.DataFrame(COLUMNS))
    data.selection = [0]
    with pytest.raises((ValueError, TypeError), match=r"position|mask"):
        data.selection = rows
    assert_array_equal(data.selection, [0])


def test_a_numeric_colour_is_no_measurement_unless_listed():
    frame = pd.DataFrame({"a": [1, 2], "b": [3, 4], "c": [5, 6]})
    data = ip.Dataset(frame, color="b", row_labels="c")
    assert data.columns == ["a"]
    data.color = "a"
    assert data.X.shape == (2, 1)
    assert ip.Dataset(frame, color="b", columns=["b", "a"]).columns == ["b", "a"]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (COLUMNS, {"missing": "error"}, "Row 1 .* column 'x'"),
        (COLUMNS, {"missing": "mean"}, "'median'"),
        (COLUMNS, {"color": "nmae"}, "Did you mean 'name'"),
        (COLUMNS, {"color": [1, 2]}, "each of the 5 rows"),
        (COLUMNS, {"columns": ["x", "name"]}, "row 0 holds 'a'"),
        (COLUMNS, {"row_labels": [1]}, "one for each row"),
        ({"name": ["a"]}, {}, "no numeric column"),
        ({"a": [1, np.nan], "b": [np.nan, 1]}, {}, "Every row"),
        (np.zeros((0, 3)), {}, "no rows"),
        (np.zeros((2, 2, 2)), {}, "Reshape"),
        (pl.LazyFrame({"a": [1]}), {}, "collect"),
        (42, {}, "NumPy array"),
    ],
)
def test_bad_input_names_its_cause(source, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        ip.Dataset(source, **options)


def test_a_sparse_column_and_a_stray_word_are_pointed_out():
    frame = pd.DataFrame({"a": range(9), "rare": [1] + [None] * 8, "b": [*"12345678", "oops"]})
    data = ip.Dataset(frame)
    assert data.X.shape == (9, 1)
    assert "row 8 holds 'oops'" in data.notices[0]
    assert "mostly empty column, to keep the rows: 'rare'" in data.notices[1]


def test_repeated_column_names_are_told_apart():
    frame = pd.DataFrame([[1, 2, 3]], columns=["a", "a", "a.1"])
    assert ip.Dataset(frame).columns == ["a", "a.2", "a.1"]


def test_subsets_share_selection_and_colour(wine):
    data = ip.Dataset(wine)
    first, second = data.subset(range(10, 20)), data.subset(wine["alcohol"] > 14)
    heard = []
    data.observe(heard.append, "selection")
    first.selection = [11, 12]
    first.color = np.arange(10)
    assert_array_equal(second.selection, [11, 12])
    assert_array_equal(first.selection_mask.nonzero()[0], [1, 2])
    assert_array_equal(first.X, data.X[10:20])
    assert second.color[12] == 2
    data.selection = [11, 12]
    assert len(heard) == 1
    data.color = "cultivar"
    assert first.color == "cultivar"
