"""What our anywidgets share."""

from importlib.resources import files
from typing import Any, ClassVar, TypeVar

import anywidget
import traitlets

from ipypursuit.runtime.traits import reject_unknown
from ipypursuit.views.unrecorded import Unrecorded

STATIC = files("ipypursuit") / "static"
SCRIPT = (STATIC / "views.js").read_text(encoding="utf-8")
STYLE = (STATIC / "style.css").read_text(encoding="utf-8")

Trait = TypeVar("Trait", bound=traitlets.TraitType[Any, Any])
State = dict[str, Any]  # plain data and bytes, as they travel to and from the browser


def synced(trait: Trait) -> Trait:
    return trait.tag(sync=True)


def one_way(default: object = None) -> traitlets.Any:
    """A trait of plain data and bytes that the browser only reads."""
    return traitlets.Any(default, allow_none=True).tag(sync=True)


class Savable(Unrecorded, anywidget.AnyWidget):
    """A widget whose state can stand in for the kernel in a saved page."""

    def saved_state(self) -> State:
        """Its synced traits. A script or style sheet is among them only if it is not ours."""
        state = self.get_state()
        for name, ours in (("_esm", SCRIPT), ("_css", STYLE)):
            if state.get(name) == ours:
                del state[name]
        return {name: value for name, value in state.items() if name != "layout"}

    def companions(self) -> list["Savable"]:
        """The other widgets whose state it reads in the browser."""
        held = (getattr(self, name) for name in self.trait_names(sync=True))
        return [value for value in held if isinstance(value, Savable)]


class View(Savable):
    """A widget drawn by the `renderer` of that name in `js/src/views.ts`, or by its own `_esm`."""

    renderer: ClassVar[str] = ""
    needs_python: ClassVar[bool] = False  # if so, it is inert in a saved page

    _kind = synced(traitlets.Unicode())
    _esm = SCRIPT
    _css = STYLE

    def __init__(self, **traits: object) -> None:
        reject_unknown(type(self), traits)
        super().__init__(_kind=self.renderer, **traits)
        self.add_class("ipp-view")

    def close(self) -> None:
        if getattr(self, "comm", None) is not None:
            self.layout.close()
        super().close()
