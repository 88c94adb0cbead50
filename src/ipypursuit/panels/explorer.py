"""All the tabs on one Dataset."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import traitlets

from ipypursuit.data.dataset import Dataset, as_dataset
from ipypursuit.loading import load
from ipypursuit.panels import layout
from ipypursuit.panels.data_form import DataForm
from ipypursuit.panels.panel import explain
from ipypursuit.panels.start_page import start_page
from ipypursuit.views import text
from ipypursuit.views.sharing import Shareable

if TYPE_CHECKING:
    from ipypursuit.panels.context import ContextPanel
    from ipypursuit.panels.directions import DirectionsPanel
    from ipypursuit.panels.guided import GuidedPanel
    from ipypursuit.panels.outliers import OutliersPanel
    from ipypursuit.panels.scales import ScalesPanel
    from ipypursuit.panels.tour import TourPanel

# A tab called "x" is the class XPanel in panels/x.py.
TABS = ("guided", "scales", "tour", "directions", "outliers", "context")


class Explorer(Shareable, widgets.VBox):
    """The tabs, each built when it is first opened or asked for. `explore` makes one."""

    tab = traitlets.Enum(TABS, TABS[0], help="The tab in view.")

    def __init__(self, data: Dataset | None = None, *, tab: str = TABS[0]) -> None:
        self._data: Dataset | None = None
        self._panels: dict[str, Any] = {}
        self._lock = threading.RLock()
        super().__init__(tab=tab)
        pages = [widgets.Box() for _ in TABS]
        self._tabs = widgets.Tab(pages, titles=[name.capitalize() for name in TABS])
        self._top, self._problem = layout.column(), text.Text()
        self.children = [self._top, self._problem, self._tabs]
        self.add_class("ipp-explorer")
        traitlets.link(
            (self, "tab"), (self._tabs, "selected_index"), (TABS.index, TABS.__getitem__)
        )
        self.observe(lambda _: self._data and self._attempt(lambda: self._panel(self.tab)), "tab")
        self._show(data)

    @property
    def data(self) -> Dataset:
        """The Dataset of all the tabs. Choosing other columns, or opening a table, makes a new one."""
        if self._data is None:
            raise ValueError(
                "No table is open yet. Upload one in the explorer, or choose an example."
            )
        return self._data

    def _show(self, data: Dataset | None) -> None:
        with self._lock:
            old = [*self._top.children, *self._panels.values()]
            for page in self._tabs.children:
                page.children = []
            self._data, self._panels = data, {}
            self._top.children = [
                start_page(self._open) if data is None else DataForm(data, self._reopen).widget
            ]
            layout.close_all(old)
            layout.show(self._problem, False)
            layout.show(self._tabs, data is not None)
            if data is not None:
                self._panel(self.tab)

    def _open(self, source: Any, **options: Any) -> None:
        self._attempt(lambda: self._show(as_dataset(source, **options)))

    def _reopen(self, **changes: Any) -> None:
        self._attempt(lambda: self._show(self.data._remade(changes)))

    def _attempt(self, action: Callable[[], Any]) -> None:
        """A click has no cell to raise in, so an error is shown above the tabs."""
        try:
            action()
        except Exception as error:
            self._problem.show(text.problem(explain(error)))
            layout.show(self._problem, True)

    def _parts(self) -> dict[str, Any]:
        return {name: self._panels[name]._parts()[""] for name in TABS if name in self._panels}

    def _all_parts(self) -> dict[str, Any]:
        return {name: self._panel(name)._parts()[""] for name in TABS}

    def _panel(self, name: str) -> Any:
        with self._lock:
            if name not in self._panels:
                module = load(f"panels.{name}")
                self._panels[name] = getattr(module, f"{name.capitalize()}Panel")(self.data)
                self._panels[name]._owner = self
                if name == "context":
                    self._panels[name]._connect(self._open_tour)
                self._tabs.children[TABS.index(name)].children = [self._panels[name]]
            return self._panels[name]

    def _open_tour(self) -> "TourPanel":
        self.tab = "tour"
        return self.tour

    @property
    def guided(self) -> "GuidedPanel":
        return self._panel("guided")

    @property
    def scales(self) -> "ScalesPanel":
        return self._panel("scales")

    @property
    def tour(self) -> "TourPanel":
        return self._panel("tour")

    @property
    def directions(self) -> "DirectionsPanel":
        return self._panel("directions")

    @property
    def outliers(self) -> "OutliersPanel":
        return self._panel("outliers")

    @property
    def context(self) -> "ContextPanel":
        return self._panel("context")

    def close(self) -> None:
        """Free every tab's widgets, threads and results."""
        if getattr(self, "comm", None) is not None:
            self._drop_stand_in_timer()
            layout.close_all([*self.children, self.layout])
        super().close()

    def __repr__(self) -> str:
        return f"Explorer of a {self._data!r}" if self._data else "Explorer with no table yet"


def explore(source: Any = None, *, tab: str = TABS[0], **options: Any) -> Explorer:
    """Open the explorer on a Dataset, or on a table or file with the options that `Dataset` takes.

    With no source it offers an upload and the examples.
    """
    if source is None and options:
        raise TypeError(f"{', '.join(options)} needs a table. Pass one first.")
    return Explorer(None if source is None else as_dataset(source, **options), tab=tab)
