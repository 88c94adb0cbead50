"""A glance at each numeric column: its histogram, its share of gaps and its mean."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ipypursuit.data.extraction import as_floats
from ipypursuit.runtime.arrays import Floats, blocks

BINS = 20


@dataclass(frozen=True)
class ColumnSummary:
    counts: Floats  # columns × BINS, in equal bins from `low` to `high`
    missing: Floats
    low: Floats
    high: Floats
    mean: Floats


def summarize(frame: pd.DataFrame, names: list[Hashable]) -> ColumnSummary:
    """Of all rows, in two passes over blocks."""
    p, chosen = len(names), frame[names]
    parts = list(blocks(len(frame), p))
    low, high, total, known = np.full(p, np.inf), np.full(p, -np.inf), np.zeros(p), np.zeros(p)
    for rows in parts:
        values = as_floats(chosen.iloc[rows], names, frame.index[rows])
        is_known = np.isfinite(values)
        low = np.minimum(low, values.min(axis=0, where=is_known, initial=np.inf))
        high = np.maximum(high, values.max(axis=0, where=is_known, initial=-np.inf))
        total += (values / len(frame)).sum(axis=0, where=is_known)
        known += is_known.sum(axis=0)
    low, high = np.where(known > 0, low, 0), np.where(known > 0, high, 0)
    # Halves, since the range itself can pass the largest float.
    half_range, counts = np.where(high > low, high / 2 - low / 2, 1), np.zeros(p * BINS)
    for rows in parts:
        values = as_floats(chosen.iloc[rows], names, frame.index[rows])
        is_known = np.isfinite(values)
        shares = (np.where(is_known, values, low) / 2 - low / 2) / half_range
        bins = np.minimum(shares * BINS, BINS - 1).astype(np.intp) + BINS * np.arange(p)
        counts += np.bincount(bins[is_known], minlength=p * BINS)
    mean = total * (len(frame) / np.maximum(known, 1))
    return ColumnSummary(counts.reshape(p, BINS), 1 - known / len(frame), low, high, mean)
