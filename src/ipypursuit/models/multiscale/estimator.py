"""Multiscale PCA (Akinduko and Gorban)."""

import warnings
from collections.abc import Iterable
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from ipypursuit.data.extremes import naming_extremes
from ipypursuit.data.wording import counted
from ipypursuit.geometry.bases import largest_angle
from ipypursuit.geometry.scaling import Preparation
from ipypursuit.models.linear import LinearProjection
from ipypursuit.models.multiscale import pairs
from ipypursuit.models.multiscale.cloud import Cloud
from ipypursuit.runtime.arrays import Floats, Seed
from ipypursuit.runtime.magnitudes import TooFewDirections

_NEARLY_EQUAL = 0.01


def read_scale(scale: Iterable[float], relative: bool) -> tuple[float, float]:
    try:
        low, high = (float(end) for end in scale)
    except (TypeError, ValueError) as error:
        raise ValueError(f"scale={scale!r} is not a pair of numbers such as (0, 0.2).") from error
    if not 0 <= low < high:
        raise ValueError(f"scale={scale!r} is no interval. Choose 0 ≤ lower < upper.")
    if relative and high > 1 + pairs.ON_EDGE:
        raise ValueError(
            f"scale={scale!r} passes 1, but it is in fractions of the largest distance. "
            "For distances in the data's own units, use relative=False."
        )
    return low, high


def leading_axes(matrix: Floats, n_pairs: float, k: int, scale: object) -> tuple[Floats, Floats]:
    """All eigenvalues, largest first, and the first k eigenvectors."""
    if n_pairs == 0:
        raise ValueError(f"No pair of rows has its distance in the scale {scale}. Widen it.")
    # NumPy's method wakes BLAS's threads even for a small matrix, and a map solves hundreds.
    values, vectors = eigh(matrix, driver="ev") if len(matrix) <= 100 else np.linalg.eigh(matrix)
    values = np.maximum(values[::-1], 0)
    rank = min(int(np.count_nonzero(values > 1e-12 * values[0])), round(n_pairs))
    if rank < k:
        raise (ValueError if round(n_pairs) < k else TooFewDirections)(
            f"The scale {scale} has too few pairs for {k} components: its {round(n_pairs):,} span "
            f"{rank} direction{'s' * (rank != 1)}. Widen it, or ask for fewer components."
        )
    return values, vectors[:, ::-1][:, :k]


class MultiscalePCA(LinearProjection, BaseEstimator):
    """Principal components of only those pairs of rows whose distance lies in an interval.

    Parameters
    ----------
    n_components : how many components to keep.
    scale : (lower, upper) distance, both ends included. (0, 1) gives ordinary PCA.
    relative : whether `scale` is in fractions of the largest distance.
    weights : for the pairs in the interval, a symmetric n × n matrix, or a function that takes an
        array of distances. By default every such pair weighs 1.
    scaling : None, "standardize", or "mean" to divide each column by its mean.
    max_rows : with more rows than this, a sample of pairs stands for all. None for no limit.
    random_state : seeds that sample.

    Attributes
    ----------
    components_ : (n_components, p) in the user's columns; orthonormal after scaling.
    eigenvalues_ : the largest eigenvalues of the sum over pairs. `spectrum_` has them all.
    distortion_ratio_ : the share of the kept pairs' squared distances that the components show.
    n_pairs_, excluded_fraction_ : the pairs kept, and the share left out.
    angle_to_pca_ : degrees between the first component and that of ordinary PCA.
    max_distance_ : the largest distance, after scaling.
    """

    def __init__(
        self,
        n_components: int = 2,
        *,
        scale: tuple[float, float] = (0, 1),
        relative: bool = True,
        weights: pairs.Weights | None = None,
        scaling: str | None = None,
        max_rows: int | None = 20_000,
        random_state: Seed = 0,
    ) -> None:
        self.n_components = n_components
        self.scale = scale
        self.relative = relative
        self.weights = weights
        self.scaling = scaling
        self.max_rows = max_rows
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> "MultiscalePCA":
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        read_scale(self.scale, self.relative)
        with naming_extremes(values, X):
            cloud = Cloud.of(values, self.scaling, self.max_rows if self.weights is None else None)
            self.fit_cloud(cloud)
        if self.sampled_:
            warnings.warn(cloud.sampling_notice, stacklevel=2)
        if notice := tie_notice(self):
            warnings.warn(notice, stacklevel=2)
        return self

    @property
    def space_(self) -> Preparation:
        """The centring and scaling from the user's columns to the space of `axes_`."""
        return self._preparation

    @property
    def axes_(self) -> Floats:
        """The components as orthonormal columns, in the scaled space."""
        return self._axes

    def _sum(self, cloud: Cloud) -> tuple[Floats, float]:
        unit = cloud.max_distance if self.relative else 1
        low, high = (end * unit for end in read_scale(self.scale, self.relative))
        if self.weights is not None:
            return pairs.sum_weighted_pairs(cloud.Z, self.weights, low, high)
        if low == 0 and high >= cloud.max_distance:
            return cloud.all_pairs, cloud.n_pairs
        high = np.inf if high >= cloud.max_distance else high
        sums = cloud.sum_pairs(np.array([low, high]), self.random_state)
        inside = [matrix for group, matrix in sums.matrices.items() if 1 <= group <= 3]
        return sum(inside, np.zeros_like(cloud.all_pairs)), sums.counts[1:4].sum()

    def fit_cloud(self, cloud: Cloud, sums: tuple[Floats, float] | None = None) -> "MultiscalePCA":
        """Fit rows that are scaled already, from the scale's (matrix, count) if that is known."""
        matrix, n_pairs = sums or self._sum(cloud)
        k, preparation = self.n_components, cloud.preparation
        if not isinstance(k, Integral) or not 1 <= k <= preparation.dimension:
            is_possible = isinstance(k, Integral) and 1 <= k <= len(preparation.mean)
            raise (TooFewDirections if is_possible else ValueError)(
                f"n_components={k!r} cannot work on data that varies in {preparation.dimension} "
                f"directions (n_features={len(preparation.mean)}). "
                f"Choose from 1 to {preparation.dimension}."
            )
        if matrix is cloud.all_pairs and cloud.rank < k:
            raise TooFewDirections(
                f"The rows vary in {counted(cloud.rank, 'direction')}, too few for {k} components "
                "at any scale. Ask for fewer components."
            )
        self.spectrum_, axes = leading_axes(matrix, n_pairs, k, self.scale)
        self._preparation, self._axes = preparation, preparation.signs(axes)
        self.components_, self.mean_ = preparation.to_columns(self._axes), preparation.mean
        self.eigenvalues_ = self.spectrum_[:k]
        self.distortion_ratio_ = float(self.eigenvalues_.sum() / self.spectrum_.sum())
        self.n_pairs_ = round(n_pairs)
        self.excluded_fraction_ = 1 - self.n_pairs_ / cloud.n_pairs
        self.angle_to_pca_ = largest_angle(cloud.pca[:, :1], axes[:, :1])
        self.max_distance_ = cloud.max_distance
        self.sampled_ = cloud.sampled and matrix is not cloud.all_pairs
        self.n_features_in_ = len(self.mean_)
        return self

    def inverse_transform(self, X: ArrayLike) -> Floats:
        """The points in the user's columns that have these components and no others."""
        check_is_fitted(self)
        scores, unit = check_array(X, dtype=np.float64), self._preparation.unit
        if scores.shape[1] != self.n_components:
            raise ValueError(f"Give {self.n_components} columns of scores, not {scores.shape[1]}.")
        directions = self._preparation.column_axes() @ self._axes
        return scores @ directions.T * np.where(np.isfinite(unit), unit, 0) + self.mean_


def tie_notice(model: MultiscalePCA) -> str:
    values = model.spectrum_[: model.n_components + 1]
    tied = np.flatnonzero(values[1:] > (1 - _NEARLY_EQUAL) * values[:-1])
    if not len(tied):
        return ""
    return (
        f"Eigenvalues {tied[0] + 1} and {tied[0] + 2} are nearly equal, so those axes are "
        "arbitrary within their plane."
    )
