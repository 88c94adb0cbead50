"""`python -m scripts.readme_pictures` remakes the README's animation, and its picture beside PCA."""

import io

import numpy as np
from matplotlib import font_manager
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

import ipypursuit as ip
from benchmarks.session import jupyterlab
from ipypursuit.data.coloring import CATEGORY_COLORS
from scripts.pictures import IMAGES

CELLS = [
    'import ipypursuit as ip\n\noils = ip.datasets.load_olive().drop(columns=["region", "area"])\noils.head(20)',
    "app = ip.discover(oils)\napp",
]
HEIGHT, BANNER, SCROLL = 740, 44, 560
POINTER = np.array([(0, 0), (0, 19), (5, 15), (8, 22), (11, 21), (8, 14), (14, 14)])


class Film:
    """Screenshots of one cell, under a caption. A screenshot has no pointer, so one is drawn."""

    def __init__(self, notebook):
        self.notebook, self.frames, self.durations = notebook, [], []
        self.font = ImageFont.truetype(font_manager.findfont("DejaVu Sans:bold"), 21)
        self.caption, self.cell = "", 0

    def shoot(self, seconds, pointer=None, scrolled=0):
        box = self.notebook.find(".jp-Cell").nth(self.cell).bounding_box()
        left, top = box["x"] + 70, box["y"] + scrolled
        box = {"x": left, "y": top, "width": box["width"] - 70, "height": HEIGHT}
        shot = Image.open(io.BytesIO(self.notebook.page.screenshot(clip=box)))
        frame = Image.new("RGB", (shot.width, HEIGHT + BANNER), "#17324d")
        frame.paste(shot, (0, BANNER))
        pen = ImageDraw.Draw(frame)
        pen.text((14, BANNER / 2), self.caption, "white", self.font, "lm")
        if pointer is not None:
            tip = np.subtract(pointer, (box["x"], box["y"] - BANNER))
            pen.polygon([tuple(corner) for corner in POINTER + tip], "black", "white")
        self.frames.append(frame)
        self.durations.append(round(1000 * seconds))

    def lasso(self, points):
        """Around the points, which are in the large view's units."""
        pixels = np.array(self.notebook.plot("stage").pixels(points))
        low, high = pixels.min(axis=0), pixels.max(axis=0)
        angles = np.linspace(0, 2 * np.pi, 15)
        circle = np.column_stack([np.cos(angles), np.sin(angles)])
        radii = 0.6 * (high - low) + 6
        mouse = self.notebook.page.mouse
        for k, place in enumerate(((low + high) / 2 + radii * circle).tolist()):
            mouse.move(*place)
            if k == 0:
                mouse.down()
            self.shoot(0.08, place)
        mouse.up()
        mouse.move(0, 0)

    def save(self, path):
        """One palette for all frames lets the file keep only what changes."""
        both = Image.fromarray(np.vstack([self.frames[0], self.frames[1], self.frames[-1]]))
        palette = both.quantize(255, Image.Quantize.MAXCOVERAGE)
        first, *rest = (one.quantize(palette=palette, dither=0) for one in self.frames)
        first.save(path, save_all=True, append_images=rest, duration=self.durations, loop=0)


def animation():
    with jupyterlab() as open_notebook, open_notebook(CELLS, width=1100, height=2200) as notebook:
        film, page = Film(notebook), notebook.page
        notebook.command("notebook:run-cell-and-select-next")
        notebook.find("table.dataframe").wait_for()
        film.caption = "A table of 572 olive oils. Are they all of one kind?"
        film.shoot(2.5)
        notebook.command("notebook:run-cell")
        notebook.python("app.overview.jobs.settle()")
        page.wait_for_timeout(3000)
        film.cell, film.caption = (
            1,
            "One call finds groups, and checks them on rows it did not see.",
        )
        film.shoot(3.5)
        film.caption = "Draw around a group…"
        rows = "app.overview.group_rows(1)"
        film.lasso(notebook.get(f"app.overview.view.transform(app.data.X)[{rows}].tolist()"))
        page.get_by_role("button", name="Select by rule").wait_for()
        page.wait_for_timeout(2000)
        film.shoot(1)
        film.caption = "…and read which columns set it apart."
        for share in (0.2, 0.5, 0.8):
            film.shoot(0.09, scrolled=round(share * SCROLL))
        film.shoot(6, scrolled=SCROLL)
        film.save(IMAGES / "discover.gif")


def beside_pca():
    olive = ip.datasets.load_olive()
    acids = olive.drop(columns=["region", "area"])
    views = {
        "PCA of the standardised columns": PCA(2).fit_transform(scale(acids)),
        "The first view of discover": ip.Survey().fit_transform(acids),
    }
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    for axes, (title, points) in zip(figure.subplots(1, 2), views.items(), strict=True):
        for color, (region, rows) in zip(
            CATEGORY_COLORS, olive.groupby("region").indices.items(), strict=False
        ):
            axes.scatter(*points[rows].T, s=13, color=color, label=region, alpha=0.8, linewidths=0)
        axes.set(title=title, xticks=[], yticks=[])
    figure.legend(
        *axes.get_legend_handles_labels(),
        loc="outside lower center",
        ncols=3,
        frameon=False,
        markerscale=2,
    )
    figure.savefig(IMAGES / "beside-pca.png", dpi=100)


if __name__ == "__main__":
    beside_pca()
    animation()
