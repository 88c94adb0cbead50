"""Columns that lie in an order, such as wavelengths, as curves along their own axis."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ipypursuit.data.column_axis import axis_of
from ipypursuit.data.extraction import as_floats
from ipypursuit.data.fills import fill_cells, fill_limits
from ipypursuit.data.measurements import Measurements
from ipypursuit.data.prepare.auto import band_flags
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, blocks, runs_of, spread_evenly
from ipypursuit.runtime.magnitudes import GREATEST_DRAWN, in_binary_units

_MOST_POINTS, _MOST_VALUES, _MOST_ROWS = 2000, 2_500_000, 3000
_ROWS_TO_JUDGE = 200
_STRONG, _MOST_SHADED, _MOST_REGIONS = 0.8, 1 / 3, 12


@dataclass(frozen=True, eq=False)
class Spectrum:
    frame: pd.DataFrame
    bands: list[Hashable]
    x: Floats  # each band's wavelength, or its place where the names are no numbers
    has_axis: bool
    is_smooth: bool  # whether it is better drawn as curves than as axes

    @classmethod
    def of(cls, frame: pd.DataFrame, numeric: list[Hashable], rows: Integers) -> "Spectrum | None":
        if len(numeric) < 5 or not len(rows):
            return None
        axis = axis_of(numeric)
        has_axis = bool(np.isfinite(axis).any())
        places = np.flatnonzero(np.isfinite(axis)) if has_axis else np.arange(len(numeric))
        bands = [numeric[j] for j in places]
        sample = _values(frame, bands, rows[spread_evenly(len(rows), _ROWS_TO_JUDGE)])
        with np.errstate(all="ignore"):
            if (gaps := np.isnan(sample)).any():
                sample = sample[:, gaps.mean(axis=0) < 0.5]
                sample = np.where(np.isnan(sample), np.nanmean(sample, axis=0), sample)
            is_smooth = bool(band_flags(sample, np.full(sample.shape[1], np.nan)).any())
        if not (has_axis or is_smooth):
            return None
        return cls(
            frame,
            bands,
            axis[places] if has_axis else places.astype(np.float64),
            has_axis,
            is_smooth,
        )

    @property
    def label(self) -> str:
        """What the names have in common, such as "nm"."""
        words = re.sub(r"\d+(?:[.,]\d+)?", " ", str(self.bands[0]), count=1).strip(" _-.")
        return words if self.has_axis and len(words) > 1 else "column"

    @property
    def bands_in_a_point(self) -> int:
        return -(-len(self.bands) // _MOST_POINTS)

    @cached_property
    def _starts(self) -> Integers:
        return np.arange(0, len(self.bands), self.bands_in_a_point)

    def thinned(self, values: Floats) -> Floats:
        """Of very many bands, neighbours are averaged along the last axis."""
        if len(self._starts) == len(self.bands):
            return values
        sizes = np.diff(self._starts, append=len(self.bands))
        return np.add.reduceat(values, self._starts, axis=-1) / sizes

    @cached_property
    def points(self) -> Floats:
        """Where the curves have their values."""
        return self.thinned(self.x)

    @property
    def point_names(self) -> list[str]:
        return [str(self.bands[j]) for j in self._starts]

    def sample(self, is_selected: Booleans, is_compared: Booleans) -> Integers:
        """The places of as many rows as can be drawn, with up to half from the selection."""
        most = min(_MOST_ROWS, _MOST_VALUES // len(self.points))
        if len(is_selected) <= most:
            return np.arange(len(is_selected))
        rng, chosen = np.random.default_rng(0), np.flatnonzero(is_selected)
        first = rng.permutation(chosen)[: most // 2]
        second = rng.permutation(np.flatnonzero(is_compared & ~is_selected))[: most - len(first)]
        return np.union1d(first, second)

    def curves(self, rows: Integers) -> Floats:
        """Rows × points, with NaN for gaps."""
        parts = blocks(len(rows), len(self.bands))
        found = [self.thinned(_values(self.frame, self.bands, rows[part])) for part in parts]
        return np.vstack([np.empty((0, len(self.points))), *found])

    def passing(
        self, rows: Integers, first: int, baseline: list[float], low: float, high: float
    ) -> Booleans:
        """Which rows' curves, less a baseline from the `first` point on, pass through a box."""
        starts = self._starts[first : first + len(baseline)]
        bands = self.bands[
            starts[0] : np.append(self._starts, len(self.bands))[first + len(starts)]
        ]
        sizes, found = np.diff(starts - starts[0], append=len(bands)), []
        for part in blocks(len(rows), len(bands)):
            sums = np.add.reduceat(
                _values(self.frame, bands, rows[part]), starts - starts[0], axis=1
            )
            heights = sums / sizes - np.array(baseline, dtype=np.float64)
            found.append((heights >= low).any(axis=1) & (heights <= high).any(axis=1))
        return np.concatenate(found)

    def bands_between(self, ends: tuple[float, float]) -> list[Hashable]:
        return [
            self.bands[j] for j in np.flatnonzero((self.x >= min(ends)) & (self.x <= max(ends)))
        ]

    def name_of(self, ends: tuple[float, float]) -> str:
        if self.has_axis:
            return f"{ends[0]:g} to {ends[1]:g}"
        bands = self.bands_between(ends)
        return f"{bands[0]} to {bands[-1]}"

    def runs(self, flags: Booleans) -> list[tuple[float, float]]:
        """The first and last x of each run of flagged bands."""
        return [(float(self.x[a]), float(self.x[b - 1])) for a, b in runs_of(flags)]

    def flags_of(self, names: list[Hashable]) -> Booleans:
        among = set(names)
        return np.array([band in among for band in self.bands])

    def regions(self, table: pd.DataFrame) -> list[tuple[float, float]]:
        """Where a contrast's table is near its strongest, with small breaks closed."""
        by_name = dict(zip(table.index, table["strength"] * table["stands_out"], strict=True))
        strengths = np.array([by_name.get(band, 0.0) for band in self.bands])
        # A change of baseline lifts all bands alike, and shading them all would point to none.
        least = max(_STRONG * strengths.max(), np.quantile(strengths, 1 - _MOST_SHADED))
        flags = (strengths > 0) & (strengths >= least)
        for a, b in runs_of(~flags):
            flags[a:b] = a > 0 and b < len(flags) and b - a <= len(flags) // 150
        weightiest = sorted(runs_of(flags), key=lambda run: -strengths[run[0] : run[1]].sum())
        return [
            (float(self.x[a]), float(self.x[b - 1])) for a, b in sorted(weightiest[:_MOST_REGIONS])
        ]

    def choice(
        self, in_use: list[Hashable], how: str, ends: tuple[float, float] | None
    ) -> slice | list[Hashable]:
        """A value for `Dataset.columns`: "only" a region, all "but" it, or "all" bands again."""
        flags = self.flags_of(self.bands if ends is None else self.bands_between(ends))
        bands = set(self.bands)
        others = [name for name in in_use if name not in bands] * (how != "only")
        flags = self.flags_of(in_use) & ~flags if how == "but" else flags
        if not flags.any() and not others:
            raise ValueError("That would leave no column in use. Drag over another region.")
        if others or len(runs := runs_of(flags)) != 1:
            return [*others, *(self.bands[j] for j in np.flatnonzero(flags))]
        first, last = runs[0][0], runs[0][1] - 1
        if self.has_axis:
            return slice(float(self.x[first]), float(self.x[last]))
        return slice(str(self.bands[first]), str(self.bands[last]))

    @property
    def rows_for_loadings(self) -> int:
        """They are worked out at each step of a tour."""
        return int(np.clip(1_000_000 // len(self.bands), 60, 1000))

    def loadings(self, table: Measurements, rows: Integers, view: Floats) -> Floats | None:
        """How much each prepared band rises along each axis of a view of those rows: d × points.

        For principal components these are their weights. A search's own weights would be noise,
        since neighbouring bands are nearly copies. Bands that are out of use are NaN.
        """
        values = table.X if table.keeps_columns else table.raw
        place_of = {name: j for j, name in enumerate(table.raw_columns)}
        places = np.array([place_of.get(band, -1) for band in self.bands])
        at = np.searchsorted(table.positions, rows).clip(max=len(table.positions) - 1)
        if len(table.positions) < 2 or (table.positions[at] != rows).any():
            return None  # the view is still that of other rows
        X = values[at]
        X, Y = X / (np.abs(X).max() or 1), in_binary_units(view)[0]
        slopes = (Y - Y.mean(axis=0)).T @ (X - X.mean(axis=0))
        slopes /= np.maximum(np.abs(slopes).max(axis=1, keepdims=True), 1e-300)
        return self.thinned(np.where(places >= 0, slopes[:, places], np.nan))


def _values(frame: pd.DataFrame, names: list[Hashable], rows: Integers) -> Floats:
    part = (frame[names] if 2 * len(names) < frame.shape[1] else frame).take(rows)
    values = as_floats(part, names, part.index)
    values[~(np.abs(values) < GREATEST_DRAWN)] = np.nan
    if (cells := fill_cells(values, fill_limits(values))) is not None:
        values[cells] = np.nan
    return values
