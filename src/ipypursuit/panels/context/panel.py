"""The Context tab, put together."""

from collections.abc import Callable
from functools import partial

import traitlets

from ipypursuit.data.measurements import Measurements
from ipypursuit.data.positions import Rows
from ipypursuit.evaluation.question import Question
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.colors import color_values
from ipypursuit.panels.common.panel import Host, Widgets
from ipypursuit.panels.common.searching import SearchPanel
from ipypursuit.panels.common.verdicts import Case, Verdict, advice_on, on_dimension
from ipypursuit.panels.context.compute import ContextResult, advice_on_thinness, compute
from ipypursuit.panels.context.controls import ContextControls
from ipypursuit.panels.context.scene import SOLUTIONS, Gallery, remarks
from ipypursuit.panels.context.settings import ContextSettings, context_kind
from ipypursuit.views.scatter.widget import Scatter


class ContextPanel(ContextSettings, SearchPanel[ContextSettings, ContextResult]):
    """Pursuit of a Dataset against a context: views in which the two samples differ.

    Parameters
    ----------
    data : Dataset, or a table to make one from
    **traits
        For the samples `context`, `group`, `against`, `rows` and `set_aside`; for the search
        `index`, `scaling`, `max_dimension`, `n_components`, `optimizer`, `n_runs` and
        `random_state`; `show_data`, `show_context` and `frame_bulk`. A table as the context holds
        raw values, and is prepared like the data.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> panel = ip.ContextPanel(ip.datasets.load_wine(), context="normal", n_runs=3)
    >>> panel.model.bases_.shape
    (3, 2, 13)
    >>> panel.close()
    """

    hint = "Coloured points are your rows, and small grey ones the context. Look for where only one of them lies."

    def build(self) -> tuple[Widgets, Widgets]:
        self._earlier: list[tuple[int, ...]] = []
        self._gallery, self._controls = Gallery(self.data, self._on_tour), ContextControls(self)
        self.judged = self._gallery.judged
        self.share_framing(*self._gallery.scatters)
        for scatter in self._gallery.scatters:
            for name in ("show_data", "show_context"):
                traitlets.dlink((self, name), (scatter, name))
        self.watches.add(self, self._on_context, "context")
        self.watches.add(self.data, self._on_color, "color")
        self.watches.add(self.data.tagging, self._on_tags, "version")
        self._undo = layout.action("Bring them back", self.bring_back)
        buttons = (
            layout.action("Search", self.search, "Search again, from new starts", primary=True),
            layout.action("Set these rows aside and search again", self._on_set_aside),
            self._undo,
            self.reality.test_button,
        )
        controls = layout.folded(
            [*self._controls.main, *buttons], [*self._controls.more, self.reality.lineup_button]
        )
        return [controls], [self.reality.widget, self._gallery.widget]

    def linear_view(self) -> Scatter:
        return self._gallery.scatters[0]

    @property
    def model(self) -> ProjectionPursuit:
        """The fitted search for the controls as they now stand. Waits for it if need be."""
        return self.settled().model

    def search(self) -> None:
        """Search with the next seed or, against the rest, with the present selection."""
        selection = tuple(self.data.selection.tolist())
        if context_kind(self) == "selection" and selection and selection != self.rows:
            self.rows = selection
        else:
            self.random_state += 1

    def set_rows_aside(self, rows: Rows = None) -> None:
        """Search again without these rows, by default the selection."""
        chosen = self.data.positions_of(rows).tolist()
        self._earlier.append(self.set_aside)
        self.set_aside = tuple(sorted({*self.set_aside, *chosen}))
        if rows is None:
            self.data.selection = []

    def bring_back(self) -> None:
        """Undo the last `set_rows_aside`."""
        self.set_aside = self._earlier.pop() if self._earlier else ()

    def open_in_tour(self, solution: int = 0) -> None:
        """Show one of the gallery's solutions in the explorer's Tour tab."""
        if self.host is None:
            raise ValueError(
                "This panel stands alone. Pass one of model.bases_ to TourPanel.through."
            )
        model = self.model
        basis = model.bases_[model.distinct_runs_[solution]]
        self.host.open_tab("tour").through([basis], scaling=model.space_.scaling)

    def move_into(self, host: Host) -> None:
        super().move_into(host)
        self._gallery.offer_tours(True)

    def task(
        self, table: Measurements, settings: ContextSettings
    ) -> tuple[str, Callable[[], ContextResult]]:
        colors = color_values(self.data)
        self._controls.follow(table, colors)
        layout.show(self._undo, bool(settings.set_aside))
        return "Searching", partial(compute, table, settings, colors)

    def show(self, result: ContextResult) -> None:
        self._gallery.show(result)
        self.status.say(*remarks(result), on_dimension(result.model, self))
        self.advise(advice_on_thinness(result, self))
        if not result.model.stopped_:
            self.check(result)

    def question(self) -> Question:
        """The search for the controls as they now stand. Waits for it if need be."""
        return self.settled().question

    def cases(self, result: ContextResult) -> dict[int, Case]:
        return {
            number: Case.of(result.question, result.positions, result.model, run)
            for number, run in enumerate(result.model.distinct_runs_[:SOLUTIONS])
        }

    def show_verdicts(self, result: ContextResult, verdicts: dict[int, Verdict]) -> None:
        for number, verdict in verdicts.items():
            self.judged[number].show(verdict)
        self.advise(advice_on_thinness(result, self) or advice_on(verdicts[0], self))

    def _on_context(self) -> None:
        if context_kind(self) == "selection":
            self.rows = tuple(self.data.selection.tolist())

    def _on_color(self) -> None:
        if context_kind(self) == "group":
            self.refresh()

    def _on_tags(self) -> None:
        if self.data.is_colored_by_tags:
            self._on_color()

    def _on_tour(self, solution: int) -> None:
        with self.status.reporting():
            self.open_in_tour(solution)

    def _on_set_aside(self) -> None:
        with self.status.reporting():
            self.set_rows_aside()
