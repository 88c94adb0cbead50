"""A Dataset's selection, colour and hover, as one model that all its views read in the browser."""

from collections.abc import Hashable
from typing import Any, ClassVar

import anywidget
import numpy as np
import traitlets

from ipypursuit.data.dataset import BY_TAGS, Dataset
from ipypursuit.data.wording import cell_text, counted, shorten
from ipypursuit.runtime.arrays import Booleans, Integers
from ipypursuit.views.base import View, one_way, synced
from ipypursuit.views.transport import pack

_MOST_DESCRIBED_ROWS = 5000
_TOOLTIP_COLUMNS = 4
_TABLE_ROWS, _TABLE_COLUMNS = 50, 12
_MENU_MEASUREMENTS = 100


def mask_of(bits: Any, n_rows: int) -> Booleans:
    return np.unpackbits(np.frombuffer(bits, np.uint8), count=n_rows, bitorder="little").astype(
        bool
    )


class Link(anywidget.AnyWidget):
    """Never displayed. It lives for as long as one of its table's views is open."""

    _esm = "export default {}"
    _open: ClassVar[dict[int, "Link"]] = {}

    n_rows = synced(traitlets.Int())
    # A bit for each row keeps a million rows far under the limit on a message to the kernel.
    mask = synced(traitlets.CBytes())
    hover = synced(traitlets.Int(-1))
    coloring = one_way()
    color_options = one_way()
    descriptions = one_way()
    hovered = one_way()
    table = one_way()
    tags = one_way()

    @classmethod
    def acquire(cls, data: Dataset) -> "Link":
        if id(data._root) not in cls._open:
            cls._open[id(data._root)] = cls(data._root)
        link = cls._open[id(data._root)]
        link._users += 1
        return link

    def __init__(self, data: Dataset) -> None:
        super().__init__(n_rows=len(data._table))
        self.data, self._users = data, 0
        self._listeners = {
            "selection": self._show_selection,
            "color": self._show_color,
            "hover": self._show_hover,
            "_tags_version": self._show_tags,
        }
        with self.hold_sync():
            for name, listener in self._listeners.items():
                listener()
                data.observe(listener, name)
        self.observe(self._read_mask, "mask")
        self.observe(self._read_hover, "hover")

    def release(self) -> None:
        self._users -= 1
        if self._users == 0:
            for name, listener in self._listeners.items():
                self.data.unobserve(listener, name)
            del self._open[id(self.data)]
            self.layout.close()
            self.close()

    def _read_mask(self, _: Any) -> None:
        self.data.selection = mask_of(self.mask, self.n_rows)

    def _read_hover(self, _: Any) -> None:
        self.data.hover = None if self.hover < 0 else self.hover

    def _show_selection(self, _: Any = None) -> None:
        selection, frame = self.data.selection, self.data._table.frame
        bits = np.zeros(self.n_rows, dtype=bool)
        bits[selection] = True
        self.mask = np.packbits(bits, bitorder="little").tobytes()
        shown = selection[:_TABLE_ROWS]
        names = [*self._tooltip_columns(), *self.data.columns[:_TABLE_COLUMNS]]
        columns = self._as_text(shown, list(dict.fromkeys(names))[:_TABLE_COLUMNS])
        self.table = {
            "header": [name for name, _ in columns],
            "rows": [list(row) for row in zip(*(cells for _, cells in columns), strict=True)],
            "positions": shown.tolist(),
            "note": f"Showing {len(shown)} of {counted(len(selection), 'selected row')} and "
            f"{len(columns) - 1} of {counted(frame.shape[1], 'column')}. "
            "In Python, data.selected has them all.",
        }

    def _show_color(self, _: Any = None) -> None:
        coloring, data = self.data._coloring, self.data
        codes = None if coloring.codes is None else pack(coloring.codes, "uint8")
        offered = [*data._other_columns, BY_TAGS, *data.columns[:_MENU_MEASUREMENTS]]
        described = self.n_rows <= _MOST_DESCRIBED_ROWS
        with self.hold_sync():
            self.coloring = vars(coloring) | {"codes": codes}
            self.color_options = [str(name) for name in offered]
            rows = np.arange(self.n_rows)
            self.descriptions = self._as_text(rows, self._tooltip_columns()) if described else []

    def _show_tags(self, change: Any = None) -> None:
        book = self.data._book
        self.tags = {
            "counts": book.counts(),
            "can_undo": bool(book.done),
            "can_redo": bool(book.undone),
            "saved_in": book.file.path.name if book.file and not book.problem else "",
            "notices": [book.problem] * bool(book.problem) + book.reading.notices(),
        }
        if change is not None and self.data._is_colored_by_tags:
            self._show_color()

    def _show_hover(self, _: Any = None) -> None:
        position = self.data.hover
        self.hover = -1 if position is None else position
        if position is not None and not self.descriptions:
            columns = self._as_text(np.array([position]), self._tooltip_columns())
            lines = [(name, cells[0]) for name, cells in columns]
            self.hovered = {"position": position, "lines": lines}

    def offline_state(self) -> dict[str, Any]:
        """What differs in a saved page, which must describe every row by itself."""
        data, rows = self.data, np.arange(self.n_rows)
        described = self._as_text(rows, self._tooltip_columns())
        described[0] = (described[0][0], [str(label) for label in data.row_labels])
        notes = [""] * self.n_rows
        for (row, tag), note in sorted(data._notes().items()):
            notes[row] += "; " * bool(notes[row]) + (f"{tag}: {note}" if note else tag)
        described += [("tags", notes)] * any(notes)
        return {
            "offline": True,
            "hover": -1,
            "descriptions": described,
            "table": self.table | {"rows": []},
        }

    def _tooltip_columns(self) -> list[Hashable]:
        data = self.data
        color = [data.color] if np.isscalar(data.color) and not data._is_colored_by_tags else []
        names = dict.fromkeys([*color, *data._other_columns])
        return [name for name in names if name != data.row_labels.name][:_TOOLTIP_COLUMNS]

    def _as_text(self, rows: Integers, names: list[Hashable]) -> list[tuple[str, list[str]]]:
        labels, frame = self.data.row_labels, self.data._table.frame
        columns = [(labels.name or "row", labels[rows])]
        columns += [(name, frame[name].iloc[rows]) for name in names]
        return [(shorten(str(name), 24), [cell_text(v) for v in cells]) for name, cells in columns]


class LinkedView(View):
    """A view of a Dataset's rows."""

    _link = synced(anywidget.WidgetTrait())
    _rows = one_way()

    def __init__(self, data: Dataset, **traits: Any) -> None:
        self.data = data
        rows = None if len(data.X) == len(data._table) else pack(data.positions, "int32")
        link = Link.acquire(data)
        try:
            super().__init__(_link=link, _rows=rows, **traits)
        except Exception:
            link.release()
            raise

    def close(self) -> None:
        was_open = getattr(self, "comm", None) is not None
        super().close()
        if was_open:
            self._link.release()
