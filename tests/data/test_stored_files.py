"""Values that must come through a file unchanged, and workbooks with stray cells."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ipypursuit as ip
from tests.checks import normal

FRAME = pd.DataFrame(normal(6, 2).round(3), columns=["a", "b"])
IDS = [bytes([255, k]) for k in range(6)]
HEX = [f"ff0{k}" for k in range(6)]


@pytest.mark.parametrize("dtype", [object, "category", "binary[pyarrow]"])
def test_a_binary_column_is_given_in_hexadecimal(tmp_path, dtype):
    ids = pd.Series([None, *IDS[1:]], dtype=dtype)
    FRAME.assign(uuid=ids, word=b"plain").to_parquet(tmp_path / "t.parquet")
    with pytest.warns(ip.DataWarning, match="'uuid' are no text"):
        data = ip.Dataset(tmp_path / "t.parquet")
    data.selection = [0, 1, 5]
    data.tag("odd")
    assert_array_equal(data.X, FRAME)
    assert data.selected["uuid"].isna().tolist() == [True, False, False]
    assert data.selected["uuid"].tolist()[1:] == [HEX[1], HEX[5]]
    assert data.selected["word"].tolist() == [b"plain"] * 3


def test_a_binary_index_labels_the_rows(tmp_path):
    FRAME.set_axis(IDS).to_parquet(tmp_path / "t.parquet")
    with pytest.warns(ip.DataWarning, match="hexadecimal"):
        data = ip.Dataset(tmp_path / "t.parquet")
    data.selection = [2]
    assert data.selected.index.tolist() == [HEX[2]]


def workbook(path, cell, value):
    FRAME.to_excel(path, index=False)
    book = openpyxl.load_workbook(path)
    book.active[cell].fill = openpyxl.styles.PatternFill("solid", fgColor="FFFF00")
    book.active[cell] = value
    book.save(path)
    return path


@pytest.mark.parametrize("cell", ["D9", "XFD3", "XFD20000"])
def test_a_formatted_empty_cell_is_no_part_of_the_table(tmp_path, cell):
    assert_array_equal(ip.Dataset(workbook(tmp_path / "t.xlsx", cell, None)).X, FRAME)


@pytest.mark.parametrize("value", [0, "note"])
def test_a_value_that_far_out_is_still_refused(tmp_path, value):
    with pytest.raises(ValueError, match="more than the limit"):
        ip.Dataset(workbook(tmp_path / "t.xlsx", "XFD20000", value))


@pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")
@pytest.mark.parametrize("first", [2**53 + 1, -(2**62), 2**63 + 1])
@pytest.mark.parametrize("third", ["{id}", "{id}{decimal}0", "", "lost"])
@pytest.mark.parametrize(("sep", "decimal"), [(",", "."), (";", ","), (";", ".")])
def test_long_ids_keep_their_last_digit(tmp_path, sep, decimal, third, first):
    ids, path = [first + 3 * k for k in range(6)], tmp_path / "t.csv"
    cells = [*ids[:2], third.format(id=ids[2], decimal=decimal), *ids[3:]]
    FRAME.round(2).assign(id=cells).to_csv(path, index=False, sep=sep, decimal=decimal)
    data = ip.Dataset(path, columns=["a", "b"])
    assert_array_equal(data.X, FRAME.round(2))
    if "id" in third:
        assert list(ip.Dataset(path, row_labels="id").row_labels) == ids
    else:
        assert data.table.frame["id"].dropna().tolist() == ids[:2] + ids[3:]


def test_floats_in_text_are_read_to_the_last_bit(tmp_path):
    X = normal(500, 3) * np.logspace(-30, 30, 500)[:, None]
    lines = ["a,b,c", *(",".join(map(repr, row)) for row in X.tolist())]
    (tmp_path / "t.csv").write_text("\n".join(lines))
    assert_array_equal(ip.Dataset(tmp_path / "t.csv").raw, X)
