"""What a notebook holds after nbclient has run it, and in which cell."""

import base64
import io

import nbclient
import nbformat
import numpy as np
import pytest
from PIL import Image

pytestmark = pytest.mark.slow

TABLE = """import ipypursuit as ip, ipywidgets, numpy as np, pandas as pd
table = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 4)), columns=list("abcd"))
table.index, table["ward"] = [f"secret{k}".upper() for k in range(200)], ["secret".upper(), "b"] * 100
table.iloc[1, 0] = np.nan
"""
# The first row's first value, in the form in which a scatter sends it.
VALUE = np.float32(np.random.default_rng(0).normal()).tobytes()


def executed(*cells):
    cells = [nbformat.v4.new_code_cell(cell) for cell in cells]
    return nbclient.execute(nbformat.v4.new_notebook(cells=cells))


def states_of(notebook):
    return notebook.metadata.widgets["application/vnd.jupyter.widget-state+json"]["state"]


def buffers_of(notebook):
    held = (one for state in states_of(notebook).values() for one in state.get("buffers", ()))
    return b"".join(base64.b64decode(buffer["data"]) for buffer in held)


def test_it_holds_pictures_and_no_row():
    notebook = executed(
        TABLE + "app = ip.explore(table, color='ward')\napp",
        "app.data.tag('secret'.upper(), [0], note='secret'.upper()); app.data.selection = [0]\n"
        "app.context.context = 'group'; app.context.model; app.outliers.model; app.overview.model;",
        "ip.Scatter(app.data)",
        "ipywidgets.VBox([ip.Scatter(app.data), ip.Lines(app.data)])",
    )
    text = nbformat.writes(notebook)
    assert "SECRET" not in text
    assert buffers_of(notebook) == b""
    assert len(text) < 1_000_000
    for cell in (notebook.cells[0], notebook.cells[2]):
        (output,) = cell.outputs
        assert "display: none" not in output.data["text/html"]
        assert Image.open(io.BytesIO(base64.b64decode(output.data["image/png"]))).width >= 400
    states = states_of(notebook)
    box = states[
        notebook.cells[3].outputs[0].data["application/vnd.jupyter.widget-view+json"]["model_id"]
    ]
    inside = [states[child.removeprefix("IPY_MODEL_")] for child in box["state"]["children"]]
    assert [(one["model_name"], one["state"]["value"]) for one in inside] == [
        ("HTMLModel", "Run the cell to see this plot.")
    ] * 2


def test_the_widgets_are_kept_on_request(monkeypatch):
    monkeypatch.setenv("IPYPURSUIT_KEEP_WIDGETS", "1")
    notebook = executed(TABLE + "ip.Scatter(table)")
    assert "SECRET199" in nbformat.writes(notebook)
    assert VALUE in buffers_of(notebook)


def test_a_figure_is_a_picture_and_no_backend_or_setting_is_changed():
    settings = "dict.copy(matplotlib.rcParams)"
    notebook = executed(
        TABLE + f"import matplotlib, sys\nbefore = {settings}\nip.Scatter(table).to_figure()",
        f"before == {settings}, 'matplotlib.pyplot' in sys.modules",
    )
    assert "image/png" in notebook.cells[0].outputs[-1].data
    assert notebook.cells[1].outputs[0].data["text/plain"] == "(True, False)"


def test_background_work_writes_nothing_into_a_later_cell():
    notebook = executed(
        TABLE
        + """import threading, warnings
from ipypursuit.views import stand_in
later = threading.Event()
class Noisy(ip.extend.Panel):
    def build(self):
        return [], []
    def compute(self, table, settings):
        later.wait(), print("from the job"), warnings.warn("from the job")
        return 1
    def show(self, result):
        pass
view = ip.Scatter(table.set_axis([*"温度\\U0010fffd$", "e"], axis=1))
display(view)
panel, stand_in._QUIET_SECONDS = Noisy(table), 0""",
        """later.set(), panel.model
view.title = "湿"
view.data.selection = [0]
view.stand_in._timer.join()
print("mine")""",
    )
    assert [output.get("text") for output in notebook.cells[1].outputs] == ["mine\n"]
