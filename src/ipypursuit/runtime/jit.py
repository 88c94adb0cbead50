"""How our Numba kernels are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

import numba

from ipypursuit.runtime.log import log

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Enough freedom to vectorise a sum, while infinities keep their meaning.
_REORDER = {"reassoc", "contract", "nsz", "arcp"}


def _compile(
    function: Callable[Arguments, Result], **options: object
) -> Callable[Arguments, Result]:
    # Never parallel=True: Numba's fallback thread pool aborts when two of our threads enter it.
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        log.info("Numba cannot keep %s on disk", function.__name__, exc_info=True)
        return numba.njit(**options)(function)


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile on first use, keep the result on disk, and release the GIL."""
    return _compile(function)


def vector_kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A `kernel` whose sums may be reordered."""
    return _compile(function, fastmath=_REORDER)
