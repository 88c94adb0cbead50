"""The Tour tab's choices, and those that follow from others."""

import numpy as np
import traitlets
from numpy.typing import ArrayLike

from ipypursuit.models.pursuit.space import SCALINGS
from ipypursuit.panels.common.settings import TRANSIENT, VIEW, AnyPositions, Searched
from ipypursuit.runtime.arrays import Floats, Integers

KINDS = {
    "guided": "To what a search finds",
    "grand": "At random",
    "little": "Pairs of columns",
    "local": "Around this view",
    "radial": "One column out and in",
    "through": "Through given views",
    "separating": "To the selection",
}


class TourSettings(Searched):
    kind = traitlets.Enum(list(KINDS), "guided")
    index = traitlets.Any("holes")
    optimizer = traitlets.Any("auto")
    scaling = traitlets.Enum[str | None](SCALINGS, "auto", allow_none=True)
    n_components = traitlets.Any("auto")
    n_runs = traitlets.CInt(20)

    random_state = traitlets.CInt(0)
    column = traitlets.Any(None, help="For a radial tour. By default the longest axis.")
    start = traitlets.Any(None, help="The first view, d × p.")
    bases = traitlets.Any(None, help="For a tour through bases. By default principal components.")
    rows = AnyPositions(None, help="For a separating tour: positions of the rows to set apart.")
    step = traitlets.CInt(0, min=0).tag(role=VIEW)
    playing = traitlets.Bool(False).tag(role=TRANSIENT)
    loop = traitlets.Bool(False).tag(role=TRANSIENT)
    speed = traitlets.Float(1.0, min=0.01).tag(role=TRANSIENT)
    slice_share = traitlets.Float(
        1.0, min=0.01, max=1, help="Show about this share, nearest the plane."
    ).tag(role=VIEW)


def implied_by(name: str, settings: TourSettings, selection: Integers) -> dict[str, object]:
    """What else changes with a setting. Without a `start`, the tour goes on from the screen."""
    implied: dict[str, dict[str, object]] = {
        "start": {"start": settings.start},
        "random_state": {"start": None},
        "bases": {"kind": "through"},
        "rows": {"kind": "separating"},
        "kind": {"rows": selection} if settings.kind == "separating" else {},
        "optimizer": {"kind": "guided", "start": settings.start},
        "index": {"kind": "guided"} if settings.kind in ("through", "separating") else {},
    }
    return implied.get(name, {})


def in_other_columns(bases: ArrayLike | None, before: list[str], after: list[str]) -> Floats | None:
    """Bases whose coefficients have moved with their columns' names, or None if too little is left."""
    if bases is None or np.shape(bases)[-1] != len(before):
        return None
    place_of = {name: j for j, name in enumerate(before)}
    given = np.atleast_2d(np.asarray(bases, dtype=np.float64))
    padded = np.concatenate([given, np.zeros_like(given[..., :1])], axis=-1)
    moved = padded[..., [place_of.get(name, -1) for name in after]]
    return moved if np.all(np.linalg.matrix_rank(moved) == given.shape[-2]) else None
