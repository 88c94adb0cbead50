import subprocess
import sys
import xml.dom.minidom

import nbclient
import nbformat
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import ipypursuit as ip
from tests.checks import normal

AWKWARD = ["it's", 'say "$x$"', "back\\slash \\frac{", "</script>"]
CHANGES = {
    "guided": {"q": 7, "step": 5, "per_step": True},
    "tour": {"kind": "radial", "column": AWKWARD[1]},
    "context": {"context": "group", "group": "class_1", "n_runs": 3},
}


def drawn(panel):
    figure = panel.to_figure()
    return [np.asarray(c.get_offsets()) for axes in figure.axes for c in axes.collections]


@pytest.mark.slow
@pytest.mark.parametrize("tab", CHANGES)
def test_code_rebuilds_the_view_in_a_fresh_process_and_figures_save(tab, explore, wine, tmp_path):
    path = tmp_path / "o'clock.csv"
    wine.iloc[:, :5].set_axis([AWKWARD[0], *AWKWARD[1:], "x"], axis=1).to_csv(path, index=False)
    panel = getattr(explore(path, color=AWKWARD[0], tab=tab), tab)
    _ = panel.model
    for name, value in CHANGES[tab].items():
        setattr(panel, name, value)
    _ = panel.model
    panel.data.selection = [1, 2, 3, 4, 5, 6, 40]
    if tab == "tour":
        panel.step = 7
    script = panel.code() + "from tests.panels.test_sharing import drawn, np\n"
    subprocess.run(
        [sys.executable, "-c", f"{script}np.savez({str(tmp_path / 'out')!r}, *drawn(panel))"],
        check=True,
    )
    with np.load(tmp_path / "out.npz") as rebuilt:
        for theirs, ours in zip(rebuilt.values(), drawn(panel), strict=True):
            assert_allclose(theirs, ours, atol=1e-5)
    panel.savefig(tmp_path / "figure.svg")
    assert xml.dom.minidom.parse(str(tmp_path / "figure.svg")).documentElement.tagName == "svg"


@pytest.mark.slow
def test_a_notebook_that_nbconvert_runs_has_a_picture():
    cell = nbformat.v4.new_code_cell("import ipypursuit as ip\nip.explore(ip.datasets.load_wine())")
    notebook = nbclient.execute(nbformat.v4.new_notebook(cells=[cell]))
    assert len(notebook.cells[0].outputs[-1].data["image/png"]) > 20_000


def test_choosing_columns_keeps_tags_and_selection(explore, wine):
    app = explore(wine, color="cultivar")
    app.data.selection = [3]
    app.data.tag("odd")
    app._form.apply({"columns": ["ash", "hue", "proline"]})
    assert app.guided.model.n_features_in_ == 3
    assert app.data.tagged("odd").tolist() == app.data.selection.tolist() == [3]
    app._form.apply({"transpose": True})
    assert "tags are not saved" in app._form.problem.value


@pytest.mark.parametrize(("selected", "drawn"), [(0, 0), (5, 5), (200, 50), (900, 90), (1000, 100)])
def test_thinning_for_a_figure_spares_a_small_selection(selected, drawn):
    data = ip.Dataset(normal(1000, 2))
    data.selection = np.arange(selected)
    order = ip.extend.Marks.of(data, data.positions).drawing_order(100)
    assert (len(set(order)), (order < selected).sum()) == (100, drawn)


def brightness_around_zero(view):
    """A picture of the view, and the row and column of the origin in it."""
    canvas = FigureCanvasAgg(Figure(dpi=100))
    axes = canvas.figure.subplots()
    view.scene().draw(axes)
    canvas.draw()
    x, y = axes.transData.transform((0, 0)).astype(int)
    return np.asarray(canvas.buffer_rgba())[::-1, :, :3].mean(axis=2), y, x


def test_a_figure_shows_a_few_selected_rows_amid_a_crowd():
    X = np.random.default_rng(0).normal(size=(60_000, 2))
    X[:3] = [0, 0], [2, 2], [3, 3]
    data = ip.Dataset(X)
    data.selection = [0, 1, 2]
    picture, y, x = brightness_around_zero(ip.Scatter(data))
    assert picture[y - 1 : y + 2, x - 1 : x + 2].max() < picture[y, x + 6 : x + 20].min() - 50
    picture, y, x = brightness_around_zero(ip.Lines(data))
    assert picture[y - 1 : y + 2, x + 50].min() < picture[y + 6 : y + 20, x + 50].min() - 30
