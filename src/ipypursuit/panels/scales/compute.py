"""From a table and the Scales tab's settings to a PCA at one scale, and to the map of all."""

from dataclasses import dataclass

import numpy as np

from ipypursuit.data.measurements import Measurements
from ipypursuit.models.guided.core import distinct_rows
from ipypursuit.models.multiscale.cloud import Cloud
from ipypursuit.models.multiscale.estimator import MultiscalePCA
from ipypursuit.models.multiscale.near_pairs import near_pair_axes
from ipypursuit.models.multiscale.scale_map import ScaleMap, ScaleSums, SumOptions
from ipypursuit.panels.scales.settings import ScalesSettings
from ipypursuit.runtime.arrays import Floats, sample_rows

Memo = dict[str | None, ScaleSums]  # by scaling, for one table

_MOST_NEAR_ROWS = 2000


@dataclass(frozen=True, eq=False)
class ScalesResult:
    table: Measurements
    sums: ScaleSums
    model: MultiscalePCA
    components: tuple[int, ...]
    near_pairs: tuple[Floats, Floats] | None = None  # its axes, of unit variance, and their ratios

    def axes(self, flipped: tuple[int, ...]) -> Floats:
        signs = np.where(np.isin(np.arange(len(self.components)), flipped), -1, 1)
        axes = self.model.axes_ if self.near_pairs is None else self.near_pairs[0]
        return axes[:, self.components] * signs


def sums_for(table: Measurements, settings: ScalesSettings, memo: Memo) -> ScaleSums:
    if (sums := memo.get(settings.scaling)) is None:
        memo.clear()
        options = SumOptions(scaling=settings.scaling, max_rows=20_000, random_state=0)
        with table.naming_extremes():
            sums = memo[settings.scaling] = ScaleSums(table.X, options)
    return sums


def compute(
    table: Measurements, settings: ScalesSettings, memo: Memo | None = None
) -> ScalesResult:
    sums = sums_for(table, settings, {} if memo is None else memo)
    count = max(settings.components) + 1
    with table.naming_extremes():
        model = sums.at(settings.scale, count).name_columns(table.known_columns)
    near = _near_pairs(sums.cloud, count) if settings.near_pairs else None
    return ScalesResult(table, sums, model, settings.components, near)


def _near_pairs(cloud: Cloud, count: int) -> tuple[Floats, Floats]:
    """On as many principal components as the rows can bear."""
    rows = cloud.Z[sample_rows(len(cloud.Z), _MOST_NEAR_ROWS, np.random.default_rng(0))]
    rows = rows[distinct_rows(rows)[0]]
    kept = cloud.pca[:, : min(cloud.rank, max(count, min(len(rows) // 8, 40)))]
    axes, ratios = near_pair_axes(rows @ kept, shrinkage=0.01, emphasis=0)
    axes = kept @ axes[:, :count]
    return cloud.preparation.signs(axes / (cloud.Z @ axes).std(axis=0)), ratios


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
