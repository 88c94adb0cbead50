"""Observers that do not keep their widget alive."""

import weakref
from collections.abc import Callable

import traitlets

from ipypursuit.runtime.traits import Watches


class WeakWatches(Watches):
    """A Dataset that the user keeps must not count as a reference to each view that it ever had."""

    def __init__(self) -> None:
        super().__init__()
        self._listeners: list[Callable[[], object]] = []

    def add(self, owner: traitlets.HasTraits, listener: Callable[[], object], *names: str) -> None:
        def call() -> None:
            listener()

        def call_if_alive() -> None:
            if (alive := held()) is not None:
                alive()

        held = weakref.ref(call)
        self._listeners.append(call)
        super().add(owner, call_if_alive, *names)

    def clear(self) -> None:
        super().clear()
        self._listeners.clear()
