"""The ipywidgets that every tab is built from, so that the tabs look alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets as widgets


def row(*parts: tuple[Any, int]) -> Any:
    """Widgets side by side in proportion to their weights, which are also their least widths.

    In a narrow cell they wrap.
    """
    for widget, weight in parts:
        widget.layout.flex = f"{weight} 1 {weight}px"
        widget.layout.min_width = "0"
    return widgets.HBox([widget for widget, _ in parts]).add_class("ipp-row")


def column(*children: Any) -> Any:
    return widgets.VBox(children).add_class("ipp-column")


def grid(children: Sequence[Any], least_width: int, most_columns: int) -> Any:
    width = f"max({least_width}px, {100 / most_columns - 2:.0f}%)"
    style = {
        "grid_template_columns": f"repeat(auto-fill, minmax({width}, 1fr))",
        "grid_gap": "0 8px",
    }
    return widgets.GridBox(children, layout=style)


def controls(*children: Any) -> Any:
    return widgets.HBox(children).add_class("ipp-controls")


def menu(label: str, options: Any, tooltip: str = "") -> Any:
    layout = {"width": "max-content"}
    return widgets.Dropdown(description=label, options=options, tooltip=tooltip, layout=layout)


def switch(label: str, tooltip: str = "") -> Any:
    layout = {"width": "max-content"}
    return widgets.Checkbox(description=label, indent=False, tooltip=tooltip, layout=layout)


def action(
    label: str, callback: Callable[[], Any], tooltip: str = "", primary: bool = False
) -> Any:
    button = widgets.Button(description=label, tooltip=tooltip, button_style="primary" * primary)
    button.on_click(lambda _: callback())
    return button


def show(widget: Any, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def close_all(children: Sequence[Any]) -> None:
    """Close widgets with all they hold. ipywidgets keeps each one alive until it is closed."""
    for child in children:
        child.close()
        close_all(getattr(child, "children", ()))
        for part in ("layout", "style"):
            if isinstance(getattr(child, part, None), widgets.Widget):
                getattr(child, part).close()


def bind(
    owner: Any, name: str, control: Any, on_input: Callable[[Any], None] | None = None
) -> None:
    """Keep a control and a trait equal. A trait set in Python may be past the control's range."""
    writing = False

    def to_control(_: Any = None) -> None:
        nonlocal writing
        writing = True
        try:
            _display(control, getattr(owner, name))
        finally:
            writing = False

    def to_owner(_: Any) -> None:
        if not writing:
            value = control.value
            setattr(owner, name, value.value if isinstance(value, _Own) else value)
            if on_input is not None:
                on_input(control.value)

    to_control()
    owner.observe(to_control, name)
    control.observe(to_owner, "value")


@dataclass(eq=False)
class _Own:
    """A menu entry for a user's function or table, which a Dropdown could not compare."""

    value: Any


def _display(control: Any, value: Any) -> None:
    if isinstance(control, widgets.Dropdown):
        options = [o if isinstance(o, tuple) else (str(o), o) for o in control.options]
        if value is None or isinstance(value, str | int | float | tuple):
            entry = (str(value), value)
        else:
            known = (o for o in options if isinstance(o[1], _Own) and o[1].value is value)
            name = value.name if callable(value) and hasattr(value, "name") else None
            entry = next(known, (name or getattr(value, "__name__", "your own"), _Own(value)))
        if (value := entry[1]) not in [held for _, held in options]:
            control.options = [*options, entry]
    elif isinstance(control, widgets.IntSlider | widgets.FloatSlider) and value > control.max:
        control.max = value
    control.value = value
