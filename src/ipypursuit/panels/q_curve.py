"""The curve of separation against q, above the Guided tab's slider."""

import time
from typing import Any

import pandas as pd

from ipypursuit.data.coloring import is_continuous
from ipypursuit.loading import kernel_loop, load, load_between_cells
from ipypursuit.panels import layout
from ipypursuit.panels.group_finder import GROUPS
from ipypursuit.runtime import progress
from ipypursuit.views import text

SCAN = "evaluation.q_scan"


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
        if kernel_loop() is None:
            load(SCAN)  # a script has no pause between cells in which to do it

    @property
    def best(self) -> int:
        return max(self.scores, key=self.scores.__getitem__)

    def _labels(self) -> tuple[Any, str]:
        """The colour's groups, or else the tags, with the untagged rows as a group if need be."""
        data = self._panel.data
        if data.color is not None and not data._is_colored_by_tags:
            values = data._column(data.color).iloc[data.positions]
            # Groups that were found from these lines would only praise the present q.
            if values.name != GROUPS and not is_continuous(values):
                names = values.astype(str)
                if 1 < names.nunique() <= len(names) / 2:
                    caption = f"separation of {str(values.name)[:20]}"
                    return names.where(values.notna()).tolist(), caption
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
        # Loading scikit-learn holds the GIL, so the picture gets a moment to reach the browser first.
        time.sleep(0.3)
        while not progress.stop_requested() and not load_between_cells(SCAN):
            time.sleep(0.3)
        if progress.stop_requested():
            return

        def add(q: int, score: float) -> None:
            self.scores = self.scores | {q: score}
            self._draw(caption)

        try:
            for q, score in load(SCAN).scores_by_q(self._panel.data.X, labels, None, 1, options):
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
