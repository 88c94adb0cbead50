"""Ward clusters of projectors, and how many there are."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.spatial.distance import squareform

from ipypursuit.runtime.arrays import Floats, Integers

_MOST_CLUSTERS = 8
# Many scales share one projector, so a cluster's variance can be 0. It counts as at least that of
# axes that stray by 5°.
_LEAST_VARIANCE = 2 * np.sin(np.radians(5)) ** 2
_LEAST_JUMP = 20


@dataclass
class ProjectorTree:
    distances: Floats  # Frobenius, between the projectors
    merges: Floats

    @classmethod
    def of(cls, bases: Floats) -> "ProjectorTree":
        m, _, k = bases.shape
        flat = bases.transpose(0, 2, 1).reshape(m * k, -1)
        overlaps = ((flat @ flat.T) ** 2).reshape(m, k, m, k).sum(axis=(1, 3))
        distances = np.sqrt(np.maximum(2 * k - 2 * overlaps, 0))
        condensed = squareform(distances, checks=False)
        return cls(distances, linkage(condensed, "ward") if m > 1 else np.empty((0, 4)))

    def pseudo_t2(self) -> Floats:
        """Entry c − 2 belongs to the merge that takes c clusters to c − 1."""
        squares, statistics = [0.0] * len(self.distances), []
        for a, b, height, size in self.merges:
            within, added = squares[int(a)] + squares[int(b)], height**2 / 2
            squares.append(within + added)
            statistics.append(added / max(within / max(size - 2, 1), _LEAST_VARIANCE))
        return np.array(statistics[::-1])

    def suggested_count(self) -> int:
        """The count just before pseudo-t² jumps most above all earlier merges."""
        statistics = self.pseudo_t2()
        earlier = np.append(np.maximum.accumulate(statistics[::-1])[::-1][1:], 0)
        jumps = (statistics / np.maximum(earlier, _LEAST_JUMP))[: _MOST_CLUSTERS - 1]
        return int(jumps.argmax()) + 2 if len(jumps) and jumps.max() > 1 else 1

    def labels(self, count: int) -> Integers:
        """Clusters are numbered from the largest."""
        if count == 1:
            return np.zeros(len(self.distances), dtype=np.intp)
        labels = cut_tree(self.merges, count).ravel()
        return np.argsort(np.argsort(-np.bincount(labels), kind="stable"))[labels]

    def medoid(self, members: Integers) -> int:
        return int(members[self.distances[np.ix_(members, members)].sum(axis=1).round(6).argmin()])
