"""Several measures of remoteness, made into one score."""

from collections.abc import Callable

import numpy as np

from ipypursuit.models.outliers.ranking.distances import NeighbourDistance, RobustDistance
from ipypursuit.models.outliers.ranking.lines import FEWEST_DISTINCT, RemoteLines, count_distinct
from ipypursuit.models.outliers.ranking.pursuit import CellPursuit
from ipypursuit.models.outliers.ranking.twins import Keys, row_keys
from ipypursuit.models.outliers.ranking.units import Units, capped
from ipypursuit.runtime.arrays import Floats, Integers, blocks, sample_rows, spread_evenly
from ipypursuit.runtime.progress import checkpoint, stage

Measure = Callable[[Floats, Keys], Floats]

# In interquartile ranges. A measure must lead the neighbours by this much to set a row's score:
# the others have longer tails among ordinary rows, and pursuit takes the largest of many views.
_HANDICAPS = {"neighbours": 0, "lines": 0, "distance": 0.5, "pursuit": 1}
_NORMAL_IQR, _LINEAR_UP_TO = 1.349, 10
_CORE = 0.8


class Scorer:
    """Fitted on a sample, so that scoring takes time in proportion to the rows."""

    def __init__(self, X: Floats, rng: np.random.Generator) -> None:
        n, p = X.shape
        sample = X[sample_rows(n, int(np.clip(4_000_000 // p, 500, 10_000)), rng)]
        with stage(0, 0.1):
            self.units = Units.of(X, sample)
        U, keys = self.units.apply(sample), row_keys(sample)
        self.measures: dict[str, Measure] = {}
        with stage(0.1, 0.6):
            is_wide = np.count_nonzero(U.any(axis=0)) > len(U)
            if is_wide and (n_distinct := count_distinct(U)) >= FEWEST_DISTINCT:
                self.measures["lines"] = RemoteLines(U, n_distinct, rng)
            else:
                self._fit_distances(U, keys, int(np.clip(50_000_000 // n, 500, 2000)), rng)
        checkpoint(0.6)
        self.measures["pursuit"] = CellPursuit(U, keys)
        with stage(0.7, 1):
            raw = self._raw(sample, np.arange(len(sample)))
        low, self._medians, high = np.quantile(raw, [0.25, 0.5, 0.75], axis=0)
        least = [_least_range(name, U) for name in self.measures]
        self._ranges = np.maximum(high - low, least)
        self._median = np.median(self._largest(self._standard(raw)))

    def _fit_distances(
        self, U: Floats, keys: Keys, most_references: int, rng: np.random.Generator
    ) -> None:
        distance = self.measures["distance"] = RobustDistance(U, keys)
        # Outliers are kept out of the reference, or a group of them would be its own neighbours.
        order = np.argsort(distance(U, keys), kind="stable")
        core = order[: int(np.ceil(_CORE * len(U)))]
        reference = U[core[sample_rows(len(core), most_references, rng)]]
        self.measures["neighbours"] = NeighbourDistance(reference)

    def parts(self, X: Floats, rows: Integers) -> Floats:
        """Rows × measures, each in interquartile ranges above its median."""
        return self._standard(self._raw(X, rows))

    def scores(self, parts: Floats) -> Floats:
        """In robust SDs above the typical row. From about 10 the scale turns logarithmic."""
        spreads = (self._largest(parts) - self._median) * _NORMAL_IQR
        return _LINEAR_UP_TO * np.arcsinh(spreads / _LINEAR_UP_TO)

    def _raw(self, X: Floats, rows: Integers) -> Floats:
        raw = np.empty((len(rows), len(self.measures)))
        for block in blocks(len(rows), max(X.shape[1], 200)):
            values = X[rows[block]]
            U, keys = self.units.apply(values), row_keys(values)
            with stage(block.start / len(rows), block.stop / len(rows)):
                checkpoint(0)
                raw[block] = np.column_stack([each(U, keys) for each in self.measures.values()])
        return raw

    def _standard(self, raw: Floats) -> Floats:
        return (raw - self._medians) / self._ranges

    def _largest(self, parts: Floats) -> Floats:
        return (parts - [_HANDICAPS[name] for name in self.measures]).max(axis=1)


def _least_range(measure: str, U: Floats) -> float:
    """A floor for a measure's interquartile range, which ties can bring down to nothing."""
    if measure == "lines":
        return 0.01  # of the typical line's height
    if measure != "neighbours":
        return 0.5  # SDs, which is a little under the range in a normal table
    # Along a line most rows are equally near their neighbours, and those at the ends would soar.
    Z = capped(U[spread_evenly(len(U), 500)])
    widest = np.linalg.eigvalsh(Z @ Z.T if Z.shape[1] > len(Z) else Z.T @ Z)[-1] / len(Z)
    return float(np.sqrt(max(widest, 1))) / 2
