"""What the Tour tab draws: the moving scatter, the index's trace and the key frames."""

import ipywidgets as widgets
import numpy as np

from ipypursuit.data.dataset import Dataset
from ipypursuit.models.tour.path import RADIANS_PER_FRAME
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.axes import column_axes
from ipypursuit.panels.common.judged import Judged
from ipypursuit.panels.tour.compute import TourResult
from ipypursuit.runtime.arrays import spread_evenly
from ipypursuit.views import text
from ipypursuit.views.chart.scene import Range, Series, padded
from ipypursuit.views.chart.widget import Chart
from ipypursuit.views.controls import Cursor, KeyFrames, Stepper
from ipypursuit.views.display import BLANK, FITTED
from ipypursuit.views.scatter.scene import Cloud
from ipypursuit.views.scatter.widget import Scatter

_RADIANS_PER_SECOND = 0.7
_UNTESTED = "The last frame was fitted to these rows, and is not tested on others."
_MOST_RINGED = 30
_THUMBNAILS, _THUMBNAIL_ROWS, _MOST_FINDINGS = 10, 400, 4


class TourScene:
    def __init__(self, data: Dataset, *under_trace: widgets.DOMWidget) -> None:
        self.stepper = Stepper(noun="frame", rate=_RADIANS_PER_SECOND / RADIANS_PER_FRAME)
        self.scatter = Scatter(
            data,
            BLANK,
            stepper=self.stepper,
            steerable=True,
            show_legend=False,
            height=440,
            x_label="first axis",
            y_label="second axis",
        ).add_class(FITTED)
        self.judged = Judged(self.scatter)
        self._chart = Chart("frame", "index", height=170)
        self._trace = self._chart.add(Series("line"))
        self._key_frames = KeyFrames(data, self.stepper)
        self._heading, self.notes = text.Text(), text.Text()
        self._outside = data.positions[:0]
        self._select_outside = layout.controls(
            layout.action(
                "Select the rows outside", lambda: setattr(data, "selection", self._outside)
            )
        )
        layout.show(self._select_outside, False)
        self._traced = layout.column(self._chart, Cursor(self.stepper)).add_class(
            "ipp-under-cursor"
        )
        side = layout.column(
            self._heading,
            self._traced,
            self._key_frames,
            self.notes,
            self._select_outside,
            *under_trace,
        )
        # Under both columns, a long side would push the stepper out of a low window.
        played = layout.column(self.judged.widget, self.stepper)
        self.widgets = [layout.row((played, 400), (side, 300))]

    def show(self, result: TourResult) -> None:
        table, path, Z = result.table, result.path, result.problem.space.Z
        index, (steps, values) = result.problem.objective.index, result.trace
        with self.scatter.hold_sync():
            spokes = column_axes(_axis_names(result), result.tour.space, path, result.pinned)
            ringed = tuple(result.outside[:_MOST_RINGED].tolist())
            reference = result.tour.reference
            self.scatter.present(
                Cloud(table.positions, Z, path, axes=spokes, ringed=ringed, ellipsoid=reference)
            )
            self.scatter.steerable = result.tour.layouts is None
            self.scatter.title = "Density" * (path.shape[2] == 1)
        self.stepper.n_steps, self.stepper.growing = len(path), result.is_growing
        is_still = len(path) == 1 and not result.is_growing  # as after steering by hand
        where = f"in this view: {values[0]:.4g}" if is_still else "along the tour"
        heading = [text.heading(f"{index.name} {where}"), text.sentence(index.description)]
        self._heading.show(*([text.heading("Layouts")] if result.tour.layouts else heading))
        layout.show(self._traced, result.tour.layouts is None and not is_still)
        layout.show(self._select_outside, len(result.outside) > 0)
        self._outside = table.positions[result.outside]
        self._chart.limit(Range(0, max(1, len(path) - 1)), padded(values))
        self._trace.place(steps, values)
        keys = [result.key_steps[k] for k in spread_evenly(len(result.key_steps), _THUMBNAILS)]
        rows = spread_evenly(len(Z), _THUMBNAIL_ROWS)
        self._key_frames.show(keys, table.positions[rows], Z[rows] @ path[keys])
        self.notes.show(*_notes(result), *_on_reference(result))


def _axis_names(result: TourResult) -> list[str]:
    if (layouts := result.tour.layouts) is None:
        return result.table.names
    return [name for name in layouts.names for _ in "xy"]


def _on_reference(result: TourResult) -> list[str]:
    if result.tour.reference is None:
        return []
    count, n = len(result.outside), len(result.table.X)
    ringed = f"The farthest {_MOST_RINGED} are" if count > _MOST_RINGED else "Such rows are"
    rest = f" {ringed} ringed, also where this view puts them inside the ellipse." * bool(count)
    where = f"outside the reference in the tour's {result.path.shape[1]} dimensions"
    return [text.sentence(f"{count:,} of {n:,} rows lie{'s' * (count == 1)} {where}.{rest}")]


def _notes(result: TourResult) -> list[str]:
    if (layouts := result.tour.layouts) is not None:
        order = [text.sentence(f"{k + 1}. {name}") for k, name in enumerate(layouts.names)]
        return [*order, text.sentence("Each is turned and mirrored to match the one before it.")]
    if (pursuit := result.tour.pursuit) is not None:
        found = f"{np.count_nonzero(pursuit.run_groups_ == 0)} of {len(pursuit.bases_)} runs"
        return [text.facts({"best value": f"{pursuit.index_values_[0]:.4g}", "found by": found})]
    if result.contrast is not None:
        findings = result.contrast.findings.head(_MOST_FINDINGS)
        if findings.empty:
            return [
                text.sentence("No one column sets the selection apart; any gap here takes a mix.")
            ]
        lines = zip(findings.index, findings["summary"], strict=True)
        return [text.heading("Columns that set it apart"), *(text.named(*line) for line in lines)]
    return []


def remarks(result: TourResult) -> list[str]:
    was_stopped = result.tour.pursuit is not None and result.tour.pursuit.stopped_
    return [
        *result.problem.space.notices,
        _UNTESTED * result.is_untested,
        "Stopped early; the best view so far is kept." * was_stopped,
    ]
