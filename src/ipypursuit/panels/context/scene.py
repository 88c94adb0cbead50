"""What the Context tab draws: a gallery of the search's distinct solutions, and its runs."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ipypursuit.data.coloring import CATEGORY_COLORS, MISSING_COLOR
from ipypursuit.data.dataset import Dataset
from ipypursuit.data.wording import counted
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.axes import column_axes
from ipypursuit.panels.common.judged import Judged
from ipypursuit.panels.context.compute import ContextResult
from ipypursuit.views import text
from ipypursuit.views.chart.scene import Range, Series, padded
from ipypursuit.views.chart.widget import Chart
from ipypursuit.views.display import BLANK
from ipypursuit.views.scatter.scene import Cloud, ColumnAxes
from ipypursuit.views.scatter.widget import Scatter

SOLUTIONS = 5


class Gallery:
    def __init__(self, data: Dataset, on_tour: Callable[[int], None]) -> None:
        self.scatters = [
            Scatter(
                data,
                BLANK,
                show_legend=False,
                height=290,
                x_label="first axis",
                y_label="second axis",
            )
            for _ in range(SOLUTIONS)
        ]
        self.judged = [Judged(scatter, is_small=True) for scatter in self.scatters]
        self._tour_buttons = [
            layout.action("Open in Tour", partial(on_tour, k)) for k in range(SOLUTIONS)
        ]
        self.offer_tours(False)
        self._cards = [
            layout.column(view.widget, layout.controls(button))
            for view, button in zip(self.judged, self._tour_buttons, strict=True)
        ]
        self._chart, self._key, title = (
            Chart("run, best first", "index", height=250),
            text.Text(),
            text.Text(),
        )
        self._runs = self._chart.add(Series())
        title.show(text.heading("All runs"))
        spread = layout.column(title, self._chart, self._key)
        self.widget = layout.grid(
            [*self._cards[:2], spread, *self._cards[2:]], least_width=280, most_columns=3
        )

    def offer_tours(self, is_offered: bool) -> None:
        for button in self._tour_buttons:
            layout.show(button, is_offered)

    def show(self, result: ContextResult) -> None:
        model, Z, n = result.model, result.Z, len(result.positions)
        runs, values = model.distinct_runs_[:SOLUTIONS], model.index_values_
        for k, card in enumerate(self._cards):
            layout.show(card, k < len(runs))
        for k, (scatter, run) in enumerate(zip(self.scatters, runs, strict=False)):
            axes, found = model.axes_[run], int(np.count_nonzero(model.run_groups_ == k))
            spokes, frames = (
                column_axes(result.table.names, model.space_, axes[None]),
                np.eye(axes.shape[1])[None],
            )
            projected = ColumnAxes(spokes.names, spokes.vectors @ axes)
            with scatter.hold_sync():
                scatter.present(
                    Cloud(
                        result.table.positions[result.drawn],
                        result.points(run),
                        frames,
                        Z[n:] @ axes,
                        projected,
                    )
                )
                scatter.title = f"Solution {k + 1}: {values[run]:.3g}, {counted(found, 'run')}"
        palette = [*CATEGORY_COLORS[:SOLUTIONS], MISSING_COLOR]
        self._chart.limit(Range(-0.5, len(values) - 0.5), padded([0, *values]))
        self._runs.place(
            np.arange(len(values)), values, [palette[min(g, SOLUTIONS)] for g in model.run_groups_]
        )
        self._key.show(text.key((palette[k], f"solution {k + 1}") for k in range(len(runs))))


def remarks(result: ContextResult) -> list[str]:
    model = result.model
    return [
        f"{counted(result.n_set_aside, 'row')} set aside." * bool(result.n_set_aside),
        f"Stopped after {len(model.bases_)} runs." * model.stopped_,
        f"A sample of {len(result.positions):,} rows is searched, and all {len(result.drawn):,} are drawn."
        * (len(result.positions) < len(result.drawn)),
        *model.notices_,
    ]
