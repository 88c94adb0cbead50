"""Keeping a table's tags in a file that other kernels, and other versions of the table, share."""

import hashlib
import os
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

from filelock import FileLock

from ipypursuit.data.tags import format as tag_format
from ipypursuit.data.tags.row_keys import Digests, RowKeys
from ipypursuit.data.wording import counted, listed
from ipypursuit.runtime.arrays import spread_evenly

Record = dict[str, Any]
Notes = dict[tuple[int, str], str]  # by (position, tag)
Edits = dict[tuple[int, str], str | None]  # None removes the tag

_WITNESSES = 32
_LOCK_SECONDS = 10


@dataclass
class Reading:
    """A file's tags, as they fall on the present table."""

    notes: Notes = field(default_factory=dict)
    absent: list[Record] = field(default_factory=list)
    changed: set[str] = field(
        default_factory=set
    )  # labels of rows whose values are not as they were
    twinned: set[str] = field(default_factory=set)  # labels of rows chosen among identical ones

    def notices(self) -> list[str]:
        notices = []
        if self.absent:
            notices.append(
                f"The file also keeps {counted(len(self.absent), 'tag')} for rows that are not in "
                "this table; see data.absent_tags."
            )
        if self.changed:
            notices.append(
                f"Tags followed their labels to {listed(sorted(self.changed))}, whose values or "
                "columns have changed since."
            )
        if self.twinned:
            notices.append(
                f"The tagged {listed(sorted(self.twinned))} cannot be told from identical rows, so "
                "the tags went by their order."
            )
        return notices


class TagFile:
    def __init__(self, path: str | PathLike[str], keys: RowKeys) -> None:
        # Resolved now, so that a later change of folder, or a link, cannot split the tags.
        self.path, self._keys = Path(path).expanduser().resolve(), keys
        self._stamp: tuple[int, int, int] | None = None

    def _stamp_now(self) -> tuple[int, int, int] | None:
        try:
            status = os.stat(self.path)
        except OSError:
            return None
        return status.st_ino, status.st_mtime_ns, status.st_size

    @property
    def has_changed(self) -> bool:
        return self._stamp_now() != self._stamp

    @property
    def has_vanished(self) -> bool:
        return self._stamp is not None and not (self._stamp_now() or [0])[-1]

    def load(self) -> Reading:
        stamp = self._stamp_now()
        reading = self._place_all(tag_format.read(self.path), {})
        self._stamp = stamp
        return reading

    def save(self, edits: Edits) -> Reading:
        """Apply edits to what the file holds now, which another kernel may have added to."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(self.path.with_name(f".{self.path.name}.lock"), timeout=_LOCK_SECONDS):
            document = tag_format.read(self.path)
            reading = self._place_all(document, edits)
            added = {key: note for key, note in edits.items() if note is not None}
            tables = document["tables"]
            if self._own_table["id"] not in [table["id"] for table in tables]:
                tables.append(self._own_table | {"tags": []})
            own = next(table for table in tables if table["id"] == self._own_table["id"])
            own["tags"] += [self._record(*key, note) for key, note in added.items()]
            document["tables"] = [table for table in tables if table["tags"]]
            tag_format.write(self.path, document)
            self._stamp = self._stamp_now()
        reading.notes.update(added)
        return reading

    @cached_property
    def _own_table(self) -> Record:
        keys, digests = self._keys, self._own_digests.of_row
        everything = repr((keys.columns, keys.labels_identify)) + "".join(digests + keys.labels)
        some = spread_evenly(len(digests), _WITNESSES * keys.labels_identify)
        return {
            "id": hashlib.blake2b(
                everything.encode("utf-8", "surrogatepass"), digest_size=12
            ).hexdigest(),
            "columns": keys.columns,
            "labels_identify": keys.labels_identify,
            "witnesses": {keys.labels[row]: digests[row] for row in some},
        }

    @property
    def _own_digests(self) -> Digests:
        digests = self._keys.digests(self._keys.columns)
        assert digests is not None
        return digests

    def _record(self, position: int, tag: str, note: str) -> Record:
        digest = self._own_digests.of_row[position]
        twin = bisect_left(self._own_digests.rows[digest], position)
        return {
            "tag": tag,
            "note": note,
            "label": self._keys.labels[position],
            "digest": digest,
            "twin": twin,
        }

    def _place_all(self, document: Record, edits: Edits) -> Reading:
        """Find each tag's row, and take out of the document the tags that `edits` replace."""
        reading = Reading()
        for table in document["tables"]:
            by_label, kept = table["labels_identify"] and self._keys.labels_identify, []
            trusts_labels = by_label and self._is_same_table(table)
            for record in table["tags"]:
                if by_label:
                    position = self._by_label(table, record, trusts_labels, reading)
                else:
                    position = self._by_content(table, record, reading)
                if position is None:
                    reading.absent.append(record)
                elif (position, record["tag"]) in edits:
                    continue
                else:
                    key = (position, record["tag"])
                    reading.notes[key] = record["note"] or reading.notes.get(key, "")
                kept.append(record)
            table["tags"] = kept
        return reading

    def _is_same_table(self, table: Record) -> bool:
        """Next week's batch may have the same labels and columns, but it has other values."""
        keys, digests = self._keys, self._keys.digests(table["columns"])
        known = table["witnesses"] | {record["label"]: record["digest"] for record in table["tags"]}
        present = [label for label in known if label in keys.by_label]
        if digests is None:
            # Without all of the old columns, values cannot be compared.
            return 2 * len(set(table["columns"]) & set(keys.columns)) > len(keys.columns)
        return 2 * sum(
            digests.of_row[keys.by_label[label]] == known[label] for label in present
        ) > len(present)

    def _by_label(
        self, table: Record, record: Record, trusts_labels: bool, reading: Reading
    ) -> int | None:
        position, digests = (
            self._keys.by_label.get(record["label"]),
            self._keys.digests(table["columns"]),
        )
        if position is None or (digests and digests.of_row[position] == record["digest"]):
            return position
        if not trusts_labels:
            return None
        reading.changed.add(record["label"])
        return position

    def _by_content(self, table: Record, record: Record, reading: Reading) -> int | None:
        digests = self._keys.digests(table["columns"])
        twins = digests.rows.get(record["digest"], []) if digests else []
        if table["id"] == self._own_table["id"] or (len(twins) == 1 and record["twin"] == 0):
            return twins[record["twin"]] if record["twin"] < len(twins) else None
        alike = [row for row in twins if self._keys.labels[row] == record["label"]]
        chosen = alike if len(alike) == 1 else twins[record["twin"] :]
        if not chosen:
            return None
        reading.twinned.add(self._keys.labels[chosen[0]])
        return chosen[0]
