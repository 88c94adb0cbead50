"""The views drawn again with Matplotlib, from the very arrays that the browser has."""

import io
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text

from ipypursuit.data.coloring import CATEGORY_COLORS, MISSING
from ipypursuit.export.tree import kind_of, shown
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.views.transport import unpack

_DRAWING = threading.Lock()  # Matplotlib's font caches are shared between figures
_MOST_VECTOR_MARKS = 20_000
_MARKERS = {"square": "s", "diamond": "D"}


def _rows(view: Any, most: int) -> tuple[Any, Any]:
    """Which of the view's rows to draw, the selected ones last, and their colours."""
    root = view.data._root
    positions = root.positions if view._rows is None else unpack(view._rows)
    places = np.searchsorted(root.positions, positions)
    order = np.random.default_rng(0).permutation(len(places))
    selected = root.selection_mask[places]
    order = order[np.argsort(selected[order], kind="stable")]
    order = order[spread_evenly(len(order), most)]
    return order, root._row_colors()[places[order]]


def _coordinates(view: Any) -> tuple[Floats, Floats | None, Floats | None]:
    """The rows, any context and any columns' axes, in the frame on the screen."""
    step = view._stepper.step if view._stepper else 0
    if view._film:
        return (
            np.column_stack([unpack(view._film[k])[step] for k in "xy" if view._film[k]]),
            None,
            None,
        )
    values = unpack(view._points["values"])
    frames = np.eye(values.shape[1])[None] if view._frames is None else unpack(view._frames)
    frame, context = frames[min(step, len(frames) - 1)], view._points["context"]
    return (
        values @ frame + (view._points["origin"] or 0),
        unpack(context) @ frame if context and view.show_context else None,
        unpack(view._axes["vectors"]) @ frame if view._axes else None,
    )


def _draw_scatter(view: Any, axes: Any, is_draft: bool) -> None:
    Y, context, spokes = _coordinates(view)
    rows, colors = _rows(view, 4000 if is_draft else len(Y))
    if Y.shape[1] == 1:
        palette = list(dict.fromkeys(colors))
        axes.hist(
            [Y[rows[colors == color], 0] for color in palette], 40, stacked=True, color=palette
        )
        if context is not None:
            axes.hist(context, 40, histtype="step", color="grey")
        axes.set_ylabel("rows")
        return
    style = {
        "s": np.clip(250 / len(Y) ** 0.5, 0.5, 22),
        "linewidths": 0,
        "rasterized": len(rows) > _MOST_VECTOR_MARKS,
    }
    if context is not None:
        axes.scatter(*context[spread_evenly(len(context), len(rows)), :2].T, c="#bbbbbb", **style)
    if view.show_data:
        axes.scatter(*Y[rows, :2].T, c=colors.tolist(), alpha=0.85, **style)
    ringed = unpack(view._film["ringed"])[view._stepper.step] if view._film else view._ringed
    axes.scatter(*Y[ringed, :2].T, s=70, facecolors="none", edgecolors="black", linewidths=0.8)
    axes.set_ylabel(view.y_label)
    if view._frames is not None:
        axes.set_aspect("equal", adjustable="datalim")
    if spokes is not None:
        reach, written = 0.8 * np.abs(Y[:, :2]).max(axis=0).min(), [np.zeros(2)]
        for j in np.argsort(-np.linalg.norm(spokes[:, :2], axis=1))[:6]:
            tip = spokes[j, :2]
            axes.plot([0, reach * tip[0]], [0, reach * tip[1]], color="grey", linewidth=0.8)
            if all(np.hypot(*((tip - other) * [1, 3])) > 0.4 for other in written):
                axes.text(
                    *(1.08 * reach * tip), view._axes["names"][j][:18], ha="center", fontsize=7
                )
                written.append(tip)


def _draw_lines(view: Any, axes: Any, is_draft: bool) -> None:
    values, typical = unpack(view._lines["values"]).T, unpack(view._lines["typical"])
    rows, colors = _rows(view, 300 if is_draft else 3000)
    steps = spread_evenly(len(typical), 250 if is_draft else len(typical))
    heights = (values[rows][:, steps] + view._lines["origin"]) / (
        typical[steps] if view.per_step else 1
    )
    segments: Any = np.stack(np.broadcast_arrays(steps, heights), axis=2)
    style = {"linewidths": 0.7, "alpha": float(np.clip(7 / len(rows) ** 0.5, 0.2, 0.9))}
    axes.add_collection(
        LineCollection(
            segments,
            colors=colors.tolist(),
            rasterized=heights.size > 10 * _MOST_VECTOR_MARKS,
            **style,
        )
    )
    if view.compressed:
        knee = (1 if view.per_step else float(np.median(typical))) / 2
        axes.set_yscale("asinh", linear_width=knee)
        rounds = np.outer([1, 3], 10.0 ** np.arange(-15, 16)).ravel()
        ticks = rounds[(rounds > knee / 2) & (rounds <= np.abs(heights).max())]
        axes.set_yticks([0, *ticks, *-ticks], [f"{tick:g}" for tick in (0, *ticks, *-ticks)])
        axes.minorticks_off()
    axes.set(
        xlim=(-0.5, len(typical) - 0.5), ylabel=view.y_label + " ÷ step's median" * view.per_step
    )
    if heights.max() > heights.min():
        axes.set_ylim(heights.min(), heights.max())
    if names := view._lines["names"]:
        ticks = spread_evenly(len(names), 5)
        axes.set_xticks(ticks, [names[j][:12] for j in ticks])
    for step in view.marked_steps:
        axes.axvline(step, color="grey", linestyle=":", linewidth=0.8)
    if view._stepper:
        axes.axvline(view._stepper.step, color="black", linewidth=0.8)


def _draw_chart(chart: Any, axes: Any) -> None:
    for mark in chart.marks:
        themed = {"var(--ipp-ink)": "black", "var(--ipp-accent)": CATEGORY_COLORS[0]}
        colors = [themed.get(color, color) for color in mark.colors]
        if hasattr(mark, "default_size"):
            faces, edges = (colors, mark.stroke or "face") if mark.fill else ("none", colors)
            style = {
                "marker": _MARKERS.get(mark.marker, "o"),
                "facecolors": faces,
                "edgecolors": edges,
            }
            axes.scatter(mark.x, mark.y, s=0.5 * mark.default_size, **style)
        else:
            axes.plot(mark.x, mark.y, color=colors[0])
    axes.set(xlim=(chart.x.min, chart.x.max), ylim=(chart.y.min, chart.y.max))
    for axis, ours in ((axes.xaxis, chart.bottom), (axes.yaxis, chart.left)):
        axis.set_label_text(ours.label)
        if ours.tick_labels:
            axis.set_ticks(list(ours.tick_labels), list(ours.tick_labels.values()))


def _has_content(view: Any) -> bool:
    if kind_of(view) == "chart":
        return any(len(mark.x) for mark in view.marks)
    return any(getattr(view, name, None) for name in ("_points", "_film", "_lines"))


def _draw(view: Any, axes: Any, is_draft: bool) -> None:
    if kind_of(view) == "chart":
        _draw_chart(view, axes)
        if view.left.tick_labels and axes.get_subplotspec():
            axes.set_box_aspect(1)  # a map of square cells
    else:
        (_draw_lines if kind_of(view) == "lines" else _draw_scatter)(view, axes, is_draft)
        axes.set_xlabel(view.x_label)
        is_instruction = view.title.startswith(("Drag ", "Turn it"))
        axes.set_title("" if is_instruction else view.title, fontsize=9, loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=8)


def _add_legend(figure: Figure, data: Any) -> None:
    coloring = data._coloring
    entries = [(coloring.palette[code], name) for code, name in coloring.levels]
    if coloring.ends:
        entries[:0] = zip(
            (coloring.palette[0], coloring.palette[MISSING - 1]), coloring.ends, strict=True
        )
    if entries:
        dots = [Line2D([], [], marker="o", linestyle="", color=color) for color, _ in entries]
        names = [f" {name}" for _, name in entries]
        figure.legend(
            dots,
            names,
            title=coloring.name,
            loc="outside lower center",
            ncols=6,
            frameon=False,
            fontsize=8,
        )


def figure_of(widgets: Sequence[Any], is_draft: bool = False) -> Figure:
    """Every plot on show in the widgets. A draft thins the rows and steps."""
    views = [view for widget in widgets for view in shown(widget) if _has_content(view)]
    if not views:
        raise ValueError("There is no picture yet. Correct what the panel reports.")
    columns = min(len(views), 2 if len(views) == 4 else 3)
    n_rows = -(-len(views) // columns)
    figure = Figure((min(11, 5 * columns), 0.5 + 3.1 * n_rows), layout="constrained")
    for k, view in enumerate(views):
        _draw(view, figure.add_subplot(n_rows, columns, k + 1), is_draft)
    _add_legend(figure, widgets[0].data)
    # A name such as "$ spent in $" is no formula.
    for label in figure.findobj(Text):
        label.set_parse_math(False)
    return figure


def chart_figure(chart: Any, width: int, height: int, margin: dict[str, int]) -> Figure:
    """One chart with the margins that it has on the screen, in pixels."""
    figure = Figure((width / 96, height / 96))
    inner = (width - margin["left"] - margin["right"], height - margin["top"] - margin["bottom"])
    axes = figure.add_axes(
        (margin["left"] / width, margin["bottom"] / height, inner[0] / width, inner[1] / height)
    )
    _draw(chart, axes, is_draft=True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set(fontsize=8, parse_math=False)
    return figure


def as_bytes(figure: Figure, **options: Any) -> bytes:
    file = io.BytesIO()
    with _DRAWING:
        figure.savefig(file, **options)
    return file.getvalue()
