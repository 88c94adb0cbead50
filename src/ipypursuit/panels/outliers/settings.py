"""The Outliers tab's choices."""

import traitlets

from ipypursuit.data.measurements import Measurements
from ipypursuit.panels.common.settings import AUTO, VIEW, Positions, Settings


class OutliersSettings(Settings):
    method = traitlets.Enum(
        ["pursuit", "lines", "ranking"],
        "pursuit",
        help="'ranking' is OutlierRanking, and 'lines' ranks by guided projections.",
    )
    cut = traitlets.Union(
        [traitlets.CFloat(), traitlets.Enum([AUTO])],
        default_value=AUTO,
        help="For 'ranking': the score above which a row is flagged.",
    )
    q = traitlets.CInt(10, help="For 'lines': rows in a window.")
    index = traitlets.Any("kurtosis_max")
    n_runs = traitlets.CInt(100)
    max_dimension = traitlets.CInt(
        None, allow_none=True, help="Search this many principal components."
    )
    random_state = traitlets.CInt(0)
    k = traitlets.CFloat(5)
    min_share = traitlets.CFloat(0.2)
    location = traitlets.Any("mean")
    spread = traitlets.Any("sd")
    hidden = Positions(help="Positions of rows that the search leaves out.")
    suspect = traitlets.CInt(
        None, allow_none=True, help="The position of the row under review."
    ).tag(role=VIEW)

    @classmethod
    def suited_to(cls, table: Measurements) -> dict[str, object]:
        return {"method": "ranking"}
