"""How often the default search finds a planted view, over 20 random rotations of the data."""

import numpy as np
from scipy.stats import ortho_group

import ipypursuit as ip
from benchmarks.indices import r_times
from benchmarks.timing import duration, timed
from tests import shared
from tests.checks import degrees_between, numbers

HOLES_OPTIMA = {8: 1.000635, 10: 1.000148, 12: 1.006030}
PLANES = ("dcor", "loess", "splines", "mic", "tic", "skinny", "stringy")


def trials(X, index, seeds=20, **options):
    """The share of fits that reach the view in the last two columns, their values, and the time."""
    planted, p = ip.index_value(index, X[:, -2:]), X.shape[1]
    successes, values, seconds = [], [], []
    for seed in range(seeds):
        rotation = ortho_group.rvs(p, random_state=seed)
        model = ip.ProjectionPursuit(index=index, scaling=None, random_state=seed, **options)
        seconds.append(timed(lambda model=model, rotation=rotation: model.fit(X @ rotation)))
        values.append(model.index_values_[0])
        is_near = degrees_between(model.components_, rotation[-2:]) <= 10
        successes.append(is_near if index == "stringy" else values[-1] >= planted - 0.05)
    return np.mean(successes), np.array(values), float(np.median(seconds))


def whitened(X):
    """By Gram–Schmidt from the last columns, so that the planted curve stays a function."""
    p = X.shape[1]
    order = [p - 2, p - 1, *range(p - 2)]
    return np.linalg.qr(X[:, order])[0][:, np.argsort(order)] * np.sqrt(len(X) - 1)


def main():
    for p, optimum in HOLES_OPTIMA.items():
        share, values, seconds = trials(shared.measurements(f"pipe_{p}d"), "holes")
        close = np.mean(values > optimum - 0.001)
        print(
            f"holes, pipe, p = {p}: {share:.2f}, within 0.001 of the optimum {close:.2f}, {duration(seconds)}"
        )
    in_r = r_times()
    sine = shared.measurements("sine_6d")
    tables = {
        "sine, p = 6": sine,
        "sine, p = 8": shared.measurements("sine_8d"),
        "whitened sine, p = 6": whitened(sine),
        "spiral, p = 6": numbers(ip.datasets.make_spiral()),
    }
    for index in PLANES:
        for name, X in tables.items():
            share, _, seconds = trials(X, index)
            peer = (
                f", 1/{10_000 * in_r[index] / seconds:.0f} of 10,000 values in R"
                if index in in_r
                else ""
            )
            print(f"{index}, {name}: {share:.2f}, {duration(seconds)}{peer}", flush=True)
