"""The unseen rows in one view, and what they would look like there if it showed nothing."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtri

from ipypursuit.geometry.density import whitened
from ipypursuit.indices.base import Index
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Floats, Integers

_BATCH, _ENOUGH_TIES = 20, 6
_FEWEST_DRAWS, _USUAL_DRAWS, _MOST_DRAWS = 40, 240, 5000
_BEYOND_DOUBT, _CHANCE_OF_A_FAR_ROW = 1e-5, 0.002


@dataclass(frozen=True)
class Null:
    name: str
    observed: float
    draw: Callable[[int, np.random.Generator], Floats]  # that many values of the index
    context: Floats | None = None  # the rows that the unseen ones were set against
    on_bulk: "Null | None" = None  # a second try, without a few far rows


def _value(index: Index, Y: Floats, **per_row: object) -> float:
    return float(index.evaluate(Y[None], **per_row)[0][0])  # type: ignore[arg-type]


def _normal_twins(Y: Floats) -> Callable[[int, np.random.Generator], Floats]:
    """Draws samples with exactly the mean and covariance of Y, so that no correlation counts."""
    centre = Y.mean(axis=0)
    root = np.linalg.qr(Y - centre, mode="r") / len(Y) ** 0.5
    return lambda count, rng: centre + whitened(rng.standard_normal((count, *Y.shape))) @ root


def _also_on_bulk(index: Index, Y: Floats, null_of: Callable[[Floats], Null]) -> Null:
    """One wild row can blind an index to plain groups.

    A normal sample next to never has such a row, so a second try without it costs no level.
    """
    lengths = (whitened(Y) ** 2).sum(axis=1)
    is_near = lengths <= chdtri(Y.shape[1], _CHANCE_OF_A_FAR_ROW / len(Y))
    has_bulk = index.min_rows <= is_near.sum() < len(Y) and np.ptp(Y[is_near], axis=0).all()
    return replace(null_of(Y), on_bulk=null_of(Y[is_near]) if has_bulk else None)


def normal_cloud(index: Index, Y: Floats, is_whitened: bool) -> Null:
    def null_of(rows: Floats) -> Null:
        rows = whitened(rows) if is_whitened else rows
        twins, observed = _normal_twins(rows), _value(index, rows)
        return Null("a normal cloud", observed, lambda *given: index.evaluate(twins(*given))[0])

    return _also_on_bulk(index, Y, null_of)


def normal_context(index: Index, Y: Floats, rng: np.random.Generator) -> Null:
    """Its shadow is normal too, and so is drawn in the view's few dimensions."""

    def null_of(rows: Floats) -> Null:
        twins = _normal_twins(rows)
        return drawn_from_context(index, rows, lambda source: twins(1, source)[0], rng)

    return _also_on_bulk(index, Y, null_of)


def shuffled_classes(index: Index, Y: Floats, classes: Integers) -> Null:
    codes = np.unique(classes, return_inverse=True)[1]

    def draw(count: int, rng: np.random.Generator) -> Floats:
        return np.array([_value(index, Y, classes=rng.permutation(codes)) for _ in range(count)])

    return Null("shuffled classes", _value(index, Y, classes=codes), draw)


def _against(index: Index, Y: Floats, context: Floats) -> float:
    in_context = np.arange(len(Y) + len(context)) >= len(Y)
    return _value(index, np.vstack([Y, context]), in_context=in_context)


def shuffled_membership(index: Index, Y: Floats, context: Floats) -> Null:
    def draw(count: int, rng: np.random.Generator) -> Floats:
        pools = (rng.permutation(np.vstack([Y, context])) for _ in range(count))
        return np.array([_against(index, pool[: len(Y)], pool[len(Y) :]) for pool in pools])

    return Null("two samples of one table", _against(index, Y, context), draw, context)


def drawn_from_context(
    index: Index,
    Y: Floats,
    sample: Callable[[np.random.Generator], Floats],
    rng: np.random.Generator,
) -> Null:
    """A generated context was made from the data, so the two cannot be shuffled together."""
    context = sample(rng)

    def draw(count: int, rng: np.random.Generator) -> Floats:
        return np.array([_against(index, sample(rng), context) for _ in range(count)])

    return Null("the context itself", _against(index, Y, context), draw, context)


def chance_of(
    null: Null, sign: int, level: float, rng: np.random.Generator
) -> tuple[float, Floats]:
    """The p-value, and the null's values. Drawing ends once the answer is plain either way.

    A strict `level` takes more draws, or an index with a short tail could never reach it.
    """
    observed, merits = sign * null.observed, np.empty(0)
    most = float(np.clip(3 / level, _USUAL_DRAWS, _MOST_DRAWS))
    while True:
        if progress.stop_requested():
            raise progress.Stopped
        merits = np.append(merits, sign * null.draw(_BATCH, rng))
        as_good = int(np.count_nonzero(merits >= observed - 1e-9 * abs(observed)))
        p_value = (as_good + 1) / (len(merits) + 1)
        tail = _tail(merits, observed) if not as_good and len(merits) >= _FEWEST_DRAWS else 1.0
        is_plain = tail < (_BEYOND_DOUBT if len(merits) < _USUAL_DRAWS else level)
        if as_good >= _ENOUGH_TIES or is_plain or len(merits) >= most:
            return min(p_value, tail), sign * merits


def _tail(merits: Floats, observed: float) -> float:
    """Past the draws' reach an exponential tail stands in, stretched to be on the safe side."""
    start = np.quantile(merits, 0.8)
    scale = 1.3 * max(np.mean(merits[merits >= start] - start), 0.5 * merits.std())
    return float(0.2 * np.exp(-min((observed - start) / scale, 25))) if scale > 0 else 1e-12
