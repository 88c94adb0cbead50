"""What the Outliers tab draws: the suspects, and why one of them stands out."""

import numpy as np

from ipypursuit.data.dataset import Dataset
from ipypursuit.data.wording import cell_text
from ipypursuit.panels.common import layout
from ipypursuit.panels.outliers.compute import OutliersResult, reasons
from ipypursuit.panels.outliers.review import Review
from ipypursuit.views import text
from ipypursuit.views.disclosure import Private
from ipypursuit.views.display import BLANK
from ipypursuit.views.scatter.scene import Cloud
from ipypursuit.views.scatter.widget import Scatter

_FEWEST_LISTED, _MOST_LISTED = 50, 300


class OutliersScene:
    def __init__(self, data: Dataset) -> None:
        self._data, self.review = data, Review(data)
        self.scatter = Scatter(data, BLANK, show_legend=False, height=270)
        self.why, self._headline = text.Text(), text.Text()
        self.position: int | None = None
        self._views_key: object = None
        left, right = (
            layout.column(self._headline, self.review.widget),
            layout.column(self.scatter, self.why),
        )
        self.widget = layout.row((left, 340), (right, 340))

    def show(self, result: OutliersResult) -> None:
        flags, listed = result.flags, np.clip(result.n_outliers + 10, _FEWEST_LISTED, _MOST_LISTED)
        top = result.ranking[: 2 * _FEWEST_LISTED if flags is None else listed]
        self.review.show(
            result.table.positions[top],
            result.scores[top],
            None if flags is None else flags[top],
            result.n_outliers,
        )
        self._headline.show(text.heading(result.headline))

    def explain(self, result: OutliersResult, position: int) -> None:
        if (result.views_key, position) == (self._views_key, self.position):
            return
        self._views_key, self.position = result.views_key, position
        self.review.widget.current = position
        positions = result.table.positions
        row = int(np.searchsorted(positions, position))
        with self.scatter.hold_sync():
            self.scatter.present(Cloud(positions, result.view(row), ringed=(row,)))
            self.scatter.title = Private(
                f"Where {cell_text(self._data.row_labels[position])} stands out most",
                "labels",
                f"Where row {position} stands out most",
            )
            self.scatter.x_label, self.scatter.y_label = result.axis_names
        lines = [
            [
                one.Index,
                cell_text(one.value),
                cell_text(one.typical),
                f"{one.deviations:+z.1f}",
                f"{one.share:z.0%}",
            ]
            for one in reasons(result, row).itertuples()
        ]
        self.why.show(text.table(["why: column", "value", "typical", "SDs off", "share"], lines))
