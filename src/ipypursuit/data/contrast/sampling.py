"""The rows and columns of a frame that a contrast reads."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ipypursuit.data.contrast.cells import Cells, read_cells
from ipypursuit.runtime.arrays import Integers, sample_rows

_MOST_CELLS, _FEWEST_ROWS, _MOST_ROWS, _PLENTY = 4_000_000, 1000, 200_000, 40_000


@dataclass(frozen=True)
class Sample:
    frame: pd.DataFrame  # all of it
    sides: tuple[Integers, Integers]  # all of the chosen rows, and of the others
    places: Integers  # in the frame, of each column of `cells`
    rows: Integers  # in the frame, of each row of `cells`
    cells: Cells

    @property
    def share(self) -> float:
        return len(self.sides[0]) / sum(map(len, self.sides))


def take_sample(
    frame: pd.DataFrame,
    chosen: Integers,
    others: Integers,
    places: Integers,
    rng: np.random.Generator,
) -> Sample:
    """Every row if there is room. Otherwise a small side stays whole, and the other gets the rest."""
    room = int(np.clip(_MOST_CELLS // len(places), _FEWEST_ROWS, _MOST_ROWS))
    most, smaller = room, min(len(chosen), len(others))
    if len(chosen) + len(others) > room:
        # Only beside a small side does it take many rows to see the few that resemble it.
        most = min(_PLENTY, room // 2) if smaller > min(_PLENTY, room // 2) else room - smaller
    ours, theirs = (side[sample_rows(len(side), most, rng)] for side in (chosen, others))
    rows = np.concatenate([ours, theirs])
    if np.array_equal(places, np.arange(frame.shape[1])):
        part = frame.take(rows)
    elif len(rows) * frame.shape[1] < len(frame) * len(places):
        part = frame.take(rows).take(places, axis=1)
    else:
        part = frame.take(places, axis=1).take(rows)
    return Sample(frame, (chosen, others), places, rows, read_cells(part, len(ours)))
