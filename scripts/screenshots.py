"""`python -m scripts.screenshots [name ...]` remakes the pictures in docs/images."""

import sys
from dataclasses import dataclass

import ipypursuit as ip
from benchmarks.session import jupyterlab
from scripts.pictures import IMAGES, save, settle, spanning

TABLES = """import numpy as np, pandas as pd, ipypursuit as ip
olive, wine = ip.datasets.load_olive(), ip.datasets.load_wine()
coffee, biopsies = ip.datasets.load_coffee(), ip.datasets.load_breast_cancer()
rng = np.random.default_rng(0)
def shuffled(table):
    return table.apply(lambda column: rng.permutation(column.to_numpy()))
def noise(*size):
    return pd.DataFrame(rng.normal(size=size)).add_prefix("x")"""

TAB = (".ipp-panel > :first-child", ".ipp-toolbar")
ROW = (".ipp-panel > .ipp-row",)
STATUS_AND_ROW = (".ipp-status", *ROW)
SCALES = (".ipp-interval", *ROW)
COLUMNS = (".ipp-own-columns",)
JUDGED = (".ipp-judged",)
CARDS = (".widget-gridbox:has(.ipp-judged)",)
FIRST_SOLUTIONS = (".ipp-judged", ".ipp-panel .ipp-chart")


@dataclass(frozen=True)
class Scene:
    """`code` makes an explorer called `app`. The picture spans the first match of each of `parts`."""

    code: str
    parts: tuple[str, ...] = (".ipp-explorer",)
    button: str | None = None  # to press first


def tab(name, table, color=None, then=""):
    """The code that opens a tab under `discover`."""
    return f"app = ip.discover({table}, color={color!r}, tab={name!r})\n{then}"


RING_IN_NOISE = 'app = ip.explore(noise(200, 30), tab="tour")'
CAVITY = """X = rng.normal(size=(12_000, 4))
X *= (np.random.default_rng(1).random(12_000) ** 0.25 / np.linalg.norm(X, axis=1))[:, None]
app = ip.discover(X[np.linalg.norm(X / [0.7, 0.7, 0.3, 0.3], axis=1) > 1], tab="tour")
app.tour.kind = 'section'"""
ONE_CULTIVAR = """app.data.tag("first cultivar", range(59))
app.tour.reference, app.tour.kind = "first cultivar", 'anomaly'"""
UNTIDY_FILE = """oils = olive.drop(columns="area")
with open("oils.csv", "w") as file:
    file.write("Fatty acids of Italian olive oils\\n\\n" + ";".join(["oil", *oils]) + "\\n;" + ";%" * 8 + "\\n")
    oils.rename("oil {}".format).to_csv(file, sep=";", decimal=",", header=False)
app = ip.discover("oils.csv", row_labels="oil")"""

SCENES = {
    "overview": Scene("app = ip.discover(olive)"),
    "overview-finding": Scene("app = ip.discover(wine)", ROW),
    "overview-noise": Scene("app = ip.discover(noise(178, 13))", STATUS_AND_ROW),
    "columns": Scene(
        """app = ip.discover(olive.drop(columns=["region", "area"]))
app.data.selection = olive["region"] == 'Sardinia'""",
        COLUMNS,
    ),
    "spectra": Scene(
        """app = ip.discover(coffee.drop(columns="origin"))
app.data.selection = app.overview.group_rows(0)
app.overview.columns.difference = True""",
        COLUMNS,
    ),
    "prepare": Scene(
        """app = ip.explore(coffee, color="origin", tab="scales")
app.data.configure(columns=slice(600, 1500), prepare="snv")""",
        (".ipp-form",),
        button="Choose columns…",
    ),
    "preview": Scene(UNTIDY_FILE, (".ipp-preview",), button="Choose columns…"),
    "guided": Scene(tab("guided", "coffee", "origin", "app.guided.step = 24"), TAB),
    "guided-finding": Scene(tab("guided", "coffee", "origin", "app.guided.step = 24"), ROW),
    "guided-noise": Scene(
        tab("guided", "shuffled(coffee)", "origin", "app.guided.step = 24"), STATUS_AND_ROW
    ),
    "scales": Scene(
        """app = ip.explore(ip.datasets.make_plane_with_outliers(), color="group", tab="scales")
app.scales.scale = (0, 0.3)""",
        TAB,
    ),
    "scales-finding": Scene(
        tab("scales", "coffee", "origin", "app.scales.scale = (0, 0.4)"), SCALES
    ),
    "scales-noise": Scene(
        tab("scales", "shuffled(coffee)", "origin", "app.scales.scale = (0, 0.9)"), SCALES
    ),
    "tour": Scene(tab("tour", "wine", "cultivar"), TAB),
    "tour-finding": Scene(tab("tour", "wine", "cultivar"), JUDGED),
    "tour-noise": Scene(tab("tour", "shuffled(wine)", "cultivar"), JUDGED),
    "section": Scene(CAVITY, ROW),
    "anomaly": Scene(tab("tour", "wine", "cultivar", ONE_CULTIVAR), ROW),
    "directions": Scene(tab("directions", "wine", "cultivar"), TAB),
    "directions-finding": Scene(tab("directions", "wine", "cultivar"), CARDS),
    "directions-noise": Scene(tab("directions", "shuffled(wine)", "cultivar"), CARDS),
    "outliers": Scene(tab("outliers", "biopsies"), TAB),
    "outliers-finding": Scene(tab("outliers", "olive"), ROW),
    "outliers-noise": Scene(tab("outliers", "noise(572, 8)"), ROW),
    "context": Scene(tab("context", "olive", "region"), TAB),
    "context-finding": Scene(tab("context", "olive", "region"), FIRST_SOLUTIONS),
    "context-noise": Scene(tab("context", "noise(572, 8)"), FIRST_SOLUTIONS),
    "chance": Scene(RING_IN_NOISE, JUDGED),
    "chance-unseen": Scene(RING_IN_NOISE, JUDGED, button="Show the unseen rows"),
    "chance-pipe": Scene(
        'app = ip.explore(ip.datasets.make_pipe(), tab="tour")', JUDGED, "Show the unseen rows"
    ),
    "lineup": Scene(f"{RING_IN_NOISE}\napp.tour.reality.lineup_button.click()", (".ipp-lineup",)),
}


def picture_of(notebook, scene):
    settle(notebook.run_all())
    if scene.button:
        notebook.press(scene.button)
    notebook.page.mouse.move(0, 0)
    notebook.page.wait_for_timeout(3000)
    return spanning(notebook, scene.parts)


def main(names):
    with jupyterlab() as open_notebook:
        for name in names:
            cells = [f"{TABLES}\n{SCENES[name].code}\napp"]
            with open_notebook(cells, width=1140, height=2200, keep_page=True) as notebook:
                save(picture_of(notebook, SCENES[name]), name)
            print(name, flush=True)


def animation():
    panel = ip.TourPanel(ip.datasets.load_olive(), index="holes")
    panel.data.color = "area"
    panel.to_gif(IMAGES / "tour.gif")


if __name__ == "__main__":
    names = sys.argv[1:] or ["tour.gif", *SCENES]
    if "tour.gif" in names:
        animation()
    main([name for name in names if name != "tour.gif"])
