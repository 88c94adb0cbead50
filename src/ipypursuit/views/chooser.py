"""A searchable list of a table's numeric columns. Its behaviour is in `js/src/chooser`."""

from collections.abc import Hashable, Sequence

import numpy as np

from ipypursuit.data.column_axis import axis_of
from ipypursuit.data.column_summary import ColumnSummary
from ipypursuit.views.base import View, one_way
from ipypursuit.views.transport import pack


class Chooser(View):
    """Apply sends `{"steps": {place: name}}`, and a byte for each column that says if it is ticked."""

    renderer = "chooser"
    needs_python = True
    columns = one_way()
    state = one_way()

    def __init__(self, names: list[Hashable], summary: ColumnSummary, steps: Sequence[str]) -> None:
        axis = axis_of(names)
        # A square root keeps a thin tail in sight.
        heights = np.sqrt(summary.counts / np.maximum(summary.counts.max(axis=1, keepdims=True), 1))
        described = {
            "names": [str(name) for name in names],
            "histograms": pack(np.ceil(255 * heights), "uint8"),
            "missing": pack(summary.missing),
            "ranges": pack(np.clip([summary.low, summary.high, summary.mean], -3e38, 3e38)),
            "axis": [None if np.isnan(at) else at for at in axis.tolist()]
            if np.isfinite(axis).any()
            else None,
            "steps": list(steps),
        }
        super().__init__(columns=described)

    def show(self, is_used: list[bool], notes: list[str], own_steps: dict[int, str]) -> None:
        """A note says what is done to a column, or why it is not in use."""
        own = {str(place): step for place, step in own_steps.items()}
        self.state = {"used": pack(is_used, "uint8"), "notes": notes, "own": own}
