"""The Outliers tab: a ranked list of suspects, and why each stands out."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets

from ipypursuit.data.wording import cell_text, counted
from ipypursuit.geometry.bases import completed, orthonormal
from ipypursuit.models.linear import project
from ipypursuit.models.outliers import PursuitOutliers
from ipypursuit.models.remote_rows import RemoteRows
from ipypursuit.panels import layout, pursuit_controls
from ipypursuit.panels.panel import Panel
from ipypursuit.panels.review import REJECTED, Review
from ipypursuit.runtime.arrays import Floats, Integers
from ipypursuit.views import text
from ipypursuit.views.scatter import Scatter

_SEARCH = ("index", "n_runs", "max_dimension", "random_state")
_RULE = ("k", "min_share", "location", "spread")
_FEWEST_LISTED, _MOST_LISTED = 50, 300


class OutliersPanel(Panel):
    """`PursuitOutliers` on a Dataset, with a queue for reviewing and tagging its suspects."""

    method = traitlets.Enum(
        ["pursuit", "lines"], "pursuit", help="'lines' ranks by guided projections."
    )
    q = traitlets.CInt(10, help="For 'lines': rows in a window.")
    index = traitlets.Any("kurtosis_max")
    n_runs = traitlets.CInt(100)
    max_dimension = traitlets.CInt(
        None, allow_none=True, help="Search this many principal components."
    )
    random_state = traitlets.CInt(0)
    k = traitlets.CFloat(5)
    min_share = traitlets.CFloat(0.2)
    location = traitlets.Any("mean")
    spread = traitlets.Any("sd")
    hidden = traitlets.Tuple(help="Positions of rows that the search leaves out.")
    suspect = traitlets.CInt(None, allow_none=True, help="The position of the row under review.")

    _hint = (
        "Rows are ranked by how far they stand out in any view; those in bold are flagged by enough "
        "runs. Click one to see why, then accept or reject it."
    )
    _settings = ("method", "q", *_SEARCH, *_RULE, "hidden", "suspect")

    def __init__(self, data: Any, **traits: Any) -> None:
        self._searched: tuple[Any, PursuitOutliers] | None = None
        self._positions: Integers = np.empty(0, dtype=int)
        self._shown: Any = None
        self._remote: RemoteRows | None = None
        super().__init__(data, **traits)

    def _build(self) -> tuple[Sequence[Any], Sequence[Any]]:
        self._review = Review(self.data)
        self._review.widget.on_msg(lambda _, request, __: self._on_review(request))
        self._review.widget.observe(self._on_queue, "current")
        self._watch_data(self._review.show_tags, "_tags_version")
        self.scatter = Scatter(self.data, _points=None, show_legend=False, height=270)
        self._why, self._summary = text.Text(), text.Text()
        narrow = {"width": "210px"}
        bound = {
            "k": widgets.FloatSlider(
                description="k", min=1, max=12, step=0.1, readout_format=".1f", layout=narrow
            ),
            "min_share": widgets.FloatSlider(
                description="Least share",
                max=1,
                step=0.01,
                readout_format=".0%",
                layout={"width": "270px"},
            ),
            "spread": layout.menu("Rule", [("mean and SD", "sd"), ("median and MAD", "mad")]),
            "index": pursuit_controls.index_menu(
                lambda index: 1 in index.dimensions and index.is_unsupervised
            ),
        }
        for name, control in bound.items():
            layout.bind(
                self, name, control, on_input=self._on_rule_menu if name == "spread" else None
            )
        self.observe(self._refresh, ["method", "q", *_SEARCH, *_RULE, "hidden"])
        self.observe(self._on_suspect, "suspect")
        self._rule_controls = list(bound.values())
        method = layout.menu(
            "Rank by", [("projection pursuit", "pursuit"), ("remote lines (wide data)", "lines")]
        )
        layout.bind(self, "method", method)
        self._restore = layout.action("Bring hidden rows back", lambda: setattr(self, "hidden", ()))
        buttons = layout.controls(
            method,
            layout.action(
                "Select flagged", lambda: setattr(self.data, "selection", self._flagged())
            ),
            layout.action(
                "Hide tagged and search again", self.hide_tagged, "Uncovers the rows they masked"
            ),
            self._restore,
        )
        left, right = (
            layout.column(self._summary, self._review.widget),
            layout.column(self.scatter, self._why),
        )
        return [layout.controls(*bound.values()), buttons], [layout.row((left, 340), (right, 340))]

    def _on_rule_menu(self, spread: Any) -> None:
        self.location = {"sd": "mean", "mad": "median"}.get(spread, self.location)

    @property
    def outliers(self) -> Integers:
        """The positions of the flagged rows, most suspect first."""
        _ = self.model
        return self._flagged()

    @property
    def ranking(self) -> Integers:
        """The positions of all rows in the search, most suspect first. `model` counts only those."""
        model = self.model
        return self._positions[self._remote.ranking if self._remote else model.ranking_]

    def _flagged(self) -> Integers:
        model = self._model
        return self._positions[
            model.ranking_[: model._n_outliers] if model and not self._remote else []
        ]

    def hide_tagged(self) -> None:
        """Search again without the tagged rows, but for those that were only rejected."""
        self.hidden = tuple(sorted({row for row, tag in self.data._notes() if tag != REJECTED}))

    def _refresh(self, _: Any = None) -> None:
        search, rule = ({name: getattr(self, name) for name in names} for names in (_SEARCH, _RULE))
        key, data = (*search.values(), self.hidden), self.data
        kept = ~np.isin(data.positions, self.hidden)
        layout.show(self._restore, bool(self.hidden))
        for control in self._rule_controls:
            layout.show(control, self.method == "pursuit")
        if self.method == "lines":
            q = self.q
            self._start(
                "Measuring",
                lambda: RemoteRows(data.X[kept], q),
                lambda rows: self._show_remote(rows, data.positions[kept]),
            )
            return

        def compute() -> PursuitOutliers:
            if self._searched is not None and self._searched[0] == key:
                model = self._searched[1].with_rule(**rule)
            elif not kept.any():
                raise ValueError("All rows are hidden. Bring them back.")
            else:
                model = PursuitOutliers(**search, **rule)._fit(
                    data.X if kept.all() else data.X[kept]
                )
            if not model.pursuit_.stopped_:
                self._searched = (key, model)
            return model

        self._start("Searching", compute, lambda model: self._show(model, data.positions[kept]))

    def _show(self, model: PursuitOutliers, positions: Integers) -> None:
        self._model, self._positions, self._remote = model, positions, None
        top = model.ranking_[: int(np.clip(model._n_outliers + 10, _FEWEST_LISTED, _MOST_LISTED))]
        self._review.show(
            positions[top], model.outlyingness_[top], model.flags_[top], model._n_outliers
        )
        hidden = f", {len(self.hidden):,} hidden" * bool(self.hidden)
        self._summary.show(text.heading(f"{counted(model._n_outliers, 'row')} flagged{hidden}"))
        stopped = [f"Stopped after {len(model.pursuit_.bases_)} runs."] * model.pursuit_.stopped_
        self._status.say(" ".join([*model.notices_, *stopped]))
        self._explain_first(int(positions[top[0]]))

    def _show_remote(self, remote: RemoteRows, positions: Integers) -> None:
        self._model, self._positions, self._remote = remote.model, positions, remote
        top = remote.ranking[: 2 * _FEWEST_LISTED]
        self._review.show(positions[top], remote.scores[top], None, 0)
        self._summary.show(text.heading("Rows by how high their lines run"))
        self._status.say("This ranks rows, in multiples of the typical line, and flags none.")
        self._explain_first(int(positions[top[0]]))

    def _explain_first(self, most_suspect: int) -> None:
        is_searched = self.suspect is not None and self.suspect in self._positions
        self._explain(self.suspect if is_searched else most_suspect)

    def _on_review(self, request: dict[str, Any]) -> None:
        with self._reporting():
            self._review.handle(request)

    def _on_queue(self, change: Any) -> None:
        with self._lock:
            if self._shown is None or change.new != self._shown[-1]:
                self.suspect = change.new

    def _on_suspect(self, change: Any) -> None:
        with self._lock:
            if change.new is not None:
                self.data.selection = [change.new]
                if change.new in self._positions:
                    self._explain(change.new)

    def _explain(self, position: int) -> None:
        model, row = self._model, int(np.searchsorted(self._positions, position))
        remote = self._remote
        shown = (
            (remote, position)
            if remote
            else (model.pursuit_, model.location, model.spread, position)
        )
        if shown == self._shown:
            return
        self._shown, self._review.widget.current = shown, position
        names = (
            ("score distance", "orthogonal distance")
            if remote
            else ("its direction, in spreads", "next best direction")
        )
        with self.scatter.hold_sync():
            self.scatter._show_rows(
                self._positions, remote.view(row) if remote else _view_of(model, row), ringed=row
            )
            self.scatter.title = (
                f"Where {cell_text(self.data.row_labels[position])} stands out most"
            )
            self.scatter.x_label, self.scatter.y_label = names
        reasons = (remote or model).explain(row)
        total = reasons["contribution"].sum() or 1
        lines = [
            [
                self.data._names[j],
                cell_text(value),
                cell_text(typical),
                f"{sds:+.1f}",
                f"{part / total:.0%}",
            ]
            for j, value, typical, sds, part in reasons.head(5).itertuples()
        ]
        self._why.show(text.table(["why: column", "value", "typical", "SDs off", "share"], lines))

    def close(self) -> None:
        super().close()
        self._searched = self._shown = self._remote = None


def _view_of(model: PursuitOutliers, row: int) -> Floats:
    """The row's best view, against the best run that shows something else."""
    preparation, first = model.pursuit_._preparation, model.best_view(row)
    axis, runs = preparation.from_columns(first), model.pursuit_._axes
    others = runs - axis @ (axis.T @ runs)
    distinct = np.linalg.norm(others, axis=(1, 2)) > 0.7
    if preparation.dimension == 1:
        return project(model._X, preparation.mean, first)
    second = orthonormal(others[distinct][0]) if distinct.any() else completed(axis, 2)[:, 1:]
    return project(model._X, preparation.mean, np.vstack([first, preparation.to_columns(second)]))
