"""Find groups in the Guided tab: Ward clusters of the lines, to colour by and to tag."""

from collections.abc import Callable
from functools import partial

import ipywidgets as widgets

from ipypursuit.data.dataset import Dataset
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.binding import bind
from ipypursuit.panels.common.colors import color_by_groups
from ipypursuit.panels.guided.compute import LINE_GROUPS, GuidedResult, find_groups
from ipypursuit.panels.guided.settings import GuidedSettings
from ipypursuit.runtime.arrays import Integers
from ipypursuit.runtime.jobs import JobRunner
from ipypursuit.runtime.loading import load
from ipypursuit.views.lines.widget import Lines

_LANE = "groups"


class GroupFinder:
    def __init__(
        self, settings: GuidedSettings, lines: Lines, jobs: JobRunner, on_tag: Callable[[], None]
    ) -> None:
        self._settings, self._lines, self._jobs = settings, lines, jobs
        self._data: Dataset = lines.data
        self._colors: tuple[object, object] | None = None  # the user's, and ours
        self._labels: Integers | None = None
        slider = widgets.IntSlider(description="Groups", min=2, max=11, layout={"width": "220px"})
        bind(settings, "n_groups", slider)
        self._toggle = layout.action(
            "", lambda: setattr(settings, "n_groups", 0 if settings.n_groups else 3)
        )
        self.widgets = [self._toggle, slider, layout.action("Turn into tags", on_tag)]
        self.follow(None)

    def labels(self) -> Integers | None:
        """Waits for them."""
        self._jobs.wait(_LANE)
        return self._labels

    def follow(self, result: GuidedResult | None) -> None:
        if count := self._settings.n_groups:
            load(LINE_GROUPS)
        with self._jobs.lock:
            self._toggle.description = "Hide groups" if count else "Find groups"
            for widget in self.widgets[1:]:
                layout.show(widget, bool(count))
            if not count:
                self._hide()
            elif result is not None:
                find, show = partial(find_groups, result, count), partial(self._show, result)
                self._jobs.start(find, show, activity="Finding groups", lane=_LANE)

    def _hide(self) -> None:
        self._jobs.cancel(_LANE)
        if self._colors is not None and self._data.color is self._colors[1]:
            self._data.color = self._colors[0]
        self._labels, self._colors, self._lines.marked_steps = None, None, []

    def _show(self, result: GuidedResult, found: tuple[Integers, Integers]) -> None:
        data, (labels, steps) = self._data, found
        before = self._colors[0] if self._colors and data.color is self._colors[1] else data.color
        self._labels = labels
        color_by_groups(data, result.table.positions, labels)
        self._colors, self._lines.marked_steps = (before, data.color), (steps - 0.5).tolist()
