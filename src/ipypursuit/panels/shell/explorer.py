"""All the tabs on one Dataset."""

import threading
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import traitlets

from ipypursuit.data.dataset import Dataset, as_dataset
from ipypursuit.data.prepare.editing import rest_of
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.status import explain
from ipypursuit.panels.shell.data_form import DataForm
from ipypursuit.panels.shell.start_page import start_page
from ipypursuit.panels.shell.tabs import FINDINGS_TAB, FIRST_TAB, TABS, AnyPanel, HasTabs
from ipypursuit.runtime.traits import Change
from ipypursuit.views import text
from ipypursuit.views.lifetimes import note_made
from ipypursuit.views.sharing import Shareable


class Explorer(HasTabs, Shareable, widgets.VBox):
    """The tabs, each built when it is first opened or asked for. `explore` makes one.

    Parameters
    ----------
    data : Dataset, optional
        Without one it offers an upload and the examples.
    tab : str
        The tab in view.
    suits : bool
        Whether each tab opens with settings that suit the table, as under `discover`.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> app = ip.Explorer(ip.Dataset(ip.datasets.load_wine()), tab="scales")
    >>> app.scales.model.n_features_in_
    13
    >>> app.close()
    """

    tab = traitlets.Unicode(FIRST_TAB, help="The tab in view.")

    def __init__(
        self, data: Dataset | None = None, *, tab: str = FIRST_TAB, suits: bool = False
    ) -> None:
        self.suits = suits
        self._data: Dataset | None = None
        self._form: DataForm | None = None
        self._listed = ({tab: TABS[tab]} if tab == FINDINGS_TAB else {}) | TABS
        self._lock = threading.RLock()
        self._panels: dict[str, AnyPanel] = {}
        super().__init__(tab=tab)
        names, titles = list(self._listed), [listed.title for listed in self._listed.values()]
        self._pages = {name: widgets.Box() for name in names}
        self._tabs = widgets.Tab(list(self._pages.values()), titles=titles)
        self._top, self._problem = layout.column(), text.Text()
        self.children = [self._top, self._problem, self._tabs]
        self.add_class("ipp-explorer")
        note_made(self)
        traitlets.link(
            (self, "tab"), (self._tabs, "selected_index"), (names.index, names.__getitem__)
        )
        self.observe(lambda _: self._data and self._attempt(lambda: self.panel(self.tab)), "tab")
        self._show(data)

    @traitlets.validate("tab")
    def _read_tab(self, proposal: Change) -> str:
        if proposal.value not in self._listed:
            raise traitlets.TraitError(self._no_such_tab(proposal.value))
        return proposal.value

    def _no_such_tab(self, name: str) -> str:
        return f"This explorer has no tab {name!r}. Choose among {', '.join(self._listed)}."

    @property
    def data(self) -> Dataset:
        """The Dataset of all the tabs. Opening or transposing a table makes a new one."""
        if self._data is None:
            raise ValueError(
                "No table is open yet. Upload one in the explorer, or choose an example."
            )
        return self._data

    def panel(self, name: str) -> AnyPanel:
        """The panel of a tab, which is also the explorer's attribute of that name."""
        if name not in self._listed:
            raise ValueError(self._no_such_tab(name))
        with self._lock:
            if name not in self._panels:
                kind, table = self._listed[name].kind(), self.data.measurements
                settings = kind.suited_to(table) if self.suits and len(table.X) else {}
                panel = self._panels[name] = kind(self.data, **settings)
                panel.move_into(self)
                self._pages[name].children = [panel]
            return self._panels[name]

    def open_tab(self, name: str) -> AnyPanel:
        """Bring a tab into view, and give its panel."""
        self.tab = name
        return self.panel(name)

    def pin(self, view: object = None, *, note: str = "", **options: Any) -> None:
        """Keep a view in the Overview: by default that of the tab in view. See `OverviewPanel.pin`."""
        self.panel(FINDINGS_TAB).pin(
            self.panel(self.tab) if view is None else view, note=note, **options
        )

    @property
    def front(self) -> str:
        return self.tab

    def settled_parts(self, *, unopened_too: bool = False) -> dict[str, widgets.DOMWidget]:
        names = [name for name in self._listed if unopened_too or name in self._panels]
        return {name: self.panel(name).settled_parts()[""] for name in names}

    def close(self) -> None:
        """Free every tab's widgets, threads and results."""
        if getattr(self, "comm", None) is not None:
            self.stand_in.cancel()
            if self._form is not None:
                self._form.close()
            layout.close_all([*self.children, self.layout])
        super().close()

    def _show(self, data: Dataset | None) -> None:
        with self._lock:
            old, old_form = [*self._top.children, *self._panels.values()], self._form
            for page in self._pages.values():
                page.children = []
            self._data, self._panels = data, {}
            self._form = None if data is None else DataForm(data, self._transpose)
            self._top.children = [
                self._form.widget
                if self._form
                else start_page(self._open, self.tab in (FIRST_TAB, FINDINGS_TAB))
            ]
            if old_form is not None:
                old_form.close()
            layout.close_all(old)
            layout.show(self._problem, False)
            layout.show(self._tabs, data is not None)
            if data is not None:
                self.panel(self.tab)

    def _open(self, source: object, discovers: bool, color: object = None) -> None:
        def open_it() -> None:
            data = as_dataset(source, color=color, prepare="auto" if discovers else None)
            self.tab, self.suits = FINDINGS_TAB if discovers else self.tab, discovers
            self._show(data)

        self._attempt(open_it)

    def _transpose(self, transpose: bool) -> None:
        data = self.data
        if len(data.tagged()) and data.tags_file is None:
            raise ValueError(
                "Transposing makes other rows, and the tags are not saved. Save or remove them first."
            )
        by_name: dict[str, object] = dict.fromkeys(["columns", "row_labels", "color"])
        by_name["prepare"] = rest_of(data.prepare)
        self._show(as_dataset(data.source, **(data.options | by_name | {"transpose": transpose})))

    def _attempt(self, action: Callable[[], object]) -> None:
        """A click has no cell to raise in, so an error is shown above the tabs."""
        try:
            action()
        except Exception as error:
            self._problem.show(text.problem(explain(error)))
            layout.show(self._problem, True)

    def __repr__(self) -> str:
        return f"Explorer of a {self._data!r}" if self._data else "Explorer with no table yet"


def explore(source: object = None, *, tab: str = FIRST_TAB, **options: Any) -> Explorer:
    """Open the explorer on a table.

    Parameters
    ----------
    source : Dataset, table or path, optional
        With none it offers an upload and the examples.
    tab : str
        The tab to open on.
    **options
        Those of `Dataset`, such as `color`, `columns` and `prepare`.

    Returns
    -------
    Explorer

    Examples
    --------
    >>> import ipypursuit as ip
    >>> app = ip.explore(ip.datasets.load_coffee(), color="origin", prepare="snv")
    >>> app.guided.model.q
    10
    >>> app.close()
    """
    return Explorer(_dataset_of(source, options), tab=tab)


def _dataset_of(source: object, options: dict[str, Any]) -> Dataset | None:
    if source is None and options:
        raise TypeError(f"{', '.join(options)} needs a table. Pass one first.")
    return None if source is None else as_dataset(source, **options)


def discover(source: object = None, **options: Any) -> Explorer:
    """Prepare a table to suit it, and open the explorer on what is found there.

    The other tabs open with settings that suit the table.

    Parameters
    ----------
    source : Dataset, table or path, optional
        With none it offers an upload and the examples. A Dataset keeps its own preparation.
    **options
        Those of `Dataset`, where `prepare` is "auto" unless it is given, and `tab`.

    Returns
    -------
    Explorer

    Examples
    --------
    >>> import ipypursuit as ip
    >>> app = ip.discover(ip.datasets.load_coffee())
    >>> app.overview.view.summary.split(",")[0]
    '3 groups of 20'
    >>> app.close()
    """
    if source is not None and not isinstance(source, Dataset):
        options.setdefault("prepare", "auto")
    tab = options.pop("tab", FINDINGS_TAB)
    return Explorer(_dataset_of(source, options), tab=tab, suits=True)
