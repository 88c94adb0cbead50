"""The Directions tab: many runs of indices of a line, read as a few findings."""

import copy
import time
from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets
import pandas as pd
import traitlets

from ipypursuit.data.wording import counted
from ipypursuit.indices.registry import list_indices
from ipypursuit.models.combine import RULES, Combination, combine
from ipypursuit.models.findings import Findings
from ipypursuit.models.linear import project
from ipypursuit.models.pursuit import ProjectionPursuit
from ipypursuit.models.pursuit_space import Memo
from ipypursuit.optimizers.base import Run
from ipypursuit.panels import layout, pursuit_controls
from ipypursuit.panels.directions_scene import CARDS, Cards, Combined, Pairs, RunCharts
from ipypursuit.panels.jobs import Recent
from ipypursuit.panels.panel import Panel
from ipypursuit.panels.reality import RealityCheck
from ipypursuit.runtime import progress

_SEARCH = ("optimizer", "n_runs", "max_dimension", "random_state")
_SECONDS_BETWEEN_PICTURES = 0.7


class DirectionsPanel(Panel):
    """Many runs of one or more indices of a line, on the whitened Dataset."""

    index = traitlets.Any("friedman", help="An index, or a list of them.")
    optimizer = traitlets.Any("auto")
    n_runs = traitlets.CInt(100)
    max_dimension = traitlets.CInt(
        None, allow_none=True, help="Search this many principal components."
    )
    random_state = traitlets.CInt(0)
    method = traitlets.Enum(RULES, "inverse", help="The rule by which runs are combined.")
    threshold = traitlets.CFloat(0.85)
    chosen = traitlets.Tuple(
        default_value=(0, 1, 2), help="Up to four findings to plot in pairs, from 0."
    )
    page = traitlets.CInt(0, min=0, help="Which four findings have cards.")

    _hint = (
        "Each run climbs an index from a random direction. Runs that end together are one finding; "
        "look for gaps and separate humps."
    )
    _settings = ("index", *_SEARCH, "method", "threshold", "chosen", "page")

    def __init__(self, data: Any, **traits: Any) -> None:
        self._memo: Memo = {}
        self._recent: Recent[ProjectionPursuit] = Recent(50_000_000)
        self._shown: tuple[list[ProjectionPursuit], Findings, Any] | None = None
        super().__init__(data, **traits)

    def _build(self) -> tuple[Sequence[Any], Sequence[Any]]:
        offered = {
            name: i
            for name, i in list_indices().items()
            if i.dimensions == (1,) and i.is_unsupervised
        }
        self._toggles = {
            name: widgets.ToggleButton(description=name, tooltip=i.description)
            for name, i in offered.items()
        }
        for name, toggle in self._toggles.items():
            toggle.observe(lambda change, name=name: self._on_toggle(name, change.new), "value")
        bound = {
            "optimizer": pursuit_controls.search_menu(),
            "n_runs": layout.menu("Runs", [20, 50, 100, 200, 500]),
            "random_state": pursuit_controls.seed_box(),
            "method": layout.menu("Combine by", RULES),
        }
        for name, control in bound.items():
            layout.bind(self, name, control)
        self._runs = RunCharts(lambda finding: setattr(self, "page", finding // CARDS))
        self._cards, self._pairs = Cards(self.data, self._on_tick), Pairs(self.data)
        self._combined = Combined(self.data, bound.pop("method"))
        self._reality = RealityCheck(self, self._question)
        self._more = layout.action("More findings", self._turn_page)
        self.observe(self._refresh, ["index", *_SEARCH])
        self.observe(self._redraw, ["method", "threshold", "chosen", "page"])
        top = [
            layout.controls(*self._toggles.values()).add_class("ipp-toggles"),
            layout.controls(*bound.values(), self._more, *self._reality.buttons),
        ]
        return top, [
            self._reality.widget,
            self._runs.widget,
            self._cards.widget,
            layout.row((self._pairs.widget, 400), (self._combined.widget, 280)),
        ]

    @property
    def _indices(self) -> list[Any]:
        return list(self.index) if isinstance(self.index, list | tuple) else [self.index]

    def _settled(self) -> tuple[list[ProjectionPursuit], Findings, Any]:
        _ = self.model
        assert self._shown is not None
        return self._shown

    @property
    def models(self) -> list[ProjectionPursuit]:
        """The fitted search of each index. `model` is the first."""
        return self._settled()[0]

    @property
    def combined(self) -> Combination:
        return combine(self.models, method=self.method, threshold=self.threshold)

    @property
    def findings(self) -> pd.DataFrame:
        """A line for each finding: its index and value, how many runs found it, and its basis."""
        found = self._settled()[1]
        lines = [
            (
                f.index,
                f.value,
                sum(f.found_by.values()),
                f.found_by,
                found.preparation.to_columns(f.axes),
            )
            for f in found.all
        ]
        return pd.DataFrame(lines, columns=["index", "value", "runs", "found_by", "basis"])

    def _on_toggle(self, name: str, is_on: bool) -> None:
        if is_on != (name in self._indices):
            self.index = [index for index in self._indices if index != name] + [name] * is_on

    def _on_tick(self, finding: int, is_on: bool) -> None:
        others = [k for k in self.chosen if k != finding]
        self.chosen = tuple(sorted([*others[1 - CARDS :], finding] if is_on else others))

    def _turn_page(self) -> None:
        has_more = self._shown is not None and (self.page + 1) * CARDS < len(self._shown[1].all)
        self.page = self.page + 1 if has_more else 0

    def _question(self) -> dict[str, Any]:
        if len(self._indices) != 1:
            raise ValueError("The test is of one index. Switch the others off.")
        options = {name: getattr(self, name) for name in _SEARCH}
        return {
            "pursuit": ProjectionPursuit(1, index=self._indices[0], **options),
            "X": self.data.X,
        }

    def _refresh(self, _: Any = None) -> None:
        self._reality.clear()
        indices, options = self._indices, {name: getattr(self, name) for name in _SEARCH}
        for name, toggle in self._toggles.items():
            toggle.value = name in indices
        self._start(
            "Searching", lambda: self._search(indices, options), lambda result: self._show(*result)
        )

    def _search(
        self, indices: list[Any], options: dict[str, Any]
    ) -> tuple[list[ProjectionPursuit], Any]:
        if not indices:
            raise ValueError("No index is chosen. Switch one on.")
        models: list[ProjectionPursuit] = []
        for k, index in enumerate(indices):
            model, key = ProjectionPursuit(1, index=index, **options), (index, *options.values())
            space, objective = model._pose(self.data.X, memo=self._memo, always_whiten=True)
            if (known := self._recent.get(key)) is None:
                with progress.stage(k / len(indices), (k + 1) / len(indices)):
                    known = model._search(
                        space, objective, watch=self._watcher(models, model, space, objective)
                    )
            models.append(known)
            if progress.stop_requested():
                break
            self._recent.put(
                key, known, known.bases_.nbytes + sum(path.nbytes for path in known._paths)
            )
        return models, space.Z

    def _watcher(
        self, earlier: list[ProjectionPursuit], model: ProjectionPursuit, space: Any, objective: Any
    ) -> Any:
        runs, last = [], time.monotonic()

        def watch(run: Run, finished: bool) -> None:
            nonlocal last
            runs.append(run)
            if time.monotonic() - last > _SECONDS_BETWEEN_PICTURES and len(runs) < model.n_runs:
                so_far = copy.copy(model)
                so_far._keep(space, objective, runs)
                self._show_early(lambda: self._show([*earlier, so_far], space.Z))
                last = time.monotonic()

        return watch

    def _show(self, models: list[ProjectionPursuit], Z: Any) -> None:
        findings = Findings(models)
        self._model, self._shown = models[0], (models, findings, Z)
        self._runs.show(models, findings)
        self._redraw()
        n_runs = sum(len(model.bases_) for model in models)
        summary = f"{counted(n_runs, 'run')}, {counted(len(findings.all), 'finding')}."
        unsettled = sum(int((~model.converged_).sum()) for model in models)
        self._status.say(
            " ".join(
                [
                    summary,
                    *[f"{unsettled} did not converge."] * bool(unsettled),
                    *models[0].notices_,
                ]
            )
        )

    def _redraw(self, _: Any = None) -> None:
        with self._lock, self._reporting():
            if self._shown is None:
                return
            models, findings, Z = self._shown
            layout.show(self._more, len(findings.all) > CARDS)
            self._cards.show(
                findings, Z, min(self.page, (len(findings.all) - 1) // CARDS), self.chosen
            )
            self._pairs.show(findings, Z, self.chosen)
            combined = combine(models, method=self.method, threshold=self.threshold)
            self._combined.show(
                combined, project(self.data.X, combined.mean_, combined.components_[:2])
            )

    def close(self) -> None:
        super().close()
        self._memo.clear()
        self._recent.clear()
        self._shown = None
