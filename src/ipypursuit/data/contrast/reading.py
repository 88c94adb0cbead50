"""The user's table as a frame whose columns are called what `DataFrame.query` will see."""

import numpy as np
import pandas as pd

from ipypursuit.data.new_rows import HoldsTable
from ipypursuit.data.sources.funnel import open_table
from ipypursuit.runtime.arrays import Integers


def read_frame(X: object) -> tuple[pd.DataFrame, Integers]:
    """With the positions of the rows in use, which are all of them except in a Dataset."""
    if isinstance(X, pd.DataFrame):
        return X, np.arange(len(X))
    if isinstance(X, HoldsTable):
        return X.table.frame, X.positions
    table = open_table(X)
    frame = table.frame
    if isinstance(X, np.ndarray | list | tuple) and not table.has_names:
        frame.columns = pd.RangeIndex(frame.shape[1])  # as in `pd.DataFrame(X)`
    return frame, np.arange(len(frame))
