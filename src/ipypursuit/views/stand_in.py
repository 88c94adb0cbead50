"""What a saved notebook shows in a widget's place when there is no kernel to draw it."""

from html import escape
from typing import Any

# The first rule hides the stand-in while the widget lives. The second hides JupyterLab's
# "model not found" while it does not.
_RULES = (
    "body:has(.{name} .ipp) .{name}-stand-in {{ display: none }}"
    ".jp-OutputArea-child:has(+ * .{name}-stand-in):not(:has(.{name})) {{ display: none }}"
)


class StandsIn:
    """Displays a widget together with a summary that outlives the kernel."""

    def _ipython_display_(self: Any) -> None:
        from IPython.display import display

        name = f"ipp-{self.model_id}"
        self.add_class(name)
        bundle = self._repr_mimebundle_()
        display(bundle[0] if isinstance(bundle, tuple) else bundle, raw=True)
        summary = f"<p>{escape(repr(self))}<br>Run the cell to work with it.</p>"
        html = (
            f'<style>{_RULES.format(name=name)}</style><div class="{name}-stand-in">{summary}</div>'
        )
        display({"text/html": html}, raw=True)
