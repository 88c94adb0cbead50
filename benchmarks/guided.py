"""Guided projections beside plain NumPy, each with one BLAS thread."""

from functools import partial

from threadpoolctl import threadpool_limits

import ipypursuit as ip
from benchmarks.timing import best_time, versus
from tests import shared
from tests.plain import guided as plain


def main():
    for name, target in (("fruit", 4), ("glass", 8)):
        X = shared.measurements(name)
        with threadpool_limits(1):
            ours = best_time(partial(ip.GuidedProjections().fit_transform, X))
            baseline = best_time(partial(plain.chain, X, 10), repeats=3)
        versus(f"fit_transform, {name}, q = 10", ours, "an SVD per window", baseline, target)
