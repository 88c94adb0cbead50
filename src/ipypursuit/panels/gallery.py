"""A linked gallery of a search's distinct solutions, and the spread of its runs."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ipypursuit.data.coloring import CATEGORY_COLORS, MISSING_COLOR
from ipypursuit.data.dataset import Dataset
from ipypursuit.data.wording import counted
from ipypursuit.panels import layout
from ipypursuit.panels.axes import show_column_axes
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.views import text
from ipypursuit.views.chart import Chart, padded, place
from ipypursuit.views.scatter import Scatter
from ipypursuit.views.transport import pack

_SOLUTIONS = 5


class Gallery:
    def __init__(self, data: Dataset, on_tour: Callable[[int], None]) -> None:
        options = {
            "_points": None,
            "show_legend": False,
            "height": 290,
            "x_label": "first axis",
            "y_label": "second axis",
        }
        self.scatters = [Scatter(data, **options).add_class("ipp-small") for _ in range(_SOLUTIONS)]
        self.tour_buttons = [
            layout.action("Open in Tour", partial(on_tour, k)) for k in range(_SOLUTIONS)
        ]
        self._cards = [
            layout.column(scatter, layout.controls(button))
            for scatter, button in zip(self.scatters, self.tour_buttons, strict=True)
        ]
        self._chart, self._key, title = (
            Chart("run, best first", "index", height=250),
            text.Text(),
            text.Text(),
        )
        self._runs = self._chart.points()
        title.show(text.heading("All runs"))
        spread = layout.column(title, self._chart, self._key)
        self.widget = layout.grid(
            [*self._cards[:2], spread, *self._cards[2:]], least_width=280, most_columns=3
        )

    def show(self, model: Any, Z: Floats, positions: Integers) -> None:
        """Z has the rows at `positions`, and then the context's."""
        n, runs = len(positions), model.distinct_runs_[:_SOLUTIONS]
        for k, card in enumerate(self._cards):
            layout.show(card, k < len(runs))
        for k, (scatter, run) in enumerate(zip(self.scatters, runs, strict=False)):
            axes, found = model._axes[run], int(np.count_nonzero(model.run_groups_ == k))
            with scatter.hold_sync():
                scatter._rows = pack(positions, "int32")
                scatter._show_space(Z[:n] @ axes, Z[n:] @ axes)
                scatter._show_frames(np.eye(axes.shape[1])[None])
                show_column_axes(scatter, model._preparation, axes[None], projected=True)
                scatter.title = (
                    f"Solution {k + 1}: {model.index_values_[run]:.3g}, {counted(found, 'run')}"
                )
        palette = [*CATEGORY_COLORS[:_SOLUTIONS], MISSING_COLOR]
        values = model.index_values_
        self._chart.limit((-1, len(values)), padded([0, *values]))
        place(
            self._runs,
            np.arange(len(values)),
            values,
            colors=[palette[min(g, _SOLUTIONS)] for g in model.run_groups_],
        )
        self._key.show(text.key((palette[k], f"solution {k + 1}") for k in range(len(runs))))
