"""Guided projections beside plain NumPy, each with one BLAS thread."""

from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import ipypursuit as ip
from benchmarks.timing import best_time, versus
from ipypursuit.models.guided.kernel import flat_product
from tests import shared
from tests.plain import guided as plain


def only_products(X, q=10):
    vectors, out, lengths = X[:q].copy(), np.empty((q, len(X))), np.empty(len(X))
    for _ in range(len(X) - q + 1):
        flat_product(X, vectors, vectors[0], out, lengths)


def main():
    for name, target in (("fruit", 4), ("glass", 8)):
        X = shared.measurements(name)
        with threadpool_limits(1):
            ours = best_time(partial(ip.GuidedProjections().fit_transform, X))
            baseline = best_time(partial(plain.chain, X, 10), repeats=3)
        versus(f"fit_transform, {name}, q = 10", ours, "an SVD per window", baseline, target)
        products = best_time(partial(only_products, X))
        print(f"  the products of X with each window's vectors are {products / ours:.0%} of that")
