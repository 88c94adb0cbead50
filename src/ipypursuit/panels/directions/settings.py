"""The Directions tab's choices."""

import traitlets

from ipypursuit.data.measurements import Measurements
from ipypursuit.indices.registry import IndexLike
from ipypursuit.models.pursuit.combine import RULES
from ipypursuit.panels.common.settings import VIEW, Searched

CARDS = 4


class DirectionsSettings(Searched):
    index = traitlets.Any("friedman", help="An index, or a list of them.")
    optimizer = traitlets.Any("auto")
    n_runs = traitlets.CInt(100)
    coarse_last = traitlets.Bool(
        False, help="Put last the findings that only show a column of a few levels, such as 0/1."
    )
    random_state = traitlets.CInt(0)
    method = traitlets.Enum(RULES, "inverse", help="The rule by which runs are combined.").tag(
        role=VIEW
    )
    threshold = traitlets.CFloat(0.85).tag(role=VIEW)
    chosen = traitlets.Tuple(
        default_value=(0, 1, 2), help="Up to four findings to plot in pairs, from 0."
    ).tag(role=VIEW)
    page = traitlets.CInt(0, min=0, help="Which four findings have cards.").tag(role=VIEW)

    @classmethod
    def suited_to(cls, table: Measurements) -> dict[str, object]:
        search = {"index": "kurtosis_min", "optimizer": "apart", "coarse_last": True}
        return super().suited_to(table) | search | {"chosen": (0, 1)}


def indices_of(settings: DirectionsSettings) -> list[IndexLike]:
    return list(settings.index) if isinstance(settings.index, list | tuple) else [settings.index]
