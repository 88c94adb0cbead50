"""The strengths of a contrast, by counting."""

import numpy as np


def shift(chosen, others):
    """The share of pairs in which the chosen row is higher, less that in which it is lower."""
    return np.mean([int(a > b) - int(a < b) for a in chosen for b in others])


def best_interval(chosen, others):
    """The most that the sides' shares differ in any interval."""
    ends = np.unique(np.concatenate([chosen, others]))

    def share(side, low, high):
        return np.mean((side >= low) & (side <= high))

    return max(
        abs(share(chosen, low, high) - share(others, low, high))
        for low in ends
        for high in ends[ends >= low]
    )
