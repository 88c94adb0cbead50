"""The Tour tab's menus and slider."""

import ipywidgets as widgets

from ipypursuit.data.measurements import Measurements
from ipypursuit.panels.common import layout, pursuit_controls
from ipypursuit.panels.common.binding import Menu, bind, bind_all
from ipypursuit.panels.tour.settings import KINDS, TourSettings

_MOST_COLUMNS = 200


class TourControls:
    def __init__(self, settings: TourSettings, table: Measurements) -> None:
        self._settings = settings
        self._column, self._search = Menu("Column", []), pursuit_controls.search_menu()
        self.suit(table)
        main = {
            "kind": Menu("Tour", [(f"{words} ({kind})", kind) for kind, words in KINDS.items()]),
            "column": self._column,
            "index": pursuit_controls.index_menu(lambda index: not index.needs_context),
        }
        more = {
            "max_dimension": pursuit_controls.components_menu(),
            "optimizer": self._search,
            "n_runs": pursuit_controls.runs_menu(),
            "scaling": pursuit_controls.scaling_menu(),
            "n_components": pursuit_controls.dimension_menu(),
            "random_state": pursuit_controls.seed_box(),
        }
        self.main, self.more = bind_all(settings, main), bind_all(settings, more)
        self.slicer = widgets.FloatSlider(
            description="Slice",
            min=0.02,
            max=1,
            step=0.02,
            readout_format=".0%",
            tooltip="Show only the rows nearest to the plane",
            layout={"width": "auto"},
        )
        bind(settings, "slice_share", self.slicer)

    def suit(self, table: Measurements) -> None:
        entries = [(name[:24], name) for name in table.names[:_MOST_COLUMNS]]
        self._column.offer([("longest axis", None), *entries], self._settings.column)

    def show_for(self, kind: str) -> None:
        layout.show(self._column, kind == "radial")
        layout.show(self._search, kind == "guided")
