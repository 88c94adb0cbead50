"""The score above which a row is flagged."""

from ipypursuit.runtime.arrays import Floats


def automatic_cut(scores: Floats) -> float:
    return 6.0
