"""Ignoring a library's warnings in one thread, while all other code still gets them.

Python has one list of filters for all threads, and `catch_warnings` puts back the list that it
found. Two such blocks that overlap in different threads leave the first one's filter in for good.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar

_ignored: ContextVar[tuple[type[Warning], ...]] = ContextVar("ignored", default=())


class _AsksTheThread(type):
    def __subclasscheck__(cls, category: type) -> bool:
        return issubclass(category, _ignored.get())


class IgnoredHere(Warning, metaclass=_AsksTheThread):
    """Matches what the thread that warns is `ignoring`, and so nothing in any other thread."""


@contextmanager
def ignoring(*categories: type[Warning]) -> Iterator[None]:
    """Before starting threads that use this, enter it with no categories: they then share a filter."""
    is_ready = any(category is IgnoredHere for _, _, category, _, _ in warnings.filters)
    token = _ignored.set(_ignored.get() + categories)
    try:
        with (
            nullcontext()
            if is_ready
            else warnings.catch_warnings(action="ignore", category=IgnoredHere)
        ):
            yield
    finally:
        _ignored.reset(token)
