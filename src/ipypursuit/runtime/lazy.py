"""Transforming a Dask array without computing it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ipypursuit.runtime.arrays import Floats


def is_lazy(X: object) -> bool:
    return hasattr(X, "map_blocks") and hasattr(X, "rechunk")


def map_rows(transform: Callable[[Floats], Floats], X: Any, n_in: int, n_out: int) -> Any:
    """`transform` on each block of whole rows, as a Dask array."""
    if X.ndim != 2 or X.shape[1] != n_in:
        raise ValueError(
            f"X has shape {X.shape}, but the model was fitted on {n_in} columns. Give those."
        )

    def on_block(block: Floats) -> Floats:
        return transform(block) if len(block) else np.empty((0, n_out))

    rows = X.rechunk({1: -1})
    return rows.map_blocks(on_block, chunks=(rows.chunks[0], (n_out,)), meta=np.empty((0, 0)))
