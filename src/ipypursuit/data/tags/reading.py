"""A file's tags as they fall on the present table, and the sentences that say so."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ipypursuit.data.tags.identity.matching import FOLLOWED, Verdict
from ipypursuit.data.wording import counted, listed

Notes = dict[tuple[int, str], str]  # by (position, tag)
Edits = dict[tuple[int, str], str | None]  # None removes the tag

_REASONS = {
    Verdict.LOOKALIKE: "another row looks the same",
    Verdict.CHANGED: "the row has changed",
    Verdict.OTHER_DATA: "the table may be other data",
}


def joined(notes: Iterable[str | None]) -> str:
    """Each of the notes once, also where one of them was joined from others before."""
    texts = list(dict.fromkeys(filter(None, notes)))
    return "; ".join(
        text
        for text in texts
        if not any(text != other and f"; {text}; " in f"; {other}; " for other in texts)
    )


class Finding(NamedTuple):
    """What became of a tag's row."""

    verdict: Verdict
    position: int = -1
    is_changed: bool = False
    is_twin: bool = False
    changes: str = ""  # of the columns
    is_moved: bool = False  # and format 1 cannot say that it is no twin

    @property
    def is_followed(self) -> bool:
        return self.verdict in FOLLOWED


class Unplaced(NamedTuple):
    key: str
    label: str
    tag: str
    note: str
    finding: Finding

    @property
    def reason(self) -> str:
        return _REASONS[self.finding.verdict]


@dataclass
class Reading:
    notes: Notes = field(default_factory=dict)
    unplaced: list[Unplaced] = field(default_factory=list)
    left: set[str] = field(default_factory=set)
    changed: set[str] = field(default_factory=set)  # labels of rows whose values are not as before
    twinned: set[str] = field(default_factory=set)  # labels of rows chosen among identical ones
    moved: set[str] = field(default_factory=set)

    def add(self, key: str, label: str, tag: str, note: str, finding: Finding) -> None:
        if not finding.is_followed:
            self.unplaced.append(Unplaced(key, label, tag, note, finding))
            return
        earlier = self.notes.get((finding.position, tag))
        self.notes[finding.position, tag] = joined([earlier, note]) if earlier else note
        if finding.is_changed:
            self.changed.add(label)
        if finding.is_twin:
            self.twinned.add(label)
        if finding.is_moved:
            self.moved.add(label)

    def absent(self) -> list[Unplaced]:
        """Without the tags that were attached: their row has them, with the note."""

        def is_attached(one: Unplaced) -> bool:
            note = self.notes.get((one.finding.position, one.tag))
            return note is not None and joined([note, one.note]) == note

        return [one for one in self.unplaced if not is_attached(one)]

    def waiting(self, *, also_left: bool = False) -> list[Unplaced]:
        """The absent tags that have a row to go to, if the user says so."""
        offered = (one for one in self.absent() if one.finding.position >= 0)
        return [one for one in offered if also_left or one.key not in self.left]

    def question(self, has_names: bool) -> str:
        if not (waiting := self.waiting()):
            return ""
        reasons = " or ".join(dict.fromkeys(one.reason for one in waiting))
        changes = next(filter(None, (one.finding.changes for one in waiting)), "")
        verb = "waits" if len(waiting) == 1 else "wait"
        columns = f" Columns {changes}." * bool(changes)
        is_other = any(one.finding.verdict == Verdict.OTHER_DATA for one in waiting)
        caution = " The rows have only numbers, so check their order." * (
            is_other and not has_names
        )
        tags = counted(len(waiting), "tag")
        return f"{tags} {verb} for your decision, since {reasons}.{columns}{caution}"

    def notices(self) -> list[str]:
        notices = []
        if n_absent := len(self.absent()) - len(self.waiting(also_left=True)):
            notices.append(
                f"The file also keeps {counted(n_absent, 'tag')} for rows that are not in "
                "this table; see data.absent_tags."
            )
        if self.changed:
            notices.append(
                f"Tags followed their rows to {listed(sorted(self.changed))}, whose values have "
                "changed since."
            )
        if self.twinned:
            notices.append(
                f"The tagged {listed(sorted(self.twinned))} cannot be told from identical rows, so "
                "the tags went by their order."
            )
        if self.moved:
            notices.append(
                f"The tags of {listed(sorted(self.moved))} went to rows with the same values and "
                "other labels. If you deleted duplicates, check them."
            )
        return notices
