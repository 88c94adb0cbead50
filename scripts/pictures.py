"""What the scripts that photograph JupyterLab have in common."""

import io

from PIL import Image

from tests.shared import ROOT

IMAGES = ROOT / "docs" / "images"


MARGIN = 4  # pixels


def settle(notebook):
    """Waits for the open tab's work, and stops a tour on its last frame."""
    notebook.python("app.panel(app.tab).jobs.settle()")
    name = notebook.get("app.tab")
    if name == "tour":
        notebook.python("app.tour.playing = False")
        notebook.page.wait_for_timeout(700)  # for the player's last report of its frame
        notebook.python("app.tour.step = len(app.tour.tour) - 1")
    notebook.plot("stage" if name == "overview" else "scatter")


def save(picture, name):
    """A palette makes the file a third of the size."""
    small = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)
    small.save(IMAGES / f"{name}.png", optimize=True)


def spanning(notebook, parts):
    """A screenshot around the first match of each selector."""
    boxes = [notebook.find(part).first.bounding_box() for part in parts]
    edges = (
        min(box["x"] for box in boxes) - MARGIN,
        min(box["y"] for box in boxes),
        max(box["x"] + box["width"] for box in boxes) + MARGIN,
        max(box["y"] + box["height"] for box in boxes),
    )
    return Image.open(io.BytesIO(notebook.page.screenshot())).convert("RGB").crop(edges)
