"""The Context tab's choices."""

import traitlets

from ipypursuit.data.measurements import Measurements
from ipypursuit.models.pursuit.space import WHITEN_DATA
from ipypursuit.panels.common.settings import VIEW, Positions, Searched


class ContextSettings(Searched):
    context = traitlets.Any(
        "permuted", help="A table, 'permuted', 'normal', 'uniform', 'group' or 'selection'."
    )
    group = traitlets.Any(None, help="For 'group': the level of the colour that is the data.")
    against = traitlets.Any(
        None, help="For 'group': the level that is the context. None for the rest."
    )
    rows = Positions(help="For 'selection': the positions that were selected.")
    set_aside = Positions(help="Positions of rows that the search leaves out.")
    index = traitlets.Any("spatial")
    scaling = traitlets.Enum(["auto", WHITEN_DATA], "auto")
    n_components = traitlets.Any("auto")
    optimizer = traitlets.Any("auto")
    n_runs = traitlets.CInt(20)
    random_state = traitlets.CInt(0)
    show_data = traitlets.Bool(True).tag(role=VIEW)
    show_context = traitlets.Bool(True).tag(role=VIEW)

    @classmethod
    def suited_to(cls, table: Measurements) -> dict[str, object]:
        return super().suited_to(table) | {"context": "normal", "scaling": WHITEN_DATA}


def context_kind(settings: ContextSettings) -> str:
    return settings.context if isinstance(settings.context, str) else "table"
