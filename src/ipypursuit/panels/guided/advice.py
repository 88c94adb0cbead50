"""When the Guided tab's lines are poor, and what would show more."""

import numpy as np

from ipypursuit.data.measurements import Measurements
from ipypursuit.models.guided.core import GuideOptions
from ipypursuit.panels.common.advice import Advice, outweighing_column
from ipypursuit.panels.guided.settings import GuidedSettings
from ipypursuit.runtime.arrays import Floats, spread_evenly

_WIDEST_SWING, _MOST_STEPS = 30, 600
# The best cut through one normal hump explains 64% of its variance.
_CLEAN_CUT, _WEIGHTY_CUT = 0.72, 0.3


def advice_on(
    table: Measurements, options: GuideOptions, lines: Floats, n_windows: int
) -> Advice | None:
    """`lines` is rows × drawn steps."""
    sample = np.abs(lines[spread_evenly(len(lines), 300)])
    typical = np.median(sample, axis=0)
    if not any(table.steps) and (name := outweighing_column(table)):
        return Advice(
            f"Column {name!r} outweighs all others.", "Prepare the columns", prepare="auto"
        )
    swings = typical.max() > _WIDEST_SWING * typical.min()
    if swings or n_windows > _MOST_STEPS:
        suited = GuidedSettings.suited_to(table)
        if any(suited.get(name, value) != value for name, value in vars(options).items()):
            fault = "Distances swing so widely" if swings else "The steps are so many"
            sentence = f"{fault} that bundles are hard to see."
            return Advice(sentence, "Use settings that suit the table", suited)
    if not _has_bundles(sample[:, spread_evenly(len(typical), 100)]):
        sentence = (
            "These lines fall into no clear bundles. The Overview has other ways to find groups."
        )
        return Advice(sentence, "Open the Overview", tab="overview")
    return None


def _has_bundles(lines: Floats) -> bool:
    """Whether one cut parts them cleanly along their first principal component."""
    shown = np.arcsinh(2 * lines / (np.median(lines) or 1))
    scores, sizes, _ = np.linalg.svd(shown - shown.mean(axis=0), full_matrices=False)
    n, below = len(shown), np.arange(1, len(shown))
    explained = (np.cumsum(np.sort(scores[:, 0]))[:-1] ** 2 * n / (below * (n - below))).max()
    return explained >= _CLEAN_CUT and explained * sizes[0] ** 2 > _WEIGHTY_CUT * (sizes**2).sum()
