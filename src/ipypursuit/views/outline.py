"""The arrangement of scenes, live views and text that makes up a saved page."""

from dataclasses import dataclass, field

from ipypursuit.views.chart.scene import ChartScene


@dataclass(frozen=True)
class Live:
    """A view that works in the page, from the state kept under its id."""

    model_id: str
    is_inert: bool


@dataclass(frozen=True)
class Markup:
    html: str


@dataclass(frozen=True)
class Setting:
    """A control that needs Python, as the words of its setting."""

    words: str


@dataclass(frozen=True)
class Part:
    content: "Live | Markup | Setting | ChartScene | list[Part]"
    classes: list[str] = field(default_factory=list)
    style: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class PageScene:
    tabs: dict[str, Part]
    front: str
    states: dict[str, dict[str, object]]
