"""The preview of a reading, and what its clicks do."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ipypursuit as ip
from ipypursuit.panels.shell.rereading import read_again
from tests.checks import normal

VALUES = normal(30, 3).round(2)
ROWS = "".join(f"s{k},{k * k},{a},{b},{c}\n" for k, (a, b, c) in enumerate(VALUES))
TEXT = "Run 7\nid,batch,u,v,w\nname,lot,first,second,third\n" + ROWS


@pytest.fixture
def app():
    app = ip.explore(tab="scales")
    yield app
    app.close()


def upload(app, *texts):
    names = [f"run{k}.csv" for k in range(len(texts))]
    app._start_page._on_upload(None, {"names": names}, [text.encode() for text in texts])


def preview(app):
    return (app._form or app._start_page).preview.widget


def click(app, **request):
    widget = preview(app)
    if "line" in request:
        request["line"] = [line["number"] for line in widget.sheet["lines"]].index(request["line"])
    widget._handle_custom_msg(request, [])


def roles(app):
    return [column["role"] for column in preview(app).sheet["columns"]]


def test_each_correction_goes_into_the_code(app, tmp_path, monkeypatch):
    upload(app, TEXT)
    lines = preview(app).sheet["lines"]
    assert [line["role"] for line in lines[:4]] == ["skipped", "facts", "names", "data"]
    assert lines[3]["cells"] == ["s0", "0", *map(str, VALUES[0])]
    assert roles(app) == ["annotation", *["measurement"] * 4]
    click(app, line=2, offer="the header")
    click(app, line=6, offer="the first row of data")
    click(app, line=32, offer="the last row of data")
    click(app, column=0, offer="the row labels")
    click(app, column=1, offer="an annotation")
    assert roles(app) == ["labels", "annotation", *["measurement"] * 3]
    (tmp_path / "run0.csv").write_text(TEXT)
    monkeypatch.chdir(tmp_path)
    with pytest.warns(ip.DataWarning):
        exec(app.scales.code(), made := {})
    for data in (app.data, made["data"]):
        assert (data.columns, data.row_labels[0]) == (["u", "v", "w"], "s2")
        assert_array_equal(data.X, VALUES[2:-1])
    made["panel"].close()
    click(app, choice="Guess again")
    assert app.data.columns == ["lot", "first", "second", "third"]


def test_a_file_in_doubt_stays_on_the_start_page_until_a_click_settles_it(app):
    upload(app, "a;b\n1,234;5\n2,345;6\n4,111;2\n")
    assert "could be a fraction" in app._start_page.problem.value
    assert preview(app).sheet["lines"][1]["cells"] == ["1,234", "5"]
    click(app, choice="Decimal comma")
    assert app.data.X[0].tolist() == [1.234, 5]
    click(app, menu="Decimal mark", value="point")
    assert app.data.X[0].tolist() == [1234, 5]


def test_spectra_on_different_axes_offer_interpolation(app):
    upload(
        app,
        *(
            "".join(f"{400 + k + shift},{k * (2 + shift)}\n" for k in range(20))
            for shift in (0, 0.5, 1)
        ),
    )
    (choice,) = preview(app).sheet["choices"]
    click(app, choice=choice)
    assert len(app.data.X) == 3
    assert "['run0.csv', 'run1.csv', 'run2.csv']" in app.scales.code()


def test_columns_of_a_transposed_file_can_be_made_samples_or_not(app):
    upload(app, "gene,Length,A,B,C\n" + ROWS)
    click(app, choice="The samples are the columns")
    assert roles(app) == ["names", "left out", *["sample"] * 3]
    click(app, column=4, offer="no sample")
    click(app, column=1, offer="a sample")
    assert list(app.data.row_labels) == ["Length", "A", "B"]
    assert "annotations=['C']" in app.scales.code()


def test_unsaved_tags_go_along_or_stop_the_change(app):
    upload(app, TEXT)
    app.data.tag("odd", [4], note="why")
    click(app, line=2, offer="the header")
    assert app.data.columns[1] == "u"
    assert app.data.tags[["position", "tag", "note"]].values.tolist() == [[4, "odd", "why"]]
    click(app, line=6, offer="the first row of data")
    assert "tags are not saved" in app._form.problem.value
    assert len(app.data.X) == 30


def test_a_table_in_memory_has_a_preview_in_the_column_chooser():
    app = ip.explore(pd.DataFrame(VALUES, np.arange(30) + 0.5, list("abc")), tab="scales")
    app._form.toggle()
    assert roles(app) == ["labels", *["measurement"] * 3]
    click(app, column=2, offer="an annotation")
    assert app.data.columns == ["a", "c"]
    app.close()


def test_reading_the_same_rows_again_keeps_subset_selection_and_colour(noise_frame, tmp_path):
    noise_frame.assign(kind=["x", "y"] * 30).to_csv(path := tmp_path / "t.csv", index=False)
    data = ip.Dataset(path).subset(range(20))
    data.color, data.selection = "kind", [1, 4]
    again = read_again(data, {"sep": ","})
    assert (len(again.X), again.color, again.selection.tolist()) == (20, "kind", [1, 4])


def test_reading_again_keeps_the_pins_or_is_refused(noise_frame, tmp_path):
    noise_frame.iloc[7, 0] = np.nan
    noise_frame.to_csv(path := tmp_path / "t.csv", index=False)
    app, rows = ip.explore(path, tab="scales"), [2, 3, 50]
    app.pin(note="from a tab")
    app.pin(noise_frame["b"].iloc[rows].to_numpy(), rows=rows, title="mine", axis_names=("x", "y"))
    before, pins = app.data, app.overview.pins
    app._form.apply({"skip_rows": 5})
    assert app.data is before and "Unpin them first" in str(app._form.problem.get_state())
    app._form.apply({"sep": ","})
    assert app.data is not before and app.tab == "scales"
    for old, new in zip(pins, app.overview.pins, strict=True):
        assert (new.title, new.note, new.axis_names) == (old.title, old.note, old.axis_names)
        assert_array_equal(new.positions, old.positions)
        assert_array_equal(new.points, old.points)
    app.close()
