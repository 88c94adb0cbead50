"""One value of each index at n = 1000 beside its peer, and growth to 100,000 rows."""

import shutil
from contextlib import suppress
from functools import partial

import numpy as np

import ipypursuit as ip
from benchmarks.timing import best_time, duration, versus
from tests.checks import numbers
from tests.indices.peers import ask_r
from tests.plain import indices as plain

# The index, the R package, the value of that package that it is set beside, and the target.
PEERS = [
    ("dcor", "energy", "dcor", 20),
    ("splines", "mgcv", "splines", 30),
    ("loess", "stats", "loess", 10),
    ("mic", "minerva", "mic", 2),
    ("tic", "minerva", "tic", 2),
    ("stringy", "one mgcv value", "splines", 1),
    ("skinny", "one mgcv value", "splines", 1),
]


def view(n):
    X = numbers(ip.datasets.make_sine(n))
    return np.cos(0.3) * X[:, 4:] + np.sin(0.3) * X[:, :2]


def r_times():
    return ask_r({"view": view(1000)}, "time")["view"] if shutil.which("Rscript") else {}


def our_time(name, Y):
    index = ip.get_index(name)
    options = {"classes": np.arange(len(Y)) % 3} if index.needs_classes else {}
    return best_time(partial(ip.index_value, name, Y[:, : max(index.dimensions)], **options), 3)


def main():
    Y, theirs = view(1000), r_times()
    if not theirs:
        print("R is absent: install r-cran-energy, r-cran-minerva and r-cran-mgcv for its figures.")
    for name, package, value, target in PEERS if theirs else []:
        versus(name, our_time(name, Y), package, theirs[value], target)
    with suppress(ImportError):
        import dcor

        peer = best_time(partial(dcor.u_distance_correlation_sqr, *Y.T.copy()))
        versus("dcor", our_time("dcor", Y), "PyPI's dcor", peer, 1)
    for name in ("friedman_tukey", "discriminant"):
        versus(
            name,
            our_time(name, Y),
            "NumPy's double sum",
            best_time(partial(getattr(plain, name), Y[:, 0])),
            20,
        )

    print("From 10,000 to 100,000 rows, n log n is 12.5× and n² is 100×:")
    for name, index in ip.list_indices().items():
        if not index.needs_context:
            small, large = our_time(name, view(10_000)), our_time(name, view(100_000))
            print(f"  {name:<18}{duration(large):>9}  {large / small:.1f}×")
