"""Every search with its defaults: successes in 20 random rotations, and the time of a fit of 5 runs."""

from benchmarks.auto import trials
from benchmarks.timing import duration
from ipypursuit.optimizers.registry import SEARCHES
from tests import shared

CASES = [("holes", "pipe_12d"), ("dcor", "sine_8d"), ("mic", "sine_6d")]


def main():
    print(" | ".join(["search", *(f"{index}, {data}" for index, data in CASES)]))
    for name in SEARCHES:
        results = [
            trials(shared.measurements(data), index, optimizer=name, n_runs=5)
            for index, data in CASES
        ]
        print(
            " | ".join([name, *(f"{share:.2f}, {duration(s)}" for share, _, s in results)]),
            flush=True,
        )
