"""One HTML file that works offline, with no kernel. `js/src/page.ts` is its other half."""

import base64
import json
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np

from ipypursuit.export.figures import as_bytes, chart_figure
from ipypursuit.export.tree import kind_of, shown_children
from ipypursuit.views.base import STATIC, STYLE
from ipypursuit.views.link import Link

_NOTE = (
    "Brushing, the steppers, zooming and the download work here. Menus, sliders, searches and tagging "
    "need Python, and stand as they were saved."
)
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_LAYOUT = ("flex", "width", "min_width", "grid_template_columns", "grid_gap", "grid_area")
_NEEDS_PYTHON = ("interval", "suspects", "lineup")


def _encoded(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    return {"$bytes": base64.b64encode(value).decode()}


class _Page:
    def __init__(self) -> None:
        self.states: dict[str, dict[str, Any]] = {}

    def _keep(self, widget: Any) -> None:
        if widget is None or widget.model_id in self.states:
            return
        state = {k: v for k, v in widget.get_state().items() if k not in ("_esm", "_css", "layout")}
        if state.get("steerable"):
            state |= {"steerable": False, "title": "Tour"}
        self.states[widget.model_id] = state | (
            widget.offline_state() if isinstance(widget, Link) else {}
        )
        for name in ("_link", "_stepper"):
            self._keep(getattr(widget, name, None))

    def html(self, widget: Any) -> str:
        kind, classes, extra = kind_of(widget), list(widget._dom_classes), ""
        if kind == "chart":
            content = self._chart(widget)
        elif kind:
            self._keep(widget)
            content, extra = (
                "",
                f' data-model="{widget.model_id}"' + " inert" * (kind in _NEEDS_PYTHON),
            )
        elif isinstance(widget, widgets.HTML):
            content = widget.value
        elif isinstance(widget, widgets.Box):
            classes.append(
                {widgets.HBox: "page-row", widgets.GridBox: "page-grid"}.get(type(widget), "")
            )
            content = "".join(map(self.html, shown_children(widget)))
        else:
            return _setting(widget)
        rules = (
            f"{name.replace('_', '-')}:{value}"
            for name in _LAYOUT
            if (value := getattr(widget.layout, name))
        )
        return f'<div class="{escape(" ".join(classes))}" style="{escape(";".join(rules))}"{extra}>{content}</div>'

    def _chart(self, chart: Any) -> str:
        width = 300 if chart.layout.width == "300px" else 420
        height = int(chart.layout.height.removesuffix("px"))
        image = base64.b64encode(
            as_bytes(chart_figure(chart, width, height, chart.fig_margin), format="svg")
        )
        alt = escape(f"{chart.left.label} against {chart.bottom.label}")
        return f'<img alt="{alt}" width="100%" height="{height}" src="data:image/svg+xml;base64,{image.decode()}">'


def _setting(control: Any) -> str:
    """A control that needs Python, as the words of its setting."""
    value = getattr(control, "label", getattr(control, "value", None))
    if value is None or value is False:
        return ""
    words = control.description if value is True else f"{control.description}: {value}"
    return f'<span class="ipp ipp-muted">{escape(words)}</span>'


def page_of(tabs: dict[str, Any], first: str) -> str:
    page = _Page()
    sections = "".join(
        f'<section data-tab="{escape(name)}"{" hidden" * (name != first)}>{page.html(widget)}</section>'
        for name, widget in tabs.items()
    )
    # With no "<" in it, nothing in the data can close the script element.
    states = json.dumps(page.states, default=_encoded).replace("<", "\\u003c")
    script, style = (
        (STATIC / f"page.{kind}").read_text(encoding="utf-8") for kind in ("js", "css")
    )
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>ipypursuit</title>'
        '<meta name="viewport" content="width=device-width">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<style>{STYLE}{style}</style><nav class="ipp"></nav>{sections}<p class="ipp ipp-muted">{_NOTE}</p>'
        f'<script type="application/json" id="states">{states}</script><script type="module">{script}</script></html>'
    )
