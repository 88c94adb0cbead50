"""Rows that lie on many parallel planes, which is too fine a pattern for any density to see."""

import numpy as np

from ipypursuit.geometry.bases import orthonormal
from ipypursuit.runtime.arrays import Floats

MOST_DIMENSIONS = 4

_LOWEST, _HIGHEST, _SCREENING_ROWS, _CLIMBERS = 8.0, 24.0, 100, 12


def _means(W: Floats, frequencies: Floats) -> tuple[Floats, Floats]:
    phases = W.astype(np.float32) @ frequencies.T.astype(np.float32)
    return np.cos(phases).mean(axis=0, dtype=np.float64), np.sin(phases).mean(
        axis=0, dtype=np.float64
    )


def strongest_wave(W: Floats, rng: np.random.Generator) -> Floats:
    """The high frequency, in the space of whitened rows, at which they are most in step."""
    r, count = W.shape[1], {2: 1000, 3: 8000}.get(W.shape[1], 40_000)
    radii = rng.uniform(_LOWEST**r, _HIGHEST**r, (count, 1)) ** (1 / r)
    tried = orthonormal(rng.standard_normal((count, r, 1)))[..., 0] * radii
    best = tried[
        np.argsort(-np.hypot(*_means(W[:_SCREENING_ROWS], tried)), kind="stable")[:_CLIMBERS]
    ]
    for _ in range(6):
        waves = np.exp(1j * W @ best.T)
        mean = waves.mean(axis=0)
        step = -(W.T @ (waves * mean.conj()).imag / len(W) / (np.abs(mean) ** 2 + 1e-3)).T
        best = best + step / np.maximum(1, np.linalg.norm(step, axis=1, keepdims=True))
    is_high = np.linalg.norm(best, axis=1) > _LOWEST - 1
    return best[(np.hypot(*_means(W, best)) * is_high).argmax()]


def chance_of_wave(phases: Floats) -> float:
    """Rayleigh's test. At such a frequency the phases of any smooth cloud are spread evenly."""
    return float(np.exp(-len(phases) * np.abs(np.exp(1j * phases).mean()) ** 2))
