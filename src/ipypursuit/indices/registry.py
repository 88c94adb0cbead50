"""Indices by name."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from numpy.typing import ArrayLike

from ipypursuit.indices import (
    classes,
    dcor,
    double_sums,
    holes,
    information,
    loess,
    moments,
    scagnostics,
    spatial,
    spectral,
    splines,
)
from ipypursuit.indices.base import Index
from ipypursuit.runtime import registered

IndexLike = str | Index | Callable[..., float]

_FAMILIES = (
    holes,
    dcor,
    splines,
    loess,
    information,
    scagnostics,
    classes,
    moments,
    double_sums,
    spatial,
    spectral,
)
_BUILT_IN = {index.name: index for family in _FAMILIES for index in family.INDICES}
_registry = dict(_BUILT_IN)
registered.send_with_tasks(lambda: {name: _registry[name] for name in _registry.keys() - _BUILT_IN})


def list_indices() -> dict[str, Index]:
    """The built-in and the registered indices, by name."""
    return dict(_registry)


def get_index(index: IndexLike, **options: object) -> Index:
    """The `Index` for a name or a plain function of Y, with options such as `alpha` fixed."""
    if isinstance(index, str) and index in registered.received():
        index = registered.received()[index].open()
    elif isinstance(index, str):
        if index not in _registry:
            near = get_close_matches(index.lower(), _registry, n=4, cutoff=0.5)
            advice = f"Did you mean {' or '.join(map(repr, near))}? " if near else ""
            raise ValueError(
                f"There is no index {index!r}. {advice}All: {', '.join(_registry)}. For one that "
                f"another process registered, give get_index({index!r}) in place of the name."
            )
        index = _registry[index]
    elif not callable(index):
        raise TypeError(f"An index is a name or a function of Y, not a {type(index).__name__}.")
    elif not isinstance(index, Index):
        known = [entry for entry in _registry.values() if entry.function is index]
        known = known or _received_as(index)
        name = getattr(index, "__name__", "your own")
        index = known[0] if known else Index(name, index, any_dimension=True)
    return index.with_options(**options) if options else index


def _received_as(function: Callable[..., float]) -> list[Index]:
    """On a worker, a registered function and its `Index` arrive as separate copies."""

    def essence(one: Any) -> tuple[object, ...]:
        return (
            one.__code__,
            one.__defaults__,
            [cell.cell_contents for cell in one.__closure__ or ()],
        )

    found = []
    for entry in registered.received().values():
        # It may not have arrived, be no plain function, or hold arrays, which do not compare.
        with suppress(ImportError, AttributeError, ValueError):
            if essence((index := entry.open()).function) == essence(function):
                found.append(replace(index, function=function))
    return found


def register_index(function: Any = None, *, name: str | None = None, **facts: Any) -> Any:
    """Offer an index in every search and menu. `facts` are the keywords of `Index`.

    Use it as `register_index(f, dimensions=(2,))`, or as a decorator with or without keywords.
    """
    if function is None:
        return lambda function: register_index(function, name=name, **facts)
    index = function
    if not isinstance(index, Index):
        facts.setdefault("description", (function.__doc__ or "").strip().partition("\n")[0])
        index = Index(name or function.__name__, function, **facts)
    if index.name in _BUILT_IN:
        raise ValueError(f"{index.name!r} is a built-in index. Register yours under another name=.")
    _registry[index.name] = index
    return function


def index_value(name: IndexLike, Y: ArrayLike, **options: object) -> float:
    """An index's score of the projected rows Y, as they are: nothing is scaled first."""
    return get_index(name)(Y, **options)
