"""Rows as points, in one, two or three dimensions."""

from collections.abc import Callable, Hashable

import numpy as np
import traitlets
from numpy.typing import ArrayLike

from ipypursuit.data.dataset import Dataset, as_dataset
from ipypursuit.data.extraction import as_floats
from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly
from ipypursuit.views.base import State, one_way, synced
from ipypursuit.views.controls import Stepper
from ipypursuit.views.display import Blank, Display, OwnValues, raw_for_tooltips, with_notices
from ipypursuit.views.scatter.scene import Cloud, Film, ScatterScene
from ipypursuit.views.transport import origin_of, pack

_HINT = "Each point is a row. Drag around points to select them."


class Scatter(Display):
    """A brushable scatter plot, linked to every other view of the same Dataset.

    Parameters
    ----------
    data : Dataset, or a table to make one from
    points : array of shape (rows, 1 to 3), optional
        Coordinates, such as an embedding. One column is drawn as a density, and three can be turned
        by hand.
    x, y : names, optional
        Columns, in place of `points`. By default, the first two measurements. They follow the
        Dataset's preparation.
    stepper : Stepper, optional
        The player that moves it through frames.
    **traits
        `title`, `hint`, `x_label`, `y_label`, `height`, `show_legend`, `caption`, `frame_bulk`.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> scatter = ip.Scatter(ip.datasets.load_wine(), x="hue", y="proline")
    >>> scatter.data.prepare = {"proline": "log"}
    >>> scatter.y_label
    'proline (log)'
    >>> scatter.close()
    """

    renderer = "scatter"
    _points = one_way()
    _frames = one_way()
    _film = one_way()
    _axes = one_way()
    _raw = one_way()
    _ringed = one_way([])
    _labels = one_way([])
    _arrivals = one_way(0)
    _steered = synced(traitlets.List(traitlets.CFloat()))
    steerable = synced(traitlets.Bool(False))
    slice_width = synced(traitlets.Float(0.0, min=0))
    show_data = synced(traitlets.Bool(True))
    show_context = synced(traitlets.Bool(True))
    version = traitlets.Int(0, help="Rises whenever it is given other points.")

    def __init__(
        self,
        data: object,
        points: ArrayLike | Blank | None = None,
        *,
        x: Hashable | None = None,
        y: Hashable | None = None,
        stepper: Stepper | None = None,
        **traits: object,
    ) -> None:
        data = as_dataset(data)
        self._content: Cloud | Film | None = None
        named = [data.table.find(name) for name in (x, y) if name is not None]
        for name in set(named) - set(data.columns):
            OwnValues(data, data.values_of(name), "points")
        # What it draws by itself: its own points, or columns. None while a panel feeds it.
        self._source: OwnValues | list[Hashable] | None = None
        if not isinstance(points, Blank):
            self._source = named if points is None else _own_points(data, points)
        super().__init__(data, stepper=stepper, **traits)
        if isinstance(self._source, OwnValues):
            self.suggest(
                **dict(zip(("x_label", "y_label"), self._source.names or "xy", strict=False))
            )
        self.follow_data()

    def show(self, points: ArrayLike) -> None:
        """Draw other coordinates for the same rows."""
        self._source = _own_points(self.data, points)
        self._present(Cloud(*self._source.among(self.data.positions)))

    def follow_data(self) -> None:
        if self._source is None:
            return
        with self.hold_sync():
            self.suggest(hint=with_notices(self.data, _HINT))
            if isinstance(self._source, OwnValues):
                self._present(Cloud(*self._source.among(self.data.positions)))
            else:
                self._show_columns(self._source or self.data.columns[:2])

    def _show_columns(self, names: list[Hashable]) -> None:
        table, source = self.data.measurements, self.data.table
        places = [table.columns.index(name) for name in names if name in table.columns]
        columns, labels = [], []
        for name in names:
            if name in table.columns:
                columns.append(table.X[:, table.place_of(name)])
                labels.append(table.label_of(table.place_of(name)))
            else:
                columns.append(
                    as_floats(source.frame, [name], self.data.row_labels)[table.positions, 0]
                )
                labels.append(str(name))
        points = np.column_stack(columns)
        kept = np.asarray(np.isfinite(points).all(axis=1))
        raw = raw_for_tooltips(table if kept.all() else table.of_rows(kept), places)
        self._present(Cloud(table.positions[kept], points[kept]), raw)
        self.suggest(**dict(zip(("x_label", "y_label"), labels, strict=False)))

    def present(self, content: Cloud | Film) -> None:
        """Draw what a panel has worked out. Arrays that the browser has already are not sent again."""
        self._source = None
        self._present(content)

    def _present(self, content: Cloud | Film, raw: State | None = None) -> None:
        self._hand_over(content, raw)
        self.version += 1

    def some_points(self, most: int) -> tuple[Integers, Floats] | None:
        """The positions of at most that many of the drawn rows, and their x and y at this step."""
        if (content := self._content) is None or not len(content.positions):
            return None
        some = spread_evenly(len(content.positions), most)
        step = self.stepper.step if self.stepper else 0
        return content.positions[some], content.at(step, 0, some).points[:, :2]

    def _hand_over(self, content: Cloud | Film, raw: State | None) -> None:
        before, self._content = self._content, content
        with self.hold_sync():
            self.use_rows(content.positions)
            self._raw = raw
            if isinstance(content, Film):
                self._film = {
                    "x": content.x,
                    "y": content.y,
                    "ringed": pack(content.ringed, "int32"),
                }
                self._points = self._frames = self._axes = None
                return
            if not (isinstance(before, Cloud) and _has_same_points(before, content)):
                self._points = _pack_points(content) if len(content.points) else None
            self._frames = None if content.frames is None else pack(content.frames)
            axes = content.axes
            self._axes = axes and {"names": axes.names, "vectors": pack(axes.vectors)}
            self._labels = list(content.labels)
            self._ringed, self._film = list(content.ringed), None

    def bring_rows_in(self) -> None:
        """Draw the rows afresh, one after another, over the context."""
        self._arrivals += 1

    def on_steered(self, listener: Callable[[Floats], None]) -> None:
        """Call back with the r × 2 frame at which the user lets go of a column's axis."""
        self.observe(lambda change: listener(np.reshape(change.new, (-1, 2))), "_steered")

    def scene(self) -> ScatterScene | None:
        if self._content is None or not len(self._content.positions):
            return None
        return ScatterScene(
            content=self._content,
            step=self.stepper.step if self.stepper else 0,
            slice_width=self.slice_width,
            show_data=self.show_data,
            show_context=self.show_context,
            **self.scene_basics(),
        )

    def saved_state(self) -> State:
        return super().saved_state() | {"steerable": False, "_arrivals": 0}


def _own_points(data: Dataset, points: ArrayLike) -> OwnValues:
    own = OwnValues(data, points, "points")
    if own.width > 3:
        raise ValueError(f"points has {own.width} columns. Give 1, 2 or 3.")
    return own


def _has_same_points(a: Cloud, b: Cloud) -> bool:
    is_projected_alike = (a.frames is None) == (b.frames is None)
    return a.points is b.points and a.context is b.context and is_projected_alike


def _pack_points(cloud: Cloud) -> State:
    points, context = cloud.points, None if cloud.context is None else pack(cloud.context)
    if cloud.frames is not None or context is not None:
        return {"values": pack(points), "origin": [], "context": context}
    is_solid = points.shape[1] == 3
    origin = points.mean(axis=0) if is_solid else np.array([origin_of(v) for v in points.T])
    return {"values": pack(points - origin), "origin": origin.tolist(), "context": None}
