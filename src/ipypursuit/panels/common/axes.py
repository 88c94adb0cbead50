"""Showing which columns make up a view."""

import numpy as np

from ipypursuit.geometry.scaling import Preparation
from ipypursuit.runtime.arrays import Floats
from ipypursuit.views import text
from ipypursuit.views.scatter.scene import ColumnAxes

_MOST_AXES = 200


def column_axes(names: list[str], space: Preparation, frames: Floats) -> ColumnAxes:
    """Of very many columns, only those that are long in one of the frames."""
    vectors, chosen = space.column_axes(), np.arange(len(names))
    if len(names) > _MOST_AXES:
        some = frames[:: max(1, len(frames) // 24)]
        lengths = np.linalg.norm(vectors @ np.concatenate([some, frames[-1:]]), axis=2)
        chosen = np.unique(np.argpartition(-lengths, 8, axis=1)[:, :8])
    return ColumnAxes([names[j] for j in chosen], vectors[chosen])


def loading_bars(names: list[str], loadings: Floats, most: int = 5) -> str:
    """The largest of one axis's loadings, scaled to length 1."""
    loadings = loadings / np.linalg.norm(loadings)
    top = np.argsort(-np.abs(loadings), kind="stable")[:most]
    values = loadings[top].tolist()
    return text.bars([names[j] for j in top], values, [f"{value:+z.2f}" for value in values])
