"""The base of every plot of rows."""

from collections.abc import Callable
from enum import Enum

import anywidget
import numpy as np
import traitlets
from numpy.typing import ArrayLike

from ipypursuit.data.alignment import rows_in_table_order
from ipypursuit.data.dataset import Dataset, as_dataset
from ipypursuit.data.measurements import Measurements
from ipypursuit.data.sources.matching import column_names
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.views.base import State, synced
from ipypursuit.views.controls import Stepper
from ipypursuit.views.disclosure import Private
from ipypursuit.views.lifetimes import note_made
from ipypursuit.views.link import LinkedView
from ipypursuit.views.scene import Marks, Pictured
from ipypursuit.views.sharing import Shareable
from ipypursuit.views.transport import pack

_MOST_RAW_VALUES = 5_000_000


class Blank(Enum):
    """In place of a display's values, for a panel that presents them when its fit arrives."""

    BLANK = "blank"


BLANK = Blank.BLANK


class Display(Shareable, Pictured, LinkedView):
    """A plot of a Dataset's rows that is linked to all its other views, and can be saved.

    A subclass draws in the browser with anywidget's `_esm`, and gives a `Scene` from `scene`. It
    overrides `follow_data` to draw again when the Dataset changes. See docs/extending.md.

    Parameters
    ----------
    data : Dataset, or a table to make one from
    stepper : Stepper, optional
        The player that the plot follows.
    **traits
        `title`, `hint`, `x_label`, `y_label`, `height`, `show_legend`, `caption`, which figures
        keep, and `frame_bulk`, which frames most rows and marks the few far ones at the edge.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> issubclass(ip.Scatter, ip.extend.Display)
    True
    """

    _stepper = synced(anywidget.WidgetTrait())
    title = synced(traitlets.Unicode())
    hint = synced(traitlets.Unicode())
    x_label = synced(traitlets.Unicode())
    y_label = synced(traitlets.Unicode())
    height = synced(traitlets.Int(360, min=80))
    show_legend = synced(traitlets.Bool(True))
    frame_bulk = synced(traitlets.Bool(False))
    caption = synced(traitlets.Unicode())
    _caption_tone = synced(traitlets.Unicode())
    _caption_action = synced(traitlets.Unicode())

    def __init__(self, data: object, *, stepper: Stepper | None = None, **traits: object) -> None:
        self._suggested = {
            name: "" for name in ("hint", "x_label", "y_label") if name not in traits
        }
        super().__init__(as_dataset(data), _stepper=stepper, **traits)
        self.watches.add(self.data, self.stand_in.renew, "selection", "color", "measurements")
        note_made(self)

    @property
    def stepper(self) -> Stepper | None:
        return self._stepper

    def suggest(self, **texts: str) -> None:
        """Set the hint or the labels, but for those that the user has set."""
        for name, text in texts.items():
            if self._suggested.get(name) == getattr(self, name):
                self._suggested[name] = text
                setattr(self, name, text)

    def set_caption(self, words: str, tone: str = "", action: str = "") -> None:
        """`tone` is "holds", "chance" or "unsure". `action` names a button after the words."""
        with self.hold_sync():
            self.caption, self._caption_tone, self._caption_action = words, tone, action

    def on_caption_press(self, listener: Callable[[], None]) -> None:
        """Call back when the caption's button is pressed."""
        self.on_msg(lambda _, sent, __: listener() if sent.get("action") == "caption" else None)

    def saved_state(self) -> State:
        return super().saved_state() | {"_caption_action": ""}

    def scene_basics(self) -> State:
        """The keywords that every `Scene` takes: its texts, its framing and the rows' marks."""
        names = ("title", "x_label", "y_label", "caption", "frame_bulk")
        labels = {name: getattr(self, name) for name in names}
        return labels | {"marks": Marks.of(self.data, self.positions)}

    def close(self) -> None:
        self.stand_in.cancel()
        super().close()

    def __repr__(self) -> str:
        return f"{type(self).__name__} of {len(self.data.X):,} rows"


class OwnValues:
    """A user's array, held by position so that it outlasts a change of the rows in use."""

    def __init__(
        self, data: Dataset, values: ArrayLike, role: str, rows: ArrayLike | None = None
    ) -> None:
        in_use = data.positions if rows is None else data.positions_of(rows)
        values = rows_in_table_order(values, data.table.frame.index, in_use, "table of values")
        try:
            array = np.array(values, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{role} must hold only numbers: {error}") from error
        if array.ndim == 1:
            array = array[:, None]
        if array.ndim != 2 or len(array) not in (len(in_use), len(data.table)) or not array.size:
            raise ValueError(
                f"{role} has shape {array.shape}. Give a row for each of the {len(in_use):,} rows "
                "in use."
            )
        positions = np.arange(len(array)) if len(array) == len(data.table) else in_use
        is_finite = np.isfinite(array).all(axis=1)
        if len(lacking := np.intersect1d(positions[~is_finite], data.positions)):
            raise ValueError(
                f"{role} is missing or infinite in row {data.row_labels[lacking[0]]}. Fill it in, "
                "or draw a data.subset()."
            )
        self._positions, self._values = positions[is_finite], array[is_finite]
        self.width, self.names = array.shape[1], column_names(values)

    def among(self, in_use: Integers) -> tuple[Integers, Floats]:
        """The positions and values of those of the rows that it has."""
        kept = np.isin(self._positions, in_use)
        if kept.all():
            return self._positions, self._values
        return self._positions[kept], self._values[kept]


def raw_for_tooltips(table: Measurements, places: list[int] | slice) -> State | None:
    """The raw values behind some prepared columns, columns × rows, if there are such."""
    if (
        table.raw is table.X
        or not table.keeps_columns
        or table.raw[:, places].size > _MOST_RAW_VALUES
    ):
        return None
    names = np.array(table.names)[places].tolist()
    return {"names": names, "values": pack(table.raw[:, places].T)}


def with_notices(data: Dataset, hint: str) -> str:
    return Private(" ".join([hint, *data.notices]), otherwise=hint)
