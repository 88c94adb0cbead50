"""What `Scatter` and `Lines` share."""

from typing import Any

import anywidget
import numpy as np
import traitlets

from ipypursuit.data.dataset import Dataset
from ipypursuit.runtime.arrays import Floats
from ipypursuit.views.base import synced
from ipypursuit.views.link import LinkedView
from ipypursuit.views.sharing import Shareable


class Plot(Shareable, LinkedView):
    _stepper = synced(anywidget.WidgetTrait())
    title = synced(traitlets.Unicode())
    hint = synced(traitlets.Unicode())
    x_label = synced(traitlets.Unicode())
    y_label = synced(traitlets.Unicode())
    height = synced(traitlets.Int(360, min=80))
    show_legend = synced(traitlets.Bool(True))

    def __repr__(self) -> str:
        return f"{type(self).__name__} of {len(self.data.X):,} rows"


def read_values(data: Dataset, values: Any, name: str) -> tuple[Floats, list[str] | None]:
    """A user's array with a row for each row of X, and its column names if it has any."""
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold only numbers: {error}") from error
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim == 2 and len(array) == len(data._table):
        array = array[data.positions]
    if array.ndim != 2 or len(array) != len(data.X) or not array.size:
        raise ValueError(
            f"{name} has shape {array.shape}. Give a row for each of the {len(data.X):,} rows of "
            "data.X."
        )
    if not np.isfinite(array).all():
        row = data.row_labels[data.positions[np.isfinite(array).all(axis=1).argmin()]]
        raise ValueError(
            f"{name} is missing or infinite in row {row}. Fill it in, or draw a data.subset()."
        )
    names = getattr(values, "columns", None)
    return array, None if names is None else [str(name) for name in names]


def with_notices(data: Dataset, hint: str) -> str:
    return " ".join([hint, *data.notices])
