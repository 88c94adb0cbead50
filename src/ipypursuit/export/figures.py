"""Scenes, arranged in a Matplotlib figure."""

import io
import threading
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text

from ipypursuit.data.coloring import MISSING, Coloring
from ipypursuit.export.lettering import lettered
from ipypursuit.views.chart.scene import ChartScene
from ipypursuit.views.scene import Scene, name_ticks, one_line

_DRAWING = threading.Lock()  # Matplotlib's font caches are shared between figures


class NotebookFigure(Figure):
    """IPython draws a plain Figure only after pyplot has chosen a backend for the whole kernel."""

    def _repr_png_(self) -> bytes:
        return as_bytes(self, format="png")


def _make_drawable(figure: Figure) -> None:
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        # Ticks get their texts anew at each drawing.
        names = [label.get_text() for label in axis.get_majorticklabels()]
        drawable = [lettered(one_line(name))[0] for name in names]
        if drawable != names:
            name_ticks(axis, axis.get_majorticklocs(), drawable)
    for label in figure.findobj(Text):
        words, families = lettered(label.get_text(), label.get_fontfamily())
        # A name such as "$ spent in $" is no formula.
        label.set(text=words, fontfamily=families, parse_math=False, usetex=False)


def _add_legend(figure: Figure, coloring: Coloring) -> None:
    entries = [(coloring.palette[code], name) for code, name in coloring.levels]
    if coloring.ends:
        entries[:0] = zip(
            (coloring.palette[0], coloring.palette[MISSING - 1]), coloring.ends, strict=True
        )
    if entries:
        dots = [Line2D([], [], marker="o", linestyle="", color=color) for color, _ in entries]
        names = [f" {one_line(name)}" for _, name in entries]
        figure.legend(
            dots,
            names,
            title=one_line(coloring.name),
            loc="outside lower center",
            ncols=6,
            frameon=False,
            fontsize=8,
        )


def figure_of(scenes: Sequence[Scene], is_draft: bool = False) -> Figure:
    """A draft thins the rows and steps."""
    if not scenes:
        raise ValueError("There is no picture yet. Correct what the panel reports.")
    narrow, wide = ([one for one in scenes if one.is_wide == kind] for kind in (False, True))
    columns = max(1, min(len(narrow), 2 if len(narrow) == 4 else 3))
    n_rows = -(-len(narrow) // columns) + len(wide)
    width = min(11, max(5 * columns, 10 * bool(wide)))
    figure = NotebookFigure((width, 0.5 + 3.1 * n_rows), layout="constrained")
    grid = figure.add_gridspec(n_rows, columns)
    cells = [*(grid[k] for k in range(len(narrow))), *(grid[k, :] for k in range(-len(wide), 0))]
    for scene, cell in zip([*narrow, *wide], cells, strict=True):
        scene.draw(figure.add_subplot(cell), is_draft=is_draft)
    if marks := next((scene.marks for scene in scenes if scene.marks), None):
        _add_legend(figure, marks.coloring)
    _make_drawable(figure)
    return figure


def chart_figure(chart: ChartScene) -> Figure:
    """One chart with the margins that it has on the screen, in pixels."""
    width, height, margin = chart.width, chart.height, chart.margin
    figure = Figure((width / 96, height / 96))
    inner = (width - margin["left"] - margin["right"], height - margin["top"] - margin["bottom"])
    axes = figure.add_axes(
        (margin["left"] / width, margin["bottom"] / height, inner[0] / width, inner[1] / height)
    )
    chart.draw(axes)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set(fontsize=8)
    _make_drawable(figure)
    return figure


def as_bytes(figure: Figure, **options: Any) -> bytes:
    file = io.BytesIO()
    with _DRAWING:
        figure.savefig(file, **options)
    return file.getvalue()
