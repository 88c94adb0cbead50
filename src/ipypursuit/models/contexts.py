"""Second samples that stand for what is expected."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ipypursuit.runtime.arrays import Floats

GENERATED = ("permuted", "normal", "uniform")


def generate(kind: str, X: Floats, rng: np.random.Generator) -> Floats:
    """As many rows as X has: its columns shuffled apart, normal like it, or uniform in its box."""
    n, p = X.shape
    if kind == "permuted":
        return rng.permuted(X, axis=0)
    if kind == "uniform":
        return rng.uniform(X.min(axis=0), X.max(axis=0), X.shape)
    if kind != "normal":
        raise ValueError(
            f"context={kind!r} is unknown. Give a table, or one of {', '.join(GENERATED)}."
        )
    mean = X.mean(axis=0)
    factor = np.linalg.qr(X - mean, mode="r") if n > p else X - mean
    return mean + rng.standard_normal((n, len(factor))) @ np.asarray(factor) / np.sqrt(n - 1)


def match_columns(
    context: Any, names: Sequence[Any] | None, p: int, ignored: Sequence[Any] = ()
) -> Floats:
    """A context's measurements in the data's order: by name where both have names."""
    if hasattr(context, "X") and hasattr(context, "positions"):
        context = pd.DataFrame(context.X, columns=context.columns)
    elif hasattr(context, "columns") and not isinstance(context, pd.DataFrame):
        import narwhals as nw

        context = pd.DataFrame(
            {c.name: c.to_numpy() for c in nw.from_native(context).iter_columns()}
        )
    if isinstance(context, pd.DataFrame):
        context = context.rename(columns=str).select_dtypes("number")
        if names is not None:
            wanted = [str(name) for name in names]
            known, present = {*wanted, *map(str, ignored)}, set(context.columns)
            missing = [name for name in wanted if name not in present]
            extra = [name for name in context.columns if name not in known]
            if missing or extra:
                raise ValueError(
                    f"The context's numeric columns differ from the data's. It lacks {missing[:20]} "
                    f"and adds {extra[:20]}. Give it the same columns."
                )
            context = context[wanted]
        context = context.to_numpy(dtype=np.float64, na_value=np.nan)
    values = np.asarray(context, dtype=np.float64)
    if values.ndim != 2 or values.shape[1] != p or len(values) < 2:
        raise ValueError(
            f"The context has shape {values.shape}. Give it 2 rows or more of {p} columns."
        )
    if not np.isfinite(values).all():
        row = np.isfinite(values).all(axis=1).argmin()
        raise ValueError(
            f"The context has a missing value at position {row}. Drop or fill such rows."
        )
    return values
