"""The Tour tab's menus and sliders. Those of one kind of tour show only with it."""

import ipywidgets as widgets
import numpy as np
import pandas as pd

from ipypursuit.data.dataset import Dataset
from ipypursuit.data.wording import counted
from ipypursuit.panels.common import layout, pursuit_controls
from ipypursuit.panels.common.binding import Entry, Menu, bind, bind_all
from ipypursuit.panels.tour.pickers import MOST_COLUMNS, CentrePicker, SetPicker
from ipypursuit.panels.tour.settings import FREEZABLE, KINDS, OWN_INDEX, TourSettings
from ipypursuit.runtime.traits import is_same
from ipypursuit.views.disclosure import QUOTING
from ipypursuit.views.versions import with_tooltip

_DEPENDENCE = ("dcor", "splines", "loess", "mic")
_SELECTION = object()


class TourControls:
    def __init__(self, settings: TourSettings, data: Dataset) -> None:
        self._settings, self._data = settings, data
        self._column, self._search = Menu("Column", []), pursuit_controls.search_menu()
        self._index = pursuit_controls.index_menu(lambda index: not index.needs_context)
        self._reference = Menu("Reference", [], "The rows that count as normal")
        self._reference.add_class(QUOTING)
        self._reference.on_choice(self._choose_reference)
        settings.observe(lambda _: self.offer_references(), "reference")
        self._sets, self._centre = SetPicker(settings, data), CentrePicker(settings, data)
        self.suit()
        main = {
            "kind": Menu("Tour", [(f"{words} ({kind})", kind) for kind, words in KINDS.items()]),
            "column": self._column,
            "index": self._index,
        }
        more = {
            "max_dimension": pursuit_controls.components_menu(),
            "optimizer": self._search,
            "n_runs": pursuit_controls.runs_menu(),
            "max_rows": pursuit_controls.rows_menu(),
            "scaling": pursuit_controls.scaling_menu(),
            "n_components": pursuit_controls.dimension_menu(),
            "random_state": pursuit_controls.seed_box(),
            "trails": Menu("Trails", [("none", 0), ("short", 4), ("long", 12)]),
            "contours": layout.switch("Contours", "Outline half, and nine tenths, of each group"),
            "sage": layout.switch("Sage", "Undo the crowding of many dimensions at the centre"),
        }
        self.main, self.more = bind_all(settings, main), bind_all(settings, more)
        guides: list[Entry] = [
            ("nothing: at random", None),
            *((name, name) for name in _DEPENDENCE),
        ]
        own = {
            "dependence_index": Menu("Guided by", guides, "An index of dependence"),
            "find": Menu("Look for", [("Hollows", "hollows"), ("Dense grains", "grains")]),
            "level": Menu("It holds", [(f"{one:.1%}", one) for one in (0.9, 0.95, 0.99, 0.999)]),
        }
        self._guide, self._find, self._level = bind_all(settings, own)
        self._unpin = layout.controls(
            layout.action("Unpin all", lambda: setattr(settings, "frozen", None))
        )
        self.of_kind = layout.controls(
            self._sets.widget, self._guide, self._find, self._reference, self._level
        )
        self._slicer = widgets.FloatSlider(
            description="Slice",
            min=0.02,
            max=1,
            step=0.02,
            readout_format=".0%",
            layout={"width": "auto"},
        )
        with_tooltip(self._slicer, "Show only the rows nearest to the plane")
        bind(settings, "slice_share", self._slicer)
        self.beside = [self._unpin, self._slicer, self._centre.widget]

    def suit(self) -> None:
        """To the Dataset's present columns and tags."""
        entries = [(name[:24], name) for name in self._data.measurements.names[:MOST_COLUMNS]]
        self._column.offer([("longest axis", None), *entries], self._settings.column)
        self.offer_references()
        self._sets.suit()
        self._centre.suit()

    def show_for(self, settings: TourSettings) -> None:
        kind, has_reference = (
            settings.kind,
            settings.reference is not None and settings.kind != "layouts",
        )
        of_kind = {
            self._sets.widget: kind == "dependence",
            self._guide: kind == "dependence",
            self._find: kind == "section",
            self._reference: kind == "anomaly" or has_reference,
            self._level: kind == "anomaly" or has_reference,
        }
        others = {
            self.of_kind: any(of_kind.values()),
            self._unpin: kind in FREEZABLE and bool(settings.frozen),
            self._column: kind == "radial",
            self._index: kind not in OWN_INDEX,
            self._search: kind == "guided" and not settings.frozen,
            self._slicer: kind != "layouts",
            self._centre.widget: kind == "section"
            or (settings.slice_share < 1 and kind != "layouts"),
        }
        for control, is_shown in (of_kind | others).items():
            layout.show(control, is_shown)
        # A section tour searches again for each thickness.
        self._slicer.continuous_update = kind != "section"

    def offer_references(self) -> None:
        chosen = self._settings.reference
        entries: list[Entry] = [("not chosen", None)]
        entries += [(f"tag {name[:24]}", name) for name, _ in self._data.tagging.book.counts()]
        if not any(is_same(chosen, held) for _, held in entries):
            entries.append((_name_of(chosen), chosen))
        self._reference.offer([*entries, ("the selection", _SELECTION)], chosen)

    def _choose_reference(self, choice: object) -> None:
        self._settings.reference = self._data.selection if choice is _SELECTION else choice


def _name_of(reference: object) -> str:
    if isinstance(reference, list | tuple | range | np.ndarray | pd.Series | pd.DataFrame):
        return counted(len(reference), "row")
    return reference if isinstance(reference, str) else "the given rows"
