"""The Context tab: views in which the data departs from what was expected."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import traitlets

from ipypursuit.data.wording import counted, listed
from ipypursuit.models.contexts import match_columns
from ipypursuit.models.pursuit import ProjectionPursuit
from ipypursuit.panels import layout, pursuit_controls
from ipypursuit.panels.gallery import Gallery
from ipypursuit.panels.panel import Panel
from ipypursuit.panels.reality import RealityCheck
from ipypursuit.runtime.arrays import Floats, Integers

_CONTEXTS = [
    ("shuffled columns", "permuted"),
    ("a normal sample", "normal"),
    ("a uniform sample", "uniform"),
    ("another group", "group"),
    ("all but the selection", "selection"),
]
_SEARCH = ("index", "n_components", "optimizer", "n_runs", "random_state")
_SAMPLES = ("context", "group", "against", "rows", "set_aside")


class ContextPanel(Panel):
    """Pursuit of a Dataset against a context. Its controls are the traits below."""

    context = traitlets.Any(
        "permuted", help="A table, 'permuted', 'normal', 'uniform', 'group' or 'selection'."
    )
    group = traitlets.Any(None, help="For 'group': the level of the colour that is the data.")
    against = traitlets.Any(
        None, help="For 'group': the level that is the context. None for the rest."
    )
    rows = traitlets.Tuple(help="For 'selection': the positions that were selected.")
    set_aside = traitlets.Tuple(help="Positions of rows that the search leaves out.")
    index = traitlets.Any("spatial")
    n_components = traitlets.Any("auto")
    optimizer = traitlets.Any("auto")
    n_runs = traitlets.CInt(20)
    random_state = traitlets.CInt(0)
    show_data = traitlets.Bool(True)
    show_context = traitlets.Bool(True)

    _hint = "Coloured points are your rows, and small grey ones the context. Look for where only one of them lies."
    _settings = (*_SAMPLES, *_SEARCH, "show_data", "show_context")

    def __init__(self, data: Any, **traits: Any) -> None:
        self._earlier: list[tuple[int, ...]] = []
        self._open_tour: Any = None
        self._is_filling_menus = False
        super().__init__(data, **traits)

    def _build(self) -> tuple[Sequence[Any], Sequence[Any]]:
        self._gallery = Gallery(self.data, self.open_in_tour)
        self._reality = RealityCheck(self, self._question)
        self._level_menus = {
            "group": layout.menu("Data", []),
            "against": layout.menu("Against", []),
        }
        bound = {
            "context": layout.menu("Context", _CONTEXTS),
            "index": pursuit_controls.index_menu(lambda index: index.needs_context),
            "n_components": pursuit_controls.dimension_menu(),
            "show_data": layout.switch("Data"),
            "show_context": layout.switch("Context rows"),
        }
        for name, control in bound.items():
            layout.bind(self, name, control)
        for name, menu in self._level_menus.items():
            menu.observe(lambda change, name=name: self._on_level(name, change.new), "value")
        for scatter in self._gallery.scatters:
            for name in ("show_data", "show_context"):
                traitlets.dlink((self, name), (scatter, name))
        self._connect(None)
        self.observe(self._on_change, [*_SAMPLES, *_SEARCH])
        self._watch_data(
            lambda _: self._refresh() if self._context_kind == "group" else None, "color"
        )
        self._undo = layout.action("Bring them back", self.bring_back)
        buttons = layout.controls(
            layout.action("Search", self.search, "Search again, from new starts", primary=True),
            layout.action("Set these rows aside and search again", self._on_set_aside),
            self._undo,
            *self._reality.buttons,
        )
        first, *others = bound.values()
        return [layout.controls(first, *self._level_menus.values(), *others), buttons], [
            self._reality.widget,
            self._gallery.widget,
        ]

    def _connect(self, open_tour: Any) -> None:
        """The explorer gives a function that opens its Tour tab."""
        self._open_tour = open_tour
        for button in self._gallery.tour_buttons:
            layout.show(button, open_tour is not None)

    @property
    def _context_kind(self) -> str:
        return self.context if isinstance(self.context, str) else "table"

    def search(self) -> None:
        """Search with the next seed or, against the rest, with the present selection."""
        selection = tuple(self.data.selection.tolist())
        if self._context_kind == "selection" and selection and selection != self.rows:
            self.rows = selection
        else:
            self.random_state += 1

    def set_rows_aside(self, rows: Any = None) -> None:
        """Search again without these rows, by default the selection."""
        chosen = self.data._rows_or_selection(rows)
        self._earlier.append(self.set_aside)
        self.set_aside = tuple(sorted({*self.set_aside, *chosen}))
        if rows is None:
            self.data.selection = []

    def bring_back(self) -> None:
        """Undo the last `set_rows_aside`."""
        self.set_aside = self._earlier.pop() if self._earlier else ()

    def open_in_tour(self, solution: int = 0) -> None:
        if self._open_tour is None:
            raise ValueError(
                "This panel stands alone. Pass one of model.bases_ to TourPanel.through."
            )
        model = self.model
        self._open_tour().through(
            [model.bases_[model.distinct_runs_[solution]]], scaling=model._preparation.scaling
        )

    def _on_set_aside(self) -> None:
        with self._reporting():
            self.set_rows_aside()

    def _on_change(self, change: Any) -> None:
        if change.name == "context" and self._context_kind == "selection":
            self.rows = tuple(self.data.selection.tolist())
        self._refresh()

    def _on_level(self, name: str, value: Any) -> None:
        if not self._is_filling_menus:
            setattr(self, name, value)

    def _groups(self) -> tuple[Any, Any]:
        """Masks of the data and the context among the rows of X. The menus get the colour's levels."""
        classes = pursuit_controls.color_groups(self.data, "Comparing groups")
        levels = (
            pd.Series(classes.dropna().unique()).sort_values(key=lambda s: s.astype(str)).tolist()
        )
        for given in (self.group, self.against):
            if given is not None and given not in levels:
                self._fill_menus(levels, None, None)
                raise ValueError(
                    f"The colour has no group {given!r}. Choose among {listed(levels)}."
                )
        group = levels[0] if self.group is None else self.group
        self._fill_menus(levels, group, self.against)
        is_data = classes.isin([group]).to_numpy()
        return is_data, ~is_data if self.against is None else classes.isin(
            [self.against]
        ).to_numpy() & ~is_data

    def _fill_menus(self, levels: list[Any], group: Any, against: Any) -> None:
        options = [(str(level)[:24], level) for level in levels]
        self._is_filling_menus = True
        try:
            for menu, first, value in zip(
                self._level_menus.values(),
                ([], [("the rest", None)]),
                (group, against),
                strict=True,
            ):
                menu.options, menu.value = [*first, *options], value
        finally:
            self._is_filling_menus = False

    def _samples(self) -> tuple[Integers, Floats, Any]:
        """The data's positions and measurements, and the context."""
        data, context = self.data, self.context
        is_data = kept = ~np.isin(data.positions, self.set_aside)
        if self._context_kind == "table":
            names = None if isinstance(data._root._source, np.ndarray) else data.columns
            context = match_columns(context, names, data.X.shape[1], data._other_columns)
        elif self._context_kind in ("group", "selection"):
            chosen = np.isin(data.positions, self.rows)
            is_data, is_context = (
                self._groups() if self._context_kind == "group" else (chosen, ~chosen)
            )
            is_data, context = is_data & kept, data.X[is_context & kept]
            if min(is_data.sum(), len(context)) < 2:
                raise ValueError(
                    "Each side needs 2 rows or more. Choose other groups, or select rows and press Search."
                )
        if is_data.sum() < 2:
            raise ValueError("A search needs 2 rows or more. Give more, or bring some back.")
        return data.positions[is_data], data.X if is_data.all() else data.X[is_data], context

    def _question(self) -> dict[str, Any]:
        _, X, context = self._samples()
        return {
            "pursuit": ProjectionPursuit(**{n: getattr(self, n) for n in _SEARCH}),
            "X": X,
            "context": context,
        }

    def _refresh(self, _: Any = None) -> None:
        self._reality.clear()
        layout.show(self._undo, bool(self.set_aside))
        for menu in self._level_menus.values():
            layout.show(menu, self._context_kind == "group")
        model = ProjectionPursuit(**{name: getattr(self, name) for name in _SEARCH})

        def compute() -> tuple[Floats, Integers]:
            with self._lock:
                positions, X, context = self._samples()
            space, objective = model._pose(X, context=context)
            model._search(space, objective)
            return space.Z, positions

        self._start("Searching", compute, lambda result: self._show(model, result[0], result[1]))

    def _show(self, model: ProjectionPursuit, Z: Floats, positions: Integers) -> None:
        self._model = model
        self._gallery.show(model, Z, positions)
        remarks = [f"{counted(len(self.set_aside), 'row')} set aside."] * bool(self.set_aside)
        remarks += [f"Stopped after {len(model.bases_)} runs."] * model.stopped_
        self._status.say(" ".join([*remarks, *model.notices_]))
