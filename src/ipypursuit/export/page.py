"""One HTML file that works offline, with no kernel. `js/src/page.ts` is its other half."""

import base64
import json
from html import escape
from importlib.resources import files

import numpy as np

from ipypursuit.export.figures import as_bytes, chart_figure
from ipypursuit.views.chart.scene import ChartScene
from ipypursuit.views.outline import Live, Markup, PageScene, Part, Setting

_NOTE = (
    "Brushing, the steppers, zooming and the download work here. Menus, sliders, searches and tagging "
    "need Python, and stand as they were saved."
)
_POLICY = "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; img-src data: blob:"


def _encoded(value: np.generic | bytes) -> object:
    if isinstance(value, np.generic):
        return value.item()
    return {"$bytes": base64.b64encode(value).decode()}


def _html(part: Part) -> str:
    content, inner, extra = part.content, "", ""
    if isinstance(content, Setting):
        return f'<span class="ipp ipp-muted">{escape(content.words)}</span>' * bool(content.words)
    if isinstance(content, Live):
        extra = f' data-model="{content.model_id}"' + " inert" * content.is_inert
    elif isinstance(content, Markup):
        inner = content.html
    elif isinstance(content, ChartScene):
        inner = _picture(content)
    else:
        inner = "".join(map(_html, content))
    rules = ";".join(f"{name}:{value}" for name, value in part.style.items())
    return f'<div class="{escape(" ".join(part.classes))}" style="{escape(rules)}"{extra}>{inner}</div>'


def _picture(chart: ChartScene) -> str:
    image = base64.b64encode(as_bytes(chart_figure(chart), format="svg")).decode()
    alt = "" if chart.is_bare else escape(f"{chart.y_label} against {chart.x_label}")
    return f'<img alt="{alt}" width="100%" height="{chart.height}" src="data:image/svg+xml;base64,{image}">'


def page_of(page: PageScene) -> str:
    sections = "".join(
        f'<section data-tab="{escape(name)}"{" hidden" * (name != page.front)}>{_html(part)}</section>'
        for name, part in page.tabs.items()
    )
    # With no "<" in it, nothing in the data can close the script element.
    states = json.dumps(page.states, default=_encoded).replace("<", "\\u003c")
    script, style, page_style = (
        (files("ipypursuit") / "static" / name).read_text(encoding="utf-8")
        for name in ("page.js", "style.css", "page.css")
    )
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>ipypursuit</title>'
        '<meta name="viewport" content="width=device-width">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<style>{style}{page_style}</style><nav class="ipp"></nav>{sections}<p class="ipp ipp-muted">{_NOTE}</p>'
        f'<script type="application/json" id="states">{states}</script><script type="module">{script}</script></html>'
    )
