"""What the kernel knows of the cell that is running, and of who runs it."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from IPython.core.getipython import get_ipython

_KEEP_WIDGETS = "IPYPURSUIT_KEEP_WIDGETS"
_is_recorded: bool | None = None


def _message() -> dict[str, Any]:
    kernel: Any = getattr(get_ipython(), "kernel", None)
    return (kernel.get_parent() if hasattr(kernel, "get_parent") else None) or {}


def _request() -> dict[str, Any]:
    """The message that runs the present cell. There is none for a click or for another thread."""
    message = _message() if threading.current_thread() is threading.main_thread() else {}
    return message if message.get("header", {}).get("msg_type") == "execute_request" else {}


def running_cell() -> str | None:
    """Its id, if the front end gives one."""
    return _request().get("metadata", {}).get("cellId")


def deleted_cells() -> list[str]:
    """The ids of those deleted since the last cell ran, if the front end tells."""
    return _request().get("metadata", {}).get("deletedCells") or []


def is_unattended() -> bool:
    """Whether a program runs the cell. It allows no input, and waits for no later output."""
    message = _message()
    is_from_cell = "cellId" in message.get("metadata", {})
    return message.get("content", {}).get("allow_stdin") is False and not is_from_cell


def is_recorded() -> bool:
    """Whether the notebook is run by nbclient, which writes every widget's state into the file."""
    global _is_recorded
    # Decided once, because extensions of a live front end also send code that allows no input.
    if _is_recorded is None and "allow_stdin" in _message().get("content", {}):
        is_voila = "VOILA_KERNEL_ID" in os.environ  # it runs on nbclient, but for a live page
        _is_recorded = is_unattended() and not is_voila and os.environ.get(_KEEP_WIDGETS) != "1"
    return bool(_is_recorded)


def this_cell() -> Callable[[], AbstractContextManager[None]]:
    """Gives a context in which a thread's output belongs to the present cell, or click.

    ipykernel 7 would otherwise send it to whichever cell runs then.
    """
    shell, message = get_ipython(), _message()

    @contextmanager
    def in_that_cell() -> Iterator[None]:
        if not message or not hasattr(shell, "set_thread_parent"):
            yield
            return
        tokens = shell.set_thread_parent(message)
        try:
            yield
        finally:
            shell.reset_thread_parent(tokens)

    return in_that_cell
