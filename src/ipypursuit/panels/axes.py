"""Showing which columns make up a view."""

import numpy as np

from ipypursuit.geometry.scaling import Preparation
from ipypursuit.runtime.arrays import Floats
from ipypursuit.views import text
from ipypursuit.views.scatter import Scatter

_MOST_AXES = 200


def show_column_axes(
    scatter: Scatter, preparation: Preparation, frames: Floats, projected: bool = False
) -> None:
    """Of very many columns, only those that are long in one of the frames are sent.

    `projected` is for a scatter whose points are already in the first frame.
    """
    vectors, names = preparation.column_axes(), scatter.data._names
    chosen = np.arange(len(names))
    if len(names) > _MOST_AXES:
        some = frames[:: max(1, len(frames) // 24)]
        lengths = np.linalg.norm(vectors @ np.concatenate([some, frames[-1:]]), axis=2)
        chosen = np.unique(np.argpartition(-lengths, 8, axis=1)[:, :8])
    scatter._show_axes(
        [names[j] for j in chosen], vectors[chosen] @ frames[0] if projected else vectors[chosen]
    )


def loading_bars(names: list[str], loadings: Floats, most: int = 5) -> str:
    """The largest of one axis's loadings, scaled to length 1."""
    loadings = loadings / np.linalg.norm(loadings)
    top = np.argsort(-np.abs(loadings), kind="stable")[:most]
    values = loadings[top].tolist()
    return text.bars([names[j] for j in top], values, [f"{value:+.2f}" for value in values])
