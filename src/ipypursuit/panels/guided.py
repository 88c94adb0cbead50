"""The Guided tab: the diagnostic plot of guided projections, and the OD–SD plane of one step."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from ipypursuit.loading import load
from ipypursuit.models.guided_core import GuidedCore
from ipypursuit.panels import layout
from ipypursuit.panels.group_finder import GroupFinder
from ipypursuit.panels.jobs import Recent
from ipypursuit.panels.panel import Panel
from ipypursuit.panels.q_curve import SCAN, QCurve
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly
from ipypursuit.views.controls import Stepper
from ipypursuit.views.lines import Lines, pack_lines
from ipypursuit.views.scatter import Scatter
from ipypursuit.views.transport import Packed, pack_distances

_DISTANCES = {"od": "orthogonal distance", "sd": "score distance", "product": "OD × SD"}
_MOST_VALUES = 4_000_000
_FEWEST_STEPS = 8


@dataclass
class _Picture:
    model: GuidedCore
    steps: Integers  # the windows that are drawn
    lines: dict[str, Any]
    od: Packed | None  # None where it is 0 at most steps, and the plane would be a line
    sd: Packed

    @cached_property
    def estimator(self) -> Any:
        return load("models.guided").GuidedProjections._of(self.model)

    @property
    def n_bytes(self) -> int:
        return 3 * len(self.sd["data"]) + self.model._chain_rows.nbytes


def _compute(X: Floats, options: dict[str, Any]) -> _Picture:
    model = GuidedCore(**options)
    most_steps = max(_FEWEST_STEPS, _MOST_VALUES // len(X))
    if len(X) <= most_steps:
        od, sd = model._fit_distances(X)
        steps: Integers = np.arange(od.shape[1])
    else:
        with progress.stage(0, 0.6):
            model._fit(X, keep_distances=False)
        steps = spread_evenly(len(model.windows_), most_steps)
        with progress.stage(0.6, 1):
            od, sd = model._distances(X, steps)
    names = [str(step) for step in steps] if len(steps) < len(model.windows_) else None
    lines = pack_lines(model.combine_distances(od, sd), names, distances=True)
    od_packed = lines["values"] if model.distance_ == "od" else pack_distances(od.T)
    has_plane = od.any(axis=0).mean() > 0.25
    return _Picture(model, steps, lines, od_packed if has_plane else None, pack_distances(sd.T))


class GuidedPanel(Panel):
    """Guided projections of a Dataset. Its controls are the traits below."""

    q = traitlets.CInt(10, help="Rows in a window.")
    distance = traitlets.Any("auto", help="'auto', 'od', 'sd', 'product' or a function of both.")
    max_rows = traitlets.CInt(2000, allow_none=True, help="The longest chain.")
    step = traitlets.CInt(0, min=0, help="The window shown in the plane, as in model.windows_.")
    playing = traitlets.Bool(False)
    compressed = traitlets.Bool(True, help="A y axis that is logarithmic away from 0.")
    per_step = traitlets.Bool(False, help="Divide each step by its median.")

    n_groups = traitlets.CInt(
        0, min=0, help="How many Ward clusters of the lines to colour by; 0 for none."
    )

    _hint = (
        "Each line is a row's distance to a window of q rows that slides through the data. "
        "Similar rows run together: drag over a bundle to select it."
    )
    _settings = ("q", "distance", "max_rows", "step", "compressed", "per_step", "n_groups")

    def __init__(self, data: Any, **traits: Any) -> None:
        self._recent: Recent[_Picture] = Recent()
        self._steps: Integers | None = None
        self._q_given = "q" in traits
        super().__init__(data, **traits)

    def _build(self) -> tuple[Sequence[Any], Sequence[Any]]:
        largest = max(2, len(self.data.X) - 1)
        if not self._q_given:
            self.q = min(self.q, max(2, largest // 2))
        self._stepper = Stepper()
        shared = {"_stepper": self._stepper, "show_legend": False}
        self.lines = Lines(
            self.data, _lines=None, title="Diagnostic plot", x_label="step", **shared
        )
        self.scatter = Scatter(
            self.data,
            _points=None,
            title="This step (its window ringed)",
            x_label=_DISTANCES["sd"],
            y_label=_DISTANCES["od"],
            **shared,
        )
        self._q_slider = widgets.IntSlider(
            description="q", min=2, max=min(40, largest), tooltip="Rows in a window"
        )
        choices = [("automatic", "auto"), *((text, name) for name, text in _DISTANCES.items())]
        bound = {
            "q": self._q_slider,
            "distance": layout.menu("Distance", choices),
            "compressed": layout.switch("Compress y", "Linear near 0, logarithmic above"),
            "per_step": layout.switch("Scale each step", "Divide each step by its median"),
        }
        for name, control in bound.items():
            layout.bind(self, name, control)
        for name in ("compressed", "per_step"):
            traitlets.link((self, name), (self.lines, name))
        traitlets.link((self, "playing"), (self._stepper, "playing"))
        self.observe(self._refresh, ["q", "distance", "max_rows"])
        self.observe(self._move_stepper, "step")
        self._stepper.observe(self._follow_stepper, "step")
        plots = layout.row((self.lines, 420), (self.scatter, 250))
        self._curve, self._finder = (
            QCurve(self, self._q_slider.add_class("ipp-q")),
            GroupFinder(self),
        )
        self._watch_data(self._curve.refresh, "color", "_tags_version")
        self.observe(self._finder.refresh, "n_groups")
        self._finder.refresh()
        top = [self._curve.widget, layout.controls(*bound.values(), *self._finder.widgets)]
        return top, [plots, self._stepper]

    @property
    def model(self) -> Any:
        """The fitted `GuidedProjections` for the controls as they now stand. Waits for it if need be."""
        return super().model.estimator

    @property
    def suggested_q(self) -> int:
        """The best q on the curve above the slider. Waits for the curve if need be."""
        _ = self.model
        load(SCAN)
        self._curve.worker.wait()
        return self._curve.best if self._curve.scores else self.q

    @property
    def groups(self) -> Integers | None:
        """For each row of X, its Ward cluster counted from 0, or None while `n_groups` is 0."""
        _ = self.model
        self._finder.worker.wait()
        return self._finder.labels

    def tag_groups(self) -> None:
        """Tag each row with its group, as one step that can be undone."""
        self._finder.tag()

    def _refresh(self, _: Any = None) -> None:
        options = {"q": self.q, "distance": self.distance, "max_rows": self.max_rows}
        key = tuple(options.values())

        def keep_and_show(picture: _Picture) -> None:
            self._recent.put(key, picture, picture.n_bytes)
            self._show(picture)

        with self._lock:
            if (known := self._recent.get(key)) is not None:
                self._show_now(known, self._show)
            else:
                self._start(
                    f"Fitting q = {self.q}", lambda: _compute(self.data.X, options), keep_and_show
                )

    def _show(self, picture: _Picture) -> None:
        model, self._model = picture.model, picture
        self._steps = picture.steps
        with self.lines.hold_sync():
            self.lines._lines = picture.lines
            self.lines.y_label = _DISTANCES.get(model.distance_, "your distance")
            self.lines.title = f"Diagnostic plot, q = {model.q}"
        self.scatter._show_film(picture.sd, picture.od, model.windows_[picture.steps])
        self._stepper.n_steps = len(picture.steps)
        self._stepper.rate = float(np.clip(len(picture.steps) / 40, 3, 20))
        self._stepper.noun = "step" if len(picture.steps) == len(model.windows_) else "drawn step"
        self._move_stepper()
        self._status.say(self._remarks(picture))
        self._finder.refresh()
        self._curve.refresh()

    def _remarks(self, picture: _Picture) -> str:
        model, remarks = picture.model, []
        if model.distance == "auto" and model.distance_ == "sd":
            remarks.append(
                f"A window of {model.q} rows spans all of this table, so the lines show the score "
                "distance."
            )
        if model.sampled_:
            remarks.append(
                f"The chain is a sample of {len(model.order_):,} rows; all are measured."
            )
        if len(picture.steps) < len(model.windows_):
            remarks.append(f"{len(picture.steps):,} of {len(model.windows_):,} steps are drawn.")
        return " ".join(remarks)

    def _move_stepper(self, _: Any = None) -> None:
        with self._lock:
            if self._steps is not None:
                nearest = int(np.abs(self._steps - self.step).argmin())
                if nearest != self._stepper.step:
                    self._stepper.cue(nearest, self.playing)
                self._follow_stepper()

    def _follow_stepper(self, _: Any = None) -> None:
        with self._lock:
            if (steps := self._steps) is not None:
                self.step = steps[min(self._stepper.step, len(steps) - 1)]

    def close(self) -> None:
        self._recent.clear()
        super().close()
