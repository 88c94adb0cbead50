"""What samples and a shorter choice of components cost the searching tabs on large tables."""

from unittest import mock

import numpy as np
import pandas as pd

import ipypursuit as ip
from benchmarks import known_groups
from benchmarks.large_tables import drawings, grouped
from benchmarks.tabs import views_of
from ipypursuit.geometry import principal
from ipypursuit.runtime.arrays import spread_evenly


def tables():
    yield drawings(3000, seed=1)
    for seed in (1, 2):
        yield grouped(20_000, 100, seed=seed)
        yield grouped(100_000, 20, seed=seed)
        yield grouped(300, 7000, seed=seed)


def scores_of(X, groups):
    app, some = ip.discover(X, tab="tour"), spread_evenly(len(X), 3000)
    scores = {
        tab: known_groups.visibility(Y[some], groups[some]) for tab, Y in views_of(app).items()
    }
    app.close()
    return scores


def main():
    lines = []
    for X, groups in tables():
        lines += [{"way": "as a large table"} | scores_of(X, groups)]
        with mock.patch.object(principal, "LARGE_CELLS", np.inf):
            lines += [{"way": "as a small one"} | scores_of(X, groups)]
    scores = pd.DataFrame(lines)
    print(scores.round(2).to_string(), scores.groupby("way").mean().round(2), sep="\n")
