"""Where the table is in a file, and what stands around it."""

import datetime
import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ipypursuit as ip
from ipypursuit.data.files.reader import Upload
from tests.checks import normal
from tests.data.layouts import random_case

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")

VALUES = normal(12, 3).round(2) + 5


def read(text, **options):
    return ip.Dataset(
        Upload("t.txt", text if isinstance(text, bytes) else text.encode()), **options
    )


def body(values=VALUES, sep=",", label=None):
    rows = [[*([label.format(k)] if label else []), *map(str, row)] for k, row in enumerate(values)]
    return "".join(sep.join(row) + "\n" for row in rows)


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(file)
    return file.getvalue()


def said(data):
    return " ".join(data.notices)


@pytest.mark.parametrize("first_seed", range(0, 240, 40))
def test_a_known_table_comes_back_from_random_layouts(first_seed):
    for seed in range(first_seed, first_seed + 40):
        case = random_case(seed)
        data, gaps = read(case.content, missing="median"), np.isnan(case.values)
        assert data.columns == case.names, (seed, case.recipe)
        expected = np.where(gaps, np.nanmedian(case.values, axis=0), case.values)
        assert_array_equal(data.X, expected, str((seed, case.recipe)))


@pytest.mark.parametrize(
    "text",
    [
        "a,b,c\ndegC,bar,l/min\n" + body(),
        "a,b,c\nFNU,mg/L,Klx\n" + body(),
        "TOA5,site,CR1000\nt,a,b,c\nTS,V,m/s,%\n,Avg,Avg,Smp\n" + body(label="2024-01-01 00:{:02}"),
        "a,b,c\nfloat,float,float\n" + body(),
        "a,b,c\nHow much do you like the first?,And how much the second of them?,What do you make of the third?\n"
        + body(),
        "id,a,b,c\nUnits,m2,,V\n[0],code_a,code_b,code_c\n" + body(label="s{}"),
        "a,b,c\n---,---,---\n" + body(),
        "a,b,c\na,b,c\n" + body(),
        "% a b c\n" + body(sep=" "),
        "Data: a b c\n" + body(sep=" "),
        "# a b c\n# (m) (s) (kg)\n" + body(sep=" "),
        "3,12\n12,3,1,0\nBEGIN\na,b,c\n" + body(),
        "".join(f"Key {k}; set by hand, twice\n" for k in range(900))
        + "a\tb\tc\n"
        + body(sep="\t"),
        '# an open " quote\na,b,c\n' + body() + 'Said: "the end\n',
        "id,a,b,c\n" + body(label="s{}") + "Mean,5,5,5\nSD,1,1,1\nMax,7,7,7\n\nSource: us\n",
        "a,b,c\n" + body(VALUES[:6]) + "\nScan,2\na,b,c\n" + body(VALUES[6:]),
        "u,v\n1,2\n3,1\n\na,b,c\n" + body(),
        "\ta\tb\tc\n" + body(sep="\t", label="well {}"),
    ],
    ids=range(18),
)
def test_what_stands_around_a_table_is_no_part_of_it(text):
    data = read(text, missing="median")
    assert data.columns == ["a", "b", "c"]
    assert_array_equal(data.X, VALUES)


@pytest.mark.parametrize(
    "above",
    [
        "Mode: fast\nLamp: on\n>>>>>Begin Spectral Data<<<<<\n",
        "Mode:\tfast\nLamp:\ton\n",
        "Model\tV-670\nPoints\t40\nXYDATA\n",
        "#Laser=\t532\n#Date=\t05.10.2021 10:38\n",
        "Model\tV-670\nPoints\t40\n",
    ],
)
def test_settings_name_no_columns(above):
    spectrum = np.column_stack([300.5 + np.arange(40), np.arange(40) % 7 + 0.25])
    data = read(above + body(spectrum, "\t"))
    assert data.columns == ["x1", "x2"]
    assert_array_equal(data.X, spectrum)


@pytest.mark.parametrize(
    ("heading", "names"),
    [
        ("nm,A,error", ["nm", "A", "error"]),
        ("year,month,day", ["year", "month", "day"]),
        ("N,P,K", ["N", "P", "K"]),
        ("left,,right\nmean,sd,mean", ["left mean", "sd", "right mean"]),
        ("age,blood,\n,low,high", ["age", "low", "high"]),
    ],
)
def test_names_that_look_like_units_and_names_in_two_rows(heading, names):
    assert read(f"{heading}\n{body()}").columns == names


def test_names_with_spaces_where_spaces_divide():
    assert read("Depth (m) Flow [l/s] pH\n" + body(sep=" ")).columns == [
        "Depth (m)",
        "Flow [l/s]",
        "pH",
    ]
    assert read("Water depth  Flow rate  pH\n" + body(sep=" ")).columns == [
        "Water depth",
        "Flow rate",
        "pH",
    ]


@pytest.mark.parametrize(
    "cells", ["lost,lost,lost", "<LOD,n.d.,#DIV/0!", "broken,spilt,unread", "NA,NA,NA"]
)
@pytest.mark.parametrize("place", [0, 1, 6, 12])
def test_a_failed_sample_is_neither_a_header_nor_the_end(cells, place):
    rows = body(label="s{}").splitlines(True)
    data = read("".join(["id,a,b,c\n", *rows[:place], f"s99,{cells}\n", *rows[place:]]))
    assert data.columns == ["a", "b", "c"]
    assert_array_equal(data.X, VALUES)
    assert data.table.frame["id"].iloc[place] == "s99"


def test_a_wild_first_sample_and_a_person_called_max_stay():
    text = "id,a,b,c\ns0,900,100,500\n" + body(label="s{}") + "Max,5,5,5\n"
    assert_array_equal(read(text).X, [[900, 100, 500], *VALUES, [5, 5, 5]])


def test_wavelengths_under_the_names_and_the_way_back():
    text = "sample,B1,B2,B3\nwavelength,443,490,560\n" + body(label="s{}")
    data = read(text)
    assert_array_equal(data.X, VALUES)
    assert "first_line=2" in said(data)
    assert read(text, first_line=2).X[0].tolist() == [443, 490, 560]
    turned = read(text, transpose=True)
    assert_array_equal(turned.X, VALUES.T)
    assert turned.table.frame["wavelength"].tolist() == [443, 490, 560]


def test_a_class_that_the_file_declares_is_no_measurement():
    text = "kind,1801.2,1797.4,1793.5\nd,c,c,c\nclass\n" + body(label="{}")
    data = read(text, missing="median")
    assert data.columns == ["1801.2", "1797.4", "1793.5"]
    assert_array_equal(data.X, VALUES)


@pytest.mark.parametrize(("sep", "decimal"), [(",", "."), (";", ",")])
def test_a_nameless_column_of_times_labels_the_rows(sep, decimal):
    text = pd.DataFrame(VALUES, 5.5 * np.arange(12), list("abc")).to_csv(sep=sep, decimal=decimal)
    data = read(text)
    assert (data.columns, data.row_labels[1]) == (["a", "b", "c"], 5.5)
    assert read(text, index_column=False).X[1, 0] == 5.5


def test_the_positions_of_a_map_are_not_measured():
    places = np.column_stack([np.arange(12) // 3 * 0.5, np.arange(12) % 3 * 0.5])
    data = read("\t\t100.5\t102\t103.5\n" + body(np.hstack([places, VALUES]), "\t"))
    assert data.columns == ["100.5", "102", "103.5"]
    assert_array_equal(data.X, VALUES)


def test_a_last_column_without_a_name_shifts_nothing():
    data = read("time,a,b\n" + body(label="{}"))
    assert data.columns == ["time", "a", "b", "x4"]
    assert "index_column=True" in said(data)


@pytest.mark.parametrize("n", [40, 5000])
def test_of_two_tables_the_larger_is_read_and_the_other_offered(n):
    first, second = normal(n, 2).round(3), normal(n + 30, 3, 1).round(3)
    text = "day,a,b\n" + body(first, label="d{}") + "day,a,b,c\n" + body(second, label="e{}")
    data = read(text)
    assert data.columns == ["a", "b", "c"]
    assert_array_equal(data.X, second)
    assert "header_line=1" in said(data)
    assert_array_equal(read(text, header_line=1).X, first)


def test_a_second_table_under_a_header_of_years():
    text = "place,2019,2020,2021\n" + body(label="p{}") + "\nLater\nplace,2022,2023,2024\n"
    assert_array_equal(read(text + body(VALUES[:5], label="p{}")).X, VALUES)


@pytest.mark.parametrize("is_sheet", [False, True])
def test_lines_can_be_named_anywhere_in_a_long_file(is_sheet):
    values = normal(3000, 3).round(3)
    content = (
        workbook(run=[list("abc"), *values.tolist()]) if is_sheet else "a,b,c\n" + body(values)
    )
    data = read(content, first_line=1502, last_line=2501)
    assert data.columns == ["a", "b", "c"]
    assert_array_equal(data.X, values[1500:2500])
    assert_array_equal(read(content, header_line=2001).X, values[2000:])


def test_line_breaks_inside_quotes_all_through_a_long_file():
    frame = pd.DataFrame(normal(2000, 2).round(3), columns=["a", "b"])
    frame.insert(1, "note", [f'line\n# {k}, "x"\n\nend' if k % 3 else "plain" for k in range(2000)])
    assert read(frame.to_csv(index=False)).table.frame.to_dict() == frame.to_dict()


@pytest.mark.parametrize(
    "options",
    [
        {"header_line": 0},
        {"header_line": 99},
        {"header_line": 5, "first_line": 3},
        {"last_line": True},
    ],
)
def test_lines_that_cannot_be_are_refused(options):
    with pytest.raises(ValueError, match="_line"):
        read("a,b,c\n" + body(), **options)


def test_a_line_with_only_a_label_is_never_filled_into_a_sample():
    rows = body(label="s{}").splitlines(True)
    data = read(
        "".join(["id,a,b,c\n", *rows[:5], "Second batch,,,\n", *rows[5:]]), missing="median"
    )
    assert_array_equal(data.X, VALUES)


@pytest.mark.parametrize("is_sheet", [False, True])
def test_a_point_beside_decimal_commas_groups_thousands(is_sheet):
    rows = [["ph", "count"], ["5,99", "2.997"], ["7,37", "3.846"], ["5,91", "371"]]
    data = read(workbook(s=rows) if is_sheet else "".join(f'"{a}","{b}"\n' for a, b in rows))
    assert data.X.tolist() == [[5.99, 2997], [7.37, 3846], [5.91, 371]]
    assert "groups thousands" in said(data)


def test_stored_numbers_take_no_part_in_the_choice_of_a_decimal_mark():
    rows = [["a", "b", "c"], ["5,99", 2.997, 1100], ["7,37", 3.846, "1.065"], [6.5, 1.5, 990]]
    data = read(workbook(s=rows))
    assert data.X.tolist() == [[5.99, 2.997, 1100], [7.37, 3.846, 1065], [6.5, 1.5, 990]]
    assert "'b' is stored with three decimals" in said(data)


def test_a_sheet_keeps_its_numbers_dates_and_flags():
    day = datetime.datetime(2024, 1, 31)
    rows = [["day", "ok", 400.5, 401, 401.5]] + [[day, True, *row] for row in (VALUES / 7).tolist()]
    data = read(workbook(s=rows))
    assert data.columns == ["400.5", "401", "401.5"]
    np.testing.assert_allclose(data.X, VALUES / 7, rtol=1e-15)
    assert data.table.frame.iloc[0, :2].tolist() == ["2024-01-31 00:00:00", True]


def test_the_sheet_with_the_data_is_read():
    table, long = [list("abc"), *VALUES.tolist()], [list("uvw"), *normal(500, 3).tolist()]
    notes = [["Made by hand"], ["Version", 2], ["Samples", 12]]
    assert read(workbook(Sheet1=notes, Sheet2=table)).columns == list("abc")
    assert read(workbook(Summary=table[:4], Runs=long)).columns == list("uvw")
    assert read(workbook(First=table, Second=long)).columns == list("abc")
    assert read(workbook(First=table, Second=long), sheet="Second").columns == list("uvw")
    with pytest.raises(ValueError, match="no sheet 'Third'"):
        read(workbook(First=table), sheet="Third")


def test_a_series_matrix_gives_its_facts_as_annotations():
    text = (
        '!Series_title\t"Made up"\n\n!Sample_title\t"one"\t"two"\t"three"\n'
        '!Sample_taxid_ch1\t"10090"\t"10090"\t"10090"\n'
        '!Sample_characteristics_ch1\t"tissue: liver"\t"tissue: lung"\t"age: 7"\n'
        '!Sample_characteristics_ch1\t"age: 3"\t"age: 5"\t"tissue: liver"\n'
        '!series_matrix_table_begin\n"ID_REF"\t"GSM1"\t"GSM2"\t"GSM3"\n'
    )
    data = read(
        text + body(sep="\t", label="p{}_at") + "!series_matrix_table_end\n", transpose=True
    )
    assert_array_equal(data.X, VALUES.T)
    assert list(data.row_labels) == ["GSM1", "GSM2", "GSM3"]
    assert data.table.frame[data.other_columns].to_dict("list") == {
        "tissue": ["liver", "lung", "liver"],
        "age": [3, 5, 7],
        "title": ["one", "two", "three"],
        "taxid_ch1": [10090] * 3,
    }


def test_a_gct_file_says_which_rows_and_columns_describe():
    text = "#1.3\n12\t3\t1\t2\nid\tscore\tA\tB\tC\ndose\t0\t5.1\t4\t6\ntime\t0\t6\t4\t5\n"
    data = read(text + body(sep="\t", label="g{}\t5.5"), transpose=True)
    assert_array_equal(data.X, VALUES.T)
    assert data.table.frame["dose"].tolist() == [5.1, 4, 6]


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("name", ["wavelength", "x"])
def test_an_axis_names_the_columns_of_a_transposed_table(index, name):
    frame = pd.DataFrame(VALUES, columns=["s1", "s2", "s3"])
    frame.insert(0, name, 900 + 2.5 * np.arange(12))
    frame.insert(2, f"{name} again", frame[name])
    data = read(frame.to_csv(index=index), transpose=True)
    assert (list(data.row_labels), data.columns[:2]) == (["s1", "s2", "s3"], [900, 902.5])


def test_columns_that_describe_genes_become_no_samples_unless_asked_to():
    genes = pd.DataFrame(
        {"Geneid": list("abcdefghijkl"), "Start": np.arange(12) ** 3, "Strand": "+", "Length": 700}
    )
    frame = pd.concat([genes, pd.DataFrame(VALUES, columns=["s1", "s2", "s3"])], axis=1)
    data = ip.Dataset(frame, transpose=True)
    assert_array_equal(data.X, VALUES.T)
    assert "'Start', 'Length'" in said(data)
    told = ip.Dataset(frame, transpose=True, annotations=["Start", "s3"])
    assert list(told.row_labels) == ["Length", "s1", "s2"]


def test_a_column_that_is_unlike_the_samples_is_pointed_out():
    frame = pd.DataFrame(normal(12, 6) + 9, list("abcdefghijkl"), ["odd", *"ABCDE"])
    assert "odd" not in said(ip.Dataset(frame, transpose=True))
    assert "annotations=['odd']" in said(
        ip.Dataset(frame.assign(odd=frame["odd"] * 999), transpose=True)
    )


def test_a_table_sorted_by_its_first_sample_keeps_that_sample():
    frame = pd.DataFrame(VALUES, columns=["s1", "s2", "s3"]).sort_values("s1")
    data = read(frame.assign(gene=list("abcdefghijkl")).to_csv(index=False), transpose=True)
    assert list(data.row_labels) == ["s1", "s2", "s3"]


def test_a_run_of_dashes_is_missing_and_no_stray_word():
    assert "no number" not in said(read("a,b\n1.5,---\n2.5,3.5\n4.5,1.5\n0.5,2.5\n"))


def test_many_quoted_commas_beside_whole_numbers_group_thousands():
    counts = 200 + 37 * np.arange(100)
    data = read("a,b\n" + "".join(f'"{count:,}",{k % 7}\n' for k, count in enumerate(counts)))
    assert_array_equal(data.X[:, 0], counts)
    assert "decimal=','" in said(data)


def test_wider_lines_of_numbers_above_spaced_data_are_a_preamble():
    data = read("SAXS BOX\n12 0 0 0 0 0\n0.5 261 0 1.5 2\n" + body(sep=" "))
    assert data.columns == ["x1", "x2", "x3"]
    assert_array_equal(data.X, VALUES)


def test_a_first_column_called_unit_makes_no_row_of_units():
    assert read("made,by,us,today\nunit,a,b,c\n" + body(label="u{}")).columns == ["a", "b", "c"]


@pytest.mark.parametrize("name", ["u.csv", "t.csv", "w.xlsx"])
def test_tags_that_were_saved_under_misread_names_find_their_rows(name, tmp_path):
    """The samples were written by the release, which read units, times and 400.5 wrongly."""
    rows = [[1.5, 2.25], [3.5, 0.5], [2.5, 7.75], [9.5, 1.25]]
    content = {
        "u.csv": "a,b\ndegC,bar\n" + body(rows),
        "t.csv": ",a,b\n" + body(rows, label="{}.5"),
        "w.xlsx": workbook(s=[[400.5, 401.5], *rows]),
    }[name]
    saved = json.loads(Path(__file__).with_name("tags-v1-misread.json").read_text())[name]
    (tmp_path / "tags.json").write_text(json.dumps(saved))
    assert read(content, tags_file=tmp_path / "tags.json").tagged("odd").tolist() == [2]


@pytest.mark.parametrize(
    "text",
    [
        "a,b,c\n" + body() + "12\n",
        "a,b,c\n" + body() + "Count:,12,\n",
        "a,b,c\n" + body() + "\n1,2,3,4,5\n5,4,3,2,1\n",
        "a,b,c\n" + body([*VALUES, VALUES.sum(axis=0).round(2)]),
        "".join(f"Key{k},{k}\n" for k in range(300)) + "\na,b,c\n" + body(),
        "[Header]\n"
        + "".join(f"k{k}={k}.5\n" for k in range(50))
        + "[Data]\na b c\n"
        + body(sep=" "),
        "gene,a,b,c\nLabel,0,0,1\n" + body(label="g{}"),
    ],
    ids=range(7),
)
def test_numbers_around_a_table_are_no_samples(text):
    data = read(text, missing="median")
    assert data.columns == ["a", "b", "c"]
    assert_array_equal(data.X, VALUES)


def test_a_first_row_that_may_be_wavelengths_is_pointed_out():
    data = read("id,a,b,c\nCW,865,443,560\n" + body(label="s{}"))
    assert len(data.X) == 13
    assert "first_line=3" in said(data)


def test_a_name_that_is_also_a_unit_stays_the_name():
    assert read("time,volt\ns,V\n" + body(VALUES[:, :2])).columns == ["time", "volt"]


def test_one_decimal_comma_far_down_decides_the_points():
    assert read("a,b\n" + "5,2.997\n" * 3000 + '"5,5",3.846\n').X[0].tolist() == [5, 2997]


LONG_IDS = {
    "long ids": "id;a;b\n9007199254740993;1;2,5\n9007199254741995;7;7,5\n"
    "9007199254742997;3;1,5\n9007199254743999;2;0,5\n",
    "long ids with a gap": "id,a,b\n1234567890123456789,1,2.5\n,7,7.5\n"
    "1234567890123459791,3,1.5\n1234567890123466799,2,0.5\n",
}


@pytest.mark.parametrize("name", LONG_IDS)
def test_tags_that_were_saved_under_rounded_ids_find_their_rows(name, tmp_path):
    saved = json.loads(Path(__file__).with_name("tags-v1-misread.json").read_text())[name]
    (tmp_path / "tags.json").write_text(json.dumps(saved))
    data = read(LONG_IDS[name], row_labels="id", tags_file=tmp_path / "tags.json")
    assert data.tags["position"].tolist() == [2]
    assert f"\n{data.tags['row'][0]}" in LONG_IDS[name]


def test_tags_that_were_saved_beside_a_column_of_pictures_find_their_rows(tmp_path):
    frame = pd.DataFrame(
        {"a": [1.5, 3.5, 2.5], "photo": [f"data:image/png;base64,{k}" for k in "ABC"]}
    )
    saved = json.loads(Path(__file__).with_name("tags-v1-misread.json").read_text())["pictures"]
    (tmp_path / "tags.json").write_text(json.dumps(saved))
    assert ip.Dataset(frame, tags_file=tmp_path / "tags.json").tagged("odd").tolist() == [2]
