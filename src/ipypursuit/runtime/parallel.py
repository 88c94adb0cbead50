"""Independent tasks, through joblib: on threads unless the user has chosen another backend."""

import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import TypeVar

from joblib import Parallel, delayed

from ipypursuit.runtime import progress
from ipypursuit.runtime.log import log

Result = TypeVar("Result")

_ATTEMPTS = 4


@dataclass(eq=False)
class _Shared:
    """What all tasks need. joblib sends a large argument to a Dask cluster once, and not with each."""

    values: tuple[object, ...]

    def __sizeof__(self) -> int:
        return 10_000_000


def _perform(
    work: Callable[..., Result],
    signal: progress.StopSignal,
    task: tuple[object, ...],
    shared: _Shared,
) -> Result:
    with progress.watched_by(signal):
        return work(*task, *shared.values)


def spread(
    work: Callable[..., Result],
    tasks: Sequence[tuple[object, ...]],
    shared: tuple[object, ...],
    n_jobs: int | None,
) -> Generator[Result, None, None]:
    """`work(*task, *shared)` for each task, in order. Closing the generator ends the rest."""
    signal, n_done = progress.StopSignal(progress.current()), 0
    for attempt in range(1, _ATTEMPTS + 1):
        parcel = _Shared(shared)
        calls = [delayed(_perform)(work, signal, task, parcel) for task in tasks[n_done:]]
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
        except BaseException:
            signal.stop()
            raise
        finally:
            if n_done < len(tasks):
                # The filter is narrow because, with threads about, it can outlive this block.
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", r"\d+ tasks ", UserWarning)
                    results.close()
