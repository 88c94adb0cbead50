"""The Guided tab's choices."""

import traitlets

from ipypursuit.data.measurements import Measurements
from ipypursuit.models.guided.core import GuideOptions
from ipypursuit.panels.common.settings import TRANSIENT, VIEW, Settings

DISTANCES = {"od": "orthogonal distance", "sd": "score distance", "product": "OD × SD"}


class GuidedSettings(Settings):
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


def options_of(settings: GuidedSettings) -> GuideOptions:
    return GuideOptions(settings.q, settings.distance, settings.max_rows)
