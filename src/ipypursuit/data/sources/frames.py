"""pandas objects, and dicts of columns."""

from collections.abc import Hashable, Iterable

import pandas as pd

from ipypursuit.data.table import Table, distinct_names

_COPIES_ON_WRITE = int(pd.__version__.split(".")[0]) >= 3


def from_pandas(source: object) -> Table | None:
    if isinstance(source, pd.Series):
        source = source.to_frame()
    elif isinstance(source, dict):
        source = pd.DataFrame(source)
    return frame_table(source) if isinstance(source, pd.DataFrame) else None


def frame_table(source: pd.DataFrame) -> Table:
    snapshot = source.copy(deep=not _COPIES_ON_WRITE)
    frame = snapshot.copy(deep=False)
    frame.columns = pd.Index(flat_names(source.columns), dtype=object)
    return Table(frame, snapshot.take)


def flat_names(columns: Iterable[Hashable]) -> list[Hashable]:
    return distinct_names(
        " ".join(map(str, name)).strip() if isinstance(name, tuple) else name for name in columns
    )
