"""Independent tasks, through joblib: on threads unless the user has chosen another backend."""

import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs

from ipypursuit.runtime import progress, registered
from ipypursuit.runtime.background import borrowed_thread
from ipypursuit.runtime.log import log

Result = TypeVar("Result")

_ATTEMPTS = 4


@dataclass(eq=False)
class _Shared:
    """What all tasks need. joblib sends a large argument to a Dask cluster once, and not with each."""

    values: tuple[object, ...]
    entries: registered.Entries

    def __sizeof__(self) -> int:
        return 10_000_000


class _Crew(progress.StopSignal):
    """The tasks under way in this process, which joblib would leave running when it is closed."""

    def __init__(self, source: progress.Monitor | None = None) -> None:
        super().__init__(source)
        self._changed, self._n_at_work, self._is_dismissed = threading.Condition(), 0, False

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Crew, ()

    @contextmanager
    def at_work(self) -> Iterator[None]:
        with self._changed:
            if self._is_dismissed:
                raise progress.Stopped
            self._n_at_work += 1
        try:
            with borrowed_thread(self.stop), progress.watched_by(self):
                yield
        finally:
            with self._changed:
                self._n_at_work -= 1
                self._changed.notify_all()

    def dismiss(self, waits: bool) -> None:
        self.stop()
        with self._changed:
            self._is_dismissed = True
            while waits and self._n_at_work:
                self._changed.wait(0.1)  # short waits let an interrupt in


def _perform(
    work: Callable[..., Result], crew: _Crew, task: tuple[object, ...], shared: _Shared
) -> Result:
    with crew.at_work(), registered.receiving(shared.entries):
        return work(*task, *shared.values)


def _as_on_a_worker(value: object) -> object:
    """Pickling changes the layout of an array with gaps, and with it the rounding of its sums."""
    return value.copy("K") if isinstance(value, np.ndarray) and not value.flags.forc else value


def _filters_restored(n_jobs: int | None) -> AbstractContextManager[object]:
    """scikit-learn and pandas swap the warning filters, and on two threads can leave theirs in.

    Only the main thread may put them back: beside any other, a cell could be changing them.
    """
    is_main = threading.current_thread() is threading.main_thread()
    return warnings.catch_warnings() if is_main and effective_n_jobs(n_jobs) > 1 else nullcontext()


def spread(
    work: Callable[..., Result],
    tasks: Sequence[tuple[object, ...]],
    shared: tuple[object, ...],
    n_jobs: int | None,
) -> Generator[Result, None, None]:
    """`work(*task, *shared)` for each task, in order. Closing the generator ends the rest."""
    shared = tuple(map(_as_on_a_worker, shared))
    crew, is_interrupted = _Crew(progress.current()), False
    with _filters_restored(n_jobs):
        try:
            yield from _results(work, tasks, shared, n_jobs, crew)
        except KeyboardInterrupt:
            is_interrupted = True
            raise
        finally:
            crew.dismiss(waits=not is_interrupted)


def _results(
    work: Callable[..., Result],
    tasks: Sequence[tuple[object, ...]],
    shared: tuple[object, ...],
    n_jobs: int | None,
    crew: _Crew,
) -> Iterator[Result]:
    n_done = 0
    for attempt in range(1, _ATTEMPTS + 1):
        parcel = _Shared(shared, registered.to_send())
        calls = [delayed(_perform)(work, crew, task, parcel) for task in tasks[n_done:]]
        results = Parallel(n_jobs, prefer="threads", return_as="generator")(calls)
        try:
            for result in results:
                n_done += 1
                yield result
            return
        except CancelledError:
            # A Dask worker died with the only copy of the data. Send it again, for the tasks left.
            if attempt == _ATTEMPTS:
                raise
            log.warning("Tasks were cancelled, and are sent again", exc_info=True)
        finally:
            # If it were closed, joblib would warn of the tasks left. After an error it is silent.
            with suppress(progress.Stopped):
                results.throw(progress.Stopped())
