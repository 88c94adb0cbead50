"""What every tab does: compute in the background, report, share a toolbar, and close."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar, Generic, NoReturn, Protocol, TypeVar, cast

import ipywidgets as widgets
import traitlets

from ipypursuit.data.dataset import as_dataset
from ipypursuit.data.extremes import ExtremeValues
from ipypursuit.data.measurements import Measurements
from ipypursuit.panels.common.advice import Advice, advice_on_failure, advice_on_fills
from ipypursuit.panels.common.cell_jobs import CellJobs
from ipypursuit.panels.common.code import panel_code
from ipypursuit.panels.common.layout import close_all
from ipypursuit.panels.common.settings import FIT, VIEW, Settings
from ipypursuit.panels.common.status import StatusLine
from ipypursuit.panels.shell.toolbar import ToolbarActions
from ipypursuit.runtime.jobs import JobRunner
from ipypursuit.runtime.traits import reject_unknown
from ipypursuit.views.base import State
from ipypursuit.views.columns.widget import Columns
from ipypursuit.views.display import Display
from ipypursuit.views.lifetimes import note_made
from ipypursuit.views.rows import RowTable
from ipypursuit.views.scatter.widget import Scatter
from ipypursuit.views.sharing import Shareable
from ipypursuit.views.stand_in import StandIn
from ipypursuit.views.watches import WeakWatches

Chosen = TypeVar("Chosen", bound=Settings)
Result = TypeVar("Result")
Widgets = Sequence[widgets.DOMWidget]


class Host(Protocol):
    """The explorer, as its tabs see it."""

    @property
    def stand_in(self) -> StandIn: ...

    def open_tab(self, name: str) -> widgets.DOMWidget: ...

    def pin(self, view: object, *, note: str = "") -> None: ...


class Panel(Settings, Shareable, widgets.VBox, Generic[Chosen, Result]):
    """The base of the tabs. A tab inherits from its own `Settings` first, and then from this.

    It gives `build`, `compute` and `show`. The base runs `compute` in the background whenever a
    setting or the Dataset changes. See docs/extending.md.

    Parameters
    ----------
    data : Dataset, or a table to make one from
    **traits
        The tab's settings.

    Attributes
    ----------
    result : object
        What is on the screen, as `compute` gave it, or None.
    jobs : JobRunner
        For further work in the background.
    columns : Columns
        The view of the user's own columns under the tab's plots.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> issubclass(ip.TourPanel, ip.extend.Panel)
    True
    """

    hint: ClassVar[str] = ""

    def __init__(self, data: object, **traits: object) -> None:
        reject_unknown(type(self), traits)
        self.data, self.watches = as_dataset(data), WeakWatches()
        self.result: Result | None = None
        self.host: Host | None = None
        super().__init__(**(self.defaults_for(self.data.measurements) | traits))
        self.add_class("ipp-panel")
        note_made(self)
        self.status = StatusLine(self.hint, self._renew_stand_in)
        self.jobs: JobRunner = CellJobs(self.status)
        self._advice: Advice | None = None
        self.status.widget.on_msg(lambda _, request, __: self._on_status(request))
        self.toolbar = ToolbarActions(self.data, self.code)
        top, body = self.build()
        self.columns = Columns(self.data, view=self.linear_view(), show_legend=False)
        self.columns.only_follows, self.row_table = True, RowTable(self.data)
        below = [self.toolbar.widget, self.columns, self.row_table]
        self.children = [*top, self.status.widget, *body, *below]
        self._table = self.data.measurements
        self.watches.add(self.data, self._on_measurements, "measurements")
        self.watches.add(self.data, self._renew_stand_in, "selection", "color")
        self.watches.add(self, self.settings_changed, *self.settings(FIT))
        self.watches.add(self, self._renew_stand_in, *self.settings(VIEW))
        self.refresh()

    def build(self) -> tuple[Widgets, Widgets]:
        """Make the widgets above the status line, and those below it."""
        raise NotImplementedError

    def linear_view(self) -> Scatter | None:
        """The plot whose loadings `columns` draws under a spectrum. By default, `scatter`."""
        scatter = getattr(self, "scatter", None)
        return scatter if isinstance(scatter, Scatter) and scatter.data is self.data else None

    def compute(self, table: Measurements, settings: Chosen) -> Result:
        """Work out the result. It runs on another thread, and must touch no widget."""
        raise NotImplementedError

    def show(self, result: Result) -> None:
        """Put a result on the screen."""
        raise NotImplementedError

    def task(self, table: Measurements, settings: Chosen) -> tuple[str, Callable[[], Result]]:
        """The name of the work, and the work. Override it to pass on a cache or the colour."""
        return "Working", partial(self.compute, table, settings)

    def settings_changed(self) -> None:
        """Called when a setting that the computation reads has changed."""
        self.refresh()

    def follow_data(self, before: Measurements) -> None:
        """Called when the Dataset has changed in place, before computing again. Drop caches here."""

    def refresh(self) -> None:
        """Compute again, in place of any result that is still on its way."""
        with self.jobs.lock:
            self.advise(None)
            table = self.data.measurements
            activity, work = self.task(table, self.snapshot()) if len(table.X) else ("", _no_rows)
            self.jobs.start(partial(self._attempt, work, table), self.present, activity=activity)

    def _attempt(self, work: Callable[[], Result], table: Measurements) -> Result:
        try:
            return work()
        except ExtremeValues:
            self.jobs.show_early(partial(self._offer, advice_on_failure(table)))
            raise

    def present(self, result: Result) -> None:
        """Keep a result, and show it."""
        self.result = result
        if self.status.widget.is_problem:
            self.status.say()
        self.show(result)

    def advise(self, advice: Advice | None) -> None:
        """Say that the picture is poor, beside a button that mends it. None takes that back."""
        self._offer(advice_on_fills(self.data.measurements) or advice)

    def _offer(self, advice: Advice | None) -> None:
        self._advice = advice
        has_button = advice is not None and (advice.tab is None or self.host is not None)
        with self.status.widget.hold_sync():
            self.status.widget.advice = advice.sentence if advice else ""
            self.status.widget.remedy = advice.remedy if advice and has_button else ""

    def _on_status(self, request: State) -> None:
        if request.get("action") != "remedy":
            self.stop()
        elif (advice := self._advice) is not None:
            with self.status.reporting():
                self._take(advice)

    def _take(self, advice: Advice) -> None:
        if advice.prepare is not None:
            self.data.prepare = advice.prepare
        with self.jobs.lock, self.hold_trait_notifications():
            for name, value in advice.changes.items():
                setattr(self, name, value)
        if advice.tab is not None and self.host is not None:
            self.host.open_tab(advice.tab)

    def share_framing(self, *displays: Display) -> None:
        """For a tab with the setting `frame_bulk`."""
        for display in displays:
            traitlets.link((self, "frame_bulk"), (display, "frame_bulk"))

    def snapshot(self) -> Chosen:
        """The settings as they now stand, with no widget, and safe from later changes."""
        kinds = (kind for kind in type(self).mro() if not issubclass(kind, widgets.Widget))
        copy = next(kind for kind in kinds if issubclass(kind, Settings))()
        for name, value in self.settings().items():
            setattr(copy, name, value)
        return cast(Chosen, copy)

    def settled(self) -> Result:
        """The result for the controls as they now stand. Waits for it, and raises its error."""
        if (job := self.jobs.wait()) is not None and job.was_stopped:
            self.refresh()
        self.jobs.finish()
        if self.result is None:
            raise ValueError("The panel was closed before it had a result. Open it again.")
        return self.result

    @property
    def model(self) -> object:
        """The fitted model for the controls as they now stand. Waits for it if need be."""
        return self.settled()

    def code(self) -> str:
        """Python that rebuilds this view."""
        return panel_code(self, self.data)

    def stop(self) -> None:
        """Stop the work in progress, as the Stop button does."""
        self.jobs.stop()

    def move_into(self, host: Host) -> None:
        """Become a tab of an explorer."""
        with self.jobs.lock:
            self.host = host
            self._offer(self._advice)
        self.toolbar.join_explorer(lambda note: host.pin(self, note=note))

    def settled_parts(self, *, unopened_too: bool = False) -> dict[str, widgets.DOMWidget]:
        self.jobs.settle()
        return {"": self}

    def close(self) -> None:
        """Free the panel's widgets, threads and results."""
        if getattr(self, "comm", None) is not None:
            self.jobs.close()
            self.watches.clear()
            self.stand_in.cancel()
            close_all([*self.children, self.layout])
        super().close()

    def _on_measurements(self) -> None:
        with self.jobs.lock:
            before, self._table = self._table, self.data.measurements
            self.follow_data(before)
            self.refresh()

    def _renew_stand_in(self) -> None:
        (self.host or self).stand_in.renew()

    def __repr__(self) -> str:
        return f"{type(self).__name__} of a {self.data!r}"


def _no_rows() -> NoReturn:
    raise ValueError(
        "None of this subset's rows is in use. Choose columns in which they have values."
    )
