"""Work off the kernel's main thread, in which the newest request wins."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

from ipypursuit.runtime.progress import Monitor, Stopped, watched_by

Result = TypeVar("Result")


class Job:
    def __init__(
        self, compute: Callable[[], Any], deliver: Callable[["Job"], None], monitor: Monitor
    ) -> None:
        self.compute, self.deliver, self.monitor = compute, deliver, monitor
        self.result: Any = None
        self.error: Exception | None = None
        self.finished = threading.Event()


class Worker:
    """Runs one job at a time. A new job stops the running one and replaces any that waits.

    Its thread exists only while there is work. Deliveries hold `lock`, and only the newest job is
    delivered, so an old result is never shown over a newer one.
    """

    def __init__(self, lock: threading.Condition) -> None:
        self.latest: Job | None = None
        self._lock = lock
        self._waiting: Job | None = None
        self._thread: threading.Thread | None = None
        self._delivering: int | None = None

    def submit(self, job: Job) -> None:
        with self._lock:
            self.cancel()
            self.latest = self._waiting = job
            if self._thread is None:
                self._thread = threading.Thread(target=self._run, name="ipypursuit", daemon=True)
                self._thread.start()

    def cancel(self) -> None:
        """Stop the present job and deliver nothing."""
        with self._lock:
            if self.latest is not None:
                self.latest.monitor.stop()
                self.latest.finished.set()
            self.latest = self._waiting = None

    def stop(self) -> None:
        """Ask the present job to end early, and deliver what it has by then."""
        if (job := self.latest) is not None:
            job.monitor.stop()

    def wait(self) -> Job | None:
        """Block until the newest job is delivered. An observer of that delivery cannot wait."""
        with self._lock:
            while (job := self.latest) is not None and not job.finished.is_set():
                if self._delivering == threading.get_ident():
                    break
                # This lets go of the lock, which the caller may hold. Short waits let an interrupt in.
                self._lock.wait(0.1)
            return job

    def _run(self) -> None:
        while True:
            with self._lock:
                job, self._waiting = self._waiting, None
                if job is None:
                    self._thread = None
                    return
            try:
                with watched_by(job.monitor):
                    job.result = job.compute()
            except Exception as error:
                job.error = error
            with self._lock:
                self._deliver(job)

    def _deliver(self, job: Job) -> None:
        self._delivering = threading.get_ident()
        try:
            if job is self.latest:
                job.deliver(job)
        except Exception as error:
            job.error = error
        finally:
            self._delivering = None
            job.finished.set()
            self._lock.notify_all()


def was_stopped(job: Job) -> bool:
    return isinstance(job.error, Stopped)


class Recent(Generic[Result]):
    """The latest results, up to a budget of bytes."""

    def __init__(self, budget: int = 200_000_000) -> None:
        self._budget = budget
        self._items: OrderedDict[Hashable, tuple[Result, int]] = OrderedDict()

    def get(self, key: Hashable) -> Result | None:
        if key not in self._items:
            return None
        self._items.move_to_end(key)
        return self._items[key][0]

    def put(self, key: Hashable, result: Result, n_bytes: int) -> None:
        self._items[key] = (result, n_bytes)
        while len(self._items) > 1 and sum(n for _, n in self._items.values()) > self._budget:
            self._items.popitem(last=False)

    def clear(self) -> None:
        self._items.clear()
