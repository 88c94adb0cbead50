"""Saving a view as a page or a figure, and what a saved notebook shows when it has no kernel."""

import base64
import threading
from contextlib import suppress
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any

from ipypursuit.loading import load, load_between_cells

# The first rule hides the stand-in while the widget lives. The second hides JupyterLab's
# "model not found" while it does not.
_RULES = (
    "body:has(.{name} .ipp) .{name}-stand-in {{ display: none }}"
    ".jp-OutputArea-child:has(+ * .{name}-stand-in):not(:has(.{name})) {{ display: none }}"
)
_QUIET_SECONDS = 3.0
_FIGURES = "export.figures"


class Shareable:
    _stand_in: Any = None
    _stand_in_timer: threading.Timer | None = None

    def _parts(self) -> dict[str, Any]:
        """What is saved, by tab, once its work has ended."""
        return {"": self}

    def to_html(self, path: str | PathLike[str]) -> None:
        """Write one file that works offline, with no kernel. It holds the data that is drawn."""
        page = load("export.page").page_of(self._all_parts(), getattr(self, "tab", ""))
        Path(path).expanduser().write_text(page, encoding="utf-8", errors="replace")

    def _all_parts(self) -> dict[str, Any]:
        return self._parts()

    def to_figure(self) -> Any:
        """The plots on show, as a Matplotlib figure."""
        return load(_FIGURES).figure_of([self._parts()[getattr(self, "tab", "")]])

    def savefig(self, path: str | PathLike[str], *, dpi: int = 200, **options: Any) -> None:
        """Save `to_figure()` as SVG, PNG or PDF, by the path's ending."""
        self.to_figure().savefig(Path(path).expanduser(), dpi=dpi, **options)

    def _ipython_display_(self: Any) -> None:
        from IPython import get_ipython
        from IPython.display import display

        self.add_class(f"ipp-{self.model_id}")
        bundle = self._repr_mimebundle_()
        display(bundle[0] if isinstance(bundle, tuple) else bundle, raw=True)
        # nbconvert allows no input, and will not be listening for a picture that comes later.
        is_batch = not getattr(getattr(get_ipython(), "kernel", None), "_allow_stdin", True)
        self._stand_in = display(self._stand_in_bundle(is_batch), raw=True, display_id=True)
        if not is_batch:
            self._renew_stand_in()

    def _stand_in_bundle(self: Any, with_picture: bool) -> dict[str, str]:
        name, bundle, picture = f"ipp-{self.model_id}", {}, ""
        if with_picture:
            figures = load(_FIGURES)
            with suppress(ValueError):  # a panel with only a message to show
                figure = figures.figure_of(list(self._parts().values()), is_draft=True)
                bundle["image/png"] = base64.b64encode(
                    figures.as_bytes(figure, format="png", dpi=80)
                ).decode()
                picture = f'<img alt="{escape(type(self).__name__)}" src="data:image/png;base64,{bundle["image/png"]}">'
        summary = f"<p>{escape(repr(self))}<br>Run the cell to work with it.</p>"
        html = f'<style>{_RULES.format(name=name)}</style><div class="{name}-stand-in">{picture}{summary}</div>'
        return bundle | {"text/html": html}

    def _renew_stand_in(self, _: Any = None) -> None:
        """Draw it again once the user has paused."""
        self._drop_stand_in_timer()
        if self._stand_in is not None:
            self._stand_in_timer = timer = threading.Timer(_QUIET_SECONDS, self._update_stand_in)
            timer.daemon = True
            timer.start()

    def _update_stand_in(self: Any) -> None:
        # The views can change or close under this thread; the next pause then draws them again.
        with suppress(Exception):
            if self.comm is not None and load_between_cells(_FIGURES):
                self._stand_in.update(self._stand_in_bundle(True), raw=True)
            elif self.comm is not None:
                self._renew_stand_in()

    def _drop_stand_in_timer(self) -> None:
        if self._stand_in_timer is not None:
            self._stand_in_timer.cancel()
