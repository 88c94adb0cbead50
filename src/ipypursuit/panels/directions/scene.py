"""What the Directions tab draws: the runs, a card for each finding, and the findings' pairs."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations

import ipywidgets as widgets
import numpy as np

from ipypursuit.data.coloring import CATEGORY_COLORS, MISSING_COLOR
from ipypursuit.data.dataset import Dataset
from ipypursuit.data.wording import counted
from ipypursuit.geometry.bases import project
from ipypursuit.models.pursuit.combine import Combination
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.axes import loading_bars
from ipypursuit.panels.common.judged import Judged
from ipypursuit.panels.common.searching import UNCHECKED
from ipypursuit.panels.common.verdicts import CHANCE, Verdict
from ipypursuit.panels.directions.compute import DirectionsResult
from ipypursuit.panels.directions.settings import CARDS
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.runtime.traits import Change
from ipypursuit.views import text
from ipypursuit.views.chart.scene import Range, Series, padded
from ipypursuit.views.chart.widget import Chart
from ipypursuit.views.display import BLANK
from ipypursuit.views.scatter.scene import Cloud
from ipypursuit.views.scatter.widget import Scatter

_MOST_MARKS = 300


def _small_scatter(data: Dataset, height: int) -> Scatter:
    return Scatter(data, BLANK, show_legend=False, height=height).add_class("ipp-small")


def numbers_on(page: int, result: DirectionsResult) -> range:
    """Those of the findings that have cards."""
    count = len(result.findings.all)
    first = CARDS * min(page, (count - 1) // CARDS)
    return range(first, min(count, first + CARDS))


def _caption_together(
    scatter: Scatter, numbers: Sequence[int], verdicts: dict[int, Verdict]
) -> None:
    if not all(k in verdicts for k in numbers):
        scatter.set_caption(UNCHECKED)
    elif all(verdicts[k].tone == "chance" for k in numbers):
        scatter.set_caption(CHANCE, "chance")
    elif len(held := [k for k in numbers if verdicts[k].test.holds]) == len(numbers):
        scatter.set_caption("Both hold on unseen rows.", "holds")
    else:
        words = f"Only {held[0] + 1} holds on unseen rows." if held else "Neither is confirmed."
        scatter.set_caption(words, "unsure")


def _score(index: str, value: float, points: Floats) -> str:
    """The kurtosis indices are sums over the rows, which nobody can read."""
    if index in ("kurtosis_min", "kurtosis_max") and (spread := points.std()):
        return f"kurtosis {np.mean(((points - points.mean()) / spread) ** 4):,.1f} (normal: 3)"
    return f"{index} {float(f'{value:.4g}'):,.10g}"


class RunCharts:
    def __init__(self, on_finding: Callable[[int], None]) -> None:
        self._findings: list[int] = []
        self._charts = [
            Chart("run, best first", name, height=140) for name in ("index", "degrees to best")
        ]
        self._layers = [
            chart.add(Series(size=18), lambda k: on_finding(self._findings[k]))
            for chart in self._charts
        ]
        self._key = text.Text()
        self.widget = layout.column(
            layout.row(*((chart, 300) for chart in self._charts)), self._key
        )

    def show(self, result: DirectionsResult) -> None:
        """One index's runs are coloured by finding. Several indices are coloured by index."""
        models, findings = result.models, result.findings
        is_one, parts = len(models) == 1, []
        for k, model in enumerate(models):
            values = model.index_values_
            if not is_one:
                values = 1 - np.abs(values - values[0]) / (
                    np.ptp(values) + 1e-6 * abs(values[0]) + 1e-100
                )
            cosines = np.abs(model.axes_[:, :, 0] @ model.axes_[0, :, 0]).clip(max=1)
            columns = [
                np.arange(len(values)),
                values,
                np.degrees(np.arccos(cosines)),
                findings.of_run[k],
            ]
            shown = spread_evenly(len(values), _MOST_MARKS // len(models))
            parts.append(np.array([*columns, np.full(len(values), k)])[:, shown])
        runs, values, angles, found, sources = np.hstack(parts)
        self._findings = found.astype(int).tolist()
        palette = [*CATEGORY_COLORS[: 8 if is_one else None], MISSING_COLOR]
        colors = [palette[min(int(k), len(palette) - 1)] for k in (found if is_one else sources)]
        indices = [model.index_.name for model in models]
        names = (
            [f"finding {k + 1}" for k in range(min(8, len(findings.all)))] if is_one else indices
        )
        self._key.show(text.key(zip(palette, names, strict=False)))
        across = Range(-0.9, runs.max() + 0.9)
        self._charts[0].limit(across, padded(values), indices[0] if is_one else "worst 0, best 1")
        self._charts[1].limit(across, padded([0, 90]))
        for layer, heights in zip(self._layers, (values, angles), strict=True):
            layer.place(runs, heights, colors)


class Cards:
    def __init__(self, data: Dataset, on_tick: Callable[[int, bool], None]) -> None:
        self._first, self._on_tick = 0, on_tick
        self.densities = [_small_scatter(data, 125) for _ in range(CARDS)]
        self.judged = [Judged(density, is_small=True) for density in self.densities]
        self._texts = [text.Text() for _ in range(CARDS)]
        self._ticks = [layout.switch("in the matrix") for _ in range(CARDS)]
        for k, tick in enumerate(self._ticks):
            tick.observe(partial(self._ticked, k), "value")
        self._cards = [
            layout.column(*parts)
            for parts in zip(
                [view.widget for view in self.judged], self._texts, self._ticks, strict=True
            )
        ]
        self.widget = layout.grid(self._cards, least_width=150, most_columns=CARDS)

    def _ticked(self, card: int, change: Change) -> None:
        self._on_tick(self._first + card, change.new)

    def show(self, result: DirectionsResult, page: int, chosen: Sequence[int]) -> None:
        findings, table = result.findings, result.table
        self._first = numbers_on(page, result)[0]
        shown = findings.all[self._first :][:CARDS]
        # Runs that are kept apart are shared out evenly, whatever the table holds.
        counts_tell = result.models[0].optimizer != "apart"
        for k, card in enumerate(self._cards):
            layout.show(card, k < len(shown))
        for k, finding in enumerate(shown):
            density, number = self.densities[k], self._first + k
            runs = counted(sum(finding.found_by.values()), "run")
            with density.hold_sync():
                points = result.Z @ finding.axes
                density.present(Cloud(table.positions, points))
                density.title = f"Finding {number + 1}" + f" · {runs}" * counts_tell
                density.x_label = _score(finding.index, finding.value, points)
            loadings = findings.preparation.loadings(finding.axes)[0]
            self._texts[k].show(loading_bars(table.names, loadings, most=3))
            self._ticks[k].value = number in chosen

    def show_verdicts(self, verdicts: dict[int, Verdict]) -> None:
        for number, view in enumerate(self.judged, self._first):
            if number in verdicts:
                view.show(verdicts[number])
            else:
                view.wait(UNCHECKED)


class Pairs:
    """The lower triangle of a scatter-plot matrix."""

    def __init__(self, data: Dataset) -> None:
        self._pairs = sorted(combinations(range(CARDS), 2), key=lambda pair: pair[::-1])
        self.scatters = [_small_scatter(data, 150) for _ in self._pairs]
        for scatter, (column, row) in zip(self.scatters, self._pairs, strict=True):
            scatter.layout.grid_area = f"{row} / {column + 1}"
        self._heading = text.Text()
        self._shown: dict[Scatter, list[int]] = {}
        self._grid = layout.grid(self.scatters, least_width=0, most_columns=2)
        self.widget = layout.column(self._heading, self._grid)

    def show(self, result: DirectionsResult, chosen: Sequence[int]) -> None:
        findings = result.findings.all
        chosen, self._shown = [k for k in chosen if k < len(findings)][:CARDS], {}
        self._heading.show(
            text.sentence("Tick two findings or more to plot them in pairs.") * (len(chosen) < 2)
        )
        self._grid.layout.grid_template_columns = (
            f"repeat({max(1, len(chosen) - 1)}, minmax(0, 1fr))"
        )
        for scatter, pair in zip(self.scatters, self._pairs, strict=True):
            layout.show(scatter, pair[1] < len(chosen))
            if pair[1] < len(chosen):
                numbers = self._shown[scatter] = [chosen[k] for k in pair]
                points = result.Z @ np.hstack([findings[k].axes for k in numbers])
                with scatter.hold_sync():
                    scatter.present(Cloud(result.table.positions, points))
                    scatter.x_label, scatter.y_label = (f"finding {k + 1}" for k in numbers)
                    scatter.title = f"{numbers[1] + 1} against {numbers[0] + 1}"
                    scatter.height = 300 if len(chosen) == 2 else 150

    def show_verdicts(self, verdicts: dict[int, Verdict]) -> None:
        for scatter, numbers in self._shown.items():
            _caption_together(scatter, numbers, verdicts)


class Combined:
    def __init__(self, data: Dataset, rule: widgets.DOMWidget) -> None:
        self.scatter, self._facts = _small_scatter(data, 300), text.Text()
        self.scatter.x_label, self.scatter.y_label = "first combined axis", "second"
        self.widget = layout.column(self.scatter, self._facts, layout.controls(rule))

    def show(self, result: DirectionsResult, combination: Combination) -> None:
        points = project(result.table.X, combination.mean_, combination.components_[:2])
        with self.scatter.hold_sync():
            self.scatter.present(Cloud(result.table.positions, points))
            self.scatter.title = (
                f"All runs combined: {counted(combination.n_components_, 'direction')}"
            )
        shares = ", ".join(f"{value:z.0%}" for value in combination.eigenvalues_[:6])
        self._facts.show(text.facts({"eigenvalues": shares}))

    def show_verdicts(self, verdicts: dict[int, Verdict]) -> None:
        if not verdicts:
            self.scatter.set_caption(UNCHECKED)
        elif all(verdict.tone == "chance" for verdict in verdicts.values()):
            self.scatter.set_caption(CHANCE, "chance")
        else:
            self.scatter.set_caption("It mixes all runs, whether they hold or not.", "unsure")


def remarks(result: DirectionsResult) -> list[str]:
    n_runs = sum(len(model.bases_) for model in result.models)
    unsettled = sum(int((~model.converged_).sum()) for model in result.models)
    return [
        f"{counted(n_runs, 'run')}, {counted(len(result.findings.all), 'finding')}.",
        f"{unsettled} did not converge." * bool(unsettled),
        *result.models[0].notices_,
    ]
