"""What a tags file holds."""

from dataclasses import dataclass, field
from typing import Any

from ipypursuit.data.tags.identity.memory import Memory

Sighting = tuple[str, int]  # a version of the table, and the row's position in it
Format1Table = dict[str, Any]


@dataclass(frozen=True)
class Tag:
    name: str
    note: str
    label: str
    seen: tuple[Sighting, ...]  # where its row was when it was set, and when last saved

    @property
    def key(self) -> str:
        return "{}:{}:".format(*self.seen[0]) + self.name


@dataclass
class Document:
    tables: dict[str, Memory] = field(default_factory=dict)
    tags: list[Tag] = field(default_factory=list)
    # For a version of the table, the keys of the waiting tags that the user chose to leave.
    left: dict[str, list[str]] = field(default_factory=dict)
    format1: list[Format1Table] = field(default_factory=list)  # tags whose rows were not seen since
    is_format1: bool = False
