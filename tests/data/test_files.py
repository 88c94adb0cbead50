import gzip
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import ipypursuit as ip
from ipypursuit.data.files.reader import Upload
from tests.checks import normal

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")

X = [[1234.5, -2], [0.25, 30], [7, 4], [8.5, 1]]


def read(text, **options):
    return ip.Dataset(
        Upload("table.csv", text if isinstance(text, bytes) else text.encode()), **options
    )


@pytest.mark.parametrize(
    "text",
    [
        "a,b\r1234.5,-2\r.25,30\r7,4\r8.5,1",
        "sep=;\na;b\n1.234,5;-2\n0,25;30\n7;4\n8,5;1\n",
        'a,b\n"1,234.5","-2"\n0.25,30%\n7,4\n8.5,1\n',
        " a \t b \n1 234,5\t −2 \n0,25\t30\n7\t4\n8,5\t1\n",
        "My results\n# by me, in 2024\n\n,,,\n,a,,b\n,1234.5,,-2\n,,,\n,0.25,,30\n,7,,4\n# checked\n,8.5,,1\n",
        "a,b,\n1234.5,-2,\n0.25,30,\n7,4,\n8.5,1,\n",
        "a,b\n1234.5,-2,\n0.25,30,\n7,4,\n8.5,1,\n",
        "a,b\n(m),(kg)\n1234.5,-2\n0.25,30\n7,4\n8.5,1\n",
        "# a b\n1234.5   -2\n0.25 30\n  7 4\n8.5 1\n",
        "date,a,b\n45322,1234.5,2-\n45323,0.25,\uff13\uff10\n45324,7,4\n45325,8.5,1\n",
        "name,a,b\nw,1234.5,-2\nx,0.25,30\ny,7,4\nz,8.5,1\nTotal,1250.25,33\n",
        ",a,b\n0,1234.5,-2\n1,0.25,30\n2,7,4\n3,8.5,1\n",
        '"a" "b"\n"r 1" 1234.5 -2\n"r 2" 0.25 30\n"r 3" 7 4\n"r 4" 8.5 1\n',
        "date,when,code,a,b\n20240131,31.01.2024,007,1234.5,-2\n20240201,01.02.2024,008,0.25,30\n"
        "20240202,02.02.2024,009,7,4\n20240203,03.02.2024,010,8.5,1\n",
        "a,b\n1234.5,-2\nNA,1\n0.25,30\n1,N/A\n#N/A,1\n7,4\n1,?\n1,\nNaN,1\n8.5,1\n",
    ],
)
def test_messy_text_gives_the_clean_measurements(text):
    data = read(text)
    assert data.columns == ["a", "b"]
    assert_array_equal(data.X, X)


@settings(max_examples=150)
@given(
    seed=st.integers(0, 999),
    shape=st.tuples(st.integers(6, 30), st.integers(2, 8)),
    dialect=st.sampled_from(
        [(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("|", "."), (" ", ".")]
    ),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([0, 1, 2]),
    extras=st.sets(st.sampled_from(["index", "title", "gzip", "text"])),
)
def test_tables_in_random_dialects_read_back(
    seed, shape, dialect, encoding, ending, quoting, extras
):
    values = (normal(*shape, seed) * 1000).round(2)
    frame = pd.DataFrame(values, columns=[f"größe {j}" for j in range(shape[1])])
    if "text" in extras:
        frame.insert(1, "place", [f'a "b"; c, {k % 3}' for k in range(shape[0])])
    text = frame.to_csv(
        sep=dialect[0],
        decimal=dialect[1],
        lineterminator=ending,
        quoting=quoting,
        index="index" in extras,
    )
    content = (f"Results{ending}{ending}" * ("title" in extras) + text).encode(encoding)
    data = read(gzip.compress(content) if "gzip" in extras else content)
    assert data.columns == [name for name in frame if name != "place"]
    assert_array_equal(data.X, values)


@pytest.mark.parametrize("labelled", [False, True])
def test_a_header_of_wavelengths_and_no_header(labelled):
    frame = pd.DataFrame(
        normal(12, 9).round(3), columns=np.arange(400, 445, 5), index=list("abcdefghijkl")
    )
    with_header, without = (
        read(frame.to_csv(index=labelled, header=header)) for header in (True, False)
    )
    assert with_header.columns == [str(w) for w in frame.columns]
    assert_array_equal(with_header.X, frame)
    assert_array_equal(without.X, frame)
    assert len(read(frame.to_csv(index=False), header=False).X) == 13


@pytest.mark.parametrize(
    ("text", "option", "first"),
    [
        ("a;b\n1,234;5\n2,345;6\n", {"decimal": ","}, 1.234),
        ("a;b\n1.234;5\n2.345;6\n", {"decimal": ","}, 1234),
        ("1,2,4,5,6,8,9\n9,1,8,2,7,3,1\n1,9,2,8,3,9,9\n", {"header": True}, 9),
    ],
)
def test_a_true_ambiguity_names_the_argument_that_settles_it(text, option, first):
    with pytest.raises(ValueError, match=f"{next(iter(option))}="):
        read(text)
    assert read(text, **option).X[0, 0] == first


def test_stray_words_ids_repeats_and_ragged_rows_are_pointed_out():
    rows = "".join(f"{100 + k},{'oops' if k == 4 else k / 2},{k * k}\n" for k in range(12))
    data = read("no.,a,a\n" + rows)
    assert data.columns == ["no.", "a", "a.1"]
    assert "Column 'a' has 'oops' in row 4" in data.notices[0]
    assert "row_labels='no.'" in data.notices[1]
    assert "ID" not in " ".join(read("no.,a,a\n" + rows, row_labels="no.").notices)
    with pytest.raises(ValueError, match="Row 12 of the data has more"):
        read("no.,a,a\n" + rows + "1,2,3,4\n")


def test_a_ragged_row_does_not_turn_separators_into_decimal_commas():
    assert_array_equal(read("a,b\n1,2\n3\n4,5\n6,7\n").X, [[1, 2], [4, 5], [6, 7]])
    with pytest.raises(ValueError, match="Row 1 of the data has more"):
        read("a,b\n0,1\n1,2,5\n2,3\n4,4\n")


def test_a_hash_in_a_label_or_inside_quotes_is_no_comment():
    data = read('name,note,a,b\n#1,"x\n# y",1,2\n#2,z,3,4\n# checked\n#3,q,5,1\n')
    assert_array_equal(data.X, [[1, 2], [3, 4], [5, 1]])
    assert "1 comment" in data.notices[0]


def test_one_column_of_decimal_commas():
    assert_array_equal(read("a\n1,5\n2,25\n3,5\n").X, [[1.5], [2.25], [3.5]])


def test_a_cyrillic_code_page():
    names = ["температура", "давление", "влажность"]
    assert read((",".join(names) + "\n1,2,3\n4,5,7\n").encode("cp1251")).columns == names


def test_excel_parquet_npy_and_transposing(tmp_path):
    frame = pd.DataFrame(X, columns=["a", "b"], index=list("wxyz"))
    with pd.ExcelWriter(tmp_path / "t.xlsx") as book:
        pd.DataFrame().to_excel(book, sheet_name="empty")
        frame.to_excel(book, sheet_name="data", startrow=2, startcol=1)
    frame.to_parquet(tmp_path / "t.parquet")
    np.save(tmp_path / "t.npy", X)
    frame.T.rename_axis("feature").to_csv(tmp_path / "turned.csv")
    for name in ("t.xlsx", "t.parquet", "t.npy", "turned.csv"):
        data = ip.Dataset(tmp_path / name, transpose=name == "turned.csv")
        assert_array_equal(data.X, X)
        assert name == "t.npy" or list(data.row_labels) == list("wxyz")


def test_pickles_and_damage_are_refused(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}], dtype=object))
    cases = {
        "never opened": [pickle.dumps(X), (tmp_path / "objects.npy").read_bytes()],
        "damaged": [gzip.compress(b"a,b\n1,2\n" * 99)[:-9]],
        "no Excel": [b"PK\x03\x04 broken"],
        "empty": [b"", b"\n\n"],
        "no rows": [b"a,b\n"],
    }
    for message, contents in cases.items():
        for content in contents:
            with pytest.raises(ValueError, match=message):
                read(content)


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address-space limit")
@pytest.mark.parametrize(
    "kind", ["many rows", "one endless line", "many columns", "false npy header"]
)
@pytest.mark.slow
def test_huge_files_are_refused_under_a_memory_cap(tmp_path, kind):
    path = tmp_path / "huge"
    if kind == "false npy header":
        with path.open("wb") as file:
            np.lib.format.write_array_header_1_0(
                file, {"descr": "<f8", "fortran_order": False, "shape": (10**9, 9)}
            )
    elif kind == "many columns":
        path.write_bytes(b"1," * 3_000_000)
    else:
        path.write_bytes(
            gzip.compress((b"1,2\n" if kind == "many rows" else b"1234") * 10**7) * 200
        )
    script = """import resource, sys, psutil, ipypursuit as ip
Dataset = ip.Dataset
cap = psutil.Process().memory_info().vms + 400_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
try:
    Dataset(sys.argv[1])
except (ValueError, MemoryError) as error:
    print(error)"""
    done = subprocess.run(
        [sys.executable, "-c", script, path], capture_output=True, text=True, check=True
    )
    assert "Read a part of it" in done.stdout
