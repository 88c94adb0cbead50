"""Multiscale PCA at every scale, from one pass over the pairs."""

import warnings
from itertools import combinations
from numbers import Integral
from typing import TypedDict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted, validate_data

from ipypursuit.data.extremes import naming_extremes
from ipypursuit.geometry.bases import largest_angle
from ipypursuit.models.columns import TakesRows
from ipypursuit.models.multiscale.cloud import Cloud
from ipypursuit.models.multiscale.clusters import ProjectorTree
from ipypursuit.models.multiscale.estimator import (
    MultiscalePCA,
    leading_axes,
    read_scale,
    tie_notice,
)
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Floats, Seed
from ipypursuit.runtime.magnitudes import TooFewDirections
from ipypursuit.runtime.threads import map_in_order

EDGES = np.array([0, 0.002, 0.005, *(np.arange(1, 101) / 100)])
GRID = np.array([0, 0.005, 0.01, 0.02, *(np.arange(1, 21) / 20)])


class SumOptions(TypedDict):
    scaling: str | None
    max_rows: int | None
    random_state: Seed


class ScaleSums:
    """Running sums over the pairs, from which any interval between two `EDGES` is a subtraction."""

    def __init__(self, X: Floats, options: SumOptions) -> None:
        self.options = options
        self.cloud = cloud = Cloud.of(X, options["scaling"], options["max_rows"])
        sums = cloud.sum_pairs(EDGES * cloud.max_distance, options["random_state"])
        self._counts = np.append(0, sums.counts.cumsum())
        # Entry c is the sum of the classes before c. An empty class repeats its neighbour's array.
        self._before = [np.zeros_like(cloud.all_pairs)]
        for group in range(len(sums.counts)):
            matrix = sums.matrices.pop(group, None)
            self._before.append(self._before[-1] if matrix is None else self._before[-1] + matrix)

    def histogram(self) -> Floats:
        """The share of pairs in each hundredth of the largest distance."""
        reached = self._counts[2 * np.flatnonzero(EDGES >= 0.01) + 2]
        return np.diff(reached, prepend=0) / self._counts[-1]

    def between(self, low: float, high: float) -> tuple[Floats, float] | None:
        """The interval's matrix and count, or None if its ends are not among the edges."""
        first, last = np.abs(EDGES - low).argmin(), np.abs(EDGES - high).argmin()
        if abs(EDGES[first] - low) > 1e-13 or abs(EDGES[last] - high) > 1e-13:
            return None
        if first == 0 and last == len(EDGES) - 1:
            return self.cloud.all_pairs, self.cloud.n_pairs
        start, stop = 2 * first + 1, -1 if last == len(EDGES) - 1 else 2 * last + 2
        return self._before[stop] - self._before[start], self._counts[stop] - self._counts[start]

    def at(self, scale: tuple[float, float], n_components: int) -> MultiscalePCA:
        model = MultiscalePCA(n_components, scale=scale, **self.options)
        return model.fit_cloud(self.cloud, self.between(*read_scale(scale, True)))


class ScaleMap(TakesRows, BaseEstimator):
    """Which structures multiscale PCA finds over a grid of scales.

    Parameters
    ----------
    n_components : the dimension of the projectors that are compared; under the data's rank.
    n_clusters : how many structures to report. "auto" takes it from the pseudo-t² statistic.
    representative : "medoid", or "ratio" for each cluster's scale with the highest ratio.
    scaling, max_rows, random_state : as in `MultiscalePCA`.

    Attributes
    ----------
    scales_ : (m, 2) the scales of the grid that have enough pairs for a projector.
    labels_ : the cluster of each; 0 is the largest.
    medoids_, representatives_ : (n_clusters_, 2) scales that stand for the clusters.
    advised_scale_ : a scale with a high ratio of distortion that leaves out few pairs.
    table_ : a DataFrame with a line for each scale.
    pseudo_t2_ : a Series, by the number of clusters before a merge.
    """

    def __init__(
        self,
        n_components: int = 2,
        *,
        n_clusters: int | str = "auto",
        representative: str = "medoid",
        scaling: str | None = None,
        max_rows: int | None = 20_000,
        random_state: Seed = 0,
    ) -> None:
        self.n_components = n_components
        self.n_clusters = n_clusters
        self.representative = representative
        self.scaling = scaling
        self.max_rows = max_rows
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> "ScaleMap":
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        if self.representative not in ("medoid", "ratio"):
            raise ValueError(f"representative={self.representative!r}: use 'medoid' or 'ratio'.")
        options = SumOptions(
            scaling=self.scaling, max_rows=self.max_rows, random_state=self.random_state
        )
        with naming_extremes(values, X):
            with progress.stage(0, 0.7):
                sums = ScaleSums(values, options)
            with progress.stage(0.7, 1):
                self.fit_sums(sums)
        if self.sampled_:
            warnings.warn(sums.cloud.sampling_notice, stacklevel=2)
        return self

    def at(self, scale: tuple[float, float], *, n_components: int | None = None) -> MultiscalePCA:
        """The fitted model at a relative scale. Ends on hundredths need no pass over the pairs."""
        check_is_fitted(self)
        model = self._sums.at(scale, n_components or self.n_components)
        model.copy_column_names(self)
        if notice := tie_notice(model):
            warnings.warn(notice, stacklevel=2)
        return model

    def fit_sums(self, sums: ScaleSums) -> "ScaleMap":
        """Fit from a pass over the pairs that has been made already."""
        cloud, k, rank = sums.cloud, self.n_components, sums.cloud.rank
        if not isinstance(k, Integral) or not 1 <= k < rank:
            advice = f"Choose from 1 to {rank - 1}." if rank > 1 else "Give more columns."
            is_possible = isinstance(k, Integral) and 1 <= k < len(cloud.preparation.mean)
            raise (TooFewDirections if is_possible else ValueError)(
                f"A map needs n_components under the data's rank of {rank}, or every scale shows "
                f"the same (n_components={k!r}, n_features={len(cloud.preparation.mean)}). {advice}"
            )

        def describe(scale: tuple[float, float]) -> tuple[Floats, list[float]] | None:
            matrix, count = sums.between(*scale) or (cloud.all_pairs, 0)
            try:
                values, axes = leading_axes(matrix, count, k, scale)
            except ValueError:
                return None
            angles = [largest_angle(cloud.pca[:, :d], axes[:, :d]) for d in (1, k)]
            ratio, excluded = values[:k].sum() / values.sum(), 1 - round(count) / cloud.n_pairs
            return axes.copy(), [*scale, round(count), excluded, ratio, *angles]

        found = [one for one in map_in_order(describe, list(combinations(GRID, 2))) if one]
        names = ["lower", "upper", "n_pairs", "excluded_fraction", "distortion_ratio"]
        table = pd.DataFrame(
            [facts for _, facts in found], columns=[*names, "angle_to_pca", "subspace_angle_to_pca"]
        )
        self._sums, self.table_, self.n_features_in_ = sums, table, len(cloud.preparation.mean)
        self.sampled_, self.max_distance_ = cloud.sampled, cloud.max_distance
        self.scales_ = table[["lower", "upper"]].to_numpy()
        # What the components miss is weighed against the pairs kept. Squaring the latter rules out
        # a high lower end, which fits only the outliers; the 0.01 stops a chase of perfect ratios.
        cost = (1.01 - table["distortion_ratio"]) / (1 - table["excluded_fraction"]) ** 2
        best = np.lexsort((-table["upper"], table["lower"], cost.round(9)))[0]
        self.advised_scale_ = (float(table["lower"][best]), float(table["upper"][best]))
        self._cluster(ProjectorTree.of(np.array([axes for axes, _ in found])))
        return self

    def _cluster(self, tree: ProjectorTree) -> None:
        count = tree.suggested_count() if self.n_clusters == "auto" else self.n_clusters
        if not isinstance(count, Integral) or not 1 <= count <= len(self.scales_):
            raise ValueError(
                f"n_clusters={count!r} cannot work. Use 'auto', or from 1 to {len(self.scales_)}."
            )
        self.n_clusters_ = int(count)
        self.table_["cluster"] = self.labels_ = tree.labels(self.n_clusters_)
        statistics = tree.pseudo_t2()
        self.pseudo_t2_ = pd.Series(statistics, index=range(2, len(statistics) + 2))
        clusters = [np.flatnonzero(self.labels_ == label) for label in range(self.n_clusters_)]
        self.medoids_ = self.scales_[[tree.medoid(members) for members in clusters]]
        best = self.table_.groupby("cluster")["distortion_ratio"].idxmax()
        self.representatives_ = (
            self.medoids_ if self.representative == "medoid" else self.scales_[best]
        )
