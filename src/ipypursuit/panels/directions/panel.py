"""The Directions tab, put together."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from ipypursuit.data.measurements import Measurements
from ipypursuit.models.pursuit.combine import Combination, combine
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.panel import Panel, Widgets
from ipypursuit.panels.common.reality import RealityCheck
from ipypursuit.panels.common.settings import VIEW
from ipypursuit.panels.directions.compute import Cache, DirectionsResult, compute, question
from ipypursuit.panels.directions.controls import DirectionsControls
from ipypursuit.panels.directions.scene import Cards, Combined, Pairs, RunCharts, remarks
from ipypursuit.panels.directions.settings import CARDS, DirectionsSettings


class DirectionsPanel(DirectionsSettings, Panel[DirectionsSettings, DirectionsResult]):
    """Many runs of one or more indices of a line, on the whitened Dataset.

    Parameters
    ----------
    data : Dataset, or a table to make one from
    **traits
        For the search `index`, `optimizer`, `n_runs`, `max_dimension` and `random_state`; for the
        picture `method`, `threshold`, `chosen` and `page`.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> panel = ip.DirectionsPanel(ip.datasets.load_wine(), n_runs=20)
    >>> int(panel.findings["runs"].sum())
    20
    >>> panel.close()
    """

    hint = (
        "Each run climbs an index from a random direction. Runs that end together are one finding; "
        "look for gaps and separate humps."
    )

    def build(self) -> tuple[Widgets, Widgets]:
        self._cache, controls = Cache(), DirectionsControls(self)
        self._runs = RunCharts(lambda finding: setattr(self, "page", finding // CARDS))
        self._cards, self._pairs = Cards(self.data, self._on_tick), Pairs(self.data)
        self._combined = Combined(self.data, controls.rule)
        self._reality = RealityCheck(
            self.jobs, self.status, lambda: question(self.data.measurements, self)
        )
        self._more = layout.action("More findings", self._turn_page)
        self.watches.add(self, self._redraw, *self.settings(VIEW))
        top = [
            controls.toggles,
            layout.controls(*controls.menus, self._more, *self._reality.buttons),
        ]
        bottom = layout.row((self._pairs.widget, 400), (self._combined.widget, 280))
        return top, [self._reality.widget, self._runs.widget, self._cards.widget, bottom]

    @property
    def model(self) -> ProjectionPursuit:
        """The fitted search of the first index. Waits for it if need be."""
        return self.models[0]

    @property
    def models(self) -> list[ProjectionPursuit]:
        """The fitted search of each index."""
        return self.settled().models

    @property
    def combined(self) -> Combination:
        """All runs as one view, by the rule in `method`."""
        return combine(self.models, method=self.method, threshold=self.threshold)

    @property
    def findings(self) -> pd.DataFrame:
        """A line for each finding: its index and value, how many runs found it, and its basis."""
        found = self.settled().findings
        lines = [
            (
                f.index,
                f.value,
                sum(f.found_by.values()),
                f.found_by,
                found.preparation.to_columns(f.axes),
            )
            for f in found.all
        ]
        return pd.DataFrame(lines, columns=["index", "value", "runs", "found_by", "basis"])

    def task(
        self, table: Measurements, settings: DirectionsSettings
    ) -> tuple[str, Callable[[], DirectionsResult]]:
        self._reality.clear()

        def on_growth(result: DirectionsResult) -> None:
            self.jobs.show_early(partial(self.present, result))

        return "Searching", partial(compute, table, settings, self._cache, on_growth)

    def show(self, result: DirectionsResult) -> None:
        self._runs.show(result)
        self.status.say(*remarks(result))
        self._redraw()

    def follow_data(self, before: Measurements) -> None:
        self._cache = Cache()

    def close(self) -> None:
        super().close()
        self._cache = Cache()

    def _on_tick(self, finding: int, is_on: bool) -> None:
        if is_on != (finding in self.chosen):
            others = [k for k in self.chosen if k != finding]
            self.chosen = tuple(sorted([*others[1 - CARDS :], finding] if is_on else others))

    def _turn_page(self) -> None:
        has_more = self.result is not None and (self.page + 1) * CARDS < len(
            self.result.findings.all
        )
        self.page = self.page + 1 if has_more else 0

    def _redraw(self) -> None:
        with self.jobs.lock, self.status.reporting():
            if (result := self.result) is not None:
                layout.show(self._more, len(result.findings.all) > CARDS)
                self._cards.show(result, self.page, self.chosen)
                self._pairs.show(result, self.chosen)
                self._combined.show(
                    result, combine(result.models, method=self.method, threshold=self.threshold)
                )
