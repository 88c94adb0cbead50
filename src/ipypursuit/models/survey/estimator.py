"""A few views that show what is in a table, each with a verdict."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Integral
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from ipypursuit.data.alignment import warn_of_other_order
from ipypursuit.data.extremes import naming_extremes
from ipypursuit.data.known_columns import KnownColumns
from ipypursuit.data.measurements import Measurements, measure_again, measure_whole_rows
from ipypursuit.data.new_rows import HoldsTable
from ipypursuit.data.prepare.recipe import Recipe
from ipypursuit.data.sources.frames import frame_table
from ipypursuit.data.sources.funnel import open_table
from ipypursuit.data.table import numeric_columns
from ipypursuit.data.wording import counted, listed, notify
from ipypursuit.models.survey.modes import NONE
from ipypursuit.models.survey.reading import RawReader, is_table, read_classes
from ipypursuit.models.survey.search import FEWEST_ROWS, Classes, Search
from ipypursuit.models.survey.spread import spread_view
from ipypursuit.models.survey.view import Reader, SurveyView
from ipypursuit.models.survey.wording import RawColumns
from ipypursuit.runtime.arrays import Floats, Seed, generator

OnGrowth = Callable[[list[SurveyView]], None]


class Survey(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Try many linear views of a table, and keep a few that hold on rows their search did not see.

    Parameters
    ----------
    n_views : int
        The most views to keep, with plain PCA always among them.
    prepare : str, list, dict, scikit-learn transformer or None
        What is done to the columns first, as in `Dataset`.
    random_state : int, generator or None
        The result depends on nothing else but the table.

    Attributes
    ----------
    views_ : list of SurveyView
        Best first, and never empty. Those that hold come before PCA's.
    columns_ : list
        The prepared columns, in which the views' `components` are given.
    notices_ : list of str
        What was done to the table, and what could not be tested.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> table = ip.datasets.make_three_clusters()
    >>> survey = ip.Survey().fit(table)
    >>> survey.views_[0].kind, int(survey.views_[0].groups.max()) + 1
    ('groups', 3)
    >>> survey.transform(table).shape == (len(table), 2)
    True
    """

    _n_features_out = 2

    def __init__(
        self, n_views: int = 6, *, prepare: Recipe = "auto", random_state: Seed = 0
    ) -> None:
        self.n_views = n_views
        self.prepare = prepare
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Survey a table.

        Parameters
        ----------
        X : table, or array of shape (rows, columns)
            Columns that are not numbers are passed over. Rows with gaps are left out of the search.
        y : array of shape (rows,), optional
            Known classes. They add a view of their own, and change no other.

        Returns
        -------
        self
        """
        if is_table(X):
            source = (
                frame_table(X.table.frame.iloc[X.positions])
                if isinstance(X, HoldsTable)
                else open_table(X)
            )
            warn_of_other_order(source.frame if isinstance(X, HoldsTable) else X, y)
            names = list(source.frame.columns)
            if hasattr(self, "feature_names_in_"):
                del self.feature_names_in_
            if all(isinstance(name, str) for name in names):
                self.feature_names_in_ = np.array(names, dtype=object)
            self.n_features_in_ = len(names)
        else:
            source = open_table(
                validate_data(self, X, dtype=np.float64, ensure_all_finite="allow-nan")
            )
        table = measure_whole_rows(source, self.prepare)
        with naming_extremes(table.X, pd.DataFrame(table.X, table.labels, table.names, copy=False)):
            self._survey(
                table,
                RawColumns(table.raw, table.raw_names),
                read_classes(y, len(source), table.positions),
                RawReader.of(numeric_columns(source.frame), table),
            )
        if len(table.X) < len(source):
            self.views_ = [_in_whole_table(view, table, len(source)) for view in self.views_]
            left_out = source.frame.index.delete(table.positions)
            notify(
                f"The survey left out {counted(len(left_out), 'row')} with missing values"
                + f" or fill values ({listed(left_out)}) in {listed(table.fill_limits)}"
                * bool(table.fill_limits)
                + "."
            )
        self.notices_ = [*table.notices, *self.notices_]
        if y is not None and all(view.kind != "classes" for view in self.views_):
            self.notices_.append(
                "y gives no view: it is no set of classes, or the rows or views are too few."
            )
        return self

    def fit_measurements(
        self, table: Measurements, y: ArrayLike | None = None, on_growth: OnGrowth | None = None
    ) -> Self:
        """Survey a Dataset's `measurements`. The views then take rows like those of `data.X`.

        `on_growth` is given the views so far, each time that there is a further one. Their groups
        and outliers count the rows of `measure_again`, which are all but those with fill values.
        """
        known = table.known_columns or KnownColumns(table.names)
        self.n_features_in_ = len(table.names)
        if table.has_names:
            self.feature_names_in_ = known.feature_names
        prepared = table if self.prepare is None else measure_again(table, self.prepare)
        reader = known if self.prepare is None else RawReader.of(table.columns, prepared)
        in_use = np.searchsorted(table.positions, prepared.positions)
        raw = RawColumns(
            table.raw if len(in_use) == len(table.raw) else table.raw[in_use], table.raw_names
        )
        return self._survey(prepared, raw, read_classes(y, len(table.X), in_use), reader, on_growth)

    def _survey(
        self,
        table: Measurements,
        raw: RawColumns,
        classes: Classes | None,
        reader: Reader,
        on_growth: OnGrowth | None = None,
    ) -> Self:
        if not isinstance(self.n_views, Integral) or self.n_views < 1:
            raise ValueError(f"n_views={self.n_views!r} cannot work. Choose a whole number from 1.")
        self.columns_, self.notices_ = list(table.columns), list[str]()

        readable: dict[SurveyView, SurveyView] = {}

        def keep(views: list[SurveyView]) -> None:
            for view in views:
                readable.setdefault(view, replace(view, reader=reader))
            self.views_ = [readable[view] for view in views]
            if on_growth is not None:
                on_growth(self.views_)

        spread = spread_view(table.X)
        search = Search(table.X, table.names, raw, generator(self.random_state))
        if not search.can_test:
            self.notices_.append(
                f"With fewer than {FEWEST_ROWS} distinct rows, no view can be tested."
            )
        given = search.classes_view(classes) if classes and self.n_views > 1 else None
        first, last = ([given], []) if given and given.holds else ([], [given] if given else [])
        keep([*first, spread, *last])
        for found in search.findings(self.n_views - 1 - len(first)):
            keep([*first, *found, spread, *last][: self.n_views])
        return self

    def transform(self, X: ArrayLike) -> Floats:
        """The rows in the first view, n × 2. A gap counts as its column's median."""
        check_is_fitted(self)
        return self.views_[0].transform(X)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def _in_whole_table(view: SurveyView, table: Measurements, n_rows: int) -> SurveyView:
    """With its rows counted in the user's table, where those with gaps have no group."""
    groups = None
    if view.groups is not None:
        groups = np.full(n_rows, NONE)
        groups[table.positions] = view.groups
    return replace(
        view,
        groups=groups,
        outliers=None if view.outliers is None else table.positions[view.outliers],
    )
