"""Tables in each kind of file."""

import json
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import io as scipy_io
from scipy import sparse

import ipypursuit as ip
from ipypursuit.data.files import limits
from ipypursuit.data.files.content import Undecided
from ipypursuit.data.sources.funnel import open_table
from tests.checks import normal
from tests.data.writers import (
    CSV,
    FRAME,
    SPARSE_WRITERS,
    WRITERS,
    X,
    first_feather,
    h5ad,
    matlab_hdf5,
    pyreadstat,
    read,
    spss,
    table,
    written,
    zipped,
)

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")

KINDS = ["red", "grün", "red", "blue", "red"]


@pytest.mark.parametrize("kind", WRITERS)
def test_each_kind_gives_its_numbers(kind, tmp_path, capfd):
    (tmp_path / "no suffix").write_bytes(WRITERS[kind](FRAME, tmp_path))
    data = ip.Dataset(tmp_path / "no suffix")
    assert_array_equal(data.raw, X)
    assert data.columns in (["a", "b", "c"], ["x1", "x2", "x3"], ["g0", "g1", "g2"])
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_that_is_cut_short_says_so(kind, tmp_path):
    content = WRITERS[kind](FRAME, tmp_path)
    with pytest.raises(ValueError, match=f"damaged or incomplete .*{kind.split()[0]}"):
        read(content[: len(content) - 11])


@pytest.mark.parametrize(
    ("limit", "most", "words"),
    [
        ("MOST_ROWS", 900, "900 rows"),
        ("MOST_CELLS", 2000, "2,000 cells"),
        ("MOST_BYTES", 9000, "9,000 bytes"),
    ],
)
@pytest.mark.parametrize("kind", WRITERS)
def test_the_limits_hold_for_each_kind(kind, limit, most, words, tmp_path, monkeypatch):
    values = (
        np.zeros((1000, 3))
        if kind not in ("Parquet", "xz", "Matrix Market")
        else np.arange(3000).reshape(-1, 3) / 7
    )
    content = WRITERS[kind](pd.DataFrame(values, columns=FRAME.columns), tmp_path)
    monkeypatch.setattr(limits, limit, most)
    with pytest.raises(ValueError, match=f"limit of {words}"):
        read(content)


@pytest.mark.parametrize("kind", SPARSE_WRITERS)
def test_a_sparse_matrix_counts_its_stored_values(kind, tmp_path, monkeypatch):
    values = np.kron(np.eye(8), X)
    content = SPARSE_WRITERS[kind](sparse.csr_array(values), tmp_path)
    monkeypatch.setattr(limits, "MOST_CELLS", 100)
    assert_array_equal(read(content).raw, values)
    monkeypatch.setattr(limits, "MOST_CELLS", 70)
    with pytest.raises(ValueError, match="limit of 70 cells"):
        read(content)


def test_the_first_feather_format():
    assert_array_equal(read(written(first_feather)).raw, X)


def test_arrow_keeps_labels_and_categories_and_gives_bytes_in_hexadecimal():
    frame = FRAME.assign(kind=pd.Categorical(KINDS), uuid=b"\xff\x01").set_axis(list("vwxyz"))
    found = table(written(frame.to_feather)).frame
    assert found.index.tolist() == list("vwxyz")
    assert (found["kind"].tolist(), found["uuid"].iloc[0]) == (KINDS, "ff01")


@pytest.mark.parametrize("with_text", [False, True])
@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "table", "values"])
def test_pandas_orients(orient, with_text):
    frame = FRAME.assign(kind=KINDS).set_axis(list("vwxyz")) if with_text else FRAME
    data = read(frame.to_json(orient=orient))
    assert_array_equal(data.raw, X)
    if with_text and orient not in ("records", "values"):
        assert list(data.row_labels) == list("vwxyz")


RECORDS = FRAME.to_dict("records")


@pytest.mark.parametrize(
    ("document", "columns"),
    [
        (FRAME.to_dict("list"), "a b c"),
        ([["a", "b", "c"], *X.tolist()], "a b c"),
        ({"count": 5, "links": {"next": None}, "data": RECORDS}, "a b c"),
        ({"result": {"fields": [{"id": "a"}], "records": RECORDS}}, "a b c"),
        ([{"a": a, "m": {"b": b, "c": c}, "tags": ["x"]} for a, b, c in X.tolist()], "a m.b m.c"),
        ([{"code": "007", **{k: str(v) for k, v in row.items()}} for row in RECORDS], "a b c"),
        ({"data": X.tolist(), "target": [0, 1, 1, 0, 1], "feature_names": list("abc")}, "a b c"),
        ([{**row, "date": 1_700_000_000_000 + k} for k, row in enumerate(RECORDS)], "a b c"),
    ],
)
def test_other_shapes_of_json(document, columns):
    data = read(json.dumps(document))
    assert_array_equal(data.raw, X)
    assert data.columns == columns.split()


def test_a_key_chooses_among_the_tables_of_json():
    text = json.dumps({"test": RECORDS[:3], "train": RECORDS})
    assert table(text).choices == {"test": {"variable": "test"}}
    assert "variable= chooses" in table(text).notices[0]
    assert_array_equal(read(text, variable="test").raw, X[:3])
    with pytest.raises(ValueError, match="no table under the key 'tset'"):
        read(text, variable="tset")


def test_json_lines_with_gaps():
    found = table('{"a": 1, "b": "NA"}\n\n{"b": 2.5, "a": null}\n{"a": NaN}\n').frame
    assert_array_equal(found, [[1, np.nan], [np.nan, 2.5], [np.nan, np.nan]])


def test_arff_with_every_type():
    found = table(
        """% made by hand
        @RELATION 'a b'
        @ATTRIBUTE 'sepal length'\tREAL % in cm
        @attribute n integer
        @attribute "it's" {'grün, hell', rot,
            1}
        @attribute note string
        @attribute day date "dd.MM.yyyy"
        @DATA
        1.5, 2, 'grün, hell', 'say \\'50%\\'', 03.02.2001
        % among the rows
        ?,3,1,'?',?, {0.5}
        """
    ).frame
    assert found.columns.tolist() == ["sepal length", "n", "it's", "note", "day"]
    assert_array_equal(found.iloc[:, :2], [[1.5, 2], [np.nan, 3]])
    assert found.iloc[:, 2:4].to_numpy().tolist() == [["grün, hell", "say '50%'"], ["1", "?"]]
    assert found["day"].tolist() == [pd.Timestamp(2001, 2, 3), pd.NaT]


def test_sparse_arff_rows_leave_out_zeros_and_first_levels():
    found = table(
        "@relation s\n@attribute a real\n@attribute k {no,yes}\n@attribute b real\n@data\n"
        "{0 1.5, 1 yes}\n{}\n{2 ?}\n4,no,5\n"
    ).frame
    assert_array_equal(found[["a", "b"]], [[1.5, 0], [0, 0], [0, np.nan], [4, 5]])
    assert found["k"].tolist() == ["yes", "no", "no", "no"]


def choices_of(content, **options):
    with pytest.raises(ValueError) as caught:
        read(content, **options)
    assert isinstance(caught.value.__cause__, Undecided)
    return caught.value.__cause__.choices


def test_a_member_of_a_zip_file_is_chosen():
    litter = {"__MACOSX/d/._t.csv": b"\0\5\x16\7", "d/.DS_Store": b"\0", "d/README.txt": "Hello"}
    assert_array_equal(read(zipped({**litter, "d/t.csv": CSV})).raw, X)
    both = zipped({**litter, "d/t.csv": CSV, "d/u.npz": written(np.savez, A=X + 1, B=X[:2])})
    assert choices_of(both) == {name: {"member": name} for name in ("d/t.csv", "d/u.npz")}
    assert list(choices_of(both, member="v.csv")) == ["d/README.txt", "d/t.csv", "d/u.npz"]
    assert_array_equal(read(both, member="u.npz").raw, X + 1)
    assert_array_equal(read(both, member="d/u.npz", variable="B").raw, X[:2])


def saved_npz(variables):
    return written(np.savez, **{name: np.asarray(value) for name, value in variables.items()})


def saved_mat(variables):
    cells = {k: np.array(v, object) if isinstance(v, list) else v for k, v in variables.items()}
    return written(scipy_io.savemat, cells)


@pytest.mark.parametrize("save", [saved_npz, saved_mat, lambda v: written(matlab_hdf5, v)])
def test_vectors_annotate_the_rows_and_name_the_columns(save):
    axis, y = np.array([400, 400.5, 401]), np.array([0, 1, 1, 0, 2])
    content = save({"small": np.eye(2), "X": X, "y": y, "kind": KINDS, "wavelengths": axis})
    data = read(content)
    assert_array_equal(data.raw, X)
    assert data.columns == ["400", "400.5", "401"]
    assert data.table.frame[["y", "kind"]].to_dict("list") == {"y": y.tolist(), "kind": KINDS}
    assert data.table.choices == {"small (2 × 2)": {"variable": "small"}}
    assert any("the largest" in notice for notice in data.notices)
    assert_array_equal(read(content, variable="small").raw, np.eye(2))
    assert len(choices_of(content, variable="Z")) == 2


def test_arrays_without_a_plain_matrix():
    assert_array_equal(read(saved_npz(dict(FRAME, version=2))).raw, X)
    assert_array_equal(read(saved_mat({"run": {"X": X, "when": "May"}}), variable="run.X").raw, X)
    with pytest.raises(ValueError, match=r"'images' has shape \(5, 2, 2\)"):
        read(saved_npz({"images": np.ones((5, 2, 2)), "y": X[:, 0]}))
    with pytest.raises(ValueError, match="complex numbers"):
        read(saved_mat({"Z": X * 1j}))


def test_an_annotation_is_not_called_an_id():
    found = table(saved_npz({"X": np.tile(X, (3, 1)), "id": np.arange(15)}))
    assert not any("ID" in notice for notice in found.notices)


@pytest.mark.parametrize("n_rows", [30, 100_000])
def test_a_sparse_matrix_keeps_its_annotations(n_rows):
    matrix = sparse.eye_array(n_rows, 2000, format="csc") * 3
    found = table(saved_mat({"S": matrix, "y": np.arange(n_rows) % 2}))
    assert (found.frame.shape, found.annotations) == ((n_rows, 2001), ["y"])
    assert found.frame["x2"].iloc[:3].tolist() == [0, 3, 0]


def test_symmetric_matrix_market():
    text = "%%MatrixMarket matrix coordinate real symmetric\n% note\n3 3 2\n2 1 5\n3 3 1.5"
    assert_array_equal(read(text).raw, [[0, 5, 0], [5, 0, 0], [0, 0, 1.5]])


SURVEY = pd.DataFrame(
    {"sex": [1, 2, 2, 1], "age": [31, 45, 90, 28], **{f"q{k}": [1, 4, k, 2] for k in (1, 2, 3)}}
)
SCALE = {1: "never", 2: "seldom", 3: "often", 4: "always"}
LABELS = {"sex": {1: "f", 2: "m"}, "age": {90: "90 or more"}, "q1": SCALE, "q2": SCALE, "q3": SCALE}


@pytest.mark.parametrize("write", ["write_dta", "write_sav"])
def test_labels_make_words_of_groups_but_not_of_measures(write, tmp_path):
    getattr(pyreadstat(), write)(SURVEY, tmp_path / "t", variable_value_labels=LABELS)
    data = ip.Dataset(tmp_path / "t")
    assert_array_equal(data.raw, SURVEY.drop(columns="sex"))
    assert data.table.frame["sex"].tolist() == list("fmmf")
    assert any("90 = 90 or more" in notice for notice in data.notices)


def test_a_scale_with_a_code_apart_is_no_rating(tmp_path):
    labels = dict.fromkeys(("q1", "q2", "q3"), SCALE | {9: "refused"})
    content = spss(tmp_path, SURVEY.assign(q1=[1, 9, 1, 2]), variable_value_labels=labels)
    assert table(content).frame["q1"].tolist() == ["never", "refused", "never", "seldom"]


def test_values_that_the_user_declared_missing_are_missing(tmp_path):
    content = spss(tmp_path, SURVEY, missing_ranges={"age": [{"lo": 90, "hi": 99}]})
    assert_array_equal(table(content).frame["age"], [31, 45, np.nan, 28])
    frame = pd.DataFrame({"age": np.array([31, "a", 28], object)})
    pyreadstat().write_dta(frame, tmp_path / "t.dta", missing_user_values={"age": ["a"]})
    assert_array_equal(open_table(tmp_path / "t.dta").frame["age"], [31, np.nan, 28])


def test_only_the_chosen_matrix_of_an_h5ad_file_is_loaded(tmp_path, monkeypatch):
    wide = np.zeros((5, 50_000))
    content = h5ad(tmp_path, layers={"counts": X * 2}, obsm={"X_pca": X[:, :2], "wide": wide})
    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)
    data = read(content)
    assert list(data.row_labels)[:2] == ["c0", "c1"]
    assert data.table.choices["layer counts"] == {"layer": "counts"}
    assert_allclose(read(content, layer="counts").raw, X * 2)
    assert_allclose(read(content, obsm="X_pca").raw, X[:, :2])
    assert choices_of(content, layer="cuonts")["obsm X_pca"] == {"layer": None, "obsm": "X_pca"}
    with pytest.raises(ValueError, match="limit of 1,000,000 bytes"):
        read(content, obsm="wide")


@pytest.mark.parametrize(
    ("module", "kind", "extra"),
    [
        ("pyreadstat", "SPSS", "spss"),
        ("anndata", "HDF5 h5ad", "h5ad"),
        ("h5py", "MATLAB 7.3", "h5ad"),
    ],
)
def test_a_missing_extra_gives_its_command(module, kind, extra, tmp_path, monkeypatch):
    content = WRITERS[kind](FRAME, tmp_path)
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ValueError, match=rf'pip install "\.\[{extra}\]"'):
        read(content)


def test_an_option_that_does_not_apply_gets_a_notice():
    assert table(FRAME.to_parquet(), sep=";").notices == [
        "sep= does not apply to a Parquet file, and was not used."
    ]
    for option in ("member", "variable", "layer", "sheet"):
        assert f"{option}= does not apply to a text file" in table(CSV, **{option: "x"}).notices[0]


def test_new_rows_come_from_the_variable_that_was_chosen(tmp_path):
    np.savez(path := tmp_path / "two.npz", first=normal(40, 3), second=100 + normal(30, 3))
    assert_allclose(ip.Dataset(path, variable="second").prepared(path), 100 + normal(30, 3))


def test_measurements_do_not_become_dates_unseen(tmp_path):
    (path := tmp_path / "sales.csv").write_text("Sales to date,b\n12000,1\n45000,2\n70000,4\n")
    assert any("'Sales to date' were read as Excel's dates" in n for n in ip.Dataset(path).notices)
    (path := tmp_path / "runs.json").write_text(
        json.dumps([{"runtime_ns": 5 * 10**11 + k * k, "b": k % 2} for k in range(5)])
    )
    assert ip.Dataset(path).columns == ["runtime_ns", "b"]


def test_two_json_fields_may_not_share_a_name(tmp_path):
    (path := tmp_path / "a.json").write_text(json.dumps([{"a.b": 1, "a": {"b": 2}}] * 3))
    with pytest.raises(ValueError, match="Two entries of a row"):
        ip.Dataset(path)
