"""From a table and the Scales tab's settings to a PCA at one scale, and to the map of all."""

from dataclasses import dataclass

import numpy as np

from ipypursuit.data.measurements import Measurements
from ipypursuit.models.multiscale.estimator import MultiscalePCA
from ipypursuit.models.multiscale.scale_map import ScaleMap, ScaleSums, SumOptions
from ipypursuit.panels.scales.settings import ScalesSettings
from ipypursuit.runtime.arrays import Floats

Memo = dict[str | None, ScaleSums]  # by scaling, for one table


@dataclass(frozen=True, eq=False)
class ScalesResult:
    table: Measurements
    sums: ScaleSums
    model: MultiscalePCA
    components: tuple[int, ...]

    def axes(self, flipped: tuple[int, ...]) -> Floats:
        signs = np.where(np.isin(np.arange(len(self.components)), flipped), -1, 1)
        return self.model.axes_[:, self.components] * signs


def sums_for(table: Measurements, settings: ScalesSettings, memo: Memo) -> ScaleSums:
    if (sums := memo.get(settings.scaling)) is None:
        memo.clear()
        options = SumOptions(scaling=settings.scaling, max_rows=20_000, random_state=0)
        sums = memo[settings.scaling] = ScaleSums(table.X, options)
    return sums


def compute(
    table: Measurements, settings: ScalesSettings, memo: Memo | None = None
) -> ScalesResult:
    sums = sums_for(table, settings, {} if memo is None else memo)
    model = sums.at(settings.scale, max(settings.components) + 1)
    return ScalesResult(table, sums, model.name_columns(table.known_columns), settings.components)


def map_for(sums: ScaleSums, settings: ScalesSettings) -> ScaleMap:
    """Not yet fitted."""
    k = max(1, min(max(settings.components) + 1, sums.cloud.rank - 1))
    return ScaleMap(
        k, n_clusters=settings.n_clusters, representative=settings.representative, **sums.options
    )


def flips_towards(before: Floats, result: ScalesResult) -> tuple[int, ...]:
    """An eigenvector's sign is free, so take the one that moves the picture least."""
    axes = result.axes(())
    common = min(axes.shape[1], before.shape[1])
    overlaps = (axes[:, :common] * before[:, :common]).sum(axis=0)
    return tuple(np.flatnonzero(overlaps < 0).tolist())
