"""The table of the selected rows. The browser asks for the block that is in sight."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
import traitlets

from ipypursuit.data.dataset import Dataset
from ipypursuit.data.sides import own_rows
from ipypursuit.data.wording import cell_text, shorten
from ipypursuit.runtime.arrays import Integers
from ipypursuit.views.base import State, one_way, synced
from ipypursuit.views.link import LinkedView

LABELS, UNSORTED = -1, -2
_MOST_ROWS, _MOST_COLUMNS = 200, 60  # in one block


class RowTable(LinkedView):
    """Lists the selection, or while there is a `search` the rows whose labels match it."""

    renderer = "rows"
    only_follows = True
    search = synced(traitlets.Unicode())
    sort_by = synced(traitlets.Int(UNSORTED, help="A place among the listed columns, or LABELS."))
    descending = synced(traitlets.Bool(False))
    extent = one_way()

    def __init__(self, data: Dataset) -> None:
        super().__init__(data)
        self._version, self._label_texts = 0, (data.row_labels[:0], pd.Series([], dtype=str))
        self._columns: list[Hashable] = []
        self._unsorted, self._sorted = data.selection, data.selection
        self.watches.add(data, self._list_rows, "selection")
        self.watches.add(self, self._list_rows, "search", "sort_by", "descending")
        self.on_msg(RowTable._on_request)
        self.follow_data()

    def saved_state(self) -> State:
        return {"_kind": self.renderer, "extent": None}

    def follow_data(self) -> None:
        """Annotations lead, since a wide table would hide them at its far end."""
        data = self.data
        leading = self.link.tooltip_columns()
        names = dict.fromkeys([*leading, *data.table.frame.columns])
        labels = data.options["row_labels"]
        if isinstance(labels, str):
            names.pop(data.table.find(labels))
        if list(names) != self._columns:
            self._columns, self.sort_by = list(names), UNSORTED
        self._list_rows()

    @property
    def listed(self) -> Integers:
        """The positions of the rows, from the top. They are sorted only once they are looked at."""
        if self._sorted is self._unsorted and self.sort_by != UNSORTED:
            frame, rows = self.data.table.frame, self._unsorted
            keys = (
                self.data.row_labels.to_flat_index()
                if self.sort_by == LABELS
                else frame[self._columns[self.sort_by]]
            )
            self._sorted = rows[_order_of(pd.Series(keys.take(rows).array), self.descending)]
        return self._sorted

    def block(self, rows: slice, columns: slice) -> State:
        positions, names = self.listed[rows][:_MOST_ROWS], self._columns[columns][:_MOST_COLUMNS]
        part = self.data.table.frame[names].take(positions)
        return {
            "positions": positions.tolist(),
            "labels": [cell_text(label) for label in self.data.row_labels[positions]],
            "header": [shorten(str(name), 80) for name in names],
            "cells": [[cell_text(cell) for cell in column] for _, column in part.items()],
        }

    def _on_request(self, request: State, _: object) -> None:
        rows, columns = (slice(*request[name]) for name in ("rows", "columns"))
        self.send(request | self.block(rows, columns) | {"version": self._version})

    def _list_rows(self) -> None:
        data, wanted = self.data, self.search.strip()
        self._unsorted = self._sorted = self._matching(wanted) if wanted else data.selection
        self._version += 1
        self.extent = {
            "version": self._version,
            "rows": len(self._unsorted),
            "columns": len(self._columns),
            "label": shorten(str(data.row_labels.name or "row"), 24),
            "search": wanted,
        }

    def _matching(self, wanted: str) -> Integers:
        """Those that are just so come first."""
        labels = self.data.row_labels
        if self._label_texts[0] is not labels:
            texts = pd.Series(labels.to_flat_index().map(str), dtype="string[pyarrow]").str.lower()
            self._label_texts = labels, texts
        rows = own_rows(self.data)
        texts, wanted = (
            self._label_texts[1].iloc[rows],
            pd.Series([wanted], dtype="string[pyarrow]").str.lower()[0],
        )
        is_exact = (texts == wanted).to_numpy(dtype=bool, na_value=False)
        is_part = texts.str.contains(wanted, regex=False).to_numpy(dtype=bool, na_value=False)
        return np.concatenate([rows[is_exact], rows[is_part & ~is_exact]])


def _order_of(keys: pd.Series, descending: bool) -> Integers:
    """Missing values come last. Values that have no order among them go by their text."""
    try:
        return keys.sort_values(ascending=not descending, kind="stable").index.to_numpy()
    except (TypeError, ValueError, NotImplementedError):
        return _order_of(keys.astype(object).map(str, na_action="ignore"), descending)
