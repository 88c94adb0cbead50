"""Menus and inputs that the tabs with a search share."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from ipypursuit.data.coloring import is_continuous
from ipypursuit.data.dataset import Dataset
from ipypursuit.indices.base import Index
from ipypursuit.indices.registry import list_indices
from ipypursuit.optimizers.registry import SEARCHES
from ipypursuit.panels import layout


def index_menu(suits: Callable[[Index], bool]) -> Any:
    return layout.menu("Index", [name for name, index in list_indices().items() if suits(index)])


def search_menu() -> Any:
    return layout.menu("Search", list(SEARCHES))


def scaling_menu() -> Any:
    options = [
        ("auto", "auto"),
        ("none", None),
        ("standardize", "standardize"),
        ("whiten", "whiten"),
    ]
    return layout.menu("Scaling", options, "auto takes what the index assumes")


def dimension_menu() -> Any:
    return layout.menu("Dimensions", ["auto", 1, 2, 3])


def seed_box() -> Any:
    return widgets.BoundedIntText(description="Seed", max=2**32, layout={"width": "96px"})


def color_groups(data: Dataset, user: str) -> Any:
    """The colour's group for each row of X."""
    if data.color is None or is_continuous(values := data._column(data.color)):
        raise ValueError(f"{user} needs known groups. Colour the rows by a column of groups.")
    return values.iloc[data.positions]


def classes_for(index: Index, data: Dataset) -> Any:
    return color_groups(data, index.name) if index.needs_classes else None
