"""Progress and stopping for long computations, without a callback in every signature."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Stopped(Exception):
    """Raised inside a computation whose result is no longer wanted."""


class Monitor:
    """Watches one computation, and can ask it to stop."""

    def __init__(self, on_progress: Callable[[float], None] | None = None) -> None:
        self._on_progress = on_progress
        self._stop = threading.Event()

    def stop(self) -> None:
        self._stop.set()

    @property
    def stopping(self) -> bool:
        return self._stop.is_set()

    def report(self, fraction: float) -> None:
        if self._on_progress is not None:
            self._on_progress(fraction)


class StopSignal(Monitor):
    """Stops when its source does, or on its own. Sent to another process, it is never set."""

    def __init__(self, source: Monitor | None = None, relays_progress: bool = False) -> None:
        super().__init__(source.report if source and relays_progress else None)
        self._source = source

    @property
    def stopping(self) -> bool:
        return super().stopping or (self._source is not None and self._source.stopping)

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return StopSignal, ()


_monitor: ContextVar[Monitor | None] = ContextVar("monitor", default=None)
_span: ContextVar[tuple[float, float]] = ContextVar("span", default=(0.0, 1.0))


@contextmanager
def watched_by(monitor: Monitor) -> Iterator[None]:
    token = _monitor.set(monitor)
    try:
        yield
    finally:
        _monitor.reset(token)


@contextmanager
def stage(start: float, end: float) -> Iterator[None]:
    """Count the progress made inside as the part from `start` to `end` of the whole."""
    low, high = _span.get()
    token = _span.set((low + start * (high - low), low + end * (high - low)))
    try:
        yield
    finally:
        _span.reset(token)


def current() -> Monitor | None:
    return _monitor.get()


def stop_requested() -> bool:
    monitor = _monitor.get()
    return monitor is not None and monitor.stopping


def report(fraction: float) -> None:
    monitor = _monitor.get()
    if monitor is not None:
        low, high = _span.get()
        monitor.report(low + fraction * (high - low))


def checkpoint(fraction: float) -> None:
    """Report progress, and raise `Stopped` if the watcher has asked for that."""
    if stop_requested():
        raise Stopped
    report(fraction)
