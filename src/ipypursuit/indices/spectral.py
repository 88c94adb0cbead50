"""The largest difference between the characteristic functions of the data and a context."""

import numpy as np

from ipypursuit.geometry.bases import completed, orthonormal
from ipypursuit.indices.base import Index
from ipypursuit.runtime.arrays import Booleans, Floats, Integers, Reals, blocks, sample_rows
from ipypursuit.runtime.products import product

_SCREENING_ROWS, _CLIMBING_ROWS = 250, 10_000
_CLIMBERS, _CLIMBING_STEPS = 12, 20


def _weights(in_context: Booleans) -> Floats:
    return np.where(in_context, -1 / in_context.sum(), 1 / (~in_context).sum())


def _some_of_each(in_context: Booleans, most: int, rng: np.random.Generator) -> Integers:
    parts = (np.flatnonzero(~in_context), np.flatnonzero(in_context))
    return np.concatenate([part[sample_rows(len(part), most, rng)] for part in parts])


def _gaps(frequencies: Reals, W: Reals, weights: Reals) -> Floats:
    gaps = np.empty(len(frequencies))
    for block in blocks(len(frequencies), len(W), cells=60_000):
        phases = product(frequencies[block], W.T)
        gaps[block] = np.hypot(
            *(product(wave(phases), weights[:, None])[:, 0] for wave in (np.cos, np.sin))
        )
    return gaps


def _climb(t: Floats, W: Floats, weights: Floats, limit: float) -> tuple[Floats, Floats]:
    """On whitened rows a peak is nearly exp(−‖δ‖²/2), so the gradient of its log is Newton's step."""

    def look(t: Floats) -> tuple[Floats, Floats]:
        # Reducing the phase first lets single precision keep seven digits.
        phases = product(t, W.T)
        phases = (phases - 2 * np.pi * np.round(phases / (2 * np.pi))).astype(np.float32)
        cos, sin = np.cos(phases) * weights, np.sin(phases) * weights
        real, imaginary = cos.sum(axis=1, keepdims=True), sin.sum(axis=1, keepdims=True)
        squares = real**2 + imaginary**2
        step = product(imaginary * cos - real * sin, W) / (squares + 1e-30)
        return squares, step / np.maximum(1, np.linalg.norm(step, axis=1, keepdims=True))

    (heights, steps), stride = look(t), np.ones((len(t), 1))
    for _ in range(_CLIMBING_STEPS):
        tried = t + stride * steps
        tried *= limit / np.maximum(limit, np.linalg.norm(tried, axis=1, keepdims=True))
        new_heights, new_steps = look(tried)
        better = new_heights > heights
        t, heights = np.where(better, tried, t), np.where(better, new_heights, heights)
        steps, stride = (
            np.where(better, new_steps, steps),
            np.where(better, 1.1 * stride, stride / 2),
        )
    return t, heights[:, 0]


def best_frequency(
    Z: Floats,
    in_context: Booleans,
    rng: np.random.Generator,
    max_frequency: float,
    n_frequencies: int | None,
) -> tuple[Floats, float]:
    """The frequency, in the space of Z, with the largest gap that was found, and that gap."""
    if not max_frequency > 0:
        raise ValueError(f"max_frequency={max_frequency} cannot work. Choose a positive number.")
    Z = Z - Z.mean(axis=0)
    variances, axes = np.linalg.eigh(product(Z.T, Z) / (len(Z) - 1))
    kept = variances > 1e-12 * variances[-1]
    if not kept.any():
        return np.eye(Z.shape[1])[0], 0.0
    whitening = axes[:, kept] / np.sqrt(variances[kept])
    W, r = product(Z, whitening), int(kept.sum())
    # The ball's volume grows about fifteenfold with each dimension, until no budget can follow it.
    count = n_frequencies or {1: 300, 2: 1500, 3: 4000, 4: 25_000, 5: 100_000}.get(r, 10_000)
    radii = max_frequency * rng.random(count) ** np.where(np.arange(count) % 10, 1 / r, 2)
    frequencies = orthonormal(rng.standard_normal((count, r, 1)))[..., 0] * radii[:, None]
    few, many = (_some_of_each(in_context, most, rng) for most in (_SCREENING_ROWS, _CLIMBING_ROWS))
    screened = _gaps(
        *(a.astype(np.float32) for a in (frequencies, W[few], _weights(in_context[few])))
    )
    starts = frequencies[
        np.argsort(-screened, kind="stable")[: _CLIMBERS * max(1, r - 2) if r < 6 else _CLIMBERS]
    ]
    peaks, heights = _climb(starts, W[many], _weights(in_context[many]), max_frequency)
    best = peaks[[heights.argmax()]]
    return whitening @ best[0], float(_gaps(best, W, _weights(in_context))[0])


def spectral(
    Y: Floats, *, context: Floats, max_frequency: float = 25, n_frequencies: int | None = None
) -> float:
    """max |φ_data(t) − φ_context(t)| over frequencies up to `max_frequency` per standard deviation."""
    in_context = np.arange(len(Y) + len(context)) >= len(Y)
    rng = np.random.default_rng(0)
    count = n_frequencies or (40_000 if Y.shape[1] == 3 else None)
    return best_frequency(np.vstack([Y, context]), in_context, rng, max_frequency, count)[1]


def _view(
    Z: Floats,
    d: int,
    rng: np.random.Generator,
    *,
    in_context: Booleans,
    max_frequency: float = 25,
    n_frequencies: int | None = None,
) -> tuple[Floats, float]:
    """The best frequency's direction, and then those of most variance at right angles to it."""
    frequency, value = best_frequency(Z, in_context, rng, max_frequency, n_frequencies)
    first = orthonormal(frequency[:, None])
    rest = Z - (Z @ first) @ first.T
    variances, axes = np.linalg.eigh(product(rest.T, rest))
    others = axes[:, variances > 1e-12 * (Z * Z).sum()][:, ::-1]
    return completed(np.column_stack([first, others]), d), value


INDICES = [
    Index(
        "spectral",
        spectral,
        description="Fine patterns: stripes and lattices that the context lacks.",
        needs_context=True,
        ignores_sign=True,
        own_search=_view,
    )
]
