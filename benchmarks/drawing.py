"""Drawing and brushing in JupyterLab, in Chromium with no GPU."""

import importlib.util
import time

import numpy as np

from benchmarks.session import TWO_FRAMES, jupyterlab, time_cell
from benchmarks.timing import best_time, duration, versus
from tests import shared

OUR_LINES = "document.querySelectorAll('.ipp-lines')[1]?.dataset.paints"
BQPLOT_LINES = "document.querySelectorAll('.bqplot .curve path.line[d]').length >= 1096"


def fruit_lines(open_notebook):
    setup = f"""import bqplot, ipypursuit as ip, numpy as np, pandas as pd
data = ip.Dataset(pd.read_csv({str(shared.data_path("fruit"))!r}), color="cultivar")
values = ip.GuidedProjections().fit_transform(data.X)
def theirs(values):
    scales = {{"x": bqplot.LinearScale(), "y": bqplot.LinearScale()}}
    lines = bqplot.Lines(x=np.arange(values.shape[1]), y=values, scales=scales)
    return bqplot.Figure(marks=[lines])
display(ip.Lines(np.eye(3), height=80), theirs(np.eye(3)))"""
    cells = [setup, "ip.Lines(data, values)", "theirs(values)"]
    with open_notebook(cells, height=2400) as notebook:
        time_cell(notebook, 0, "document.querySelector('.bqplot .curve')")
        notebook.plot("lines")
        ours = time_cell(notebook, 1, OUR_LINES)
        versus("1096 lines of 1087 steps", ours, "bqplot", time_cell(notebook, 2, BQPLOT_LINES), 20)


def brushing(open_notebook):
    rates = {}
    for n in (100, 100_000):
        cell = f"""import ipypursuit as ip, numpy as np
ip.Scatter(np.random.default_rng(0).uniform(-3, 3, ({n}, 2)))"""
        with open_notebook([cell]) as notebook:
            plot = notebook.run_all().plot("scatter")
            angles = np.linspace(0, 6, 40)
            path = plot.pixels(2.5 * np.column_stack([np.cos(angles), np.sin(angles)]))
            # Count every frame of the lasso, whether or not it caught a new row.
            notebook.page.evaluate("""() => {
              window.frameCount = 0;
              const count = () => (window.frameCount++, requestAnimationFrame(count));
              count();
            }""")
            clock = "[window.frameCount, performance.now() / 1000]"
            before = np.array(notebook.page.evaluate(clock))
            notebook.drag(path)
            frames, seconds = notebook.page.evaluate(clock) - before
            rates[n] = frames / seconds
    print(f"lasso on 100,000 points: {rates[100_000]:.0f} frames/s; on 100: {rates[100]:.0f}")


def tours(open_notebook):
    setup = (
        "import ipypursuit as ip, numpy as np\nX = np.random.default_rng(0).normal(size=({}, 10))\n"
    )
    rates = {}
    for n in (5000, 100_000, 1_000_000):
        cell = setup.format(n) + "panel = ip.TourPanel(X, kind='grand', loop=True)\npanel"
        with open_notebook([cell]) as notebook:
            plot = notebook.run_all().plot("scatter")
            notebook.page.wait_for_timeout(2000)
            count = "root => [Number(root.dataset.paints), performance.now() / 1000]"
            before = np.array(plot.root.evaluate(count))
            notebook.page.wait_for_timeout(4000)
            frames, seconds = plot.root.evaluate(count) - before
            rates[n] = frames / seconds
            print(f"a tour of {n:,} rows × 10: {rates[n]:.0f} frames/s")
            notebook.press("Pause")
            start = time.perf_counter()
            plot.lasso(0, 2, -2, 2)
            notebook.until(lambda n=n: notebook.get("len(panel.data.selection)") > 0.4 * n)
            print(
                f"  a lasso, from the press until Python has its rows: {duration(time.perf_counter() - start)}"
            )
    if not importlib.util.find_spec("jscatter"):
        return print("Install jupyter-scatter for its figure.")
    cell = """import jscatter, pandas as pd
theirs = jscatter.Scatter(data=pd.DataFrame(X[:, :2], columns=["x", "y"]), x="x", y="y", height=400)
theirs.show()"""
    with open_notebook([setup.format(100_000) + cell]) as notebook:
        notebook.run_all().find("canvas").first.wait_for()
        notebook.page.wait_for_timeout(3000)

        def move():
            notebook.python("X = np.roll(X, 1, axis=1); theirs.xy(X[:, 0], X[:, 1], animate=False)")
            notebook.page.evaluate(f"async () => {{ {TWO_FRAMES} }}")

        versus(
            "a frame of 100,000 rows", 1 / rates[100_000], "jupyter-scatter", best_time(move), 10
        )
        notebook.errors.clear()


def main():
    with jupyterlab() as open_notebook:
        brushing(open_notebook)
        fruit_lines(open_notebook)
        tours(open_notebook)
