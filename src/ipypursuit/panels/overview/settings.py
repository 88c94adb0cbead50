"""The Overview tab's choices."""

import numpy as np
import traitlets

from ipypursuit.panels.common.settings import VIEW, Settings, without_mask
from ipypursuit.runtime.arrays import Integers
from ipypursuit.runtime.traits import Change

INSIDE, WITHOUT = "inside", "without"


class OverviewSettings(Settings):
    n_views = traitlets.CInt(
        6, min=1, help="The most views to find, besides one of the colour's classes."
    )
    random_state = traitlets.CInt(0)
    prepares = traitlets.Bool(
        True, help="Whether this tab uses 'auto' where the Dataset prepares nothing."
    )
    trail = traitlets.Tuple(help="Steps that narrow the rows: ('inside' or 'without', positions).")
    shown = traitlets.CInt(
        None, allow_none=True, min=0, help="The card in the large view, from 0. None for the best."
    ).tag(role=VIEW)

    @traitlets.validate("trail")
    def _read_trail(self, proposal: Change) -> tuple[tuple[str, Integers], ...]:
        if not all(len(step) == 2 and step[0] in (INSIDE, WITHOUT) for step in proposal.value):
            raise ValueError(
                "A trail is pairs such as ('inside', positions) or ('without', positions)."
            )
        return tuple(
            (verb, np.unique(np.asarray(without_mask(self, rows), dtype=np.intp)))
            for verb, rows in proposal.value
        )
