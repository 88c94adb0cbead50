"""The Outliers tab's choices."""

import traitlets

from ipypursuit.panels.common.settings import VIEW, Positions, Settings


class OutliersSettings(Settings):
    method = traitlets.Enum(
        ["pursuit", "lines"], "pursuit", help="'lines' ranks by guided projections."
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
