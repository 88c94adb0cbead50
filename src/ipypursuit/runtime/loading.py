"""Late imports that are safe beside threads.

Two threads that import different parts of scikit-learn or SciPy at once can each get the other's
half-made module. So our late imports take turns, and background ones are handed to the kernel's main
thread, where they cannot overlap an import in a user's cell either.
"""

import sys
import threading
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Protocol

_TURN = threading.RLock()
_loaded: dict[str, ModuleType] = {}


class EventLoop(Protocol):
    def add_callback(self, callback: Callable[[str], object], name: str, /) -> None: ...


def load(name: str) -> ModuleType:
    """The module `ipypursuit.<name>`."""
    if name not in _loaded:
        with _TURN:
            _loaded[name] = import_module(f"ipypursuit.{name}")
    return _loaded[name]


def kernel_loop() -> EventLoop | None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return getattr(getattr(shell, "kernel", None), "io_loop", None)


def load_between_cells(name: str) -> bool:
    """For a background thread to call until it gives True. Outside a kernel it loads at once."""
    if name not in _loaded:
        if (loop := kernel_loop()) is None:
            load(name)
        else:
            loop.add_callback(load, name)
    return name in _loaded
