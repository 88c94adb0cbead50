"""Setting the number of BLAS threads for good."""

from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_limits


def set_blas_threads(limits):
    """While the thread that set a limit lives, threadpoolctl ignores those of all other threads."""
    with ThreadPoolExecutor(1) as other:
        other.submit(threadpool_limits, limits, "blas").result()
