"""What the Tour tab draws: the moving scatter, the index's trace and the key frames."""

from typing import Any

import numpy as np

from ipypursuit.data.dataset import Dataset
from ipypursuit.models.tour import RADIANS_PER_FRAME, Tour
from ipypursuit.optimizers.base import Objective
from ipypursuit.panels import layout
from ipypursuit.panels.axes import show_column_axes
from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly
from ipypursuit.views import text
from ipypursuit.views.chart import Chart, padded, place
from ipypursuit.views.controls import Cursor, KeyFrames, Stepper
from ipypursuit.views.scatter import Scatter

_RADIANS_PER_SECOND = 0.7
_TRACE_POINTS, _TRACE_ROWS = 100, 10_000
_THUMBNAILS, _THUMBNAIL_ROWS = 10, 400


def index_along(tour: Tour, objective: Objective) -> tuple[Integers, Floats]:
    """Some steps of the tour, the key frames among them, and the index there."""
    frames = tour._frames
    steps = np.union1d(spread_evenly(len(frames), _TRACE_POINTS), tour.key_steps)
    if frames.shape[2] != objective.d:
        return steps[:0], np.empty(0)
    sample = objective.on_rows(spread_evenly(len(objective.Z), _TRACE_ROWS))
    return steps, objective.sign * sample.values(frames[steps])


class TourScene:
    def __init__(self, data: Dataset, *under_trace: Any) -> None:
        self.Z: Floats | None = None
        self.stepper = Stepper(noun="frame", rate=_RADIANS_PER_SECOND / RADIANS_PER_FRAME)
        self.scatter = Scatter(
            data,
            _points=None,
            _stepper=self.stepper,
            steerable=True,
            show_legend=False,
            height=400,
            x_label="first axis",
            y_label="second axis",
        )
        self._chart = Chart("frame", "index", height=170)
        self._trace = self._chart.line()
        self._key_frames = KeyFrames(data, _stepper=self.stepper)
        self._heading, self.notes = text.Text(), text.Text()
        traced = layout.column(self._chart, Cursor(_stepper=self.stepper)).add_class(
            "ipp-under-cursor"
        )
        side = layout.column(self._heading, traced, self._key_frames, self.notes, *under_trace)
        self.widgets = [layout.row((self.scatter, 400), (side, 260)), self.stepper]

    def show(self, tour: Tour, objective: Objective, trace: tuple[Integers, Floats]) -> None:
        frames, index = tour._frames, objective.index
        with self.scatter.hold_sync():
            if objective.Z is not self.Z:
                self.Z = objective.Z
                self.scatter._show_space(objective.Z)
            self.scatter._show_frames(frames)
            show_column_axes(self.scatter, tour._preparation, frames)
            titles = ["Density", "Drag the tip of an axis to steer", "Turn it with the cube tool"]
            self.scatter.title = titles[frames.shape[2] - 1]
        self.stepper.n_steps = len(frames)
        steps, values = trace
        self._heading.show(
            text.heading(f"{index.name} along the tour"), text.sentence(index.description)
        )
        self._chart.limit((0, max(1, len(frames) - 1)), padded(values))
        place(self._trace, steps, values)
        keys = [tour.key_steps[k] for k in spread_evenly(len(tour.key_steps), _THUMBNAILS)]
        rows = spread_evenly(len(objective.Z), _THUMBNAIL_ROWS)
        self._key_frames.show(keys, rows, objective.Z[rows] @ frames[keys])
