"""JupyterLab in Chromium, for the benchmarks that are measured on the screen."""

import tempfile
from contextlib import contextmanager
from functools import partial

import pytest
from playwright.sync_api import sync_playwright

from tests.browser import chromium
from tests.browser.lab import Server

TWO_FRAMES = "await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


@contextmanager
def jupyterlab():
    """Gives a function that opens a notebook of cells."""
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        path = chromium.find(playwright) or pytest.skip(chromium.MISSING)
        browser = playwright.chromium.launch(executable_path=path, args=chromium.FLAGS)
        server = Server(folder)
        try:
            yield partial(server.notebook, browser)
        finally:
            server.stop()


def time_cell(notebook, index, finished):
    """Seconds from running a cell until the JavaScript condition holds and is on the screen."""
    return notebook.page.evaluate(f"""async () => {{
      window.jupyterapp.shell.currentWidget.content.activeCellIndex = {index};
      const start = performance.now();
      window.jupyterapp.commands.execute("notebook:run-cell");
      while (!({finished})) await new Promise(requestAnimationFrame);
      {TWO_FRAMES};
      return (performance.now() - start) / 1000;
    }}""")
