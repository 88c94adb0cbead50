"""The map of scales as a chart: a cell for each interval, coloured by what it finds."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ipypursuit.data.coloring import CATEGORY_COLORS, ramp
from ipypursuit.models.scale_map import GRID
from ipypursuit.panels import layout
from ipypursuit.views import text
from ipypursuit.views.chart import INK, Chart, place

COLORINGS = {
    "cluster": "cluster",
    "distortion_ratio": "ratio of distortion",
    "angle_to_pca": "angle to PCA",
    "excluded_fraction": "pairs left out",
}


def _cells(scales: Any) -> Any:
    """Cells are all one size, so that the fine scales can be clicked too."""
    return np.interp(np.atleast_2d(scales), GRID, np.arange(len(GRID))).T


class ScaleTriangle:
    def __init__(self, go_to: Callable[[tuple[float, float]], None]) -> None:
        self._map: Any = None
        self.chart = chart = Chart("lower end", "upper end", height=276, width="300px")
        chart.limit((-0.7, len(GRID) - 1.3), (0.3, len(GRID) - 0.3), ticks=False)
        for axis, cells in ((chart.bottom, [0, 4, 8, 13, 18]), (chart.left, [2, 4, 8, 13, 18, 23])):
            axis.tick_values, axis.tick_labels = cells, {k: f"{GRID[k]:g}" for k in cells}

        def clicked(scales: Callable[[], Any]) -> Callable[[int], None]:
            return lambda k: go_to((float(scales()[k][0]), float(scales()[k][1])))

        self._cells = chart.points(
            marker="square", default_size=86, on_click=clicked(lambda: self._map.scales_)
        )
        self._medoids = chart.points(
            INK, default_size=36, on_click=clicked(lambda: self._map.representatives_)
        )
        self._advised = chart.points(
            "white",
            marker="diamond",
            stroke="black",
            default_size=70,
            on_click=clicked(lambda: [self._map.advised_scale_]),
        )
        self._current = chart.points(
            INK, marker="square", fill=False, default_size=190, stroke_width=2
        )
        self._key = text.Text()
        self.widget = layout.column(chart, self._key)

    def show(self, scale_map: Any, coloring: str) -> None:
        self._map, values = scale_map, scale_map.table_[coloring].to_numpy()
        if coloring == "cluster":
            colors = [CATEGORY_COLORS[label % len(CATEGORY_COLORS)] for label in values]
            entries = [(CATEGORY_COLORS[k], f"{k + 1}") for k in range(min(values.max() + 1, 11))]
        else:
            palette, ends = ramp(64), (values.min(), values.max())
            colors = [palette[k] for k in np.interp(values, ends, (0, 63)).round().astype(int)]
            form = "{:.0f}°" if coloring == "angle_to_pca" else "{:.0%}"
            entries = [(palette[k], form.format(np.interp(k, (0, 63), ends))) for k in (0, 32, 63)]
        place(self._cells, *_cells(scale_map.scales_), colors=colors)
        place(self._medoids, *_cells(scale_map.representatives_))
        place(self._advised, *_cells(scale_map.advised_scale_))
        self._key.show(
            text.key(entries), text.sentence("● typical of a cluster  ◇ advised  □ shown")
        )

    def mark(self, scale: tuple[float, float]) -> None:
        place(self._current, *_cells(scale))
