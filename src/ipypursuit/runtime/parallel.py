"""Independent tasks, through joblib: on threads unless the user has chosen another backend."""

import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any

from joblib import Parallel, delayed

from ipypursuit.runtime import progress
from ipypursuit.runtime.resources import one_blas_thread

_ATTEMPTS = 4


@dataclass(eq=False)
class _Shared:
    """What all tasks need. joblib sends a large argument to a Dask cluster once, and not with each."""

    values: tuple[Any, ...]

    def __sizeof__(self) -> int:
        return 10_000_000


def _perform(
    work: Callable[..., Any], signal: progress.StopSignal, task: tuple[Any, ...], shared: _Shared
) -> Any:
    # One BLAS thread everywhere: workers do not crowd the cores, and sums round alike.
    with progress.watched_by(signal), one_blas_thread():
        return work(*task, *shared.values)


def spread(
    work: Callable[..., Any],
    tasks: Sequence[tuple[Any, ...]],
    shared: tuple[Any, ...],
    n_jobs: int | None,
) -> Generator[Any, None, None]:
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
        except BaseException:
            signal.stop()
            raise
        finally:
            if n_done < len(tasks):
                # The filter is narrow because, with threads about, it can outlive this block.
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", r"\d+ tasks ", UserWarning)
                    results.close()
