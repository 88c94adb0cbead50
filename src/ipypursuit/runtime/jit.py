"""How our Numba kernels are compiled."""

from collections.abc import Callable
from typing import Any

import numba

# Enough freedom to vectorise a sum, while infinities keep their meaning.
_REORDER = {"reassoc", "contract", "nsz", "arcp"}


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    # Never parallel=True: Numba's fallback thread pool aborts when two of our threads enter it.
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return numba.njit(**options)(function)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, keep the result on disk, and release the GIL."""
    return _compile(function)


def vector_kernel(function: Callable[..., Any]) -> Any:
    """A `kernel` whose sums may be reordered."""
    return _compile(function, fastmath=_REORDER)
