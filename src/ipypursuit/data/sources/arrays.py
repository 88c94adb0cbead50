"""NumPy arrays, and lists of rows."""

import numpy as np
import pandas as pd

from ipypursuit.data.table import Table


def from_array(source: object) -> Table | None:
    if not isinstance(source, np.ndarray | list | tuple):
        return None
    if isinstance(source, np.ma.MaskedArray):
        source = np.ma.filled(source.astype(float), np.nan)
    try:
        array = np.array(source)
    except ValueError as error:
        raise ValueError("The rows differ in length. Give each row the same columns.") from error
    if array.ndim not in (1, 2):
        raise ValueError(
            f"The array has shape {array.shape}, but a table has rows and columns. "
            "Reshape it, for example with array.reshape(len(array), -1)."
        )
    if array.dtype.names:
        frame = pd.DataFrame(array)
    else:
        frame = pd.DataFrame(array if isinstance(source, np.ndarray) else source, copy=False)
        frame.columns = [f"x{j + 1}" for j in range(frame.shape[1])]
    return Table(frame, array.__getitem__, has_names=bool(array.dtype.names))
