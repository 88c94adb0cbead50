"""What a saved notebook shows in place of a widget when it has no kernel."""

import base64
import threading
from collections.abc import Callable
from html import escape

import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from IPython.display import DisplayHandle, display

from ipypursuit.runtime.background import Background
from ipypursuit.runtime.loading import load, load_between_cells
from ipypursuit.runtime.log import log
from ipypursuit.views.scene import Scene

FIGURES = "export.figures"

# The first rule hides the stand-in while the widget lives. The second hides JupyterLab's
# "model not found" while it does not.
_RULES = (
    "body:has(.{name} .ipp) .{name}-stand-in {{ display: none }}"
    ".jp-OutputArea-child:has(+ * .{name}-stand-in):not(:has(.{name})) {{ display: none }}"
)
_QUIET_SECONDS = 3.0


class StandIn:
    def __init__(self, widget: widgets.DOMWidget, scenes: Callable[[], list[Scene]]) -> None:
        self._widget, self._scenes = widget, scenes
        self._handle: DisplayHandle | None = None
        self._timer: Background | None = None

    def display(self) -> None:
        """Show the widget, and under it the stand-in."""
        widget = self._widget
        widget.add_class(f"ipp-{widget.model_id}")
        bundle = widget._repr_mimebundle_()
        display(bundle[0] if isinstance(bundle, tuple) else bundle, raw=True)
        # nbconvert allows no input, and will not be listening for a picture that comes later.
        is_batch = not getattr(getattr(get_ipython(), "kernel", None), "_allow_stdin", True)
        self._handle = display(self._bundle(is_batch), raw=True, display_id=True)
        if not is_batch:
            self.renew()

    def renew(self) -> None:
        """Draw it again once the user has paused."""
        self.cancel()
        if self._handle is not None:
            cancelled = threading.Event()
            self._timer = timer = Background(
                "ipypursuit stand-in",
                lambda: self._update_unless(cancelled),
                cancelled.set,
            )
            timer.start()

    def cancel(self) -> None:
        if self._timer is not None:
            self._timer.cancel()

    def _bundle(self, with_picture: bool) -> dict[str, str]:
        widget = self._widget
        name, bundle, picture = f"ipp-{widget.model_id}", {}, ""
        if with_picture and (scenes := self._scenes()):
            figures = load(FIGURES)
            png = figures.as_bytes(figures.figure_of(scenes, is_draft=True), format="png", dpi=80)
            bundle["image/png"] = text = base64.b64encode(png).decode()
            picture = (
                f'<img alt="{escape(type(widget).__name__)}" src="data:image/png;base64,{text}">'
            )
        summary = f"<p>{escape(repr(widget))}<br>Run the cell to work with it.</p>"
        html = f'<style>{_RULES.format(name=name)}</style><div class="{name}-stand-in">{picture}{summary}</div>'
        return bundle | {"text/html": html}

    def _update_unless(self, cancelled: threading.Event) -> None:
        if cancelled.wait(_QUIET_SECONDS) or self._widget.comm is None or self._handle is None:
            return
        try:
            if load_between_cells(FIGURES):
                self._handle.update(self._bundle(True), raw=True)
            else:
                self.renew()
        except Exception:
            # The views can change or close under this thread; the next pause draws them again.
            log.warning("The notebook's picture was not renewed", exc_info=True)
