"""The Outliers tab, put together."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import ipywidgets as widgets
import numpy as np

from ipypursuit.data.measurements import Measurements
from ipypursuit.data.table import Native
from ipypursuit.models.guided.estimator import GuidedProjections
from ipypursuit.models.outliers.estimator import PursuitOutliers
from ipypursuit.models.outliers.ranking.estimator import OutlierRanking
from ipypursuit.panels.common.panel import Panel, Widgets
from ipypursuit.panels.outliers.compute import Memo, OutliersResult, compute, explain_all
from ipypursuit.panels.outliers.controls import OutliersControls
from ipypursuit.panels.outliers.scene import OutliersScene
from ipypursuit.panels.outliers.settings import OutliersSettings
from ipypursuit.panels.outliers.verdicts import (
    REJECTED,
    csv_of,
    rows_not_accepted,
    sides_in,
    verdicts_of,
    with_verdicts,
)
from ipypursuit.runtime.arrays import Integers
from ipypursuit.views.base import State

_REASONS, _VIEW, _MOST_VALUES_AT_ONCE = "reasons", "view", 3_000_000


class OutliersPanel(OutliersSettings, Panel[OutliersSettings, OutliersResult]):
    """A ranking of a Dataset's rows, with a queue for reviewing and tagging its suspects.

    Parameters
    ----------
    data : Dataset, or a table to make one from
    **traits
        `method`, `hidden` and `suspect`; for "ranking" `cut` and `random_state`; for "pursuit"
        `index`, `n_runs`, `max_dimension`, `random_state`, `k`, `min_share`, `location` and
        `spread`; for "lines" `q`.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> wine = ip.datasets.load_wine()
    >>> wine.loc[7, "hue"] = 9
    >>> panel = ip.OutliersPanel(wine)
    >>> int(panel.ranking[0])
    7
    >>> panel.close()
    """

    hint = (
        "Rows are ranked by how far they stand out; those in bold are flagged. Click one to see why, "
        "then accept it as an outlier or reject it."
    )

    def build(self) -> tuple[Widgets, Widgets]:
        self._memo: Memo = {}
        self._is_handling = False
        self._scene = scene = OutliersScene(self.data)
        self._controls = OutliersControls(
            self, self._select_flagged, self.hide_tagged, self._export
        )
        self.scatter, review = scene.scatter, scene.review
        review.widget.on_msg(lambda _, request, __: self._on_review(request))
        scene.cut.on_msg(lambda _, request, __: setattr(self, "cut", request["cut"]))
        scene.map.on_msg(lambda _, request, __: setattr(self, "suspect", request["position"]))
        self.watches.add(review.widget, self._on_queue, "current")
        self.watches.add(self.data.tagging, self._on_tags, "version")
        self.watches.add(self, self._on_suspect, "suspect")
        self._controls.offer_exports(bool(verdicts_of(self.data)))
        return self._controls.widgets, scene.widgets

    def linear_view(self) -> None:
        """A suspect's own curve says more than the loadings of its view."""

    @property
    def model(self) -> OutlierRanking | PursuitOutliers | GuidedProjections:
        """The fitted model for the controls as they now stand. Waits for it if need be."""
        return self.settled().model

    @property
    def queue(self) -> Integers:
        """The positions of the rows that have no verdict, in the order to review them."""
        result = self.settled()
        verdicts = self._scene.review.verdicts(result)
        if isinstance(result.model, OutlierRanking):
            return result.table.positions[result.model.queue(*sides_in(verdicts))]
        return result.table.positions[result.ranking[~np.isin(result.ranking, list(verdicts))]]

    def with_verdicts(self, column: str = "verdict") -> Native:
        """A copy of the table with a column that says "outlier", "not outlier" or nothing."""
        return with_verdicts(self.data, column)

    def without_outliers(self) -> Native:
        """The table less the rows that were accepted as outliers, in the type that came in."""
        return self.data.table.take(rows_not_accepted(self.data))

    @property
    def outliers(self) -> Integers:
        """The positions of the flagged rows, most suspect first."""
        return self.ranking[: self.settled().n_outliers]

    @property
    def ranking(self) -> Integers:
        """The positions of all rows in the search, most suspect first. `model` counts only those."""
        result = self.settled()
        return result.table.positions[result.ranking]

    def hide_tagged(self) -> None:
        """Search again without the tagged rows, but for those that were only rejected."""
        self.hidden = tuple(
            sorted({row for row, tag in self.data.tagging.notes() if tag != REJECTED})
        )

    def task(
        self, table: Measurements, settings: OutliersSettings
    ) -> tuple[str, Callable[[], OutliersResult]]:
        self._controls.follow()
        activity = "Searching" if settings.method == "pursuit" else "Measuring"
        return activity, partial(compute, table, settings, self._memo)

    def show(self, result: OutliersResult) -> None:
        positions, review, suspect = result.table.positions, self._scene.review, self.suspect
        wanted = suspect if suspect is not None and suspect in positions else None
        with review.widget.hold_sync(), self._handling():
            self._scene.show(result, wanted)
            if review.in_hand is None:
                review.go_to(int(positions[result.ranking[0]]) if wanted is None else wanted)
        self.status.say(*result.remarks)
        self._explain(review.widget.current)

    def settled_parts(self, *, unopened_too: bool = False) -> dict[str, widgets.DOMWidget]:
        parts = super().settled_parts()
        self.jobs.wait(_REASONS)
        return parts

    def follow_data(self, before: Measurements) -> None:
        self._memo = {}

    def close(self) -> None:
        super().close()
        self._memo = {}

    def _select_flagged(self) -> None:
        if (result := self.result) is not None:
            self.data.selection = result.table.positions[result.ranking[: result.n_outliers]]

    def _export(self, is_cleaned: bool) -> None:
        save = partial(self.toolbar.download, "cleaned.csv" if is_cleaned else "verdicts.csv")
        self.jobs.start(
            partial(csv_of, self.data, is_cleaned), save, activity="Writing", lane="csv"
        )

    @contextmanager
    def _handling(self) -> Iterator[None]:
        """Inside, a move of the list's present row is our own doing, and asks for nothing."""
        was, self._is_handling = self._is_handling, True
        try:
            yield
        finally:
            self._is_handling = was

    def _on_review(self, request: State) -> None:
        """The list is sent before the new row's pictures, which take longer."""
        review = self._scene.review
        with self.jobs.lock, self.status.reporting():
            with review.widget.hold_sync(), self._handling():
                review.widget.handled += 1
                if request["action"] == "go":
                    review.go_to(request["position"])
                else:
                    review.handle(request)
            self._take_up(review.in_hand, is_chosen=request["action"] == "go")

    def _on_tags(self) -> None:
        self._controls.offer_exports(bool(verdicts_of(self.data)))
        with self.jobs.lock:
            with self._handling():
                self._scene.review.follow_tags()
            if not self._is_handling:
                self._take_up(self._scene.review.in_hand)

    def _take_up(self, position: int | None, is_chosen: bool = False) -> None:
        if position is None:
            return
        if (is_chosen or position != self._scene.position) and position != self.suspect:
            self.suspect = position
        else:
            self._explain(position)

    def _on_queue(self) -> None:
        with self.jobs.lock:
            current = self._scene.review.widget.current
            if not self._is_handling and current != self._scene.position:
                self.suspect = current

    def _on_suspect(self) -> None:
        with self.jobs.lock:
            if (position := self.suspect) is not None:
                self.data.selection = [position]
                if self.result is not None and position in self.result.table.positions:
                    with self._handling():
                        self._scene.review.go_to(position)
                    self._explain(position)

    def _explain(self, position: int) -> None:
        """Suspects that are new to the list get their kinds, and their place in the map, later."""
        if (result := self.result) is None:
            return
        if self._scene.explain(result, position, self.columns):
            self._draw_view(result, int(np.searchsorted(result.table.positions, position)))
        rows = self._scene.rows_to_map(result)

        def show_map(_: object = None) -> None:
            self._scene.show_map(result, rows)
            with self._handling():
                self._scene.review.draw()

        if all(map(result.why.known, rows)):
            self.jobs.cancel(_REASONS)
            show_map()
        else:
            self.jobs.start(partial(explain_all, result, rows), show_map, lane=_REASONS)

    def _draw_view(self, result: OutliersResult, row: int) -> None:
        """Projecting a large table would hold up the next key."""
        view, show = partial(result.view, row), partial(self._scene.show_view, result, row)
        if result.table.X.size > _MOST_VALUES_AT_ONCE:
            self.jobs.start(view, show, activity="Drawing", lane=_VIEW)
        else:
            self.jobs.cancel(_VIEW)
            show(view())
