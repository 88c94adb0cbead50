"""Steps that treat each row as a whole: a composition, a spectrum or an embedding."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ipypursuit.data.column_axis import axis_of
from ipypursuit.data.prepare.block import Block, Report
from ipypursuit.data.wording import counted, listed
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.runtime.magnitudes import in_binary_units

_NARROWEST_WINDOW, _WIDEST_WINDOW = 5, 15


def _require_columns(block: Block, step: str, fewest: int) -> None:
    if len(block.columns) < fewest:
        raise ValueError(
            f"{step!r} works across {fewest} columns or more, but has only {listed(block.columns)}. "
            "Give it all the columns that belong together."
        )


@dataclass(frozen=True)
class CentredLogRatio:
    for_zeros: Floats

    def apply(self, block: Block) -> Block:
        block.refuse(block.values < 0, "be part of a composition", "Correct that cell")
        logs = np.log(np.where(block.values == 0, self.for_zeros, block.values))
        return block.after("clr", logs - logs.mean(axis=1, keepdims=True))


def fit_clr(block: Block, report: Report) -> CentredLogRatio:
    _require_columns(block, "clr", 2)
    least = np.where(block.values > 0, block.values, np.inf).min(axis=0)
    if (has_zeros := (block.values == 0).any(axis=0)).any():
        report.notices.append(
            f"For the log ratios, zeros in {block.named(has_zeros)} count as half of the column's "
            "smallest positive value."
        )
    overall = least.min() if np.isfinite(least).any() else 1
    return CentredLogRatio(np.where(np.isfinite(least), least, overall) / 2)


class StandardNormalVariate:
    def apply(self, block: Block) -> Block:
        values = in_binary_units(block.values.T)[0].T
        if (is_flat := np.ptp(values, axis=1) == 0).any():
            raise ValueError(
                f"'snv' divides each row by its spread, but row {block.labels[is_flat.argmax()]} is "
                f"the same in all of {listed(block.columns)}. Drop that row, or use more columns."
            )
        centred = values - values.mean(axis=1, keepdims=True)
        centred /= centred.std(axis=1, ddof=1, keepdims=True)
        return block.after("snv", centred)


def fit_snv(block: Block, report: Report) -> StandardNormalVariate:
    _require_columns(block, "snv", 2)
    return StandardNormalVariate()


class UnitLength:
    def apply(self, block: Block) -> Block:
        lengths = np.hypot.reduce(block.values, axis=1, keepdims=True)
        return block.after("normalize", block.values / np.where(lengths > 0, lengths, 1))


def fit_normalize(block: Block, report: Report) -> UnitLength:
    _require_columns(block, "normalize", 2)
    if (is_zero := ~block.values.any(axis=1)).any():
        report.notices.append(
            f"{counted(is_zero.sum(), 'row')} of zeros ({listed(block.labels[is_zero])}) cannot "
            "have length 1, and stay at 0."
        )
    return UnitLength()


@dataclass(frozen=True)
class Derivative:
    """Savitzky and Golay's slope of a local parabola, by column, within each unbroken stretch."""

    breaks: Integers
    window: int

    def apply(self, block: Block) -> Block:
        stretches = np.split(block.values, self.breaks, axis=1)
        return block.after("derivative", np.hstack([self._slopes(part) for part in stretches]))

    def _slopes(self, values: Floats) -> Floats:
        width = min(self.window, values.shape[1] - 1 + values.shape[1] % 2)
        half = width // 2
        places = np.arange(width) - half
        parabola = np.linalg.pinv(np.vander(places, 3, increasing=True))
        weights = parabola[1] + 2 * places[:, None] * parabola[2]  # for the slope at each place
        middle = np.einsum("ijk,k->ij", sliding_window_view(values, width, axis=1), weights[half])
        first, last = values[:, :width] @ weights[:half].T, values[:, -width:] @ weights[-half:].T
        return np.hstack([first, middle, last])


def fit_derivative(block: Block, report: Report) -> Derivative:
    _require_columns(block, "derivative", 3)
    p, axis = len(block.columns), axis_of(block.columns)
    breaks = np.empty(0, dtype=np.intp)
    if np.isfinite(axis).any():
        if np.isnan(axis).any():
            raise ValueError(
                f"'derivative' runs along the axis, and {block.named(np.isnan(axis))} is not on it. "
                "Leave that out of columns=, or give it another step."
            )
        gaps = np.abs(np.diff(axis))
        nearest = np.minimum(np.append(gaps[1:], np.inf), np.append(np.inf, gaps[:-1]))
        breaks = np.flatnonzero(gaps > 3.5 * nearest) + 1
        for places in np.split(np.arange(p), breaks):
            _require_columns(block.take(places), "derivative", 3)
    return Derivative(breaks, int(np.clip(p // 40 * 2 + 1, _NARROWEST_WINDOW, _WIDEST_WINDOW)))
