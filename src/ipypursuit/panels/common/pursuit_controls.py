"""Menus and inputs that the tabs with a search share."""

from collections.abc import Callable

import ipywidgets as widgets

from ipypursuit.indices.base import Index
from ipypursuit.indices.registry import list_indices
from ipypursuit.optimizers.registry import SEARCHES
from ipypursuit.panels.common.binding import Entry, Menu


def index_menu(suits: Callable[[Index], bool]) -> Menu:
    return Menu("Index", [name for name, index in list_indices().items() if suits(index)])


def search_menu() -> Menu:
    return Menu("Search", SEARCHES)


def scaling_menu() -> Menu:
    entries: list[Entry | str] = ["auto", ("none", None), "standardize", "whiten"]
    return Menu("Scaling", entries, "auto takes what the index assumes")


def dimension_menu() -> Menu:
    return Menu("Dimensions", ["auto", 1, 2, 3])


def seed_box() -> widgets.BoundedIntText:
    return widgets.BoundedIntText(description="Seed", max=2**32, layout={"width": "96px"})
