"""What the Directions tab draws: the runs, a card for each finding, and the findings' pairs."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from ipypursuit.data.coloring import CATEGORY_COLORS, MISSING_COLOR
from ipypursuit.data.dataset import Dataset
from ipypursuit.data.wording import counted
from ipypursuit.models.combine import Combination
from ipypursuit.models.findings import Findings
from ipypursuit.panels import layout
from ipypursuit.panels.axes import loading_bars
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.views import text
from ipypursuit.views.chart import Chart, padded, place
from ipypursuit.views.scatter import Scatter

CARDS = 4
_MOST_MARKS = 300


def small_scatter(data: Dataset, height: int, **traits: Any) -> Scatter:
    return Scatter(data, _points=None, show_legend=False, height=height, **traits).add_class(
        "ipp-small"
    )


class RunCharts:
    def __init__(self, on_finding: Callable[[int], None]) -> None:
        self._findings: list[int] = []
        self._charts = [
            Chart("run, best first", name, height=140) for name in ("index", "degrees to best")
        ]
        self._marks = [
            c.points(default_size=18, on_click=lambda k: on_finding(self._findings[k]))
            for c in self._charts
        ]
        self._key = text.Text()
        self.widget = layout.column(
            layout.row(*((chart, 300) for chart in self._charts)), self._key
        )

    def show(self, models: Sequence[Any], findings: Findings) -> None:
        """One index's runs are coloured by finding. Several indices are coloured by index."""
        is_one, parts = len(models) == 1, []
        for k, model in enumerate(models):
            values, runs = (
                model.index_values_,
                spread_evenly(len(model.bases_), _MOST_MARKS // len(models)),
            )
            if not is_one:
                values = 1 - np.abs(values - values[0]) / (
                    np.ptp(values) + 1e-6 * abs(values[0]) + 1e-100
                )
            cosines = np.abs(model._axes[:, :, 0] @ model._axes[0, :, 0]).clip(max=1)
            columns = [
                np.arange(len(values)),
                values,
                np.degrees(np.arccos(cosines)),
                findings.of_run[k],
            ]
            parts.append(np.array([*columns, np.full(len(values), k)])[:, runs])
        runs, values, angles, found, sources = np.hstack(parts)
        self._findings = found.astype(int).tolist()
        palette = [*CATEGORY_COLORS[: 8 if is_one else None], MISSING_COLOR]
        colors = [palette[min(int(k), len(palette) - 1)] for k in (found if is_one else sources)]
        names = [f"finding {k + 1}" for k in range(min(8, len(findings.all)))]
        self._key.show(
            text.key(
                zip(palette, names if is_one else [m._index.name for m in models], strict=False)
            )
        )
        self._charts[0].left.label = models[0]._index.name if is_one else "worst 0, best 1"
        for chart, mark, heights, ends in zip(
            self._charts, self._marks, (values, angles), (values, (0, 90)), strict=True
        ):
            chart.limit((-1, runs.max() + 1), padded(ends))
            place(mark, runs, heights, colors=colors)


class Cards:
    def __init__(self, data: Dataset, on_tick: Callable[[int, bool], None]) -> None:
        self._data, self._first, self._is_writing = data, 0, False
        self.densities = [small_scatter(data, 125) for _ in range(CARDS)]
        self._texts = [text.Text() for _ in range(CARDS)]
        self._ticks = [layout.switch("in the matrix") for _ in range(CARDS)]
        for k, tick in enumerate(self._ticks):
            tick.observe(
                lambda change, k=k: (
                    None if self._is_writing else on_tick(self._first + k, change.new)
                ),
                "value",
            )
        self._cards = [
            layout.column(*parts)
            for parts in zip(self.densities, self._texts, self._ticks, strict=True)
        ]
        self.widget = layout.grid(self._cards, least_width=150, most_columns=CARDS)

    def show(self, findings: Findings, Z: Floats, page: int, chosen: Sequence[int]) -> None:
        self._first, shown = page * CARDS, findings.all[page * CARDS :]
        for k, card in enumerate(self._cards):
            layout.show(card, k < len(shown))
        self._is_writing = True
        for k, finding in enumerate(shown[:CARDS]):
            density, number = self.densities[k], self._first + k
            with density.hold_sync():
                density.show(Z @ finding.axes)
                density.title = (
                    f"Finding {number + 1} · {counted(sum(finding.found_by.values()), 'run')}"
                )
                density.x_label = f"{finding.index} {finding.value:.4g}"
            loadings = findings.preparation.loadings(finding.axes)[0]
            self._texts[k].show(loading_bars(self._data._names, loadings, most=3))
            self._ticks[k].value = number in chosen
        self._is_writing = False


class Pairs:
    """The lower triangle of a scatter-plot matrix."""

    def __init__(self, data: Dataset) -> None:
        self._pairs = sorted(combinations(range(CARDS), 2), key=lambda pair: pair[::-1])
        self.scatters = [small_scatter(data, 150) for _ in self._pairs]
        for scatter, (column, row) in zip(self.scatters, self._pairs, strict=True):
            scatter.layout.grid_area = f"{row} / {column + 1}"
        self._heading, self._grid = (
            text.Text(),
            layout.grid(self.scatters, least_width=0, most_columns=2),
        )
        self.widget = layout.column(self._heading, self._grid)

    def show(self, findings: Findings, Z: Floats, chosen: Sequence[int]) -> None:
        chosen = [k for k in chosen if k < len(findings.all)][:CARDS]
        self._heading.show(
            text.sentence("Tick two findings or more to plot them in pairs.") * (len(chosen) < 2)
        )
        self._grid.layout.grid_template_columns = (
            f"repeat({max(1, len(chosen) - 1)}, minmax(0, 1fr))"
        )
        for scatter, pair in zip(self.scatters, self._pairs, strict=True):
            layout.show(scatter, pair[1] < len(chosen))
            if pair[1] < len(chosen):
                numbers = [chosen[k] for k in pair]
                with scatter.hold_sync():
                    scatter.show(Z @ np.hstack([findings.all[k].axes for k in numbers]))
                    scatter.x_label, scatter.y_label = (f"finding {k + 1}" for k in numbers)
                    scatter.title = f"{numbers[1] + 1} against {numbers[0] + 1}"
                    scatter.height = 326 if len(chosen) == 2 else 150


class Combined:
    def __init__(self, data: Dataset, *controls: Any) -> None:
        self.scatter = small_scatter(data, 275, x_label="first combined axis", y_label="second")
        self._facts = text.Text()
        self.widget = layout.column(self.scatter, self._facts, layout.controls(*controls))

    def show(self, combination: Combination, Y: Floats) -> None:
        k = combination.n_components_
        with self.scatter.hold_sync():
            self.scatter.show(Y[:, :2])
            self.scatter.title = f"All runs combined: {counted(k, 'direction')}"
        shares = ", ".join(f"{value:.0%}" for value in combination.eigenvalues_[:6])
        self._facts.show(text.facts({"eigenvalues": shares}))
