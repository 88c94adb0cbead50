"""The regions of a spectrum that make it odd. Cell by cell, only spikes would be found."""

import numpy as np

from ipypursuit.models.outliers.reasons.cells import Blame
from ipypursuit.models.outliers.reasons.expectation import Expectation
from ipypursuit.runtime.arrays import Booleans, Floats, runs_of

MOST_REGIONS = 4
_WINDOWS, _ROUNDS, _FLANK = 80, 4, 0.12


class BandSearch:
    def __init__(self, model: Expectation) -> None:
        self._model, self._width = model, 2 * (model.unseen.shape[1] // _WINDOWS // 2) + 1
        squares = model.residual(model.unseen) ** 2
        noise = self._smoothed(squares.mean(axis=0))
        self._noise = noise + 0.3 * np.median(noise) + 1e-9
        peaks = [self._smoothed(row / self._noise).max() for row in squares[:100]]
        self._ordinary = 1.5 * float(np.quantile(peaks, 0.9))

    def blame(self, z: Floats) -> Blame:
        """A fault bends the fit, and so leaves traces elsewhere, until it is mended itself."""
        mended, is_blamed = z, np.zeros(len(z), dtype=bool)
        for _ in range(_ROUNDS):
            misfit = (z - mended + self._model.residual(mended)) ** 2 / self._noise
            energy = self._smoothed(misfit)
            is_local = energy.max() > self._ordinary
            if not is_local:
                # Its shape is that of the others, so what is left to tell is where it lies farthest out.
                misfit, energy = z**2, self._smoothed(z**2)
                is_blamed = self._regions(energy, 0.6 * energy.max(), misfit)
                break
            is_blamed = self._regions(
                energy, max(self._ordinary / 2, _FLANK * energy.max()), misfit
            )
            mended = self._model.mended(z, np.flatnonzero(is_blamed))
        cells = np.flatnonzero(is_blamed)
        cells = cells[np.argsort(-misfit[cells], kind="stable")]
        whole = max(misfit[cells].sum(), misfit.sum() - is_local * (len(z) - len(cells)), 1e-300)
        shares = misfit[cells] / whole
        is_plain = is_local and len(cells) <= 3 and shares.sum() > 0.5
        return Blame(cells, shares, energy, bool(is_plain))

    def _smoothed(self, values: Floats) -> Floats:
        window = np.ones(self._width)
        return np.convolve(values, window, "same") / np.convolve(
            np.ones(len(values)), window, "same"
        )

    def _regions(self, energy: Floats, least: float, misfit: Floats) -> Booleans:
        """The weightiest runs, without the quiet ends that smoothing has added to them."""
        flags, runs = np.zeros(len(energy), dtype=bool), runs_of(energy >= least)
        weights = np.array([misfit[a:b].sum() for a, b in runs])
        for k in np.argsort(-weights, kind="stable")[:MOST_REGIONS]:
            a, b = runs[k]
            loud = a + np.flatnonzero(misfit[a:b] >= min(least, misfit[a:b].max()))
            flags[loud[0] : loud[-1] + 1] = weights[k] >= 0.05 * weights.max()
        return flags
