"""Saving a view, a panel or the explorer as a page or a figure."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from ipypursuit.runtime.loading import load
from ipypursuit.views.disclosure import Disclosure
from ipypursuit.views.lifetimes import note_shown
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

    def to_html(
        self,
        path: str | PathLike[str],
        *,
        labels: bool = True,
        tags: bool = True,
        notes: bool = True,
        other_columns: bool | Iterable[Hashable] = True,
        columns: bool = True,
    ) -> None:
        """Write one file that works offline. It holds the measurements of the rows that it draws.

        docs/sharing.md lists all that is in it.

        Parameters
        ----------
        path : path
        labels : bool
            Without them, a row is known by its position.
        tags : bool
            Without them, their notes and a colour by tags are left out too.
        notes : bool
            Those on tags and on pins.
        other_columns : bool or list of names
            The columns that are not measured, in tooltips and as the colour. True keeps those that
            the tooltips show.
        columns : bool
            Whether the tabs keep their `Columns`, which holds the raw values.

        Examples
        --------
        >>> import pathlib, tempfile, ipypursuit as ip
        >>> scatter = ip.Scatter(ip.Dataset(ip.datasets.load_wine(), color="cultivar"))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     page = pathlib.Path(folder, "wine.html")
        ...     scatter.to_html(page, labels=False, other_columns=False)
        ...     b"cultivar" in page.read_bytes()
        False
        >>> scatter.close()
        """
        disclosure = Disclosure.of(
            other_columns, labels=labels, tags=tags, notes=notes, columns=columns
        )
        scene = page_scene(self.settled_parts(unopened_too=True), self.front, disclosure)
        page = load("export.page").page_of(scene)
        Path(path).expanduser().write_text(page, encoding="utf-8", errors="replace")

    def to_figure(self, *, columns: bool | None = None) -> "Figure":
        """The plots on show, as a Matplotlib figure.

        Parameters
        ----------
        columns : bool, optional
            Whether a tab's `Columns` is drawn under its plots. By default, if rows are selected.
        """
        return load(FIGURES).figure_of(list(scenes_of(self.settled_parts()[self.front], columns)))

    def savefig(
        self,
        path: str | PathLike[str],
        *,
        dpi: int = 200,
        columns: bool | None = None,
        **options: Any,
    ) -> None:
        """Save `to_figure()` as SVG, PNG or PDF, by the path's ending."""
        self.to_figure(columns=columns).savefig(Path(path).expanduser(), dpi=dpi, **options)

    def _ipython_display_(self) -> None:
        note_shown(self)
        self.stand_in.display()
