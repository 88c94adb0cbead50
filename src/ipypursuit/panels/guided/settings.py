"""The Guided tab's choices."""

import numpy as np
import traitlets

from ipypursuit.data.measurements import Measurements
from ipypursuit.models.guided.core import GuideOptions, distinct_rows
from ipypursuit.panels.common.settings import TRANSIENT, VIEW, Framed
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.runtime.magnitudes import OutOfRange

DISTANCES = {"od": "orthogonal distance", "sd": "score distance", "product": "OD × SD"}
SHORT_CHAIN = 200

_LARGEST_Q, _WIDEST_SPREAD = 40, 40


class GuidedSettings(Framed):
    q = traitlets.CInt(10, help="Rows in a window.")
    distance = traitlets.Any("auto", help="'auto', 'od', 'sd', 'product' or a function of both.")
    max_rows = traitlets.CInt(2000, allow_none=True, help="The longest chain.")
    step = traitlets.CInt(
        0, min=0, help="The window shown in the plane, as in model.windows_."
    ).tag(role=VIEW)
    playing = traitlets.Bool(False).tag(role=TRANSIENT)
    compressed = traitlets.Bool(True, help="A y axis that is logarithmic away from 0.").tag(
        role=VIEW
    )
    per_step = traitlets.Bool(False, help="Divide each step by its median.").tag(role=VIEW)
    n_groups = traitlets.CInt(
        0, min=0, help="How many Ward clusters of the lines to colour by; 0 for none."
    ).tag(role=VIEW)

    @classmethod
    def defaults_for(cls, table: Measurements) -> dict[str, object]:
        return {"q": min(10, max(2, (len(table.X) - 1) // 2))}

    @classmethod
    def suited_to(cls, table: Measurements) -> dict[str, object]:
        """A short chain has few steps, which keeps the lines smooth."""
        (n, p), suited = table.X.shape, super().suited_to(table)
        rows = table.X[spread_evenly(n, SHORT_CHAIN)]
        distinct = len(distinct_rows(rows)[0])
        if n > 1.5 * SHORT_CHAIN:
            suited["max_rows"] = SHORT_CHAIN
        suited["step"] = distinct // 3  # the first windows are the tightest, and give one spike
        if (q := min(_LARGEST_Q, distinct // 3)) >= 1.2 * p + 1 and _is_tame(rows, q):
            return suited | {"q": q, "distance": "sd"}
        return suited | {"q": max(2, min(10, p // 2, (distinct - 1) // 2))}


def _is_tame(rows: Floats, q: int) -> bool:
    """Where a window is nearly flat in some direction, its score distances run to millions."""
    try:
        usual, high = np.quantile(GuideOptions(q, "sd").fit_distances(rows)[2], [0.5, 0.98])
    except OutOfRange:  # the tab says so, once it is open
        return False
    return bool(high < _WIDEST_SPREAD * usual)


def options_of(settings: GuidedSettings) -> GuideOptions:
    return GuideOptions(settings.q, settings.distance, settings.max_rows)
