"""Second samples that stand for what is expected."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ipypursuit.data.extremes import Cells
from ipypursuit.data.sources.matching import column_names, values_by_name
from ipypursuit.data.wording import notify
from ipypursuit.runtime.arrays import Floats, Seed, generator
from ipypursuit.runtime.magnitudes import require_range

GENERATED = ("permuted", "normal", "uniform")


def generate(kind: str, X: Floats, rng: np.random.Generator) -> Floats:
    """As many rows as X has: its columns shuffled apart, normal like it, or uniform in its box."""
    n, p = X.shape
    if kind == "permuted":
        return rng.permuted(X, axis=0)
    require_range(X)
    if kind == "uniform":
        return rng.uniform(X.min(axis=0), X.max(axis=0), X.shape)
    if kind != "normal":
        raise ValueError(
            f"context={kind!r} is unknown. Give a table, or one of {', '.join(GENERATED)}."
        )
    mean = X.mean(axis=0)
    factor = np.linalg.qr(X - mean, mode="r") if n > p else X - mean
    return mean + rng.standard_normal((n, len(factor))) @ np.asarray(factor) / np.sqrt(n - 1)


def context_rows(context: Floats | str, X: Floats, seed: Seed) -> Floats:
    if isinstance(context, str):
        return generate(context, X, generator(seed).spawn(1)[0])
    return context


def read_context(context: object, names: Sequence[str] | None, p: int) -> Floats:
    """A context's measurements in the data's order: by name where both have names."""
    values = values_by_name(context, names, "The context", others_allowed=())
    # Laid out as pandas gives it, a table has the sums, and so the search, of its own array.
    values = checked_context(
        values if column_names(context) is None else np.asfortranarray(values), p
    )
    if notice := on_context_fills(values, context, names):
        notify(notice)
    return values


def on_context_fills(values: Floats, context: object, names: Sequence[str] | None) -> str:
    cells = Cells.of(values, context)
    if (fills := replace(cells, columns=names or cells.columns).fills) is None:
        return ""
    return f"In the context: {fills.sentence} Drop such rows from it."


def checked_context(values: Floats, p: int) -> Floats:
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
