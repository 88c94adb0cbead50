"""Saving a view, a panel or the explorer as a page or a figure."""

from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from ipypursuit.runtime.loading import load
from ipypursuit.views.scene import Scene
from ipypursuit.views.stand_in import FIGURES, StandIn
from ipypursuit.views.walking import page_scene, scenes_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Shareable:
    def settled_parts(self, *, unopened_too: bool = False) -> dict[str, widgets.DOMWidget]:
        """The widgets that are saved, by tab, once their work has ended."""
        return {"": self}

    @property
    def front(self) -> str:
        """Which of the parts is in view."""
        return ""

    @cached_property
    def stand_in(self) -> StandIn:
        """The picture that the notebook keeps for when it has no kernel."""
        return StandIn(self, self._opened_scenes)

    def _opened_scenes(self) -> list[Scene]:
        return [scene for part in self.settled_parts().values() for scene in scenes_of(part)]

    def to_html(self, path: str | PathLike[str]) -> None:
        """Write one file that works offline, with no kernel. It holds the data that is drawn."""
        scene = page_scene(self.settled_parts(unopened_too=True), self.front)
        page = load("export.page").page_of(scene)
        Path(path).expanduser().write_text(page, encoding="utf-8", errors="replace")

    def to_figure(self) -> "Figure":
        """The plots on show, as a Matplotlib figure."""
        return load(FIGURES).figure_of(list(scenes_of(self.settled_parts()[self.front])))

    def savefig(self, path: str | PathLike[str], *, dpi: int = 200, **options: Any) -> None:
        """Save `to_figure()` as SVG, PNG or PDF, by the path's ending."""
        self.to_figure().savefig(Path(path).expanduser(), dpi=dpi, **options)

    def _ipython_display_(self) -> None:
        self.stand_in.display()
