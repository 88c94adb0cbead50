"""The one class for small charts, drawn by bqplot in our colours."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import bqplot
import ipywidgets as widgets
import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ipypursuit.views.chart.scene import ChartScene, Range, Series
from ipypursuit.views.scene import Pictured
from ipypursuit.views.unrecorded import Unrecorded

_MARGIN = {"top": 8, "bottom": 38, "left": 56, "right": 10}
_BARE_MARGIN = dict.fromkeys(_MARGIN, 4)
_WIDTH_IN_A_PAGE = 420


class _Line(Unrecorded, bqplot.Lines):
    pass


class _Dots(Unrecorded, bqplot.Scatter):
    pass


class _Axis(Unrecorded, bqplot.Axis):
    pass


class Layer:
    """One series of a chart."""

    def __init__(self, series: Series, mark: bqplot.Mark) -> None:
        self.series, self._mark = series, mark

    def place(self, x: ArrayLike, y: ArrayLike, colors: Sequence[str] | None = None) -> None:
        x, y = np.asarray(x, dtype=np.float64), np.asarray(y, dtype=np.float64)
        self.series = replace(self.series, x=x, y=y, colors=tuple(colors or self.series.colors))
        with self._mark.hold_sync():
            self._mark.x, self._mark.y, self._mark.colors = x, y, list(self.series.colors)


class Chart(Pictured, Unrecorded, bqplot.Figure):
    """With no labels it is bare: a curve with no axes, to go with a control."""

    def __init__(
        self,
        x_label: str = "",
        y_label: str = "",
        *,
        height: int,
        width: int | None = None,
        is_square: bool = False,
    ) -> None:
        self._scales = {"x": bqplot.LinearScale(), "y": bqplot.LinearScale()}
        shared = {"grid_lines": "none"}
        self._bottom = _Axis(scale=self._scales["x"], label=x_label, label_offset="32px", **shared)
        self._left = _Axis(
            scale=self._scales["y"], label=y_label, label_offset="44px", side="left", **shared
        )
        is_bare = not x_label and not y_label
        if is_bare:  # or ipywidgets would hold them, and through them the scales
            self._bottom.close()
            self._left.close()
        self._layers: list[Layer] = []
        self._empty = ChartScene(
            x_label=x_label,
            y_label=y_label,
            series=(),
            x_range=Range(),
            y_range=Range(),
            width=width or _WIDTH_IN_A_PAGE,
            height=height,
            margin=_BARE_MARGIN if is_bare else _MARGIN,
            is_square=is_square,
            is_bare=is_bare,
        )
        super().__init__(
            axes=[] if is_bare else [self._bottom, self._left],
            fig_margin=self._empty.margin,
            padding_y=0,
            display_toolbar=False,
            layout=widgets.Layout(
                height=f"{height}px", width=f"{width}px" if width else "auto", min_width="0"
            ),
        )

    def add(self, series: Series, on_click: Callable[[int], object] | None = None) -> Layer:
        shared = {
            "scales": self._scales,
            "x": [],
            "y": [],
            "colors": list(series.colors),
            "apply_clip": False,
        }
        if series.shape == "line":
            mark = _Line(stroke_width=1.5, **shared)
        else:
            mark = _Dots(
                marker=series.shape,
                default_size=series.size,
                fill=not series.is_hollow,
                stroke=series.outline,
                stroke_width=2 if series.is_hollow else 1.5,
                **shared,
            )
        if on_click is not None:
            mark.on_element_click(lambda _, event: on_click(event["data"]["index"]))
        self.marks = [*self.marks, mark]
        self._layers.append(Layer(series, mark))
        return self._layers[-1]

    def limit(self, x: Range, y: Range, y_label: str | None = None) -> None:
        """Set both ranges, with their named ticks or else a few round ones."""
        x, y = (r if r.high > r.low else Range(r.low - 0.5, r.low + 0.5) for r in (x, y))
        self._left.label = y_label or self._left.label
        self._empty = replace(self._empty, x_range=x, y_range=y, y_label=self._left.label)
        for axis, ends, count in ((self._bottom, x, 5), (self._left, y, 3)):
            low, high = float(ends.low), float(ends.high)
            with axis.scale.hold_sync():
                axis.scale.min, axis.scale.max = low, high
            locator = MaxNLocator(count, steps=[1, 2, 5, 10], integer=axis is self._bottom)
            with axis.hold_sync():
                if ends.names:
                    axis.tick_values, axis.tick_labels = list(ends.names), ends.names
                else:
                    axis.tick_values = [
                        v for v in locator.tick_values(low, high) if low <= v <= high
                    ]
                    axis.tick_format = ".6~g"

    def scene(self) -> ChartScene | None:
        series = tuple(layer.series for layer in self._layers)
        return replace(self._empty, series=series) if any(len(one.x) for one in series) else None

    def close(self) -> None:
        if getattr(self, "comm", None) is not None:
            parts = (self._bottom, self._left, *self._scales.values(), self.scale_x, self.scale_y)
            for part in (*self.marks, *parts):
                part.close()
        super().close()
