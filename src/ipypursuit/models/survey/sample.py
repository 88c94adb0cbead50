"""The rows that a survey searches, as principal components."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ipypursuit.geometry.density import line_gains
from ipypursuit.models.guided.core import distinct_rows
from ipypursuit.models.survey.coarseness import (
    blocky_columns,
    dither,
    made_normal,
    repeats_are_chance,
)
from ipypursuit.models.survey.components import principal_axes
from ipypursuit.runtime.arrays import Booleans, Floats, Integers
from ipypursuit.runtime.products import product

MOST_COMPONENTS = 50

_MOST_ROWS, _CLIP, _FEWEST_UNSEEN, _UNSEEN_SHARE = 2500, 3.0, 100, 0.25
_MOST_SINGLED_OUT, _COARSE_NOISE = 5, 0.03
_MOST_DITHERED, _VISIBLE_STEP = 3, 0.2


def independent_rows(X: Floats) -> tuple[Integers, Integers]:
    """One of each set of copies, and for every row the place of its own among those.

    A copy is no new evidence, and on the far side of a split it would vouch for its twin.
    """
    kept, twins = distinct_rows(X)
    if len(kept) < len(X) and repeats_are_chance(X, np.bincount(twins)):
        return np.arange(len(X)), np.arange(len(X))
    return kept, twins


@dataclass(frozen=True)
class Sample:
    """In a random order, with the rows that the first search does not see at the end."""

    mean: Floats
    columns: Floats  # the rows themselves, centred
    noise: Floats  # their dither
    axes: Floats  # p × r: from centred columns to components
    strict: Floats  # components, dithered and with blocky columns made normal, for tests
    tame: Floats  # with no dither, and long tails cut, for finding neighbours
    tame_and_strict: Floats  # for finding shapes
    n_seen: int
    n_components: int  # any further axes are single columns

    @classmethod
    def of(
        cls, X: Floats, rows: Integers, is_standardised: bool, rng: np.random.Generator
    ) -> "Sample":
        chosen = X[rng.choice(rows, min(len(rows), _MOST_ROWS), replace=False)]
        noise, centred, n = dither(chosen, rng), chosen - chosen.mean(axis=0), len(chosen)
        spreads = centred.std(axis=0)
        # An outlier that was left out may have flattened its column when that was standardised.
        units = np.where(spreads > 0, spreads, np.inf) if is_standardised else np.ones(len(spreads))
        axes = principal_axes(centred / units, MOST_COMPONENTS)[1] / units[:, None]
        axes /= (centred @ axes[:, 0]).std()
        blocky, strict = blocky_columns(chosen), centred + noise
        strict[:, blocky] = made_normal(centred, blocky, rng)[:, blocky]
        n_seen = n - min(n // 2, max(_FEWEST_UNSEEN, round(_UNSEEN_SHARE * n)))
        r = max(2, axes.shape[1])
        if r > _MOST_SINGLED_OUT:
            axes = np.hstack(
                [
                    axes,
                    _least_normal_columns(strict[:n_seen], spreads * ~_is_coarse(noise, spreads)),
                ]
            )
        cut = [np.clip(part, -_CLIP * spreads, _CLIP * spreads) for part in (centred, strict)]
        parts = [product(part, axes) for part in (strict, *cut)]
        if axes.shape[1] == 1:  # a plane needs a second axis, and noise does for one
            axes, spare = np.pad(axes, ((0, 0), (0, 1))), rng.standard_normal(n)
            parts = [np.column_stack([part, spare]) for part in parts]
        for_tests, tame, both = (part - part.mean(axis=0) for part in parts)
        return cls(chosen.mean(axis=0), centred, noise, axes, for_tests, tame, both, n_seen, r)

    def visible_steps(self, weights: Floats) -> Floats:
        """How far one step of each coarse column moves a row in a whitened view, or 0 if not far."""
        steps = 12**0.5 * self._noise_spreads * np.linalg.norm(weights, axis=1)
        return np.where(steps > _VISIBLE_STEP, steps, 0)

    @cached_property
    def _noise_spreads(self) -> Floats:
        return self.noise.std(axis=0)

    def as_drawn(self, weights: Floats) -> Floats:
        """The rows under p × 2 whitening weights, dithered only where a column's steps would show."""
        steps = self.visible_steps(weights)
        coarsest = np.argsort(-steps, kind="stable")[:_MOST_DITHERED]
        coarsest = coarsest[steps[coarsest] > 0]
        Y = self.columns @ weights + self.noise[:, coarsest] @ weights[coarsest]
        return Y if self.axes[:, 1].any() else np.column_stack([Y[:, 0], self.tame[:, 1]])


def _is_coarse(noise: Floats, spreads: Floats) -> Booleans:
    return noise.std(axis=0) > _COARSE_NOISE * spreads


def _least_normal_columns(seen: Floats, spreads: Floats) -> Floats:
    """Axes for a few single columns. Groups in so few are lost in the components of a wide table."""
    varying = np.flatnonzero((spreads > 0) & (np.ptp(seen, axis=0) > 0))
    if not len(varying):
        return np.zeros((len(spreads), 0))
    gains = line_gains(
        (seen[:, varying] - seen[:, varying].mean(axis=0)) / seen[:, varying].std(axis=0)
    )
    top = varying[np.argsort(-gains, kind="stable")[:_MOST_SINGLED_OUT]]
    axes = np.zeros((len(spreads), len(top)))
    axes[top, np.arange(len(top))] = 1 / spreads[top]
    return axes
