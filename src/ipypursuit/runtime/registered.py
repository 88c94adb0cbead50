"""What the user has registered by name goes with each task, since a worker has not run their cells."""

import pickle
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from joblib import wrap_non_picklable_objects


class Entry:
    """A value that may not survive the trip. That is an error only for a task that asks for it."""

    def __init__(self, value: object) -> None:
        self.open: Callable[[], Any] = lambda: value

    def __getstate__(self) -> bytes | str:
        try:
            return pickle.dumps(wrap_non_picklable_objects(self.open(), keep_wrapper=False))
        except Exception as error:  # pickling runs the user's code
            return str(error)

    def __setstate__(self, state: bytes | str) -> None:
        def unpack() -> Any:
            if isinstance(state, str):
                raise ValueError(
                    f"What is registered under this name cannot be sent to a worker: {state}. "
                    "Register something that can be pickled, or work on threads."
                )
            return pickle.loads(state)

        self.open = unpack


Entries = Mapping[str, Entry]

_sources: list[Callable[[], Mapping[str, object]]] = []
_sent: ContextVar[Entries | None] = ContextVar("sent", default=None)


def send_with_tasks(source: Callable[[], Mapping[str, object]]) -> None:
    _sources.append(source)


def to_send() -> Entries:
    own = {name: Entry(value) for source in _sources for name, value in source().items()}
    return {**own, **received()}


def received() -> Entries:
    """Inside a task, what its sender had registered."""
    return _sent.get() or {}


@contextmanager
def receiving(entries: Entries) -> Iterator[None]:
    token = _sent.set(entries)
    try:
        yield
    finally:
        _sent.reset(token)
