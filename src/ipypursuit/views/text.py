"""Small pieces of HTML made in Python. Every string that enters is escaped."""

from collections.abc import Iterable, Sequence
from html import escape

import ipywidgets as widgets

from ipypursuit.views.unrecorded import Unrecorded


class Text(Unrecorded, widgets.HTML):
    def show(self, *parts: str) -> None:
        """`parts` come from the functions below."""
        self.value = f'<div class="ipp">{"".join(parts)}</div>'


def heading(text: str) -> str:
    return f'<div class="ipp-head"><span class="ipp-title">{escape(text)}</span></div>'


def sentence(text: str) -> str:
    return f'<div class="ipp-muted">{escape(text)}</div>'


def named(name: str, words: str) -> str:
    return f"<div><b>{escape(name[:40])}</b> {escape(words)}</div>"


def problem(text: str) -> str:
    return f'<div class="ipp-problem">{escape(text)}</div>'


def facts(named: dict[str, str]) -> str:
    items = (
        f'<span><span class="ipp-muted">{escape(name)}</span> <b>{escape(value)}</b></span>'
        for name, value in named.items()
    )
    return f'<div class="ipp-facts">{"".join(items)}</div>'


def key(entries: Iterable[tuple[str, str]]) -> str:
    """A legend from (colour, text) pairs."""
    items = (
        f'<span><span class="ipp-swatch" style="background:{escape(color)}"></span>{escape(text)}</span>'
        for color, text in entries
    )
    return f'<div class="ipp-facts">{"".join(items)}</div>'


def bars(names: Sequence[str], values: Sequence[float], texts: Sequence[str]) -> str:
    """A bar for each value, from the middle if some are negative."""
    is_signed = min(values) < 0
    unit = (50 if is_signed else 100) / (max(map(abs, values)) or 1)
    lines = (
        f'<span title="{escape(name)}">{escape(name)}</span><span><i style="width:{abs(value) * unit:.1f}%;'
        f'margin-left:{50 * is_signed + min(value, 0) * unit:.1f}%"></i></span>'
        f'<span class="ipp-muted">{escape(text)}</span>'
        for name, value, text in zip(names, values, texts, strict=True)
    )
    return f'<div class="ipp-bars">{"".join(lines)}</div>'


def table(header: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell[:30])}</{tag}>" for cell in cells) + "</tr>"

    return f"<table>{line('th', header)}{''.join(line('td', cells) for cells in lines)}</table>"
