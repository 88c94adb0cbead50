"""Independent tasks, through joblib: on threads unless the user has chosen another backend."""

import warnings
from collections.abc import Callable, Generator, Sequence
from typing import Any

from joblib import Parallel, delayed

from ipypursuit.runtime import progress
from ipypursuit.runtime.resources import one_blas_thread


def _perform(work: Callable[..., Any], signal: progress.StopSignal, *arguments: Any) -> Any:
    # One BLAS thread everywhere: workers do not crowd the cores, and sums round alike.
    with progress.watched_by(signal), one_blas_thread():
        return work(*arguments)


def spread(
    work: Callable[..., Any],
    tasks: Sequence[tuple[Any, ...]],
    shared: tuple[Any, ...],
    n_jobs: int | None,
) -> Generator[Any, None, None]:
    """`work(*task, *shared)` for each task, in order. Closing the generator ends the rest."""
    signal = progress.StopSignal(progress.current())
    calls = (delayed(_perform)(work, signal, *task, *shared) for task in tasks)
    results = Parallel(n_jobs, prefer="threads", return_as="generator")(calls)
    try:
        # Not `yield from`, which would close joblib's generator before its warning is silenced.
        for result in results:  # noqa: UP028
            yield result
    finally:
        signal.stop()
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            results.close()
