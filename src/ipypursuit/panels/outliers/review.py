"""The queue of suspects, and the tags that working through it leaves."""

from ipypursuit.data.dataset import Dataset
from ipypursuit.data.tags.reading import Edits, joined
from ipypursuit.data.wording import cell_text, shown_in_panel
from ipypursuit.runtime.arrays import Booleans, Floats, Integers
from ipypursuit.views.base import State
from ipypursuit.views.controls import Suspects

ACCEPTED, REJECTED, NOTED = "outlier", "not outlier", "noted"


class Review:
    def __init__(self, data: Dataset) -> None:
        self._data, self.widget = data, Suspects()
        self._suspects: list[State] = []

    def show(
        self, positions: Integers, scores: Floats, flags: Booleans | None, n_outliers: int
    ) -> None:
        self._suspects = [
            {
                "position": int(position),
                "label": cell_text(self._data.row_labels[position]),
                "score": f"{scores[k]:.1f}",
                "flags": ""
                if flags is None
                else (flags[k].view("u1") + ord("0")).tobytes().decode(),
                "is_outlier": k < n_outliers,
            }
            for k, position in enumerate(positions)
        ]
        with self.widget.hold_sync():
            self.widget.header = [
                "row",
                "distance",
                *(["runs", "flags by run"] * (flags is not None)),
                "tags",
            ]
            self.show_tags()

    def show_tags(self) -> None:
        texts = self._data.tagging.texts()
        self.widget.suspects = [one | {"tags": texts[one["position"]]} for one in self._suspects]

    def handle(self, request: State) -> None:
        data, action, row = self._data, request["action"], request.get("position")
        with shown_in_panel():
            if action == "undo":
                data.undo()
            elif action == "select":
                data.selection = [row]
            else:
                data.tagging.edit(self._edits(action, request["position"], request["note"]))

    def _edits(self, action: str, row: int, note: str) -> Edits:
        """A row has one verdict, and its note goes along when that changes."""
        notes = self._data.tagging.notes()
        held = [tag for tag in (ACCEPTED, REJECTED, NOTED) if (row, tag) in notes]
        verdict = {"accept": ACCEPTED, "reject": REJECTED}.get(action) or (*held, NOTED)[0]
        edits: Edits = {(row, tag): None for tag in held}
        return edits | {(row, verdict): joined([*(notes[row, tag] for tag in held), note])}
