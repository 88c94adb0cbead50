"""What our anywidgets share."""

from importlib.resources import files
from typing import Any

import anywidget
import traitlets

STATIC = files("ipypursuit") / "static"
SCRIPT = (STATIC / "views.js").read_text(encoding="utf-8")
STYLE = (STATIC / "style.css").read_text(encoding="utf-8")


def synced(trait: Any) -> Any:
    return trait.tag(sync=True)


def one_way(default: Any = None) -> Any:
    """A trait of plain data and bytes that the browser only reads."""
    return traitlets.Any(default, allow_none=True).tag(sync=True)


def reject_unknown(owner: Any, options: dict[str, Any]) -> None:
    """traitlets only warns of a misspelt keyword, and by default nobody sees that warning."""
    for name in options.keys() - set(owner.class_trait_names()):
        raise TypeError(f"{owner.__name__} has no option {name!r}. See help({owner.__name__}).")


class View(anywidget.AnyWidget):
    """A widget drawn by the renderer that `_kind` names in `js/src/views.ts`."""

    _kind = synced(traitlets.Unicode())
    _esm = SCRIPT
    _css = STYLE

    def __init__(self, **traits: Any) -> None:
        reject_unknown(type(self), traits)
        super().__init__(**traits)
        self.add_class("ipp-view")

    def close(self) -> None:
        if getattr(self, "comm", None) is not None:
            self.layout.close()
        super().close()
