"""The Outliers tab's choices."""

import traitlets

from ipypursuit.data.measurements import Measurements
from ipypursuit.panels.common.settings import AUTO, VIEW, Positions, Settings


class OutliersSettings(Settings):
    method = traitlets.Enum(
        ["pursuit", "lines", "ranking"],
        "pursuit",
        help='How rows are ranked. "pursuit" searches for directions in which a few rows lie far '
        'out. "lines" takes the highest lines of the Guided tab, and suits wide tables. '
        '"ranking" joins several measures, and learns from your verdicts. The control is '
        '"Rank by", under More.',
    )
    cut = traitlets.Union(
        [traitlets.CFloat(), traitlets.Enum([AUTO])],
        default_value=AUTO,
        help='For "ranking", the score above which a row is flagged. "auto" takes 5, or up to 6 if '
        "that would flag over 1% of the rows. The control is the line in the histogram of "
        "scores.",
    ).tag(type_name='float or "auto"')
    q = traitlets.CInt(
        10,
        help='For "lines", the number of rows in the sliding window. The control is "q", under '
        "More.",
    )
    index = traitlets.Any(
        "kurtosis_max",
        help='For "pursuit", the score that each run climbs. "kurtosis_max" likes long tails. The '
        'control is "Look for", under More.',
    ).tag(type_name="str, Index or callable")
    n_runs = traitlets.CInt(
        100,
        help='For "pursuit", how many times to search, each time from another start. The control '
        'is "Runs", under More.',
    )
    max_dimension = traitlets.CInt(
        None,
        allow_none=True,
        help='For "pursuit", search only this many principal components. None takes at most one '
        'for every five rows. The control is "Search in", under More.',
    )
    random_state = traitlets.CInt(
        0, help="The seed of the random starts and samples. The same seed gives the same result."
    )
    k = traitlets.CFloat(
        5,
        help='For "pursuit", how many spreads from the centre a row must lie for a run to flag it. '
        'The control is "Flag beyond".',
    )
    min_share = traitlets.CFloat(
        0.2,
        help='For "pursuit", the share of the runs that must flag a row for it to count as an '
        'outlier. The control is "Least share", under More.',
    )
    location = traitlets.Any(
        "mean",
        help='For "pursuit", how the centre of the rows along a direction is measured. The control '
        'is "Rule", under More.',
    ).tag(type_name='{"mean", "median"} or callable')
    spread = traitlets.Any(
        "sd",
        help='For "pursuit", how their spread is measured: by the standard deviation, or by the '
        'median absolute deviation. The control is "Rule", under More.',
    ).tag(type_name='{"sd", "mad"} or callable')
    hidden = Positions(
        help='The positions of rows that the ranking leaves out. The control is "Hide tagged and '
        'search again".'
    ).tag(type_name="tuple of int")
    suspect = traitlets.CInt(
        None,
        allow_none=True,
        help="The position of the row under review. Setting it also selects the row, as a click in "
        "the list does. It is None until a row is chosen, and the first suspect is shown meanwhile.",
    ).tag(role=VIEW)

    @classmethod
    def suited_to(cls, table: Measurements) -> dict[str, object]:
        return {"method": "ranking"}
