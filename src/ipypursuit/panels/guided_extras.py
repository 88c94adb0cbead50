"""Two aids in the Guided tab: the curve of separation against q, and "Find groups"."""

import time
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from ipypursuit.data.coloring import is_continuous
from ipypursuit.panels import layout
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Integers, spread_evenly
from ipypursuit.views import text
from ipypursuit.views.transport import unpack

GROUPS = "found groups"


class QCurve:
    """Drawn as plain SVG: the first picture should not wait for bqplot to load."""

    def __init__(self, panel: Any, slider: Any) -> None:
        self._panel, self._slider, self.worker = panel, slider, panel._side_worker()
        self.scores: dict[int, float] = {}
        self._key: Any = None
        self._curve, self._caption = text.Text().add_class("ipp-q-curve"), text.Text()
        self._use = layout.action("", lambda: setattr(panel, "q", self.best))
        self.widget = layout.controls(self._curve, self._caption, self._use)
        self._draw("")

    @property
    def best(self) -> int:
        return max(self.scores, key=self.scores.__getitem__)

    def _labels(self) -> tuple[Any, str]:
        """The colour's groups, or else the tags, with the untagged rows as a group if need be."""
        data = self._panel.data
        if data.color is not None and not data._is_colored_by_tags:
            values = data._column(data.color).iloc[data.positions]
            # Groups that were found from these lines would only praise the present q.
            if (
                values.name != GROUPS
                and not is_continuous(values)
                and 1 < values.astype(str).nunique() <= len(values) / 2
            ):
                return values.astype(str).where(
                    values.notna()
                ).tolist(), f"separation of {str(values.name)[:20]}"
        tags = pd.Series(data._tag_texts()[data.positions])
        tagged = tags[tags != ""]
        if len(tagged) > tagged.nunique() > 1:
            return [tag or None for tag in tags], "separation of the tags"
        if 1 < len(tagged) < len(tags):
            return (tags != "").tolist(), "separation of the tagged rows"
        return None, "quality of Ward's clusters"

    def refresh(self, _: Any = None) -> None:
        panel = self._panel
        with panel._lock:
            if panel._model is None:
                return
            (labels, caption), options = (
                self._labels(),
                {"distance": panel.distance, "max_rows": panel.max_rows},
            )
            if (key := (labels, options)) == self._key:
                return
            self._key, self.scores = key, {}
            self._draw(caption)
            panel._start(
                "", lambda: self._scan(labels, caption, options), lambda _: None, self.worker
            )

    def _scan(self, labels: Any, caption: str, options: dict[str, Any]) -> None:
        # Loading scikit-learn holds the GIL, so let the picture reach the browser first.
        time.sleep(0.3)
        if progress.stop_requested():
            return
        from ipypursuit.evaluation.q_scan import scores_by_q

        def add(q: int, score: float) -> None:
            self.scores = self.scores | {q: score}
            self._draw(caption)

        try:
            for q, score in scores_by_q(self._panel.data.X, labels, None, 1, options):
                self._panel._show_early(lambda q=q, score=score: add(q, score))
                # The picture that the user asked for comes first.
                self._panel._worker.wait()
        except progress.Stopped:
            return

    def _draw(self, caption: str) -> None:
        low, high = self._slider.min, max(self._slider.max, self._slider.min + 1)
        places = [(q - low) / (high - low) for q in self.scores]
        self._curve.show(text.sparkline(places, list(self.scores.values())))
        self._caption.show(text.sentence(f"{caption} by q" * bool(caption)))
        layout.show(self._use, bool(self.scores))
        if self.scores:
            self._use.description = f"Best: q = {self.best} ({self.scores[self.best]:.2f})"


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
        from ipypursuit.models.line_groups import LineTree, crossings

        model = picture.model
        if self._tree[0] is not picture:
            rows = model.order_[spread_evenly(len(model.order_), 2000)]
            self._tree = (picture, LineTree(unpack(picture.lines["values"]).T.astype(float), rows))
        labels = self._tree[1].labels(count)
        return labels, crossings(labels[model.windows_[picture.steps]])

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
