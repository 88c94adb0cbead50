"""The Outliers tab, put together."""

from collections.abc import Callable
from functools import partial

from ipypursuit.data.measurements import Measurements
from ipypursuit.models.guided.estimator import GuidedProjections
from ipypursuit.models.outliers.estimator import PursuitOutliers
from ipypursuit.panels.common.panel import Panel, Widgets
from ipypursuit.panels.outliers.compute import Memo, OutliersResult, compute
from ipypursuit.panels.outliers.controls import OutliersControls
from ipypursuit.panels.outliers.review import REJECTED
from ipypursuit.panels.outliers.scene import OutliersScene
from ipypursuit.panels.outliers.settings import OutliersSettings
from ipypursuit.runtime.arrays import Integers
from ipypursuit.views.base import State


class OutliersPanel(OutliersSettings, Panel[OutliersSettings, OutliersResult]):
    """`PursuitOutliers` on a Dataset, with a queue for reviewing and tagging its suspects.

    Parameters
    ----------
    data : Dataset, or a table to make one from
    **traits
        `method`, `hidden` and `suspect`; for "pursuit" `index`, `n_runs`, `max_dimension`,
        `random_state`, `k`, `min_share`, `location` and `spread`; for "lines" `q`.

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
        "Rows are ranked by how far they stand out in any view; those in bold are flagged by enough "
        "runs. Click one to see why, then accept or reject it."
    )

    def build(self) -> tuple[Widgets, Widgets]:
        self._memo: Memo = {}
        self._scene = OutliersScene(self.data)
        self._controls = OutliersControls(self, self._select_flagged, self.hide_tagged)
        self.scatter, review = self._scene.scatter, self._scene.review
        review.widget.on_msg(lambda _, request, __: self._on_review(request))
        self.watches.add(review.widget, self._on_queue, "current")
        self.watches.add(self.data.tagging, review.show_tags, "version")
        self.watches.add(self, self._on_suspect, "suspect")
        return self._controls.widgets, [self._scene.widget]

    @property
    def model(self) -> PursuitOutliers | GuidedProjections:
        """The fitted model for the controls as they now stand. Waits for it if need be."""
        return self.settled().model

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
        activity = "Measuring" if settings.method == "lines" else "Searching"
        return activity, partial(compute, table, settings, self._memo)

    def show(self, result: OutliersResult) -> None:
        self._scene.show(result)
        self.status.say(*result.remarks)
        positions, suspect = result.table.positions, self.suspect
        is_searched = suspect is not None and suspect in positions
        self._scene.explain(
            result, int(suspect or 0) if is_searched else int(positions[result.ranking[0]])
        )

    def follow_data(self, before: Measurements) -> None:
        self._memo = {}

    def close(self) -> None:
        super().close()
        self._memo = {}

    def _select_flagged(self) -> None:
        if (result := self.result) is not None:
            self.data.selection = result.table.positions[result.ranking[: result.n_outliers]]

    def _on_review(self, request: State) -> None:
        with self.status.reporting():
            self._scene.review.handle(request)

    def _on_queue(self) -> None:
        with self.jobs.lock:
            if (current := self._scene.review.widget.current) != self._scene.position:
                self.suspect = current

    def _on_suspect(self) -> None:
        with self.jobs.lock:
            if (position := self.suspect) is not None:
                self.data.selection = [position]
                if self.result is not None and position in self.result.table.positions:
                    self._scene.explain(self.result, position)
