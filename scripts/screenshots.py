"""`python -m scripts.screenshots [name ...]` remakes the pictures in docs/images."""

import sys

import ipypursuit as ip
from benchmarks.session import jupyterlab
from tests.shared import ROOT

IMAGES = ROOT / "docs" / "images"

# For each picture, the code that makes an explorer called `app`.
SCENES = {
    "overview": "app = ip.discover(ip.datasets.load_olive())",
    "columns": """olive = ip.datasets.load_olive()
app = ip.discover(olive.drop(columns=["region", "area"]))
app.data.selection = olive["region"] == 'Sardinia'""",
    "spectra": """app = ip.discover(ip.datasets.load_coffee().drop(columns="origin"))
app.data.selection = app.overview.group_rows(1)
app.overview.columns.difference = True""",
    "guided": """app = ip.explore(ip.datasets.load_coffee(), color="origin")
app.guided.step = 24""",
    "prepare": """app = ip.explore(ip.datasets.load_coffee(), color="origin", tab="scales")
app.data.configure(columns=slice(600, 1500), prepare="snv")
app.scales.scale_map""",
    "scales": """app = ip.explore(ip.datasets.make_plane_with_outliers(), color="group", tab="scales")
app.scales.scale = (0, 0.3)
app.scales.scale_map""",
    "tour": """app = ip.explore(ip.datasets.load_wine(), color="cultivar", tab="tour")
app.tour.index = "lda"
app.tour.step = len(app.tour.tour) - 1""",
    "directions": 'app = ip.discover(ip.datasets.load_wine(), color="cultivar", tab="directions")',
    "outliers": """app = ip.discover(ip.datasets.load_breast_cancer(), color="diagnosis", tab="outliers")
for verdict in ("outlier", "outlier", "not outlier"):
    app.data.tag(verdict, app.outliers.queue[:1])
app.outliers.suspect = app.outliers.queue[0]""",
    "context": 'app = ip.discover(ip.datasets.load_olive(), color="region", tab="context")',
    "chance": """import numpy as np
app = ip.explore(np.random.default_rng(0).normal(size=(200, 30)), tab="tour")
app.tour.step = len(app.tour.tour) - 1""",
}


def main(names):
    with jupyterlab() as open_notebook:
        for name in names:
            cell = f"import ipypursuit as ip\n{SCENES[name]}\napp"
            with open_notebook([cell], height=2000) as notebook:
                notebook.run_all().python("getattr(app, app.tab).jobs.settle()")
                notebook.plot("stage" if notebook.get("app.tab") == "overview" else "scatter")
                if name == "prepare":
                    notebook.press("Choose columns…")
                notebook.page.wait_for_timeout(2500)
                part = ".ipp-own-columns" if name in ("columns", "spectra") else ".ipp-explorer"
                notebook.find(part).screenshot(path=IMAGES / f"{name}.png")


def animation():
    panel = ip.TourPanel(ip.datasets.load_olive(), index="holes")
    panel.data.color = "area"
    panel.to_gif(IMAGES / "tour.gif")


if __name__ == "__main__":
    if "tour" in (names := sys.argv[1:] or SCENES):
        animation()
    main(names)
