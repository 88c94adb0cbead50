"""The Tour tab, put together."""

from collections.abc import Callable, Iterable
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np
import traitlets
from numpy.typing import ArrayLike

from ipypursuit.data.measurements import Measurements
from ipypursuit.data.positions import Rows
from ipypursuit.evaluation.question import Question
from ipypursuit.geometry.bases import project
from ipypursuit.indices.registry import get_index
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.models.pursuit.space import Memo
from ipypursuit.models.tour.tour import Tour
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.colors import color_values
from ipypursuit.panels.common.panel import Widgets
from ipypursuit.panels.common.searching import SearchPanel
from ipypursuit.panels.common.settings import FIT
from ipypursuit.panels.common.verdicts import Case, Verdict, advice_on, on_dimension
from ipypursuit.panels.tour.compute import TourResult, compute, slice_width
from ipypursuit.panels.tour.controls import TourControls
from ipypursuit.panels.tour.scene import TourScene, remarks
from ipypursuit.panels.tour.settings import TourSettings, implied_by, in_other_columns
from ipypursuit.runtime.arrays import Floats
from ipypursuit.runtime.loading import load
from ipypursuit.runtime.traits import is_same

_GIF = "export.gif"


class TourPanel(TourSettings, SearchPanel[TourSettings, TourResult]):
    """A tour of a Dataset. Changing a control goes on from the view on the screen.

    Parameters
    ----------
    data : Dataset, or a table to make one from
    **traits
        `kind`; for the search `index`, `optimizer`, `scaling`, `n_components`, `n_runs`,
        `max_dimension` and `random_state`; for the path `start`, `column`, `bases` and `rows`; for
        the player `step`, `playing`, `loop`, `speed`, `slice_share` and `frame_bulk`.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> panel = ip.TourPanel(ip.datasets.load_wine(), kind="grand")
    >>> panel.projection.shape
    (178, 2)
    >>> panel.close()
    """

    hint = "The cloud turns through views of all the columns. Pause or brush at any moment."

    def build(self) -> tuple[Widgets, Widgets]:
        self._memo: Memo = {}
        self._requested = self.settings(FIT)
        # A step that is asked for waits here until the tour is long enough to have it.
        self._awaited_step: int | None = self.step or None
        self._controls = TourControls(self, self.data.measurements)
        self._scene = TourScene(self.data, self._controls.slicer)
        self.scatter, stepper = self._scene.scatter, self._scene.stepper
        self.judged = [self._scene.judged]
        self.share_framing(self.scatter)
        for name in ("playing", "loop", "speed"):
            traitlets.link((self, name), (stepper, name))
        self.watches.add(stepper, self._follow_stepper, "step", "playing")
        self.watches.add(self, self._move_stepper, "step")
        self.watches.add(self, self._cut_slice, "slice_share")
        self.watches.add(self.data, self._on_color, "color")
        self.watches.add(self.data.tagging, self._on_tags, "version")
        self.scatter.on_steered(self._on_steered)
        self.watches.add(stepper, self._on_play, "playing")
        separate = layout.action(
            "Separate the selection", self.separate, "Turn to the view that sets it apart"
        )
        more = [
            *self._controls.more,
            layout.action("Search from here", lambda: self._go(kind="guided")),
            self.reality.lineup_button,
            layout.action("Save GIF", self._download_gif),
        ]
        controls = layout.folded([*self._controls.main, separate, self.reality.test_button], more)
        return [controls], [self.reality.widget, *self._scene.widgets]

    @property
    def model(self) -> ProjectionPursuit | Tour:
        """The search of a guided tour, or else the tour. Waits for it if need be."""
        return self.tour.pursuit or self.tour

    @property
    def tour(self) -> Tour:
        """The tour for the controls as they now stand."""
        return self.settled().tour

    @property
    def basis(self) -> Floats:
        """The view on the screen, d × p."""
        result = self._on_screen()
        return result.tour.space.to_columns(result.frame(self.step))

    @property
    def projection(self) -> Floats:
        """The rows of X as they are on the screen."""
        result = self._on_screen()
        return project(result.table.X, result.tour.space.mean, self.basis)

    def through(self, bases: Iterable[ArrayLike], *, scaling: str | None = "auto") -> None:
        """Tour through d × p bases, such as a search's `bases_`."""
        self._go(kind="through", bases=np.array(list(bases), dtype=float), scaling=scaling)

    def separate(self, rows: Rows = None) -> None:
        """Turn to the view that best sets rows, by default the selection, apart from the rest."""
        self._go(
            kind="separating",
            rows=self.data.selection if rows is None else self.data.positions_of(rows),
        )

    def to_gif(self, path: str | PathLike[str]) -> None:
        """Save the tour as an animation, with its slice."""
        Path(path).expanduser().write_bytes(self._gif())

    def settings_changed(self) -> None:
        with self.jobs.lock:
            now = self.settings(FIT)
            changed = {
                name: now[name] for name in now if not is_same(now[name], self._requested[name])
            }
            implied: dict[str, object] = {}
            for name in changed:
                implied |= implied_by(name, self, self.data.selection)
            if changed:
                self._go(**(implied | changed))

    def task(
        self, table: Measurements, settings: TourSettings
    ) -> tuple[str, Callable[[], TourResult]]:
        self._controls.show_for(settings.kind)

        def on_growth(result: TourResult) -> None:
            self.jobs.show_early(partial(self.present, result))

        work = partial(compute, table, settings, color_values(self.data), self._memo, on_growth)
        return "Searching" if settings.kind == "guided" else "Planning", work

    def present(self, result: TourResult) -> None:
        is_new = self.result is None or result.tour is not self.result.tour
        super().present(result)
        stepper, last = self._scene.stepper, len(result.path) - 1
        if self._awaited_step is not None:
            stepper.cue(min(self._awaited_step, last), playing=False)
        elif is_new:
            stepper.cue(0, playing=last > 0)
        if not result.is_growing:
            self._awaited_step = None
            self._follow_stepper()
        if is_new:
            self._cut_slice()

    def show(self, result: TourResult) -> None:
        self._scene.show(result)
        pursuit = result.tour.pursuit
        self.status.say(*remarks(result), on_dimension(pursuit, self) if pursuit else "")
        if not result.is_growing and not (pursuit and pursuit.stopped_):
            self.check(result)

    def question(self) -> Question:
        """The search for the controls as they now stand. Waits for it if need be."""
        return self.settled().question

    def cases(self, result: TourResult) -> dict[int, Case]:
        if (pursuit := result.tour.pursuit) is None:
            return {}
        return {0: Case.of(result.question, result.table.positions, pursuit)}

    def show_verdicts(self, result: TourResult, verdicts: dict[int, Verdict]) -> None:
        self._scene.judged.show(verdicts[0], lead="The last frame: ")
        self.advise(advice_on(verdicts[0], self))

    def follow_data(self, before: Measurements) -> None:
        self._memo, table = {}, self.data.measurements
        if self._awaited_step is None and self.result is not None and not self.playing:
            self._awaited_step = self.step
        if before.names != table.names:
            moved = {
                name: in_other_columns(getattr(self, name), before.names, table.names)
                for name in ("start", "bases")
            }
            self._request(
                moved | {"column": self.column if str(self.column) in table.names else None}
            )
            self._controls.suit(table)

    def close(self) -> None:
        super().close()
        self._memo = {}

    def _on_screen(self) -> TourResult:
        """A tour that is still growing will do, but not one of the columns as they were."""
        result = self.result
        return result if result and result.table is self.data.measurements else self.settled()

    def _request(self, changes: dict[str, object]) -> None:
        """Change several settings as one, without starting anything."""
        with self.hold_trait_notifications():
            for name, value in changes.items():
                setattr(self, name, value)
            self._requested = self.settings(FIT)

    def _go(self, **changes: object) -> None:
        """Make several changes, and go on from the view on the screen."""
        with self.jobs.lock:
            if self.result is not None and self.result.table is self.data.measurements:
                changes.setdefault("start", self.basis)
            self._request(changes)
            self._awaited_step = None
            self.refresh()

    def _on_play(self) -> None:
        if self._scene.stepper.playing:
            self._scene.judged.show_all()

    def _on_color(self) -> None:
        with self.status.reporting():
            if get_index(self.index).needs_classes:
                self._go()

    def _on_tags(self) -> None:
        if self.data.is_colored_by_tags:
            self._on_color()

    def _on_steered(self, frame: Floats) -> None:
        result = self.result
        if (
            result
            and result.table is self.data.measurements
            and frame.shape == result.path.shape[1:]
        ):
            space = result.tour.space
            self.through(
                [space.to_columns(frame)],
                scaling=space.scaling if self.kind == "little" else self.scaling,
            )

    def _gif(self) -> bytes:
        self.settled()
        scene = self.scatter.scene()
        assert scene is not None
        return load(_GIF).gif_of(scene)

    def _download_gif(self) -> None:
        load(_GIF)
        save = partial(self.toolbar.download, "tour.gif")
        self.jobs.start(self._gif, save, activity="Drawing the GIF", lane="gif")

    def _cut_slice(self) -> None:
        if self.result is not None:
            self.scatter.slice_width = slice_width(self.result, self.step, self.slice_share)

    def _move_stepper(self) -> None:
        with self.jobs.lock:
            stepper = self._scene.stepper
            if self.step == stepper.step and self._awaited_step is None:
                return
            if self.jobs.pending():
                self._awaited_step = self.step
            stepper.cue(min(self.step, stepper.n_steps - 1), playing=False)
            self._follow_stepper()

    def _follow_stepper(self) -> None:
        with self.jobs.lock:
            if self._awaited_step is None:
                self.step = self._scene.stepper.step
                if not self._scene.stepper.playing:
                    self._cut_slice()
