"""The Scales tab's choices."""

import numpy as np
import traitlets

from ipypursuit.data.measurements import Measurements
from ipypursuit.panels.common.advice import outweighing_column
from ipypursuit.panels.common.settings import VIEW, Framed
from ipypursuit.runtime.traits import Change

SCALINGS = {None: "none", "standardize": "standardize", "mean": "divide by the mean"}
COLORINGS = {
    "cluster": "cluster",
    "distortion_ratio": "ratio of distortion",
    "angle_to_pca": "angle to PCA",
    "excluded_fraction": "pairs left out",
}


def most_components(table: Measurements) -> int:
    return max(1, min(table.X.shape[1], len(table.X) - 1))


class ScalesSettings(Framed):
    scale = traitlets.Tuple(traitlets.CFloat(), traitlets.CFloat(), default_value=(0, 1))
    components = traitlets.Any((0, 1), help="One to three components to show, counted from 0.")
    scaling = traitlets.Enum[str | None](list(SCALINGS), None, allow_none=True)
    map_color = traitlets.Enum(list(COLORINGS), "cluster").tag(role=VIEW)
    n_clusters = traitlets.Any("auto")
    representative = traitlets.Enum(["medoid", "ratio"], "medoid")
    near_pairs = traitlets.Bool(
        False, help="Show near pairs against all pairs, in place of one scale."
    )
    flipped = traitlets.Tuple(
        help="The axes on the screen, from 0, that are mirrored so that a drag never makes the picture jump."
    ).tag(role=VIEW)

    @classmethod
    def defaults_for(cls, table: Measurements) -> dict[str, object]:
        return {"components": (0,)} if most_components(table) < 2 else {}

    @classmethod
    def suited_to(cls, table: Measurements) -> dict[str, object]:
        scaling = "standardize" if outweighing_column(table) else None
        return super().suited_to(table) | {"scaling": scaling}

    @traitlets.validate("components")
    def _read_components(self, proposal: Change) -> tuple[int, ...]:
        chosen = tuple(int(k) for k in np.atleast_1d(proposal.value))
        if not 1 <= len(set(chosen)) == len(chosen) <= 3 or min(chosen) < 0:
            raise ValueError(f"components={chosen}: give one to three different numbers from 0.")
        return chosen
