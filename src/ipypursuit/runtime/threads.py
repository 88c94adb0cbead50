"""Spreading kernels that release the GIL over the cores."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from joblib import cpu_count

from ipypursuit.runtime import progress

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_in_order(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """Results in the items' order, so that a sum of them does not depend on the cores."""
    n_threads = min(cpu_count(), 8)
    with ThreadPoolExecutor(n_threads) as pool:
        running: deque[Future[Result]] = deque()
        for k, item in enumerate(items):
            progress.checkpoint(k / len(items))
            running.append(pool.submit(work, item))
            if len(running) > n_threads:
                yield running.popleft().result()
        for future in running:
            yield future.result()
