"""What the toolbar's buttons do."""

from typing import Any

from ipypursuit.data.wording import shown_in_panel
from ipypursuit.views.link import mask_of


def handle(panel: Any, request: dict[str, Any], buffers: list[Any]) -> None:
    data, name = panel.data, request.get("name")
    # The selection comes with the request, which could otherwise overtake it.
    rows = mask_of(buffers[0], len(data._table)) if buffers else None
    actions = {
        "color": lambda: setattr(data, "color", name or None),
        "code": lambda: panel._toolbar.send({"code": panel.code()}),
        "tag": lambda: data.tag(name, rows, note=request["note"]),
        "untag": lambda: data.untag(name, rows),
        "select": lambda: setattr(data, "selection", data.tagged(name)),
        "rename": lambda: data.rename_tag(name, request["new_name"]),
        "remove": lambda: data.remove_tag(name),
        "undo": data.undo,
        "redo": data.redo,
        "save": lambda: setattr(data, "tags_file", name),
        "export": lambda: panel._download("tags.csv", data._tags_as_csv()),
    }
    # The toolbar shows these itself.
    with shown_in_panel():
        actions[request["action"]]()
