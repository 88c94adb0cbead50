"""When the Guided tab's lines are poor, and what would show more."""

import numpy as np

from ipypursuit.panels.common.advice import Advice, outweighing_column
from ipypursuit.panels.guided.compute import GuidedResult
from ipypursuit.panels.guided.settings import GuidedSettings

_WIDEST_SWING, _MOST_STEPS, _FEWEST_COLUMNS = 30, 600, 10

NO_BUNDLES = Advice(
    "At no q do these lines fall into clear bundles. The Overview tries other ways to find groups.",
    "Open the Overview",
    tab="overview",
)


def advice_on(result: GuidedResult, settings: GuidedSettings) -> Advice | None:
    table, typical = result.table, result.bundle.typical
    suited = GuidedSettings.suited_to(table)
    if not any(table.steps) and (name := outweighing_column(table)):
        sentence = f"Column {name!r} outweighs all others."
        return Advice(sentence, "Prepare the columns", suited, prepare="auto")
    is_suited = all(
        getattr(settings, name) == suited.get(name, getattr(settings, name))
        for name in ("q", "max_rows")
    )
    swings = np.ptp(np.log(typical)) > np.log(_WIDEST_SWING)
    if not is_suited and (swings or len(result.guide.windows) > _MOST_STEPS):
        fault = "Distances swing so widely" if swings else "The steps are so many"
        return Advice(f"{fault} that bundles are hard to see.", "Use settings that suit", suited)
    if (count := table.X.shape[1]) < _FEWEST_COLUMNS:
        sentence = (
            f"These lines are made for wide tables. With {count} columns the Overview shows more."
        )
        return Advice(sentence, NO_BUNDLES.remedy, tab=NO_BUNDLES.tab)
    return None
