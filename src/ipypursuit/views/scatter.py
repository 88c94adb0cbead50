"""Rows as points, in one, two or three dimensions."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import traitlets

from ipypursuit.data.dataset import as_dataset
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.views.base import one_way, synced
from ipypursuit.views.plot import Plot, read_values, with_notices
from ipypursuit.views.transport import Packed, origin_of, pack

_HINT = "Each point is a row. Drag around points to select them."


class Scatter(Plot):
    """A brushable scatter plot, linked to every other view of the same Dataset.

    Parameters
    ----------
    data : a Dataset, or a table to make one from.
    points : (rows, 1 to 3) coordinates, such as an embedding. One column is drawn as a density,
        and three can be turned by hand.
    x, y : in place of `points`, names of columns. By default, the first two measurements.
    **traits : `title`, `hint`, `x_label`, `y_label`, `height`, `show_legend`.
    """

    _kind = synced(traitlets.Unicode("scatter"))
    _points = one_way()
    _frames = one_way()
    _film = one_way()
    _axes = one_way()
    _ringed = one_way([])
    _steered = synced(traitlets.List())
    steerable = synced(traitlets.Bool(False))
    slice_width = synced(traitlets.Float(0.0, min=0))
    show_data = synced(traitlets.Bool(True))
    show_context = synced(traitlets.Bool(True))

    def __init__(
        self,
        data: Any,
        points: Any = None,
        *,
        x: Hashable | None = None,
        y: Hashable | None = None,
        **traits: Any,
    ) -> None:
        data = as_dataset(data)
        # Panels pass their own `_points`, usually None until a fit arrives.
        if "_points" not in traits:
            if points is not None:
                values, names = _read_points(data, points)
            elif named := [data._table.find(name) for name in (x, y) if name is not None]:
                measured = dict(zip(data.columns, data.X.T, strict=True))
                columns = [measured.get(name, data._column(name)) for name in named]
                values = np.hstack([_read_points(data, column)[0] for column in columns])
                names = [str(name) for name in named]
            else:
                values, names = data.X[:, :2], data._names
            defaults: dict[str, Any] = dict(
                zip(("x_label", "y_label"), names or "xy", strict=False)
            )
            defaults |= {"hint": with_notices(data, _HINT), "_points": _pack_points(values)}
            traits = defaults | traits
        super().__init__(data, **traits)

    def show(self, points: Any) -> None:
        """Draw other coordinates for the same rows."""
        with self.hold_sync():
            self._points = _pack_points(_read_points(self.data, points)[0])
            self._frames = self._film = self._axes = None

    def _show_rows(self, positions: Integers, points: Floats, ringed: int) -> None:
        """Draw only the rows at those positions, and ring the one at that place among them."""
        with self.hold_sync():
            self._rows, self._points = pack(positions, "int32"), _pack_points(points)
            self._ringed = [ringed]

    def _show_space(self, points: Floats, context: Floats | None = None) -> None:
        """Send points in any number of dimensions, for `_show_frames` to project."""
        extra = None if context is None else pack(context)
        self._points = {"values": pack(points), "origin": [], "context": extra}

    def _show_frames(self, frames: Floats) -> None:
        """`frames` is (steps, dimensions of the points, 1 to 3)."""
        self._frames = pack(frames)

    def _show_axes(self, names: Sequence[str], vectors: Floats) -> None:
        """Each row of `vectors` is a column's axis in the points' space, of length 1 at most."""
        self._axes = {"names": list(names), "vectors": pack(vectors)}

    def _show_film(self, x: Packed, y: Packed | None, ringed: Integers) -> None:
        self._film = {"x": x, "y": y, "ringed": pack(ringed, "int32")}


def _read_points(data: Any, points: Any) -> tuple[Floats, list[str] | None]:
    values, names = read_values(data, points, "points")
    if values.shape[1] > 3:
        raise ValueError(f"points has {values.shape[1]} columns. Give 1, 2 or 3.")
    return values, names


def _pack_points(values: Floats) -> dict[str, Any]:
    is_solid = values.shape[1] == 3
    origin = values.mean(axis=0) if is_solid else np.array([origin_of(v) for v in values.T])
    return {"values": pack(values - origin), "origin": origin.tolist(), "context": None}
