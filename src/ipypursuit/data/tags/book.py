"""A table's tags in memory, with undo, and their way to disk."""

import threading
from collections import Counter

from ipypursuit.data.tags.file import Edits, Notes, Reading, TagFile
from ipypursuit.runtime.log import log


class TagBook:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.notes: Notes = {}
        self.file: TagFile | None = None
        self.reading = Reading()
        self.problem = ""
        self.undone: list[Edits] = []
        self.done: list[Edits] = []  # each entry reverses one change
        self._unsaved: Edits = {}

    def counts(self) -> list[tuple[str, int]]:
        return sorted(Counter(tag for _, tag in self.notes).items())

    def attach(self, file: TagFile | None) -> None:
        """Join the tags in memory with those of a file. A file that cannot be read is refused."""
        with self.lock:
            reading = file.load() if file else Reading()
            self.file, self.problem = file, ""
            self._unsaved = {
                key: note for key, note in self.notes.items() if note or key not in reading.notes
            }
            self._adopt(reading)
            self._save()

    def change(self, edits: Edits) -> None:
        with self.lock:
            if reverse := self._apply(edits):
                self.done.append(reverse)
                self.undone.clear()

    def step(self, source: list[Edits], target: list[Edits]) -> bool:
        """Undo or redo. Gives whether there was anything to."""
        with self.lock:
            if not source:
                return False
            target.append(self._apply(source.pop()))
            return True

    def refresh(self) -> bool:
        """Take in what other kernels have saved. Gives whether anything changed."""
        with self.lock:
            if self.file is None or not self.file.has_changed or self.file.has_vanished:
                return False
            before = self.notes
            try:
                self._adopt(self.file.load())
            except (OSError, ValueError) as error:
                self._complain(error)
            return self.notes != before

    def _apply(self, edits: Edits) -> Edits:
        edits = {key: note for key, note in edits.items() if self.notes.get(key) != note}
        reverse: Edits = {key: self.notes.get(key) for key in edits}
        _overlay(self.notes, edits)
        if self.file is not None:
            self._unsaved.update(edits)
        self._save()
        return reverse

    def _save(self) -> None:
        if self.file is None:
            return
        if self.file.has_vanished:
            self._unsaved = {**self.notes, **self._unsaved}
        if not self._unsaved:
            return
        try:
            reading = self.file.save(self._unsaved)
        except (OSError, ValueError) as error:
            self._complain(error)
        else:
            self._unsaved, self.problem = {}, ""
            self._adopt(reading)

    def _adopt(self, reading: Reading) -> None:
        self.reading, self.notes = reading, _overlay(reading.notes, self._unsaved)

    def _complain(self, error: Exception) -> None:
        assert self.file is not None
        log.warning("The tags file failed", exc_info=error)
        cause = (getattr(error, "strerror", None) or str(error)).rstrip(".")
        self.problem = (
            f"Tags are not being saved to {self.file.path.name}: {cause}. They are kept in memory, and "
            "the next change tries again. To save them now, set data.tags_file to another file."
        )


def _overlay(notes: Notes, edits: Edits) -> Notes:
    for key, note in edits.items():
        if note is None:
            notes.pop(key, None)
        else:
            notes[key] = note
    return notes
