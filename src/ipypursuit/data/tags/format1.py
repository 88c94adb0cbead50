"""Finding the rows of tags in format 1, which knows a row by one digest of all its cells."""

import hashlib
import re
from functools import cached_property

from ipypursuit.data.tags.document import Format1Table
from ipypursuit.data.tags.format1_keys import Digests, RowKeys
from ipypursuit.data.tags.identity.matching import Verdict
from ipypursuit.data.tags.identity.present import PresentTable
from ipypursuit.data.tags.reading import Finding
from ipypursuit.data.wording import listed

_LONG_ID = re.compile(r"-?\d{16,20}", re.ASCII)


class Format1Finder:
    def __init__(self, table: PresentTable) -> None:
        self._table, self._keys = table, RowKeys(table.whole)

    def find(self, entry: Format1Table) -> list[Finding]:
        """For each of the entry's tags."""
        table, tags = self._table, entry["tags"]
        by_label = self._find_labels([tag["label"] for tag in tags])
        digests = self._keys.digests(entry["columns"]) or self._under_old_names(entry["columns"])
        if digests is None:
            gone = f"gone: {listed(sorted(set(entry['columns']) - set(table.columns)))}"
            return [Finding(Verdict.OTHER_DATA, row, changes=gone) for row in by_label]
        pairs = zip(tags, by_label, strict=True)
        if not (entry["labels_identify"] and table.labels_identify):
            is_same = entry["id"] == self._own_id
            return [self._by_content(tag, row, digests, is_same) for tag, row in pairs]
        unsure = Verdict.BY_LABEL if self._labels_hold(entry, digests) else Verdict.OTHER_DATA
        return [
            Finding(Verdict.ABSENT)
            if row < 0
            else Finding(Verdict.BY_LABEL, row)
            if digests.of_row[row] == tag["digest"]
            else Finding(unsure, row, is_changed=True)
            for tag, row in pairs
        ]

    def _find_labels(self, labels: list[str]) -> list[int]:
        found = self._table.find_labels(labels).tolist()
        return [self._by_rounded_id.get(*pair) for pair in zip(labels, found, strict=True)]

    @cached_property
    def _by_rounded_id(self) -> dict[str, int]:
        """Long IDs in a text file could be read as floats, and were then stored as such."""
        rows: dict[str, list[int]] = {}
        for row, label in enumerate(self._table.labels):
            if _LONG_ID.fullmatch(label):
                rows.setdefault(str(float(label)), []).append(row)
        return {label: found[0] for label, found in rows.items() if len(found) == 1}

    def _under_old_names(self, columns: list[str]) -> Digests | None:
        frame = self._table.whole
        for names in self._table.misnamings:
            if set(columns) <= set(names):
                has_labels = len(names) > frame.shape[1]
                cells = frame.reset_index(allow_duplicates=True) if has_labels else frame
                return RowKeys(cells.set_axis(names, axis=1)).digests(columns)
        return None

    @cached_property
    def _own_id(self) -> str:
        table, columns = self._table, sorted(self._table.whole.columns)
        digests = self._keys.digests(columns)
        assert digests is not None
        text = repr((columns, table.labels_identify)) + "".join(digests.of_row + table.labels)
        return hashlib.blake2b(text.encode("utf-8", "surrogatepass"), digest_size=12).hexdigest()

    def _labels_hold(self, entry: Format1Table, digests: Digests) -> bool:
        """Next week's batch may have the same labels and columns, but it has other values."""
        tagged = {tag["label"]: tag["digest"] for tag in entry["tags"]}
        untagged = {label: one for label, one in entry["witnesses"].items() if label not in tagged}
        for known in (untagged, untagged | tagged):
            pairs = zip(self._find_labels(list(known)), known.values(), strict=True)
            agreed = [digests.of_row[row] == digest for row, digest in pairs if row >= 0]
            if 2 * sum(agreed) > len(agreed):
                return True
        return False

    def _by_content(self, tag: Format1Table, own: int, digests: Digests, is_same: bool) -> Finding:
        twins, rank = digests.rows.get(tag["digest"], []), tag["twin"]
        if not twins:
            return Finding(Verdict.ABSENT)
        row = twins[min(rank, len(twins) - 1)]
        is_alone = len(twins) == 1 and rank == 0
        if is_same or (is_alone and row == own):
            return Finding(Verdict.BY_LABEL, row)
        if own in twins:
            return Finding(Verdict.BY_ORDER, own, is_twin=True)
        # Where rows have kept their numbers, one that looks the same under another is a twin.
        if rank >= len(twins) or (own == -1 and self._has_kept_numbers):
            return Finding(Verdict.LOOKALIKE, row)
        # This format does not say whether a row had twins, so one that has moved is reported.
        return Finding(Verdict.BY_VALUES, row, is_twin=not is_alone, is_moved=is_alone)

    @cached_property
    def _has_kept_numbers(self) -> bool:
        table = self._table
        return not table.has_names and set(table.labels) != set(map(str, range(len(table))))
