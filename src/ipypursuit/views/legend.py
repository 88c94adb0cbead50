"""The colour of some of a table's rows, with a legend that tells nothing of the others."""

from dataclasses import replace

import numpy as np

from ipypursuit.data.coloring import MISSING_COLOR, OTHER_COLOR, Coloring, color_by
from ipypursuit.data.dataset import Dataset
from ipypursuit.runtime.arrays import Integers


def coloring_among(data: Dataset, rows: Integers) -> Coloring:
    """Groups keep their colours. A ramp is stretched anew, since its ends are values of rows."""
    whole = data.coloring
    if whole.codes is None or len(rows) == len(whole.codes):
        return whole
    codes = np.zeros_like(whole.codes)
    if whole.ends:
        part = color_by(data.values_of(data.color).iloc[rows]) if len(rows) else Coloring()
        codes[rows] = 0 if part.codes is None else part.codes
        return replace(part, codes=codes)
    codes[rows] = whole.codes[rows]
    used = set(np.unique(codes[rows]).tolist())
    levels = [
        (code, "others" if whole.palette[code] == OTHER_COLOR else name)
        for code, name in whole.levels
        if code in used
    ]
    palette = [color if code in used else MISSING_COLOR for code, color in enumerate(whole.palette)]
    return replace(whole, codes=codes, levels=levels, palette=palette)
