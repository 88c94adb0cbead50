"""A table of units with faults of three kinds, whose truth is known."""

import numpy as np
import pandas as pd


def faulty_units(n=1500, seed=0):
    """`fault` is "drift" for a tight group, "cell" for one wrong cell, and "harmless" for odd rows."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, 3)) @ rng.normal(size=(3, 10)) + 0.5 * rng.normal(size=(n, 10))
    fault, spreads, rows = np.full(n, "", dtype=object), X.std(axis=0), rng.permutation(n)
    X[rows[:14]] = 0.15 * X[rows[:14]] + spreads * [3, -3, 0, 0, 3, 0, 0, 0, 0, 0]
    for k, row in enumerate(rows[14:24]):
        X[row, k] += (5 + k / 2) * spreads[k]
    X[rows[24:40]] += 2.2 * rng.normal(size=(16, 10))
    fault[rows[:14]], fault[rows[14:24]], fault[rows[24:40]] = "drift", "cell", "harmless"
    table = pd.DataFrame(100 + X, [f"unit {k}" for k in range(n)], list("abcdefghij"))
    return table.assign(fault=fault)
