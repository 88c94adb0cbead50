"""Find groups in the Guided tab: Ward clusters of the lines, to colour by and to tag."""

from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from ipypursuit.loading import load
from ipypursuit.panels import layout
from ipypursuit.runtime.arrays import Integers, spread_evenly
from ipypursuit.views.transport import unpack

GROUPS = "found groups"


class GroupFinder:
    def __init__(self, panel: Any) -> None:
        self._panel, self.worker = panel, panel._side_worker()
        self._tree: tuple[Any, Any] = (None, None)
        self._colors: tuple[Any, Any] | None = None  # the user's, and ours
        self.labels: Integers | None = None
        self._slider = widgets.IntSlider(
            description="Groups", min=2, max=11, layout={"width": "220px"}
        )
        self._slider.observe(lambda change: setattr(panel, "n_groups", change.new), "value")
        self._toggle = layout.action(
            "", lambda: setattr(panel, "n_groups", 0 if panel.n_groups else 3)
        )
        self._to_tags = layout.action("Turn into tags", self._on_tags)
        self.widgets = [self._toggle, self._slider, self._to_tags]

    def refresh(self, _: Any = None) -> None:
        panel = self._panel
        if panel.n_groups:
            load("models.line_groups")
        with panel._lock:
            count, picture = panel.n_groups, panel._model
            self._toggle.description = "Hide groups" if count else "Find groups"
            for widget in self.widgets[1:]:
                layout.show(widget, bool(count))
            if count and picture is not None:
                self._slider.max, self._slider.value = max(11, count), count
                panel._start(
                    "Finding groups", lambda: self._find(picture, count), self._show, self.worker
                )
            elif not count:
                panel._cancel(self.worker)
                if self._colors is not None and panel.data.color is self._colors[1]:
                    panel.data.color = self._colors[0]
                self.labels, self._colors, panel.lines.marked_steps = None, None, []

    def _find(self, picture: Any, count: int) -> tuple[Integers, Integers]:
        model, line_groups = picture.model, load("models.line_groups")
        if self._tree[0] is not picture:
            rows = model.order_[spread_evenly(len(model.order_), 2000)]
            self._tree = (
                picture,
                line_groups.LineTree(unpack(picture.lines["values"]).T.astype(float), rows),
            )
        labels = self._tree[1].labels(count)
        return labels, line_groups.crossings(labels[model.windows_[picture.steps]])

    def _show(self, result: tuple[Integers, Integers]) -> None:
        data, (self.labels, steps) = self._panel.data, result
        is_ours = self._colors is not None and data.color is self._colors[1]
        before = self._colors[0] if is_ours and self._colors else data.color
        names = [f"group {k + 1}" for k in range(self.labels.max() + 1)]
        data.color = pd.Series(pd.Categorical.from_codes(self.labels, names), name=GROUPS)
        self._colors, self._panel.lines.marked_steps = (before, data.color), (steps - 0.5).tolist()

    def tag(self) -> None:
        self._panel._worker.wait()
        self.worker.wait()
        if self.labels is None:
            raise ValueError("There are no groups yet. Set n_groups to 2 or more.")
        data = self._panel.data
        tags = np.char.add("group ", (self.labels + 1).astype(str))
        data._edit(dict.fromkeys(zip(data.positions.tolist(), tags.tolist(), strict=True), ""))

    def _on_tags(self) -> None:
        with self._panel._reporting():
            self.tag()
