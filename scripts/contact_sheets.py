"""`python -m scripts.contact_sheets [--dark] [table ...]` pictures every tab under `discover`.

It writes a sheet for each of the 18 tables, and for one of 50,000 rows, to screenshots/sheets. The
rows are coloured by their known groups, but no search is told of them.
"""

import io
import sys

import numpy as np
import pandas as pd
from PIL import Image

from benchmarks.known_groups import the_18
from benchmarks.session import jupyterlab
from scripts.pictures import settle
from tests.shared import ROOT

SHEETS = ROOT / "screenshots" / "sheets"
COLUMNS = [("overview", "guided", "scales"), ("directions", "tour"), ("context", "outliers")]


def tall_table(n=50_000):
    """Three skewed groups in different units, with a few wild rows."""
    rng = np.random.default_rng(0)
    groups = rng.choice(3, n, p=[0.6, 0.3, 0.1])
    X = rng.normal(size=(n, 10)) @ rng.normal(size=(10, 10)) + 5 * rng.normal(size=(3, 10))[groups]
    X[:20] += 60 * rng.normal(size=(20, 10))
    X[:, :3] = np.exp(X[:, :3].clip(-30, 30) / 4)
    table = pd.DataFrame(X * 10.0 ** rng.integers(4, size=10)).add_prefix("measure ")
    return table, np.array(list("ABC"))[groups]


def picture_of(notebook, tab):
    notebook.python(f"app.open_tab({tab!r})")
    settle(notebook)
    notebook.page.wait_for_timeout(1000)
    picture = Image.open(io.BytesIO(notebook.find(".ipp-explorer").screenshot()))
    if tab == "overview":  # it would take the colour as classes to look for
        notebook.python("app.overview.close(); app.data.color = groups")
    return picture


def sheet_of(pictures):
    width = pictures["overview"].width
    height = max(sum(pictures[tab].height for tab in tabs) for tabs in COLUMNS)
    sheet = Image.new("RGB", (len(COLUMNS) * width, height), "grey")
    for k, tabs in enumerate(COLUMNS):
        top = 0
        for tab in tabs:
            sheet.paste(pictures[tab], (k * width, top))
            top += pictures[tab].height
    return sheet


def main(names, is_dark):
    tables = the_18() | {"tall": tall_table()}
    SHEETS.mkdir(parents=True, exist_ok=True)
    cell = "import pandas as pd, ipypursuit as ip\nX, groups = pd.read_pickle('table.pickle')"
    cells = [f"{cell}\napp = ip.discover(X)\napp"]
    with jupyterlab() as open_notebook:
        for name in names or tables:
            size = {"width": 1100, "height": 1500}
            with open_notebook(cells, **size, dark=is_dark, keep_page=True) as notebook:
                pd.to_pickle(tables[name], notebook.path.with_name("table.pickle"))
                notebook.run_all()
                pictures = {tab: picture_of(notebook, tab) for tabs in COLUMNS for tab in tabs}
            sheet_of(pictures).save(SHEETS / f"{name}{'-dark' * is_dark}.png")


if __name__ == "__main__":
    main([name for name in sys.argv[1:] if name != "--dark"], "--dark" in sys.argv)
