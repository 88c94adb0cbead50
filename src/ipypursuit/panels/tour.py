"""The Tour tab: watch the cloud turn, guided by an index or along a planned path."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from ipypursuit.indices.registry import get_index
from ipypursuit.models import tour as tours
from ipypursuit.models.pursuit import ProjectionPursuit
from ipypursuit.models.pursuit_space import SCALINGS, Space
from ipypursuit.optimizers.base import Objective
from ipypursuit.panels import layout, pursuit_controls
from ipypursuit.panels.axes import loading_bars
from ipypursuit.panels.panel import Panel
from ipypursuit.panels.reality import RealityCheck
from ipypursuit.panels.tour_scene import TourScene, index_along
from ipypursuit.runtime.arrays import Floats, generator, spread_evenly
from ipypursuit.views import text
from ipypursuit.views.gif import tour_gif

KINDS = ("guided", "grand", "little", "local", "radial", "through", "separating")
_SEARCH = (
    "index",
    "optimizer",
    "scaling",
    "n_components",
    "n_runs",
    "max_dimension",
    "random_state",
)
_RECIPE = ("kind", *_SEARCH, "column", "start", "bases", "rows")


class TourPanel(Panel):
    """A tour of a Dataset. Changing a control goes on from the view on the screen."""

    kind = traitlets.Enum(KINDS, "guided")
    index = traitlets.Any("holes")
    optimizer = traitlets.Any("auto")
    scaling = traitlets.Enum(SCALINGS, "auto", allow_none=True)
    n_components = traitlets.Any("auto")
    n_runs = traitlets.CInt(20)
    max_dimension = traitlets.CInt(
        None, allow_none=True, help="Search this many principal components."
    )
    random_state = traitlets.CInt(0)
    column = traitlets.Any(None, help="For a radial tour. By default the longest axis.")
    start = traitlets.Any(None, help="The first view, d × p.")
    bases = traitlets.Any(None, help="For a tour through bases. By default principal components.")
    rows = traitlets.Any(None, help="For a separating tour: positions of the rows to set apart.")
    step = traitlets.CInt(0, min=0)
    playing = traitlets.Bool(False)
    loop = traitlets.Bool(False)
    speed = traitlets.Float(1.0, min=0.01)
    slice_share = traitlets.Float(
        1.0, min=0.01, max=1, help="Show about this share, nearest the plane."
    )

    _hint = "The cloud turns through views of all the columns. Pause or brush at any moment."
    _settings = (*_RECIPE, "step", "slice_share")

    def __init__(self, data: Any, **traits: Any) -> None:
        self._tour: tours.Tour | None = None
        self._spaces: dict[Any, Any] = {}
        self._is_quiet = self._is_following = False
        # A step that is asked for waits here until the tour is long enough to have it.
        self._awaited_step: int | None = traits.get("step")
        super().__init__(data, **traits)

    def _build(self) -> tuple[Sequence[Any], Sequence[Any]]:
        self._reality = RealityCheck(self, self._question)
        self._exporter = self._side_worker()
        slicer = widgets.FloatSlider(
            description="Slice",
            min=0.02,
            max=1,
            step=0.02,
            readout_format=".0%",
            tooltip="Show only the rows nearest to the plane",
            layout={"width": "auto"},
        )
        self._scene = TourScene(self.data, slicer)
        self.scatter, stepper = self._scene.scatter, self._scene.stepper
        menus = {
            "kind": layout.menu("Tour", KINDS),
            "column": layout.menu(
                "Column", [("longest axis", None), *((n[:24], n) for n in self.data._names[:200])]
            ),
            "index": pursuit_controls.index_menu(lambda index: not index.needs_context),
            "optimizer": pursuit_controls.search_menu(),
            "scaling": pursuit_controls.scaling_menu(),
            "n_components": pursuit_controls.dimension_menu(),
            "random_state": pursuit_controls.seed_box(),
        }
        self._menus = menus
        for name, control in {**menus, "slice_share": slicer}.items():
            layout.bind(self, name, control)
        for name in ("playing", "loop", "speed"):
            traitlets.link((self, name), (stepper, name))
        stepper.observe(self._follow_stepper, "step")
        self.observe(self._move_stepper, "step")
        self.observe(self._on_change, list(_RECIPE))
        self.observe(self._cut_slice, "slice_share")
        self.scatter.observe(self._on_steered, "_steered")
        self._watch_data(self._on_color, "color")
        buttons = layout.controls(
            layout.action(
                "Separate the selection", self.separate, "Turn to the view that sets it apart"
            ),
            layout.action("Search from here", lambda: self._go(kind="guided")),
            layout.action("Save GIF", self._download_gif),
            *self._reality.buttons,
        )
        return [layout.controls(*menus.values()), buttons], [
            self._reality.widget,
            *self._scene.widgets,
        ]

    @property
    def tour(self) -> tours.Tour:
        """The tour for the controls as they now stand. `model` is its search, if it is guided."""
        _ = self.model
        assert self._tour is not None
        return self._tour

    @property
    def basis(self) -> Floats:
        """The view on the screen, d × p."""
        tour = self._tour or self.tour
        return tour._preparation.to_columns(tour._frames[min(self.step, len(tour) - 1)])

    @property
    def projection(self) -> Floats:
        """The rows of X as they are on the screen."""
        tour = self._tour or self.tour
        return tour.transform(self.data.X, step=min(self.step, len(tour) - 1))

    def through(self, bases: Any, *, scaling: str | None = "auto") -> None:
        """Tour through d × p bases, such as a search's `bases_`."""
        self._go(kind="through", bases=np.array(list(bases), dtype=float), scaling=scaling)

    def separate(self, rows: Any = None) -> None:
        """Turn to the view that best sets rows, by default the selection, apart from the rest."""
        self._go(
            kind="separating",
            rows=self.data.selection if rows is None else self.data._positions_of(rows),
        )

    def to_gif(self, path: str | PathLike[str]) -> None:
        Path(path).write_bytes(self._gif())

    def _gif(self) -> bytes:
        tour = self.tour
        return tour_gif(
            self.data,
            tour._preparation.apply(self.data.X),
            tour._frames,
            tour._preparation.column_axes(),
        )

    def _download_gif(self) -> None:
        self._start(
            "Drawing the GIF",
            self._gif,
            lambda gif: self._download("tour.gif", gif),
            self._exporter,
        )

    def _go(self, **changes: Any) -> None:
        """Make several changes as one, starting from the view on the screen."""
        with self._lock:
            if self._tour is not None:
                changes.setdefault("start", self.basis)
            self._is_quiet = True
            try:
                for name, value in changes.items():
                    setattr(self, name, value)
            finally:
                self._is_quiet = False
            self._awaited_step = None
            self._refresh()

    def _on_change(self, change: Any) -> None:
        if self._is_quiet:
            return
        implied = {
            "start": {"start": self.start},
            "random_state": {"start": None},
            "bases": {"kind": "through"},
            "rows": {"kind": "separating"},
            "kind": {"rows": self.data.selection} if self.kind == "separating" else {},
            "optimizer": {"kind": "guided", "start": self.start},
            "index": {"kind": "guided"} if self.kind in ("through", "separating") else {},
        }
        self._go(**implied.get(change.name, {}))

    def _on_color(self, _: Any) -> None:
        with self._reporting():
            if get_index(self.index).needs_classes:
                self._go()

    def _on_steered(self, change: Any) -> None:
        if self._tour is not None and len(change.new) == self._tour._end.size:
            preparation = self._tour._preparation
            basis = preparation.to_columns(np.reshape(change.new, (-1, 2)))
            scaling = preparation.scaling if self.kind == "little" else self.scaling
            self.through([basis], scaling=scaling)

    def _refresh(self, _: Any = None) -> None:
        recipe = {name: getattr(self, name) for name in _RECIPE}
        self._reality.clear()
        layout.show(self._menus["column"], self.kind == "radial")
        layout.show(self._menus["optimizer"], self.kind == "guided")

        def compute() -> Any:
            pursuit, space, objective = self._pose(recipe)

            def show_so_far(tour: tours.Tour) -> None:
                trace = index_along(tour, objective)
                self._show_early(lambda: self._show(tour, objective, trace, growing=True))

            tour = self._plan(recipe, pursuit, space, objective, show_so_far)
            return tour, space, objective, index_along(tour, objective)

        self._start("Searching" if self.kind == "guided" else "Planning", compute, self._finish)

    def _question(self) -> dict[str, Any]:
        pursuit = ProjectionPursuit(**{name: getattr(self, name) for name in _SEARCH})
        return {
            "pursuit": pursuit,
            "X": self.data.X,
            "y": pursuit_controls.classes_for(get_index(self.index), self.data),
        }

    def _pose(self, recipe: dict[str, Any]) -> tuple[ProjectionPursuit, Space, Objective]:
        """The prepared rows are reused where they can be, so that they are sent only once."""
        options = {name: recipe[name] for name in _SEARCH}
        if recipe["kind"] == "little" and options["scaling"] == "auto":
            options["scaling"] = "standardize"
        pursuit = ProjectionPursuit(**options)
        classes = pursuit_controls.classes_for(get_index(pursuit.index), self.data)
        return (pursuit, *pursuit._pose(self.data.X, classes, self._spaces))

    def _plan(
        self,
        recipe: dict[str, Any],
        pursuit: ProjectionPursuit,
        space: Space,
        objective: Objective,
        on_growth: Any,
    ) -> tours.Tour:
        kind, preparation, d, rng = (
            recipe["kind"],
            space.preparation,
            space.d,
            generator(recipe["random_state"]),
        )
        if kind == "little":
            return tours.little_tour(preparation, d)
        if kind == "through" and recipe["bases"] is not None:
            return tours.tour_through(preparation, recipe["bases"])
        start = tours.starting_frame(preparation, recipe["start"], d, rng)
        if kind == "through":
            return tours.principal_tour(preparation, objective.Z, start)
        if kind == "guided":
            return tours.guided_tour(pursuit, space, objective, start, on_growth)
        if kind == "separating":
            chosen = np.isin(self.data.positions, recipe["rows"])
            return tours.separating_tour(preparation, objective.Z, start, chosen)
        if kind == "radial":
            column = np.linalg.norm(preparation.column_axes() @ start, axis=1).argmax()
            if recipe["column"] is not None:
                column = self.data._measurement(recipe["column"])
            return tours.radial_tour(preparation, start, column)
        if kind == "local":
            return tours.local_tour(preparation, start, rng)
        return tours.grand_tour(preparation, start, rng)

    def _show(self, tour: tours.Tour, objective: Objective, trace: Any, growing: bool) -> None:
        stepper, is_new = self._scene.stepper, tour is not self._tour
        self._tour = tour
        self._scene.show(tour, objective, trace)
        stepper.growing = growing
        if self._awaited_step is not None:
            stepper.cue(min(self._awaited_step, len(tour) - 1), playing=False)
        elif is_new:
            stepper.cue(0, playing=len(tour) > 1)
        if is_new:
            self._cut_slice()
        if not growing:
            self._awaited_step = None
            self._follow_stepper()

    def _finish(self, result: Any) -> None:
        tour, space, objective, trace = result
        self._show(tour, objective, trace, growing=False)
        self._model, remarks, notes = tour.pursuit or tour, list(space.notices), []
        if tour.pursuit is not None:
            found, n_runs = (
                np.count_nonzero(tour.pursuit.run_groups_ == 0),
                len(tour.pursuit.bases_),
            )
            remarks += ["Stopped early; the best view so far is kept."] * tour.pursuit.stopped_
            best = f"{tour.pursuit.index_values_[0]:.4g}"
            notes = [text.facts({"best value": best, "found by": f"{found} of {n_runs} runs"})]
        elif self.kind == "separating":
            first_axis = tour._preparation.loadings(tour._end)[0]
            notes = [
                text.heading("Columns that set it apart"),
                loading_bars(self.data._names, first_axis),
            ]
        self._scene.notes.show(*notes)
        self._status.say(" ".join(remarks))

    def _cut_slice(self, _: Any = None) -> None:
        Z, width = self._scene.Z, 0.0
        if self.slice_share < 1 and Z is not None and self._tour is not None:
            rows = Z[spread_evenly(len(Z), 5000)]
            frame = self._tour._frames[min(self.step, len(self._tour) - 1)]
            width = np.quantile(
                np.linalg.norm(rows - rows @ frame @ frame.T, axis=1), self.slice_share
            )
        self.scatter.slice_width = float(width) * (width > 1e-9)

    def _move_stepper(self, _: Any) -> None:
        with self._lock:
            if self._is_following:
                return
            stepper, job = self._scene.stepper, self._worker.latest
            if job is not None and not job.finished.is_set():
                self._awaited_step = self.step
            stepper.cue(min(self.step, stepper.n_steps - 1), playing=False)
            self._follow_stepper()

    def _follow_stepper(self, _: Any = None) -> None:
        with self._lock:
            if self._awaited_step is None:
                self._is_following = True
                try:
                    self.step = self._scene.stepper.step
                finally:
                    self._is_following = False

    def close(self) -> None:
        super().close()
        self._spaces.clear()
