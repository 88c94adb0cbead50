"""A tour as an animated GIF."""

import io
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ipypursuit.export.lettering import in_one_font
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.views.scatter.scene import ColumnAxes, ScatterScene
from ipypursuit.views.scene import one_line

_MOST_FRAMES, _MOST_ROWS, _MOST_AXES = 200, 5000, 6
_MILLISECONDS_PER_STEP = 40


def gif_of(scene: ScatterScene, size: int = 420) -> bytes:
    """The scene at each of its steps."""
    rows = scene.marks.drawing_order(_MOST_ROWS)
    colors = scene.marks.colors[rows]
    heights = np.random.default_rng(0).uniform(-0.4, 0.4, len(rows))
    steps = spread_evenly(scene.n_steps, _MOST_FRAMES)
    pictures = []
    for step in steps:
        progress.checkpoint(step / scene.n_steps)
        view = scene.projection(step, rows)
        spokes = view.spokes or ColumnAxes([], view.points[:0])
        Y, tips = (
            view.points[:, :2] / (1.05 * np.abs(view.points[:, :2]).max()),
            spokes.vectors[:, :2],
        )
        if Y.shape[1] == 1:
            Y = np.column_stack([Y, heights])
            tips = np.column_stack([tips, np.linspace(0.6, 1, len(tips))])
        shown = view.is_in_slice
        pictures.append(_draw(Y[shown], colors[shown].tolist(), 0.75 * tips, spokes.names, size))
    delays = [int(_MILLISECONDS_PER_STEP * gap) for gap in np.diff(steps)] + [1500]
    file = io.BytesIO()
    pictures[0].save(
        file, "GIF", save_all=True, append_images=pictures[1:], duration=delays, loop=0
    )
    return file.getvalue()


@lru_cache(64)
def _lettering(name: str) -> tuple[str, ImageFont.FreeTypeFont]:
    words, file = in_one_font(one_line(name, 18))
    return words, ImageFont.truetype(file, 21)


def _draw(
    Y: Floats, colors: Sequence[str], tips: Floats, names: list[str], size: int
) -> Image.Image:
    # Drawn at twice the size, since Pillow does not smooth edges.
    picture = Image.new("RGB", (2 * size, 2 * size), "white")
    pen, radius = ImageDraw.Draw(picture), float(np.clip(20 / max(1, len(Y)) ** 0.22, 2, 8))
    for (x, y), color in zip((size * (1 + Y * [1, -1])).tolist(), colors, strict=True):
        pen.ellipse((x - radius, y - radius, x + radius, y + radius), fill=color)
    lengths = np.linalg.norm(tips, axis=1)
    for j in np.argsort(-lengths)[:_MOST_AXES]:
        x, y = size * (1 + tips[j] * [1, -1])
        pen.line((size, size, x, y), fill="#777777", width=2)
        if lengths[j] > 0.15:
            words, font = _lettering(names[j])
            pen.text((x, y), words, "#222222", font, anchor="mb" if y < size else "mt")
    return picture.reduce(2).quantize(64, method=Image.Quantize.FASTOCTREE)
