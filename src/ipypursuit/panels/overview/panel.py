"""The Overview tab, put together."""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import ipywidgets as widgets
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ipypursuit.data.annotations import annotation_columns
from ipypursuit.data.measurements import Measurements
from ipypursuit.data.positions import Rows
from ipypursuit.panels.common.code import panel_code
from ipypursuit.panels.common.colors import color_by_groups, known_classes
from ipypursuit.panels.common.panel import Host, Panel, Widgets
from ipypursuit.panels.common.source import Writer
from ipypursuit.panels.overview.agreement import Agreement, agreement
from ipypursuit.panels.overview.compute import SURVEY, OverviewResult, begin, compute
from ipypursuit.panels.overview.controls import Actions, Trail
from ipypursuit.panels.overview.deeper import open_deeper, tab_for
from ipypursuit.panels.overview.pictures import Picture, picture_of
from ipypursuit.panels.overview.pins import Pin, pin_of
from ipypursuit.panels.overview.scene import Board
from ipypursuit.panels.overview.settings import INSIDE, WITHOUT, OverviewSettings
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Integers
from ipypursuit.runtime.loading import kernel_loop, load, load_between_cells
from ipypursuit.runtime.signatures import names_traits
from ipypursuit.views.frame import NEEDS_JUPYTER
from ipypursuit.views.marimo import outside_cells

if TYPE_CHECKING:
    from ipypursuit.models.survey.estimator import Survey
    from ipypursuit.models.survey.view import SurveyView


@names_traits
class OverviewPanel(OverviewSettings, Panel[OverviewSettings, OverviewResult]):
    """The Overview tab: the views of a table that show groups, shapes or outliers.

    It runs a `Survey`, which tries many 2-d views and keeps those that *hold*, which means that
    rows that the search did not see show the same thing. Each gets a card with a sentence, and one
    is shown large. Plain PCA is always among the cards. `discover` opens on this tab.

    In an explorer it is `app.overview`. Each setting below is also an attribute, which you can
    change while the tab is open.

    Parameters
    ----------
    data : Dataset or table
        The rows to work on. To choose the columns, their preparation or the colour, pass a
        `Dataset`.
    **traits

    Attributes
    ----------
    data : Dataset
        The table, with its selection, colour and tags.
    scatter : Scatter
        The large view.
    columns : Columns
        The plot of the table's own columns, under the tab's plots.

    See Also
    --------
    discover : Opens this tab together with the others.
    Survey : The same search as a scikit-learn estimator, which is this tab's `model`.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> panel = ip.OverviewPanel(ip.datasets.load_coffee())
    >>> panel.view.kind, len(panel.group_rows(0))
    ('groups', 20)
    >>> panel.shown = len(panel.model.views_) - 1  # as a click on the last card does
    >>> panel.view.kind
    'spread'
    """

    hint = "Click a card to turn the large view to it. Drag around points in any of them to select rows."

    def build(self) -> tuple[Widgets, Widgets]:
        self.remove_class(NEEDS_JUPYTER)
        if kernel_loop() is None:
            load(SURVEY)  # a script has no pause between cells in which to do it
        self._pins: list[tuple[Pin, Picture]] = []
        self._pictures: dict[SurveyView, Picture] = {}
        self._large: Picture | None = None
        self._agreement: Agreement | None = None
        self._is_current = False  # whether the picture is of the present rows, columns and settings
        self._under_pointer: Picture | None = None  # large only for as long as it is pointed at
        self._classes: pd.Series | None = None
        self._trail, self._actions = Trail(self), Actions(self._run)
        self._board = Board(self.data, self._actions.widget)
        self.scatter = self._board.stage
        self.scatter.on_card(lambda place: setattr(self, "shown", place))
        self.watches.add(self, self._draw, "shown")
        self.watches.add(self.scatter, self._on_pointer, "is_pointed_at")
        self.watches.add(self.data, self._on_color, "color")
        self.watches.add(self.data, self._on_selection, "selection")
        self._on_selection()
        return [self._trail.widget], self._board.widgets

    @property
    def model(self) -> Survey:
        """The fitted `Survey` of the rows that `trail` leaves. It waits for the fit if need be."""
        model = self.settled().model
        assert model is not None
        return model

    @property
    def positions(self) -> Integers:
        """For each row that `model` was fitted on, its position in your table."""
        return self.settled().table.positions

    @property
    def view(self) -> SurveyView | None:
        """The `SurveyView` that is shown large, or None while that is a pinned view."""
        self.settled()
        return self._large.view if self._large else None

    @property
    def pins(self) -> list[Pin]:
        """The pinned views. Each has a `title`, a `note`, and `points` for its `positions`."""
        return [pin for pin, _ in self._pins]

    def group_rows(self, group: int) -> Integers:
        """Give the rows in one of the large view's groups.

        Parameters
        ----------
        group : int
            The group, counted from 0. On the screen the groups count from 1.

        Returns
        -------
        ndarray of int
            The positions of its rows in your table.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OverviewPanel(ip.datasets.load_coffee())
        >>> panel.data.selection = panel.group_rows(0)
        >>> len(panel.data.selected)
        20
        """
        groups = self._groups()
        if not 0 <= group <= groups.max():
            raise ValueError(f"There is no group {group}. Choose from 0 to {groups.max()}.")
        return self._on_screen().table.positions[groups == group]

    def tag_group(self, group: int, name: str | None = None) -> None:
        """Tag the rows in one of the large view's groups.

        Parameters
        ----------
        group : int
            The group, counted from 0.
        name : str, default=None
            The tag. None takes the group's name on the screen, such as "group 1", and adds a number
            if other rows have that tag already.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OverviewPanel(ip.datasets.load_coffee())
        >>> panel.tag_group(0)
        >>> len(panel.data.tagged("group 1"))
        20
        """
        rows, taken = self.group_rows(group), set(self.data.tags["tag"])
        names = (f"group {group + 1}" + f" ({k})" * (k > 1) for k in range(1, len(taken) + 2))
        free = (
            one for one in names if one not in taken or np.array_equal(self.data.tagged(one), rows)
        )
        self.data.tag(name or next(free), rows)

    def color_by_groups(self) -> None:
        """Colour every plot of the table by the large view's groups.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OverviewPanel(ip.datasets.load_coffee())
        >>> panel.color_by_groups()
        >>> panel.data.color.nunique()
        3
        """
        groups = self._groups()
        color_by_groups(self.data, self._on_screen().table.positions, groups)

    def look_inside(self, rows: Rows = None) -> None:
        """Search again among some rows alone, for example for groups within a group.

        Verdicts inside a selection are optimistic, because the edge that you drew is itself a
        shape.

        Parameters
        ----------
        rows : array-like of int or bool, default=None
            Positions or a Boolean mask. None takes the selection, and clears it.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OverviewPanel(ip.datasets.load_coffee())
        >>> panel.look_inside(panel.group_rows(0))
        >>> len(panel.positions)
        20
        """
        self._narrow(INSIDE, rows)

    def look_without(self, rows: Rows = None) -> None:
        """Search again without some rows, for example a group that hides the others.

        Parameters
        ----------
        rows : array-like of int or bool, default=None
            Positions or a Boolean mask. None takes the selection, and clears it.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OverviewPanel(ip.datasets.load_coffee())
        >>> panel.look_without(panel.group_rows(0))
        >>> len(panel.positions)
        40
        """
        self._narrow(WITHOUT, rows)

    def go_back(self) -> None:
        """Undo the last `look_inside` or `look_without`.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OverviewPanel(ip.datasets.load_coffee())
        >>> panel.look_inside(range(30))
        >>> panel.go_back()
        >>> len(panel.positions)
        60
        """
        self.trail = self.trail[:-1]

    def pin(
        self,
        view: object,
        *,
        note: str = "",
        title: str | None = None,
        rows: ArrayLike | None = None,
        axis_names: tuple[str, str] | None = None,
    ) -> None:
        """Keep a view as a card, beside those that the search found.

        A pinned view is in `code()` and in a saved page. It is not tested against chance.

        Parameters
        ----------
        view : panel, Scatter or array-like of shape (n_rows, 1 or 2)
            The present view of a tab or plot of the same Dataset, or coordinates of your own.
        note : str, default=""
            The words on the card.
        title : str, default=None
            The card's heading. None takes the name of the tab, or "your own".
        rows : array-like of int, default=None
            The rising positions of the array's rows, if it does not have them all.
        axis_names : pair of str, default=None
            The labels of the two axes.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OverviewPanel(ip.datasets.load_coffee())
        >>> panel.pin(panel.data.X[:, [100, 900]], title="Two bands")
        >>> [pin.title for pin in panel.pins]
        ['Two bands']
        """
        pin = pin_of(self.data, view, rows, str(note), title, axis_names)
        with self.jobs.lock:
            self._pins.append((pin, pin.picture))
            self._draw()

    def unpin(self, number: int = -1) -> None:
        """Remove a pinned view.

        Parameters
        ----------
        number : int, default=-1
            Its place in `pins`, counted from 0. The default removes the newest.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OverviewPanel(ip.datasets.load_coffee())
        >>> panel.pin(panel.data.X[:, [100, 900]])
        >>> panel.unpin()
        >>> panel.pins
        []
        """
        with self.jobs.lock:
            if self._pins.pop(number)[1] is self._large:
                self.shown = None
            self._draw(stay=self.shown is not None)

    def code(self) -> str:

        def pins(writer: Writer) -> list[str]:
            return [pin.code(self.data, writer) for pin in self.pins]

        return panel_code(self, self.data, epilogue=pins)

    def settled(self) -> OverviewResult:
        load(SURVEY)
        return super().settled()

    def settled_parts(self, *, unopened_too: bool = False) -> dict[str, widgets.DOMWidget]:
        load(SURVEY)
        return super().settled_parts()

    def settings_changed(self) -> None:
        with self.jobs.lock:
            self._is_current, self.shown = False, None
            self.refresh()

    def follow_data(self, before: Measurements) -> None:
        self._is_current, self.shown = False, None

    def move_into(self, host: Host) -> None:
        super().move_into(host)
        self._draw()

    def task(
        self, table: Measurements, settings: OverviewSettings
    ) -> tuple[str, Callable[[], OverviewResult]]:
        with outside_cells()():
            self._trail.follow(table)
        self._classes = classes = known_classes(self.data)
        # A new colour changes one card at most, so the others need not come one by one again.
        is_same_rows = (
            self._is_current and self.result is not None and self.result.model is not None
        )

        def on_growth(result: OverviewResult) -> None:
            if not is_same_rows:
                self.jobs.show_early(partial(self.present, result))

        def work() -> OverviewResult:
            on_growth(first := begin(table, settings))
            while not (self.jobs.holds_up_main_thread or load_between_cells(SURVEY)):
                progress.checkpoint(0)
                time.sleep(0.1)
            return compute(table, settings, classes, first, on_growth)

        return "Looking for structure", work

    def show(self, result: OverviewResult) -> None:
        self._pictures = {
            view: self._pictures.get(view) or picture_of(result, view) for view in result.views
        }
        self._board.say_if_nothing_holds(result)
        decision = result.table.decision if result.table is not result.source else ""
        if decision and result.table.fill_limits:
            decision = f"Fill values count as missing in this tab. {decision}"
        self.status.say(decision, *(result.model.notices_ if result.model else ()))
        # A `shown` that was given before its card came is still to be turned to.
        is_chosen = (
            self.shown is not None
            and self.shown == self.scatter.shown
            and self._large in self._board.pictures
        )
        is_held = self._is_current and (is_chosen or self.scatter.is_pointed_at)
        self._is_current = True
        self._draw(stay=is_held)
        if is_held and not is_chosen:
            self._under_pointer = self._large

    def _on_pointer(self) -> None:
        with self.jobs.lock:
            held, self._under_pointer = self._under_pointer, None
            # Whoever has selected rows is working in this view, and wants to keep it.
            is_in_use = self.scatter.is_pointed_at or len(self.data.selection) > 0
            if held is not None and held is self._large and not is_in_use:
                self.shown = None
                self._draw()

    def _cards(self) -> list[Picture]:
        """PCA's card comes last, so it waits until no other can come before it."""
        is_whole = self.result is not None and self.result.model is not None
        found = [one for view, one in self._pictures.items() if is_whole or view.holds]
        return found + [picture for _, picture in self._pins] * is_whole

    def _draw(self, stay: bool = False) -> None:
        with self.jobs.lock:
            if (result := self.result) is None:
                return
            cards, large = self._cards(), self._large
            with outside_cells()():
                self._board.show_cards(cards)
            if stay and large is not None:
                same = (
                    k
                    for k, one in enumerate(cards)
                    if one is large or (one.view and large.view and one.sentence == large.sentence)
                )
                if (place := next(same, None)) is None and result.model is None:
                    return
                self.shown = place
            place = self.shown if self.shown is not None and self.shown < len(cards) else 0
            self._large = large = cards[place] if cards else next(iter(self._pictures.values()))
            self._board.enlarge(large, place)
            # In one step, because a click on its button may read it at any moment.
            self._agreement = self._agreement_with(large.view, result)
            self._actions.follow(
                large, self._agreement, tab_for(large.view) if self.host and large.view else ""
            )

    def _agreement_with(self, view: SurveyView | None, result: OverviewResult) -> Agreement | None:
        if view is None or view.kind != "groups" or view.groups is None:
            return None
        frame, names = self.data.table.frame, annotation_columns(self.data)
        return agreement(view.groups, result.table.positions, frame, names)

    def _on_screen(self) -> OverviewResult:
        assert self.result is not None
        return self.result

    def _groups(self) -> Integers:
        if (view := self.view) is None or view.groups is None:
            raise ValueError("The large view has no groups. Choose a card that has.")
        return view.groups

    def _narrow(self, verb: str, rows: Rows) -> None:
        self.trail = (*self.trail, (verb, self.data.positions_of(rows)))
        if rows is None:
            self.data.selection = []

    def _on_selection(self) -> None:
        self._actions.follow_selection(bool(len(self.data.selection)))

    def _on_color(self) -> None:
        classes, before = known_classes(self.data), self._classes
        if (classes is None) != (before is None) or (
            classes is not None and not classes.equals(before)
        ):
            with self.jobs.lock:
                if self._large is not None and self._large in (cards := self._cards()):
                    self.shown = cards.index(self._large)
                self.refresh()

    def _run(self, action: str, group: int = 0) -> None:
        actions: dict[str, Callable[[], object]] = {
            "select": lambda: setattr(self.data, "selection", self.group_rows(group)),
            "tag": partial(self.tag_group, group),
            "color": self.color_by_groups,
            "inside": self.look_inside,
            "without": self.look_without,
            "flagged": self._select_outliers,
            "deeper": lambda: open_deeper(self.host, self.settled(), self.view),
            "unpin": self._unpin_large,
            "agreed": self._color_by_agreeing,
        }
        with self.status.reporting():
            actions[action]()

    def _select_outliers(self) -> None:
        if (view := self.view) is not None and view.outliers is not None:
            self.data.selection = self.positions[view.outliers]

    def _unpin_large(self) -> None:
        self.unpin([picture is self._large for _, picture in self._pins].index(True))

    def _color_by_agreeing(self) -> None:
        if self._agreement is not None:
            self.data.color = self._agreement.column
