"""Multiscale PCA: a move of the slider, memory, and the error of sampled pairs."""

import warnings
from functools import partial

import numpy as np

import ipypursuit as ip
from benchmarks.timing import best_time, duration, peak_memory, timed, versus
from tests import shared
from tests.checks import degrees_between, normal
from tests.plain import multiscale as plain


def cloud(n, p):
    return normal(n, p) * np.geomspace(3, 1, p)


def main():
    warnings.simplefilter("ignore", UserWarning)
    X = cloud(3000, 12)
    move = best_time(partial(ip.ScaleMap().fit(X).at, (0.1, 0.4)))
    versus(
        "a new scale, 3,000 × 12",
        move,
        "plain refit",
        best_time(partial(plain.fit, X, (0.1, 0.4)), 2),
        100,
    )

    for n, p in ((20_000, 12), (1_000_000, 10)):
        fit = partial(ip.ScaleMap().fit, cloud(n, p))
        print(f"the map of {n:,} × {p}: {duration(timed(fit))}, {peak_memory(fit) / 1e6:.0f} MB")

    X = cloud(30_000, 10)
    sampled, exact = ip.ScaleMap().fit(X), ip.ScaleMap(max_rows=None).fit(X)
    for least in (0.1, 0.01, 0.001):
        scales = exact.scales_[exact.table_["excluded_fraction"] <= 1 - least]
        worst = max(
            degrees_between(sampled.at(s).components_, exact.at(s).components_) for s in scales
        )
        print(
            f"sampled pairs, 30,000 × 10, scales with {least:.1%} of pairs or more: within {worst:.1f}°"
        )

    X = shared.measurements("energy")
    for count in ("auto", 4):
        found = ip.ScaleMap(n_clusters=count, scaling="mean").fit(X)
        table = found.table_.set_index(["lower", "upper"])["cluster"]
        theirs = {scale: int(table[scale]) for scale in [(0, 0.9), (0, 0.2), (0.9, 1), (0, 0.1)]}
        print(
            f"energy, n_clusters={count}: medoids {found.medoids_.tolist()}; the paper's fall in {theirs}"
        )
