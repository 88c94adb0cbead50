"""Groups, read from the lines of guided projections."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from sklearn.metrics import pairwise_distances

from ipypursuit.runtime.arrays import Floats, Integers


def condensed_distances(lines: Floats) -> Floats:
    """As `pdist`, but by a matrix product, which is far quicker for long lines."""
    return pairwise_distances(lines - lines.mean(axis=0))[np.triu_indices(len(lines), 1)]


class LineTree:
    """Ward's tree of the lines of some rows. Any others join the cluster with the nearest mean."""

    def __init__(self, lines: Floats, rows: Integers) -> None:
        self._lines, self._rows = lines, rows
        self.distances = condensed_distances(lines[rows])
        self._merges = linkage(self.distances, "ward")

    def cut(self, count: int) -> Integers:
        """A cluster for each of the tree's rows, numbered as they first appear among them."""
        _, firsts, labels = np.unique(fcluster(self._merges, count, "maxclust"), True, True)
        return np.argsort(np.argsort(firsts))[labels]

    def labels(self, count: int) -> Integers:
        own = self.cut(count)
        means = [self._lines[self._rows[own == k]].mean(axis=0) for k in range(own.max() + 1)]
        # pairwise_distances_argmin would limit the BLAS threads of the whole process.
        labels = pairwise_distances(self._lines, np.array(means)).argmin(axis=1)
        labels[self._rows] = own
        return labels


def crossings(window_labels: Integers) -> Integers:
    """The steps at which another group first holds most of the window."""
    leaders = np.array([np.bincount(window).argmax() for window in window_labels])
    return np.flatnonzero(np.diff(leaders)) + 1
