"""Guided projections beside plain NumPy, in CPU time on one thread, and what a short chain costs."""

from functools import partial
from itertools import product

import numpy as np
from sklearn.metrics import adjusted_rand_score

import ipypursuit as ip
from benchmarks.large_tables import grouped
from benchmarks.timing import best_cpu_time, versus
from ipypursuit.models.guided.kernel import flat_product
from ipypursuit.models.guided.line_groups import LineTree, condensed_distances
from ipypursuit.models.guided.line_heights import remoteness
from ipypursuit.runtime.arrays import spread_evenly
from tests import shared
from tests.plain import guided as plain


def only_products(X, q=10):
    vectors, out, lengths = X[:q].copy(), np.empty((q, len(X))), np.empty(len(X))
    for _ in range(len(X) - q + 1):
        flat_product(X, vectors, vectors[0], out, lengths)


def lines_of(X, max_rows, n_steps, is_quick=False):
    model = ip.GuidedProjections(max_rows=max_rows, quick_chain=is_quick).fit(X)
    return model.distances(X, steps=spread_evenly(len(model.windows_), n_steps))[0], model.order_


def cost_of_short_chain(n, p, short, n_steps, fewer_steps):
    """On eight groups, and 0.5% of the rows that are moved by 1.5 deviations in every column."""
    rng, n_few = np.random.default_rng(0), round(0.005 * n + 0.01)
    X, labels = grouped(n, p)
    X[:n_few] += 1.5 * X.std() * rng.normal(size=p)
    gaps = []
    for max_rows, steps in ((2000, n_steps), (short, fewer_steps)):
        lines, order = lines_of(X, max_rows, steps)
        agreement = adjusted_rand_score(labels, LineTree(lines, order).labels(9))
        found = (np.argsort(-remoteness(lines))[:n_few] < n_few).mean()
        gaps.append(condensed_distances(lines[spread_evenly(n, 500)]))
        print(
            f"{n:,} × {p:,}, {lines.shape[1]} steps of a chain of {len(order):,}: "
            f"groups at adjusted Rand {agreement:.2f}, "
            f"and {found:.0%} of the small group among the highest lines"
        )
    print(f"  the distances between lines correlate at {np.corrcoef(gaps)[0, 1]:.2f}")


def cost_of_quick_chain(seeds=range(10, 22)):
    found = []
    for seed, (is_quick, n_steps) in product(seeds, ((False, 300), (True, 60))):
        X, labels = grouped(300, 20_000, seed=seed)
        X[:2] += 1.5 * X.std() * np.random.default_rng(0).normal(size=X.shape[1])
        lines, order = lines_of(X, 2000, n_steps, is_quick)
        agreement = adjusted_rand_score(labels, LineTree(lines, order).labels(9))
        found.append([agreement, (np.argsort(-remoteness(lines))[:2] < 2).mean()])
    for name, (agreement, share) in zip(
        ("full", "quick"), np.reshape(found, (-1, 2, 2)).mean(axis=0), strict=True
    ):
        print(
            f"300 × 20,000, the {name} chain: adjusted Rand {agreement:.2f}, {share:.0%} of the small group"
        )


def speed():
    for name, target in (("fruit", 4), ("glass", 8)):
        X = shared.measurements(name)
        ours = best_cpu_time(partial(ip.GuidedProjections().fit_transform, X), 3)
        baseline = best_cpu_time(partial(plain.chain, X, 10), 3)
        versus(f"fit_transform, {name}, q = 10", ours, "an SVD per window", baseline, target)
        products = best_cpu_time(partial(only_products, X))
        print(f"  the products of X with each window's vectors are {products / ours:.0%} of that")


def main():
    speed()
    cost_of_quick_chain()
    cost_of_short_chain(100_000, 384, 200, 40, 20)
