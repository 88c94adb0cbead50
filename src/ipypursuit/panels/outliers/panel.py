"""The Outliers tab, put together."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import astuple
from functools import partial

import ipywidgets as widgets
import numpy as np
import pandas as pd

from ipypursuit.data.measurements import Measurements
from ipypursuit.data.table import Native
from ipypursuit.geometry.principal import is_large
from ipypursuit.models.guided.estimator import GuidedProjections
from ipypursuit.models.outliers.estimator import PursuitOutliers
from ipypursuit.models.outliers.ranking.estimator import OutlierRanking
from ipypursuit.panels.common.panel import Panel, Widgets
from ipypursuit.panels.outliers.compute import Memo, OutliersResult, compute, explain_all
from ipypursuit.panels.outliers.controls import OutliersControls
from ipypursuit.panels.outliers.scene import OutliersScene
from ipypursuit.panels.outliers.settings import OutliersSettings
from ipypursuit.panels.outliers.verdicts import (
    REJECTED,
    csv_of,
    rows_not_accepted,
    sides_in,
    verdicts_of,
    with_verdicts,
)
from ipypursuit.runtime.arrays import Integers
from ipypursuit.runtime.signatures import names_traits
from ipypursuit.views.base import State

_FIRST_REASON, _REASONS, _VIEW = "first reason", "reasons", "view"


@names_traits
class OutliersPanel(OutliersSettings, Panel[OutliersSettings, OutliersResult]):
    """The Outliers tab: a list of the rows that stand out, for you to review one by one.

    For each suspect it names the cells that make it stand out. You accept it as an outlier or
    reject it, and your verdict is kept as the tag "outlier" or "not outlier". With
    `method="ranking"`, which `discover` uses, each verdict also moves similar rows up or down the
    list.

    In an explorer it is `app.outliers`. Each setting below is also an attribute, which you can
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
        A view in which the row under review stands out.
    columns : Columns
        The plot of the table's own columns, under the tab's plots.

    See Also
    --------
    OutlierRanking : The model behind `method="ranking"`.
    PursuitOutliers : The model behind `method="pursuit"`.

    References
    ----------
    For `method="pursuit"`: Fischer, Berro, Nordhausen and Ruiz-Gazen, on the R package REPPlab.

    Examples
    --------
    Spoil one cell, and its row comes first.

    >>> import ipypursuit as ip
    >>> wine = ip.datasets.load_wine()
    >>> wine.loc[7, "hue"] = 9
    >>> panel = ip.OutliersPanel(wine, method="ranking")
    >>> int(panel.ranking[0])
    7
    >>> panel.data.tag("outlier", [7])  # as the key A does
    >>> len(panel.without_outliers())
    177
    """

    hint = (
        "Rows are ranked by how far they stand out; those in bold are flagged. Click one to see why, "
        "then accept it as an outlier or reject it."
    )

    def build(self) -> tuple[Widgets, Widgets]:
        self._memo: Memo = {}
        self._is_handling = False
        self._scene = scene = OutliersScene(self.data)
        self._controls = OutliersControls(
            self, self._select_flagged, self.hide_tagged, self._export
        )
        self.scatter, review = scene.scatter, scene.review
        review.widget.on_msg(lambda _, request, __: self._on_review(request))
        scene.cut.on_msg(lambda _, request, __: setattr(self, "cut", request["cut"]))
        scene.map.on_msg(lambda _, request, __: setattr(self, "suspect", request["position"]))
        self.watches.add(review.widget, self._on_queue, "current")
        self.watches.add(self.data.tagging, self._on_tags, "version")
        self.watches.add(self, self._on_suspect, "suspect")
        self._controls.offer_exports(bool(verdicts_of(self.data)))
        return self._controls.widgets, scene.widgets

    def linear_view(self) -> None:
        """Give None, because a suspect's own curve says more than the loadings of its view."""

    @property
    def model(self) -> OutlierRanking | PursuitOutliers | GuidedProjections:
        """The fitted model for the present settings. It waits for the fit if need be.

        By `method`, it is an `OutlierRanking`, a `PursuitOutliers` or a `GuidedProjections`.
        """
        return self.settled().model

    @property
    def queue(self) -> Integers:
        """The positions of the rows that have no verdict yet, in the order in which to review them."""
        result = self.settled()
        verdicts = self._scene.review.verdicts(result)
        if isinstance(result.model, OutlierRanking):
            return result.table.positions[result.model.queue(*sides_in(verdicts))]
        return result.table.positions[result.ranking[~np.isin(result.ranking, list(verdicts))]]

    def explain(self, row: int) -> pd.DataFrame:
        """Give the cells that make a row suspect, in your own units, as the tab lists them.

        Parameters
        ----------
        row : int
            The row's position in your table.

        Returns
        -------
        DataFrame
            A line for each blamed column, or region of a spectrum, the most blamed first. It has
            the row's `value`, the value `expected` from the rest of the row, the column's
            `typical` value, and its `share` of the blame.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> wine = ip.datasets.load_wine()
        >>> wine.loc[5, "alcohol"] = 31.0
        >>> why = ip.discover(wine, tab="outliers").outliers.explain(5)
        >>> why.index[0], float(why["value"].iloc[0])
        ('alcohol', 31.0)
        """
        result = self.settled()
        places = np.flatnonzero(result.table.positions == row)
        if not len(places):
            raise ValueError(f"Row {row!r} is not among those ranked. Choose one of `ranking`.")
        faults = result.why.of(int(places[0])).faults
        names = ["column", "value", "expected", "typical", "share"]
        return pd.DataFrame(map(astuple, faults), columns=names).set_index("column")

    def with_verdicts(self, column: str = "verdict") -> Native:
        """Give a copy of your table with a column of your verdicts.

        Parameters
        ----------
        column : str, default="verdict"
            The name of the new column, which says "outlier", "not outlier" or nothing.

        Returns
        -------
        table
            Of the type that you gave, except that an array becomes a DataFrame.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OutliersPanel(ip.datasets.load_wine(), method="ranking")
        >>> panel.data.tag("outlier", [0])
        >>> panel.data.tag("not outlier", [1])
        >>> panel.with_verdicts()["verdict"].head(2).tolist()
        ['outlier', 'not outlier']
        """
        return with_verdicts(self.data, column)

    def without_outliers(self) -> Native:
        """Give your table without the rows that you accepted as outliers.

        Rows that are only flagged stay in it.

        Returns
        -------
        table
            Of the type that you gave.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OutliersPanel(ip.datasets.load_wine(), method="ranking")
        >>> panel.data.tag("outlier", panel.queue[:2])
        >>> len(panel.without_outliers())
        176
        """
        return self.data.table.take(rows_not_accepted(self.data))

    @property
    def outliers(self) -> Integers:
        """The positions of the flagged rows, the most suspect first. The method "lines" flags none."""
        return self.ranking[: self.settled().n_outliers]

    @property
    def ranking(self) -> Integers:
        """The positions of all rows but the `hidden` ones, the most suspect first.

        `model` is fitted without the hidden rows, so it numbers the rows differently.
        """
        result = self.settled()
        return result.table.positions[result.ranking]

    def hide_tagged(self) -> None:
        """Search again without the tagged rows, because strong outliers can mask weaker ones.

        Rows whose only tag is "not outlier" stay. Set `hidden` to `()` to bring the others back.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> panel = ip.OutliersPanel(ip.datasets.load_wine(), method="ranking")
        >>> panel.data.tag("outlier", [73, 121])
        >>> panel.hide_tagged()
        >>> panel.hidden, len(panel.ranking)
        ((73, 121), 176)
        """
        self.hidden = tuple(
            sorted({row for row, tag in self.data.tagging.notes() if tag != REJECTED})
        )

    def task(
        self, table: Measurements, settings: OutliersSettings
    ) -> tuple[str, Callable[[], OutliersResult]]:
        self._controls.follow()
        activity = "Searching" if settings.method == "pursuit" else "Measuring"
        return activity, partial(compute, table, settings, self._memo)

    def show(self, result: OutliersResult) -> None:
        positions, review, suspect = result.table.positions, self._scene.review, self.suspect
        wanted = suspect if suspect is not None and suspect in positions else None
        with review.widget.hold_sync(), self._handling():
            self._scene.show(result, wanted)
            if review.in_hand is None:
                review.go_to(int(positions[result.ranking[0]]) if wanted is None else wanted)
        self.status.say(*result.remarks)
        self._explain(review.widget.current)

    def settled_parts(self, *, unopened_too: bool = False) -> dict[str, widgets.DOMWidget]:
        parts = super().settled_parts()
        self.jobs.wait(_VIEW)
        self.jobs.wait(_REASONS)
        return parts

    def follow_data(self, before: Measurements) -> None:
        self._memo = {}

    def close(self) -> None:
        super().close()
        self._memo = {}

    def _select_flagged(self) -> None:
        if (result := self.result) is not None:
            self.data.selection = result.table.positions[result.ranking[: result.n_outliers]]

    def _export(self, is_cleaned: bool) -> None:
        save = partial(self.toolbar.download, "cleaned.csv" if is_cleaned else "verdicts.csv")
        self.jobs.start(
            partial(csv_of, self.data, is_cleaned), save, activity="Writing", lane="csv"
        )

    @contextmanager
    def _handling(self) -> Iterator[None]:
        """Inside, a move of the list's present row is our own doing, and asks for nothing."""
        was, self._is_handling = self._is_handling, True
        try:
            yield
        finally:
            self._is_handling = was

    def _on_review(self, request: State) -> None:
        """The list is sent before the new row's pictures, which take longer."""
        review = self._scene.review
        with self.jobs.lock, self.status.reporting():
            with review.widget.hold_sync(), self._handling():
                review.widget.handled += 1
                if request["action"] == "go":
                    review.go_to(request["position"])
                else:
                    review.handle(request)
            self._take_up(review.in_hand, is_chosen=request["action"] in ("go", "select"))

    def _on_tags(self) -> None:
        self._controls.offer_exports(bool(verdicts_of(self.data)))
        with self.jobs.lock:
            with self._handling():
                self._scene.review.follow_tags()
            if not self._is_handling:
                self._take_up(self._scene.review.in_hand)

    def _take_up(self, position: int | None, is_chosen: bool = False) -> None:
        if position is None:
            return
        if (is_chosen or position != self._scene.position) and position != self.suspect:
            self.suspect = position
        else:
            self._explain(position)

    def _on_queue(self) -> None:
        with self.jobs.lock:
            current = self._scene.review.widget.current
            if not self._is_handling and current != self._scene.position:
                self.suspect = current

    def _on_suspect(self) -> None:
        with self.jobs.lock:
            if (position := self.suspect) is not None:
                self.data.selection = [position]
                if self.result is not None and position in self.result.table.positions:
                    with self._handling():
                        self._scene.review.go_to(position)
                    self._explain(position)

    def _explain(self, position: int) -> None:
        """Suspects that are new to the list get their kinds, and their place in the map, later."""
        if (result := self.result) is None:
            return
        row = result.row_at(position)
        if is_large(result.table.X) and not result.why.known(row):
            # The first reasons of a large table would hold up its list, or the next key.
            self._scene.position, work = position, partial(result.why.of, row)
            self.jobs.cancel(_REASONS)
            self.jobs.start(
                work,
                lambda _: self._show_reasons(result, position),
                activity="Explaining",
                lane=_FIRST_REASON,
            )
            return
        self.jobs.cancel(_FIRST_REASON)
        self._show_reasons(result, position)

    def _show_reasons(self, result: OutliersResult, position: int) -> None:
        if self._scene.explain(result, position, self.columns):
            self._draw_view(result, result.row_at(position))
        rows = self._scene.rows_to_map(result)

        def show_map(_: object = None) -> None:
            self._scene.show_map(result, rows)
            with self._handling():
                self._scene.review.draw()

        if all(map(result.why.known, rows)):
            self.jobs.cancel(_REASONS)
            show_map()
        else:
            self.jobs.start(partial(explain_all, result, rows), show_map, lane=_REASONS)

    def _draw_view(self, result: OutliersResult, row: int) -> None:
        """Projecting a large table would hold up the next key."""
        view, show = partial(result.view, row), partial(self._scene.show_view, result, row)
        if is_large(result.table.X):
            self.jobs.start(view, show, activity="Drawing", lane=_VIEW)
        else:
            self.jobs.cancel(_VIEW)
            show(view())
