"""Any cell as one number, which a trip through CSV or Excel leaves the same.

These numbers are stored in tags files, so they must never change.
"""

import hashlib
import re

import numpy as np
import pandas as pd

from ipypursuit.runtime.arrays import Floats

_WORDS = {"": np.nan, "true": 1.0, "false": 0.0}
_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d|$)")
_DURATION = re.compile(r"-?\d+ days?\b")
_LARGEST_EXACT = 2**53
_NUMBER_OBJECTS = {"integer", "floating", "mixed-integer-float", "decimal"}


def text_number(text: str) -> float:
    """A whole number from 2⁴⁸ up, where dates and most counts cannot reach."""
    digest = hashlib.blake2b(text.encode("utf-8", "surrogatepass"), digest_size=6).digest()
    return float(2**48 + int.from_bytes(digest, "little"))


def holds_numbers(column: pd.Series) -> bool:
    """Whether its cells are quantities, which can be rounded or rescaled."""
    if column.dtype == object:
        return pd.api.types.infer_dtype(column) in _NUMBER_OBJECTS
    return column.dtype.kind in "iuf"


def as_cells(column: pd.Series) -> Floats:
    """Numbers stay, times become milliseconds, other text is hashed, and a gap is NaN."""
    kind = column.dtype.kind
    if kind in "biuf":
        numbers: Floats = column.to_numpy(dtype=float, na_value=np.nan) + 0.0
        if kind == "f" or not (np.abs(numbers) >= _LARGEST_EXACT).any():
            return numbers
    if kind in "mM":
        return _milliseconds(column)
    codes, texts = pd.factorize(column.astype(object).mask(column.isna()).map(str, "ignore"))
    return np.append(_read_texts([text.strip() for text in texts.tolist()]), np.nan)[codes]


def _read_texts(texts: list[str]) -> Floats:
    cells = np.array([_read_text(text) for text in texts], dtype=float)
    for pattern in (_DATE, _DURATION):
        if places := [k for k, text in enumerate(texts) if pattern.match(text)]:
            some = pd.Series([texts[k] for k in places])
            times = _milliseconds(
                pd.to_datetime(some, format="ISO8601", utc=True, errors="coerce")
                if pattern is _DATE
                else pd.to_timedelta(some, errors="coerce")
            )
            cells[places] = np.where(np.isnan(times), cells[places], times)
    return cells


def _read_text(text: str) -> float:
    try:
        number = float(text) + 0.0
    except ValueError:
        return _WORDS[text.lower()] if text.lower() in _WORDS else text_number(text)
    return text_number(text) if abs(number) >= _LARGEST_EXACT and text.isdigit() else number


def _milliseconds(times: pd.Series) -> Floats:
    """Excel keeps no finer a time. One without a zone counts as UTC."""
    if isinstance(times.dtype, pd.ArrowDtype):
        times = pd.Series(
            times.tolist(), dtype=times.dtype.numpy_dtype if times.isna().all() else None
        )
        if times.dtype.kind not in "mM":
            return as_cells(times)
    if getattr(times.dtype, "tz", None) is not None:
        times = times.dt.tz_convert(None)
    whole = times.dt.round("ms").dt.as_unit("ms").to_numpy().view(np.int64)
    return np.where(times.isna().to_numpy(), np.nan, whole)
