"""MIC and TIC, by the MICe estimator (Reshef, Reshef, Finucane, Sabeti and Mitzenmacher 2016).

For each size of grid, the axis with more cells is cut into equal parts, and the other is cut where
that gives the most mutual information.
"""

from functools import lru_cache

import numpy as np

from ipypursuit.indices.base import Index
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.runtime.jit import kernel


@kernel
def _runs(values: Floats, order: Integers) -> Integers:
    """Where each run of equal values ends, after a leading 0."""
    ends, count = np.zeros(len(order) + 1, np.int64), 1
    for k in range(1, len(order)):
        ends[count] = k
        count += values[order[k]] != values[order[k - 1]]
    ends[count] = len(order)
    return ends[: count + 1]


@kernel
def _equal_parts(ends: Integers, wanted: int) -> Integers:
    """The ends of at most `wanted` parts of about equal size, which split no run."""
    cuts, count, n = np.zeros(len(ends), np.int64), 0, ends[-1]
    size = n / wanted
    for run in range(1, len(ends)):
        held, with_run = ends[run - 1] - cuts[count], ends[run] - cuts[count]
        if held and abs(with_run - size) >= abs(held - size):
            count += 1
            cuts[count] = ends[run - 1]
            size = (n - cuts[count]) / (wanted - count)
    cuts[count + 1] = n
    return cuts[: count + 2]


@kernel
def _clumps(rows: Integers, order: Integers, runs: Integers) -> Integers:
    """Joins neighbouring runs that lie in one and the same row: no best cut falls between them."""
    ends, count, previous = np.zeros(len(runs), np.int64), 0, -1
    for run in range(1, len(runs)):
        row = rows[order[runs[run - 1]]]
        for k in range(runs[run - 1] + 1, runs[run]):
            if rows[order[k]] != row:
                row = -1
        count += (row < 0) | (row != previous)
        ends[count], previous = runs[run], row
    return ends[: count + 1]


@kernel
def _best_columns(
    order: Integers,
    runs: Integers,
    row_order: Integers,
    row_ends: Integers,
    most_clumps: int,
    x_log_x: Floats,
    scores: Floats,
) -> None:
    """scores[k] is the normalised information of the best k + 2 columns across the given rows."""
    n, q = len(order), len(row_ends) - 1
    rows = np.zeros(n, np.int64)
    for row in range(q):
        for k in range(row_ends[row], row_ends[row + 1]):
            rows[row_order[k]] = row
    ends = _clumps(rows, order, runs)
    if len(ends) - 1 > most_clumps:
        ends = _equal_parts(ends, most_clumps)
    counts = np.zeros((len(ends), q), np.int64)
    # best[k, t] is −n times the least entropy of rows given k + 1 columns over the first t clumps.
    best = np.zeros((len(scores) + 1, len(ends)))
    for t in range(1, len(ends)):
        for row in range(q):
            counts[t, row] = counts[t - 1, row]
        for k in range(ends[t - 1], ends[t]):
            counts[t, rows[order[k]]] += 1
        for s in range(t):
            column = -x_log_x[ends[t] - ends[s]]
            for row in range(q):
                column += x_log_x[counts[t, row] - counts[s, row]]
            for k in range(len(best)):
                if s == 0:
                    best[k, t] = column
                elif k:
                    best[k, t] = max(best[k, t], best[k - 1, s] + column)
    for k in range(len(scores)):
        scores[k] = (best[k + 1, -1] - best[0, -1]) / n / np.log(min(k + 2, q)) if q > 1 else 0.0


@lru_cache(maxsize=4)
def _x_log_x(n: int) -> Floats:
    counts = np.arange(n + 1.0)
    return counts * np.log(np.maximum(counts, 1))


def _grid_scores(Y: Floats, alpha: float, clumps: float) -> Floats:
    if not 0 < alpha <= 1 or clumps <= 0:
        raise ValueError(f"alpha={alpha} and clumps={clumps}: choose 0 < alpha ≤ 1 and clumps > 0.")
    axes, cells = np.array(Y.T, order="C"), max(len(Y) ** alpha, 4)
    orders = axes.argsort(axis=1)
    runs = [_runs(axes[k], orders[k]) for k in (0, 1)]
    found = []
    for cut, fixed in ((0, 1), (1, 0)):
        for n_rows in range(2, int(cells / 2) + 1):
            most = int(cells / n_rows)
            # A square grid is scored once, with x in equal parts, as minepy does.
            scores = np.empty(min(n_rows - fixed, most) - 1)
            if len(scores):
                row_ends, most_clumps = (
                    _equal_parts(runs[fixed], n_rows),
                    max(int(clumps * most), 1),
                )
                table = _x_log_x(len(Y))
                _best_columns(
                    orders[cut], runs[cut], orders[fixed], row_ends, most_clumps, table, scores
                )
                found.append(scores)
    return np.concatenate(found)


def mic(Y: Floats, *, alpha: float = 0.3, clumps: float = 15) -> float:
    return _grid_scores(Y, alpha, clumps).max()


def tic(Y: Floats, *, alpha: float = 0.3, clumps: float = 15) -> float:
    return _grid_scores(Y, alpha, clumps).sum()


INDICES = [
    Index(
        "mic",
        mic,
        description="A pattern on a grid: dependence that the best coarse grid shows.",
        effort=1,
        dimensions=(2,),
        min_rows=4,
    ),
    Index(
        "tic",
        tic,
        description="A pattern on many grids: dependence summed over all coarse ones.",
        effort=1,
        dimensions=(2,),
        min_rows=4,
    ),
]
