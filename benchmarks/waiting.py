"""What a user waits for: the import, the first picture, each tab's first use, and each control."""

import os
import tempfile
from contextlib import contextmanager
from functools import partial
from unittest import mock

import numpy as np

from benchmarks.session import jupyterlab, time_cell
from benchmarks.timing import best_time, duration, versus
from benchmarks.workers import python
from ipypursuit.panels.shell.tabs import TABS
from tests import shared

FIRST_USE = """import sys, time, ipypursuit as ip
app = ip.explore(ip.datasets.load_coffee(), color="origin")
app.guided.suggested_q
start = time.perf_counter()
getattr(app, sys.argv[1]).model
print(time.perf_counter() - start)"""
OURS = "import ipypursuit as ip\nip.explore(ip.datasets.load_coffee(), color='origin')"
THEIRS = """import bqplot
scales = {"x": bqplot.LinearScale(), "y": bqplot.LinearScale()}
bqplot.Figure(marks=[bqplot.Scatter(x=range(60), y=range(60), scales=scales)])"""
HAS_LINES = "document.querySelector('.ipp-lines .ipp-title')?.textContent.includes('q =')"
HAS_STAGE = "document.querySelector('.ipp-stage .ipp-title')?.textContent.length > 0"
WATCH = """(root) => {
  window.waited = new Promise((done) => {
    let start;
    for (const name of ["keydown", "pointerup"]) {
      addEventListener(name, (event) => (start ??= event.timeStamp), { capture: true, once: true });
    }
    const observer = new MutationObserver(async () => {
      if (start === undefined) return;
      observer.disconnect();
      await new Promise(requestAnimationFrame);
      done((performance.now() - start) / 1000);
    });
    observer.observe(root, { attributeFilter: ["data-paints"] });
  });
}"""


@contextmanager
def with_nothing_compiled():
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
        yield


def latency(plot, actions, pause=400):
    """The median time from a key or a click to the plot's next picture."""
    times = []
    for action in actions:
        plot.owner.page.wait_for_timeout(pause)
        plot.root.evaluate(WATCH)
        action()
        times.append(plot.owner.page.evaluate("window.waited"))
    return duration(np.median(times))


def controls(open_notebook):
    cell = f"import ipypursuit as ip\napp = ip.explore({str(shared.data_path('fruit'))!r}, color='cultivar')\napp"
    with open_notebook([cell]) as notebook:
        lines, scatter = notebook.run_all().plot("lines"), notebook.plot("scatter")
        notebook.python("app.guided.suggested_q")
        levels, press = notebook.find(".ipp-level"), notebook.page.keyboard.press
        print(
            "fruit, selecting a cultivar:",
            latency(lines, [levels.nth(k % 3).click for k in range(6)]),
        )
        notebook.press("Clear")
        print("fruit, a step:", latency(scatter, [partial(notebook.press, "One step forward")] * 5))
        notebook.find(".noUi-handle").first.focus()
        print("fruit, a new q:", latency(lines, [partial(press, "ArrowRight")] * 5))
        print("fruit, a q seen before:", latency(lines, [partial(press, "ArrowLeft")] * 5))
        notebook.tab("Scales")
        scatter = notebook.plot("scatter")
        notebook.python("app.scales.scale_map")
        notebook.page.get_by_label("Upper distance").focus()
        print("fruit, the scale slider:", latency(scatter, [partial(press, "ArrowLeft")] * 9))


def cold_start(cell, drawn):
    """In a JupyterLab of its own, so that no start finds what another loaded or compiled."""
    with with_nothing_compiled(), jupyterlab() as open_notebook, open_notebook([cell]) as notebook:
        return time_cell(notebook, 0, drawn)


def first_pictures(rounds=5):
    """Median times of explore, discover and bqplot. A single start is off by up to half."""
    cases = (
        (OURS, HAS_LINES),
        (OURS.replace("explore", "discover"), HAS_STAGE),
        (THEIRS, "document.querySelector('.bqplot .object_grp')"),
    )
    return np.median([[cold_start(*case) for case in cases] for _ in range(rounds)], axis=0)


def main():
    ours, theirs = (
        best_time(partial(python, f"import {name}"), 3)
        for name in ("ipypursuit", "numpy, scipy.linalg")
    )
    versus("import ipypursuit", ours, "NumPy and SciPy's linalg", theirs, 1)
    for tab in list(TABS)[1:]:
        with with_nothing_compiled():
            print(
                f"first use of {tab}, nothing compiled: {duration(float(python(FIRST_USE, tab)))}"
            )
    explore, discover, bqplot = first_pictures()
    versus("cold kernel to the first picture", explore, "a bqplot scatter", bqplot, 0.5)
    versus("the same under discover", discover, "under explore", explore, 1)
    with jupyterlab() as open_notebook:
        controls(open_notebook)
