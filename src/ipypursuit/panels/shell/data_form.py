"""The explorer's top: what was read and how it is prepared, with the means to change both."""

from collections.abc import Callable
from typing import cast

from ipypursuit.data.dataset import Dataset
from ipypursuit.data.files.reader import Upload
from ipypursuit.data.prepare.editing import rest_of, with_rest
from ipypursuit.data.prepare.recipe import Recipe
from ipypursuit.data.wording import counted, listed, shown_in_panel
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.binding import Entry, Menu
from ipypursuit.panels.common.status import explain
from ipypursuit.panels.shell.column_form import ColumnForm
from ipypursuit.views import text
from ipypursuit.views.link import annotation_columns
from ipypursuit.views.watches import WeakWatches

_RECIPES: list[Entry] = [
    ("as they are", None),
    ("automatic", "auto"),
    ("standardize", "standardize"),
    ("robust: median and MAD", "robust"),
    ("ranks", "rank"),
    ("log", "log"),
    ("log, then standardize", ["log", "standardize"]),
    ("log ratios (compositions)", "clr"),
    ("SNV (spectra)", "snv"),
    ("derivative (spectra)", "derivative"),
    ("SNV, then derivative", ["snv", "derivative"]),
    ("unit length (embeddings)", "normalize"),
]


def summary(data: Dataset) -> str:
    n_rows, n_columns = data.table.frame.shape
    source = data.table.path or data.source
    name = (
        f"{source.name}: "
        if isinstance(source, Upload)
        else f"{data.table.path.name}: "
        if data.table.path
        else ""
    )
    others = [name for name in annotation_columns(data) if name not in data.measurements.set_aside]
    rows, columns = (
        f"{len(data.X):,} of {counted(n_rows, 'row')}",
        f"{data.raw.shape[1]:,} of {counted(n_columns, 'column')}",
    )
    return f"{name}{rows}, {columns}." + f" Not measured: {listed(others, 3)}." * bool(others)


class DataForm:
    def __init__(self, data: Dataset, transpose: Callable[[bool], None]) -> None:
        self._data, self._transpose, self._watches = data, transpose, WeakWatches()
        self._summary, self._decision, self.problem = text.Text(), text.Text(), text.Text()
        self.menu = Menu("Prepare", _RECIPES, "What is done to the columns before any view")
        self.menu.on_choice(
            lambda rest: self.apply({"prepare": with_rest(data.prepare, cast(Recipe, rest))})
        )
        self.form: ColumnForm | None = None
        self._place = layout.column()
        line = layout.controls(
            self._summary, self.menu, layout.action("Choose columns…", self.toggle)
        )
        self.widget = layout.column(line, self._decision, self.problem, self._place).add_class(
            "ipp-form"
        )
        self._watches.add(data, self._follow, "measurements")
        self._follow()

    def toggle(self) -> None:
        old, self.form = (
            self._place.children,
            None if self.form else ColumnForm(self._data, self.apply),
        )
        self._place.children = [self.form.widget] if self.form else []
        layout.close_all(old)

    def apply(self, changes: dict[str, object]) -> None:
        try:
            with shown_in_panel():
                if "transpose" in changes:
                    self._transpose(bool(changes["transpose"]))
                else:
                    self._data.configure(**changes)
        except Exception as error:
            self.menu.display(rest_of(self._data.prepare))
            self.problem.show(text.problem(explain(error)))
            layout.show(self.problem, True)

    def close(self) -> None:
        self._watches.clear()
        layout.close_all([self.widget])

    def _follow(self) -> None:
        decision = self._data.measurements.decision
        self._summary.show(text.sentence(summary(self._data)))
        self._decision.show(text.sentence(decision))
        layout.show(self._decision, bool(decision))
        layout.show(self.problem, False)
        self.menu.display(rest_of(self._data.prepare))
        if self.form is not None:
            self.form.follow()
