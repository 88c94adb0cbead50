"""Rows as lines over a sequence of steps."""

from typing import Any

import numpy as np
import traitlets

from ipypursuit.data.dataset import as_dataset
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.views.base import one_way, synced
from ipypursuit.views.plot import Plot, read_values, with_notices
from ipypursuit.views.transport import origin_of, pack, pack_distances

_HINT = "Each line is a row. Drag a box over lines to select them."
_MOST_VALUES = 25_000_000


class Lines(Plot):
    """A brushable plot of a line for each row, linked to every other view of the same Dataset.

    Parameters
    ----------
    data : a Dataset, or a table to make one from.
    values : (rows, steps) heights. By default the measurements, as for spectra.
    **traits : `compressed` (a y axis that is linear near 0 and logarithmic above), `per_step`
        (divide each step by its median size), `marked_steps`, `title`, `hint`, `x_label`,
        `y_label`, `height`, `show_legend`.
    """

    _kind = synced(traitlets.Unicode("lines"))
    _lines = one_way()
    compressed = synced(traitlets.Bool(False))
    per_step = synced(traitlets.Bool(False))
    marked_steps = synced(traitlets.List(traitlets.CFloat()))

    def __init__(self, data: Any, values: Any = None, **traits: Any) -> None:
        data = as_dataset(data)
        # Panels pass their own `_lines`, usually None until a fit arrives.
        if "_lines" not in traits:
            heights = (
                (data.X, data._names) if values is None else read_values(data, values, "values")
            )
            traits = {
                "x_label": "column" if heights[1] else "step",
                "y_label": "value",
                "hint": with_notices(data, _HINT),
                "_lines": pack_lines(*heights),
            } | traits
        super().__init__(data, **traits)

    def show(self, values: Any) -> None:
        """Draw other heights for the same rows."""
        self._lines = pack_lines(*read_values(self.data, values, "values"))


def pack_lines(values: Floats, names: list[str] | None, distances: bool = False) -> dict[str, Any]:
    """`distances` are not negative and need no fine detail, which halves what is sent."""
    if values.size > _MOST_VALUES:
        raise ValueError(
            f"{len(values):,} lines of {values.shape[1]:,} steps are more than the "
            f"{_MOST_VALUES:,} values that can be drawn. Pass fewer steps, or a data.subset()."
        )
    sizes = np.abs(values[spread_evenly(len(values), 301)])
    typical = np.median(sizes, axis=0)
    typical = np.where(typical > 0, typical, sizes.max(axis=0))
    origin = 0.0 if distances else origin_of(values)
    return {
        "values": pack_distances(values.T) if distances else pack((values - origin).T),
        "typical": pack(np.where(typical > 0, typical, 1)),
        "names": names,
        "origin": origin,
    }
