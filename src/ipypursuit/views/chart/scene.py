"""What a small chart shows, and how that is drawn with Matplotlib."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

import numpy as np

from ipypursuit.data.coloring import CATEGORY_COLORS
from ipypursuit.runtime.arrays import Floats
from ipypursuit.views.scene import Scene, name_ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, ACCENT, MUTED = "var(--ipp-ink)", "var(--ipp-accent)", "var(--ipp-muted)"
Shape = Literal["line", "circle", "square", "diamond"]

_ON_PAPER = {INK: "black", ACCENT: CATEGORY_COLORS[0], MUTED: "grey"}
_MARKERS = {"circle": "o", "square": "s", "diamond": "D"}


@dataclass(frozen=True)
class Series:
    """A line, or marks of one shape. `size` is a mark's area in pixels."""

    shape: Shape = "circle"
    colors: tuple[str, ...] = (ACCENT,)
    size: int = 30
    is_hollow: bool = False
    outline: str | None = None
    x: Floats = field(default_factory=lambda: np.empty(0))
    y: Floats = field(default_factory=lambda: np.empty(0))

    def draw(self, axes: "Axes") -> None:
        colors = [_ON_PAPER.get(color, color) for color in self.colors]
        if self.shape == "line":
            axes.plot(self.x, self.y, color=colors[0])
            return
        axes.scatter(
            self.x,
            self.y,
            s=0.5 * self.size,
            marker=_MARKERS[self.shape],
            facecolors="none" if self.is_hollow else colors,
            edgecolors=colors if self.is_hollow else self.outline or "face",
            clip_on=False,
        )


@dataclass(frozen=True)
class Range:
    low: float = 0
    high: float = 1
    names: dict[int, str] | None = None  # ticks with texts, in place of round numbers


@dataclass(frozen=True, kw_only=True)
class ChartScene(Scene):
    series: tuple[Series, ...]
    x_range: Range
    y_range: Range
    width: int
    height: int
    margin: dict[str, int]
    is_square: bool = False
    is_bare: bool = False  # it has no axes, since it goes with a control

    def draw(self, axes: "Axes", *, is_draft: bool = False) -> None:
        super().draw(axes)
        for series in self.series:
            series.draw(axes)
        axes.set_xlim(self.x_range.low, self.x_range.high)
        axes.set_ylim(self.y_range.low, self.y_range.high)
        for axis, names in ((axes.xaxis, self.x_range.names), (axes.yaxis, self.y_range.names)):
            if names:
                name_ticks(axis, names, names.values())
        if self.is_square and axes.get_subplotspec():
            axes.set_box_aspect(1)
        if self.is_bare:
            axes.set_axis_off()


def padded(values: Floats | list[float]) -> Range:
    low, high = (min(values), max(values)) if len(values) else (0, 1)
    room = 0.08 * max(high - low, 1e-3 * abs(high), 1e-9)
    return Range(low - room, high + room)
