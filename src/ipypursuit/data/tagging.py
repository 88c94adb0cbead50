"""The tagging half of `Dataset`."""

import csv
from collections import defaultdict
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ipypursuit.data.row_keys import RowKeys
from ipypursuit.data.table import Table
from ipypursuit.data.tag_book import TagBook
from ipypursuit.data.tag_file import Edits, TagFile
from ipypursuit.data.wording import listed, notify
from ipypursuit.runtime.arrays import Integers


def _tag_name(name: Any) -> str:
    if not isinstance(name, str) or not name.strip():
        raise ValueError(f"A tag's name is a piece of text, such as 'suspect', not {name!r}.")
    return name.strip()


def _inert(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, int | float | np.number):
        return value
    text = str(value)
    starts_formula = text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r")
    return f"'{text}" if starts_formula else text


class Tagging:
    _book: TagBook
    _table: Table
    _root: Any
    row_labels: pd.Index
    selection: Any

    def _positions_of(self, rows: Any) -> Integers:
        raise NotImplementedError

    def _rows_or_selection(self, rows: Any) -> list[int]:
        if rows is None and not len(self.selection):
            raise ValueError("No rows are selected. Select some, or pass rows=.")
        return (self.selection if rows is None else self._positions_of(rows)).tolist()

    def _edit(self, edits: Edits) -> None:
        self._book.change(edits)
        self._announce()

    def _announce(self) -> None:
        self._root._tags_version += 1
        if self._book.problem:
            notify(self._book.problem)

    def _notes(self) -> dict[tuple[int, str], str]:
        if self._book.refresh():
            self._root._tags_version += 1
        return dict(self._book.notes)

    def tag(self, name: str, rows: Any = None, *, note: str = "") -> None:
        """Tag rows, by default the selection. An empty note leaves an earlier one as it is."""
        name, notes = _tag_name(name), self._notes()
        note = "" if note is None else str(note)
        self._edit(
            {
                (row, name): note or notes.get((row, name), "")
                for row in self._rows_or_selection(rows)
            }
        )

    def untag(self, name: str, rows: Any = None) -> None:
        """Take a tag off rows, by default the selection."""
        self._notes()
        self._edit({(row, _tag_name(name)): None for row in self._rows_or_selection(rows)})

    def remove_tag(self, name: str) -> None:
        """Take a tag off every row of the table."""
        self.untag(name, self._known(name))

    def rename_tag(self, name: str, new_name: str) -> None:
        """A row that has both tags keeps both notes."""
        rows, name, new_name = self._known(name).tolist(), _tag_name(name), _tag_name(new_name)
        notes = self._notes()
        edits: Edits = {(row, name): None for row in rows}
        for row in rows:
            both = dict.fromkeys([notes.get((row, new_name)), notes[row, name]])
            edits[row, new_name] = "; ".join(filter(None, both))
        self._edit(edits)

    def _known(self, name: str) -> Integers:
        if not len(rows := self.tagged(name)):
            known = listed(tag for tag, _ in self._book.counts()) or "none"
            raise ValueError(f"No row has the tag {name!r}. The tags in use: {known}.")
        return rows

    def tagged(self, name: str | None = None) -> Integers:
        """The positions of the rows with this tag, or with any."""
        wanted = None if name is None else _tag_name(name)
        return np.unique(
            np.array([row for row, tag in self._notes() if wanted in (None, tag)], dtype=np.intp)
        )

    def undo(self) -> bool:
        """Reverse the last change of tags. Gives whether there was one."""
        stepped = self._book.step(self._book.done, self._book.undone)
        self._announce()
        return stepped

    def redo(self) -> bool:
        stepped = self._book.step(self._book.undone, self._book.done)
        self._announce()
        return stepped

    @property
    def tags(self) -> pd.DataFrame:
        """A line for each row and tag: `row` (its label), `position`, `tag` and `note`."""
        lines = sorted((row, tag, note) for (row, tag), note in self._notes().items())
        table = pd.DataFrame(lines, columns=["position", "tag", "note"]).astype(
            {"position": np.intp}
        )
        table.insert(0, "row", self.row_labels.to_flat_index()[table["position"]])
        return table

    @property
    def absent_tags(self) -> pd.DataFrame:
        """The tags that the file keeps for rows that are not in this table."""
        self._notes()
        lines = [
            (record["label"], record["tag"], record["note"]) for record in self._book.reading.absent
        ]
        return pd.DataFrame(lines, columns=["row", "tag", "note"])

    def _tag_texts(self) -> Any:
        """For each row of the table, its tags joined by commas."""
        names, texts = defaultdict(list), np.full(len(self._table), "", dtype=object)
        for row, tag in sorted(self._book.notes):
            names[row].append(tag)
        texts[list(names)] = [", ".join(tags) for tags in names.values()]
        return texts

    def with_tags(self, column: str = "tags") -> Any:
        """A copy of the user's table with a column of tags. An array becomes a DataFrame."""
        if column in self._table.frame.columns:
            raise ValueError(f"The table has a column {column!r} already. Pass another name.")
        self._notes()
        return self._table.with_column(column, self._tag_texts())

    def _tags_as_csv(self) -> bytes:
        text = self.tags.map(_inert).to_csv(
            index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\r\n"
        )
        return text.encode("utf-8-sig", "replace")

    def export_tags(self, path: str | PathLike[str]) -> None:
        """Write `tags` as CSV that is safe to open in a spreadsheet."""
        target = Path(path).expanduser()
        if target.resolve() in (self.tags_file, self._table.path):
            raise ValueError(f"{target} holds this Dataset's tags or rows. Export to another file.")
        target.write_bytes(self._tags_as_csv())

    @property
    def tags_file(self) -> Path | None:
        """Where each change of tags is saved. Setting it joins the tags here with those in the file."""
        return self._book.file.path if self._book.file else None

    @tags_file.setter
    def tags_file(self, path: str | PathLike[str] | None) -> None:
        options = self._root._options
        if path is None:
            self._book.attach(None)
        else:
            keys = RowKeys(self._table.frame, self.row_labels, options["row_labels"] is not None)
            self._book.attach(TagFile(path, keys))
        options["tags_file"] = None if path is None else str(path)
        self._announce()
        for notice in self._book.reading.notices():
            notify(notice)
