"""The plane in which given classes lie apart, and how well it sorts rows that it did not see."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ipypursuit.geometry.bases import completed, orthonormal
from ipypursuit.geometry.density import whitening
from ipypursuit.models.survey.components import principal_axes
from ipypursuit.models.survey.discriminants import discriminant_axes, group_means
from ipypursuit.models.survey.neighbour_plane import any_rows, neighbour_plane
from ipypursuit.models.survey.portfolio import leading
from ipypursuit.runtime.arrays import Floats, Integers

_FOLDS, _MOST_ROWS, _MOST_COMPONENTS = 5, 2500, 60


@dataclass(frozen=True)
class Separation:
    weights: Floats  # p × 2
    accuracy: float
    chance: float  # the accuracy of the same guesses, shuffled
    p_value: float


def _plane(Z: Floats, codes: Integers, rng: np.random.Generator) -> Floats:
    axes = discriminant_axes(Z, codes)
    if Z.shape[1] == 1:
        return np.pad(axes, ((0, 0), (0, 1)))
    if len(np.unique(codes)) < 3:
        rest = Z - np.outer(Z @ axes[:, 0], Z.T @ (Z @ axes[:, 0])) / ((Z @ axes[:, 0]) ** 2).sum()
        return completed(
            orthonormal(np.column_stack([axes[:, 0], np.linalg.eigh(rest.T @ rest)[1][:, -1]])), 2
        )
    order, sizes = np.argsort(codes, kind="stable"), np.bincount(codes)
    mates = order[
        (sizes.cumsum() - sizes)[codes, None] + rng.integers(sizes[codes, None], size=(len(Z), 10))
    ]
    return neighbour_plane(Z, mates, any_rows(len(Z), 20, rng), axes[:, :2])


def separate(X: Floats, rows: Integers, codes: Integers, rng: np.random.Generator) -> Separation:
    """Of those rows, among which there are no copies."""
    rows = rng.choice(rows, min(len(rows), _MOST_ROWS), replace=False)
    X, codes, count = X[rows], codes[rows], int(codes.max()) + 1
    mean, axes, _ = principal_axes(X, _MOST_COMPONENTS)
    Z = leading((X - mean) @ axes, 6, _MOST_COMPONENTS)
    axes, Z = axes[:, : Z.shape[1]] / Z[:, 0].std(), Z / Z[:, 0].std()
    folds = np.argsort(np.argsort(codes, kind="stable")) % _FOLDS
    guesses = np.empty(len(Z), dtype=np.intp)
    for fold in range(_FOLDS):
        seen, Y = folds != fold, Z @ _plane(Z[folds != fold], codes[folds != fold], rng)
        centres, sizes = group_means(Y[seen], codes[seen], count)
        to_white = whitening(Y[seen] - centres[codes[seen]])
        gaps = (((Y[~seen, None] - centres) @ to_white) ** 2).sum(axis=2)
        guesses[~seen] = (gaps - 2 * np.log(sizes + 1e-300)).argmin(axis=1)
    truth, guessed = (np.bincount(side, minlength=count) / len(Z) for side in (codes, guesses))
    accuracy, chance = float(np.mean(guesses == codes)), float(truth @ guessed)
    variance = (chance + chance**2 - (truth * guessed) @ (truth + guessed)) / len(Z)
    # The folds share rows, which can double the variance of their mean.
    p_value = float(ndtr((chance - accuracy) / np.sqrt(2 * max(float(variance), 0) + 1e-12)))
    plane = _plane(Z, codes, rng)
    # The second axis loses its part along the first, and both get a spread of 1.
    x, y = (Z @ plane).T
    plane[:, 1] -= plane[:, 0] * (x @ y) / (x @ x)
    spreads = (Z @ plane).std(axis=0)
    plane /= np.where(spreads > 0, spreads, 1)
    return Separation(axes @ plane, accuracy, chance, p_value)
