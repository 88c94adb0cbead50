"""Brushing `Columns` in JupyterLab, in Chromium with no GPU."""

import time

from benchmarks.session import jupyterlab
from benchmarks.timing import duration
from tests.browser.columns import Axes

CELL = """import ipypursuit as ip, numpy as np
X = np.random.default_rng(0).normal(size=({}, {}))
columns = ip.Columns(X, mode="axes")
columns"""
# A pointer that moves at every frame, which a driver outside the page cannot keep up.
SWEEP = """async (canvas, [x, y, reach, frames]) => {
  const start = performance.now();
  for (let k = 0; k < frames; k++) {
    const at = { clientX: x, clientY: y + reach * Math.sin(k / 20) };
    canvas.dispatchEvent(new PointerEvent("pointermove", at));
    await new Promise(requestAnimationFrame);
  }
  return (1000 * frames) / (performance.now() - start);
}"""


def measure(open_notebook, n, p, density=1):
    with open_notebook([CELL.format(n, p)], width=1320, density=density) as notebook:
        start = time.perf_counter()
        axes = Axes(notebook.run_all())
        opened, name = time.perf_counter() - start, axes.names[3]
        axes.drag(name, 0.4, 0.6)
        axes.settle()
        notebook.page.wait_for_timeout(1500)
        axes.drag(name, 0.5, 0.54, release=False)
        rate = axes.canvas.evaluate(SWEEP, [*axes.pixel(name, 0.5), 50, 250 if n < 1e6 else 60])
        notebook.page.mouse.up()
        notebook.page.wait_for_timeout(1500)
        report = notebook.find(".ipp-contrast")
        before, start = report.inner_text(), time.perf_counter()
        notebook.python("columns.data.selection = X[:, -1] > 1")
        notebook.until(lambda: report.inner_text() != before and axes.names[0] == f"x{p}")
        axes.settle()
        print(
            f"{n:>9,} × {p:<6,} at density {density}, {len(axes.names)} axes: {rate:.0f} frames/s "
            f"while brushing; opens in {duration(opened)}; a selection is explained and drawn in "
            f"{duration(time.perf_counter() - start)}",
            flush=True,
        )


def main():
    with jupyterlab() as open_notebook:
        for case in ((100, 20), (10_000, 20), (10_000, 20, 2), (1_000_000, 20), (300, 20_000)):
            measure(open_notebook, *case)
