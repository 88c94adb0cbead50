"""The digests by which format 1 knew a row. Files in that format hold them, so they never change."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ipypursuit.data.table import numeric_columns
from ipypursuit.runtime.arrays import Floats, blocks

# Keeping 32 of 52 bits forgives the last digits that a trip through text can change.
_DROPPED_BITS = np.uint64(20)


def _canonical(numbers: Floats) -> NDArray[np.uint64]:
    numbers = np.where(np.isnan(numbers), np.nan, numbers + 0.0)
    bits = numbers.view(np.uint64)
    rounded = (
        (bits + (np.uint64(1) << _DROPPED_BITS - np.uint64(1))) >> _DROPPED_BITS << _DROPPED_BITS
    )
    return np.ascontiguousarray(np.where(numbers == np.round(numbers), bits, rounded), dtype="<u8")


def _texts(column: pd.Series) -> list[str]:
    values = column.astype(str).tolist()
    return ["" if gone else text for text, gone in zip(values, column.isna().tolist(), strict=True)]


@dataclass
class Digests:
    of_row: list[str]

    @cached_property
    def rows(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for position, digest in enumerate(self.of_row):
            found[digest].append(position)
        return dict(found)


class RowKeys:
    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame
        self._digests: dict[tuple[str, ...], Digests] = {}

    def digests(self, columns: Sequence[str]) -> Digests | None:
        """Of each row's values in those columns, or None if the table lacks one of them."""
        key = tuple(columns)
        if key not in self._digests:
            if not set(key) <= set(self._frame.columns):
                return None
            self._digests[key] = Digests(self._digest(self._frame[list(key)]))
        return self._digests[key]

    @staticmethod
    def _digest(frame: pd.DataFrame) -> list[str]:
        numeric, digests = numeric_columns(frame), []
        for block in blocks(*frame.shape):
            part = frame.iloc[block]
            numbers = _canonical(part[numeric].astype("float64").to_numpy())
            words = [_texts(column) for _, column in part.drop(columns=numeric).items()]
            for row, *texts in zip(numbers, *words, strict=True):
                content = row.tobytes() + "\x1f".join(texts).encode("utf-8", "surrogatepass")
                digests.append(hashlib.blake2b(content, digest_size=12).hexdigest())
        return digests
