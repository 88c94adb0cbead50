"""All the tabs on one Dataset."""

import threading
from importlib import import_module
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import traitlets

from ipypursuit.data.dataset import Dataset, as_dataset
from ipypursuit.panels.layout import close_all
from ipypursuit.views.stand_in import StandsIn

if TYPE_CHECKING:
    from ipypursuit.panels.context import ContextPanel
    from ipypursuit.panels.directions import DirectionsPanel
    from ipypursuit.panels.guided import GuidedPanel
    from ipypursuit.panels.outliers import OutliersPanel
    from ipypursuit.panels.scales import ScalesPanel
    from ipypursuit.panels.tour import TourPanel

# A tab called "x" is the class XPanel in panels/x.py.
TABS = ("guided", "scales", "tour", "directions", "outliers", "context")


class Explorer(StandsIn, widgets.VBox):
    """The tabs, each built when it is first opened or asked for. `explore` makes one."""

    tab = traitlets.Enum(TABS, TABS[0], help="The tab in view.")

    def __init__(self, data: Dataset, *, tab: str = TABS[0]) -> None:
        self.data = data
        self._panels: dict[str, Any] = {}
        self._lock = threading.RLock()
        super().__init__(tab=tab)
        pages = [widgets.Box() for _ in TABS]
        self._tabs = widgets.Tab(pages, titles=[name.capitalize() for name in TABS])
        self.children = [self._tabs]
        self.add_class("ipp-explorer")
        traitlets.link(
            (self, "tab"), (self._tabs, "selected_index"), (TABS.index, TABS.__getitem__)
        )
        self.observe(lambda _: self._panel(self.tab), "tab")
        self._panel(self.tab)

    def _panel(self, name: str) -> Any:
        with self._lock:
            if name not in self._panels:
                module = import_module(f"ipypursuit.panels.{name}")
                self._panels[name] = getattr(module, f"{name.capitalize()}Panel")(self.data)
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
            close_all([*self.children, self.layout])
        super().close()

    def __repr__(self) -> str:
        return f"Explorer of a {self.data!r}"


def explore(source: Any, *, tab: str = TABS[0], **options: Any) -> Explorer:
    """Open the explorer on a Dataset, or on a table with the options that `Dataset` takes."""
    return Explorer(as_dataset(source, **options), tab=tab)
