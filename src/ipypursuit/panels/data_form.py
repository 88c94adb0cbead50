"""The explorer's top: what was read, and a form to change it."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from ipypursuit.data.dataset import Dataset
from ipypursuit.data.files.reader import Upload
from ipypursuit.data.measurements import MISSING_RULES, numeric_columns
from ipypursuit.data.wording import counted, listed, shorten
from ipypursuit.panels import layout
from ipypursuit.views import text

_MOST_LISTED = 2000


def summary(data: Dataset) -> str:
    n_rows, n_columns = data._table.frame.shape
    source = data._table.path or data._root._source
    name = f"{source.name}: " if isinstance(source, Upload) or data._table.path else ""
    others = f" Not measured: {listed(data._other_columns, 3)}." * bool(data._other_columns)
    rows = f"{len(data.X):,} of {counted(n_rows, 'row')}"
    return f"{name}{rows}, {data.X.shape[1]:,} of {counted(n_columns, 'column')}.{others}"


class DataForm:
    def __init__(self, data: Dataset, reopen: Callable[..., None]) -> None:
        self._data, self._reopen, line = data, reopen, text.Text()
        line.show(text.sentence(summary(data)))
        self._form = layout.column()
        button = layout.action("Choose columns…", self._toggle)
        layout.show(button, data is data._root)
        self.widget = layout.column(layout.controls(line, button), self._form).add_class("ipp-form")

    def _toggle(self) -> None:
        old, self._form.children = (
            self._form.children,
            [] if self._form.children else [self._build()],
        )
        layout.close_all(old)

    def _build(self) -> Any:
        data, frame = self._data, self._data._table.frame
        numeric, used = numeric_columns(frame), set(data.columns)
        offered, unlisted = (
            numeric[:_MOST_LISTED],
            [name for name in numeric[_MOST_LISTED:] if name in used],
        )
        columns = widgets.SelectMultiple(
            description="Measure",
            options=[(shorten(str(name)), name) for name in offered],
            value=[name for name in offered if name in used],
            rows=6,
            tooltip="Ctrl-click and Shift-click choose several",
        )
        named = dict.fromkeys([*data._other_columns, *frame.columns[:50]])
        labels = layout.menu(
            "Row labels", [("as they are", None), *((shorten(str(name)), name) for name in named)]
        )
        missing, transpose = (
            layout.menu("Missing values", MISSING_RULES),
            layout.switch("Samples are columns"),
        )
        missing.value, transpose.value = data._options["missing"], data._options["transpose"]

        def apply() -> None:
            if transpose.value != data._options["transpose"]:
                self._reopen(transpose=transpose.value, columns=None, row_labels=None, color=None)
                return
            chosen = [name for name in (*columns.value, *unlisted) if name != labels.value]
            relabel = {} if labels.value is None else {"row_labels": labels.value}
            self._reopen(columns=chosen, missing=missing.value, **relabel)

        return layout.controls(
            columns,
            layout.column(labels, missing, transpose),
            layout.action("Apply", apply, primary=True),
        )
