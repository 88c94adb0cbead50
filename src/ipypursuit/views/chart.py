"""Charts of up to a few hundred marks, drawn by bqplot in our colours."""

from collections.abc import Callable
from typing import Any

import bqplot
import ipywidgets as widgets
from matplotlib.ticker import MaxNLocator

INK, ACCENT, MUTED = "var(--ipp-ink)", "var(--ipp-accent)", "var(--ipp-muted)"
MARGIN = {"top": 8, "bottom": 38, "left": 56, "right": 10}


class Chart(bqplot.Figure):
    def __init__(self, x_label: str, y_label: str, *, height: int, width: str = "auto") -> None:
        self.x, self.y = bqplot.LinearScale(), bqplot.LinearScale()
        shared = {"grid_lines": "none"}
        self.bottom = bqplot.Axis(scale=self.x, label=x_label, label_offset="32px", **shared)
        self.left = bqplot.Axis(
            scale=self.y, label=y_label, label_offset="44px", side="left", **shared
        )
        super().__init__(
            axes=[self.bottom, self.left],
            fig_margin=MARGIN,
            padding_y=0,
            display_toolbar=False,
            layout=widgets.Layout(height=f"{height}px", width=width, min_width="0"),
        )

    def _add(self, kind: Any, **style: Any) -> Any:
        mark = kind(scales={"x": self.x, "y": self.y}, **style)
        mark.apply_clip = False
        self.marks = [*self.marks, mark]
        return mark

    def line(self, color: str = ACCENT, **style: Any) -> Any:
        return self._add(
            bqplot.Lines, x=[], y=[], colors=[color], **({"stroke_width": 1.5} | style)
        )

    def points(
        self, color: str = ACCENT, on_click: Callable[[int], None] | None = None, **style: Any
    ) -> Any:
        mark = self._add(
            bqplot.Scatter, x=[], y=[], colors=[color], **({"default_size": 30} | style)
        )
        if on_click is not None:
            mark.on_element_click(lambda _, event: on_click(event["data"]["index"]))
        return mark

    def limit(self, x: tuple[float, float], y: tuple[float, float], ticks: bool = True) -> None:
        """Set both ranges, with a few round ticks on each."""
        for scale, axis, (low, high), count in (
            (self.x, self.bottom, x, 5),
            (self.y, self.left, y, 3),
        ):
            low, high = (float(low), float(high)) if high > low else (low - 0.5, low + 0.5)
            with scale.hold_sync():
                scale.min, scale.max = low, high
            if ticks:
                locator = MaxNLocator(count, steps=[1, 2, 5, 10], integer=axis is self.bottom)
                values = [v for v in locator.tick_values(low, high) if low <= v <= high]
                with axis.hold_sync():
                    axis.tick_format, axis.tick_values = ".6~g", values

    def close(self) -> None:
        if getattr(self, "comm", None) is not None:
            for part in (*self.marks, *self.axes, self.x, self.y, self.scale_x, self.scale_y):
                part.close()
        super().close()


def place(mark: Any, x: Any, y: Any, **style: Any) -> None:
    with mark.hold_sync():
        mark.x, mark.y = x, y
        for name, value in style.items():
            setattr(mark, name, value)


def padded(values: Any) -> tuple[float, float]:
    low, high = (min(values), max(values)) if len(values) else (0, 1)
    room = 0.08 * max(high - low, 1e-3 * abs(high), 1e-9)
    return low - room, high + room
