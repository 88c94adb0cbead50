"""Walking the widgets that are on show."""

from collections.abc import Iterator
from typing import Any


def shown_children(widget: Any) -> list[Any]:
    return [child for child in getattr(widget, "children", ()) if child.layout.display != "none"]


def shown(widget: Any) -> Iterator[Any]:
    yield widget
    for child in shown_children(widget):
        yield from shown(child)


def kind_of(widget: Any) -> str:
    """Told without importing bqplot, which a panel may never have needed."""
    return getattr(widget, "_kind", "chart" if hasattr(widget, "marks") else "")
