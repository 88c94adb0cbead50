"""A few views that show what is in a table, each with a verdict."""

from __future__ import annotations

from collections.abc import Callable, Hashable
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
from ipypursuit.data.deriving import derive
from ipypursuit.data.extremes import naming_extremes
from ipypursuit.data.known_columns import KnownColumns
from ipypursuit.data.measurements import Measurements
from ipypursuit.data.measuring import measure, measure_again
from ipypursuit.data.new_rows import HoldsTable, rows_in_use
from ipypursuit.data.prepare.recipe import Recipe
from ipypursuit.data.sources.arrays import with_gaps
from ipypursuit.data.sources.funnel import open_table
from ipypursuit.data.table import default_columns
from ipypursuit.data.wording import counted, listed, notify
from ipypursuit.geometry.principal import is_large
from ipypursuit.models.reduction import principal_of
from ipypursuit.models.survey.large import on_what_is_left_out
from ipypursuit.models.survey.modes import NONE
from ipypursuit.models.survey.reading import RawReader, is_table, read_classes
from ipypursuit.models.survey.search import FEWEST_ROWS, Classes, Search
from ipypursuit.models.survey.spread import spread_view
from ipypursuit.models.survey.view import Reader, SurveyView
from ipypursuit.models.survey.wording import RawColumns
from ipypursuit.runtime.arrays import Floats, Seed, generator

OnGrowth = Callable[[list[SurveyView]], None]


class Survey(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Find the few views of a table that show groups, shapes or outliers, and test them.

    This is the model behind `discover`, for use in a script. It prepares the columns, tries
    many two-dimensional linear views, and keeps those that *hold*. A view holds if rows that
    its search did not see show the same thing, so that it is unlikely to be chance. Each view
    comes with a sentence on what it shows and on the columns behind it.

    Parameters
    ----------
    n_views : int, default=6
        The most views to keep. Plain PCA is always one of them.
    prepare : str, list, dict, scikit-learn transformer or None, default="auto"
        What is done to the columns first, as in `Dataset`. "auto" chooses steps that suit the
        table, such as logarithms and scaling, and None does nothing.
    random_state : int, numpy.random.Generator or None, default=0
        Seeds the searches and the choice of unseen rows. The result depends only on it and on
        the table.
    n_jobs : int or None, default=None
        How many workers share the searches and their tests. None is two threads, or the workers
        of joblib's `parallel_config`. It changes no result.

    Attributes
    ----------
    views_ : list of SurveyView
        The views, best first. Those that hold come before PCA's, and the list is never empty.
    columns_ : list
        The names of the prepared columns, in which each view's `components` are given.
    notices_ : list of str
        What was done to the table, what could not be tested, and what the sample of a large
        table leaves out.
    n_independent_rows_ : int
        The number of rows that count as evidence in the tests. Copies of a row count once, unless
        the columns have so few values that rows repeat by chance.
    n_features_in_ : int
        The number of columns that `fit` was given.
    feature_names_in_ : ndarray of shape (n_features,)
        Their names. It exists only if they all had strings as names.

    See Also
    --------
    discover : Show the views in a notebook, where you can select rows in them.
    SurveyView : One of the views.
    ProjectionPursuit : Search for one pattern of your choice.

    Notes
    -----
    The tests and the ranking are this package's own. The manual's page on discover describes
    them, and says how often they succeed.

    References
    ----------
    Two of the ways in which it finds candidates come from, or are close to:

    - Alfons, Archimbaud, Nordhausen and Ruiz-Gazen (2024), on invariant coordinates with a
      local scatter.
    - Blanchard, Kawanabe, Sugiyama, Spokoiny and Müller (2006), on non-Gaussian component
      analysis.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> table = ip.datasets.make_three_clusters()
    >>> survey = ip.Survey().fit(table)
    >>> best = survey.views_[0]
    >>> best.kind, best.holds, int(best.groups.max()) + 1
    ('groups', True, 3)
    """

    _n_features_out = 2

    def __init__(
        self,
        n_views: int = 6,
        *,
        prepare: Recipe = "auto",
        random_state: Seed = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.n_views = n_views
        self.prepare = prepare
        self.random_state = random_state
        self.n_jobs = n_jobs

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Prepare a table, search it for views, and test them.

        Parameters
        ----------
        X : DataFrame, array-like of shape (n_samples, n_features) or Dataset
            The table. Columns that are not numbers are passed over. Missing values are treated
            as by `Dataset(missing="auto")`, and a warning names any rows that are left out for
            them. Of a Dataset, the rows and columns in use are taken raw, and prepared anew.
        y : array-like of shape (n_samples,), optional
            Known classes. They add a view that separates them, which counts towards `n_views`.
            The search for the other views does not use them.

        Returns
        -------
        self : object
            The fitted estimator.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> wine = ip.datasets.load_wine()
        >>> ip.Survey().fit(wine, wine["cultivar"]).views_[0].kind
        'classes'
        """
        if is_table(X):
            source = rows_in_use(X) if isinstance(X, HoldsTable) else open_table(X)
            warn_of_other_order(source.frame if isinstance(X, HoldsTable) else X, y)
            names = list(source.frame.columns)
            if hasattr(self, "feature_names_in_"):
                del self.feature_names_in_
            if source.has_names and all(isinstance(name, str) for name in names):
                self.feature_names_in_ = np.array(names, dtype=object)
            self.n_features_in_ = len(names)
        else:
            X = with_gaps(X) if isinstance(X, np.ma.MaskedArray) else X
            source = open_table(
                validate_data(self, X, dtype=np.float64, ensure_all_finite="allow-nan")
            )
        unused: list[Hashable] = X.other_columns if isinstance(X, HoldsTable) else []
        source = derive(source, prepare=self.prepare, uses=unused)
        table = measure(source, prepare=self.prepare, missing="auto", reserved=unused)
        numeric = table.matrix_columns if table.reduction else default_columns(source)
        with naming_extremes(table.X, pd.DataFrame(table.X, table.labels, table.names, copy=False)):
            self._survey(
                table,
                RawColumns(table.raw, table.raw_names),
                read_classes(y, len(source), table.positions),
                RawReader.of(numeric, table),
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
        self,
        table: Measurements,
        y: ArrayLike | None = None,
        on_growth: OnGrowth | None = None,
        prepared: Measurements | None = None,
    ) -> Self:
        """Survey the measurements of a `Dataset`, as the Overview tab does.

        The views then take rows like those of `data.X`. Their groups and outliers count the
        prepared rows, which leave out any row with a huge placeholder for a missing value.

        Parameters
        ----------
        table : Measurements
            A Dataset's `measurements`.
        y : array-like of shape (n_samples,), optional
            Known classes, one for each row of `table`.
        on_growth : callable, optional
            It is called with the list of views so far, each time that there is a further one.
        prepared : Measurements, optional
            The same table after this survey's `prepare`, if the caller has it already.

        Returns
        -------
        self : object
            The fitted estimator.
        """
        known = table.known_columns or KnownColumns(table.names)
        self.n_features_in_ = len(table.names)
        if table.has_names:
            self.feature_names_in_ = known.feature_names
        if prepared is None:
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

        spread = spread_view(principal := principal_of(table))
        search = Search(principal, table.names, raw, generator(self.random_state), self.n_jobs)
        self.n_independent_rows_ = search.n_independent_rows
        if not search.can_test:
            self.notices_.append(
                f"With fewer than {FEWEST_ROWS} distinct rows, no view can be tested."
            )
        elif is_large(table.X):
            self.notices_.append(on_what_is_left_out(principal))
        given = search.classes_view(classes) if classes and self.n_views > 1 else None
        first, last = ([given], []) if given and given.holds else ([], [given] if given else [])
        keep([*first, spread, *last])
        for found in search.findings(self.n_views - 1 - len(first)):
            keep([*first, *found, spread, *last][: self.n_views])
        return self

    def transform(self, X: ArrayLike) -> Floats:
        """Project rows on the first view.

        For another view, call the `transform` of an entry of `views_`.

        Parameters
        ----------
        X : DataFrame or array-like of shape (n_samples, n_features)
            Rows like those given to `fit`, which are prepared in the same way. A missing value
            counts as its column's median.

        Returns
        -------
        ndarray of shape (n_samples, 2)
            The coordinates of the rows.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> wine = ip.datasets.load_wine()
        >>> ip.Survey().fit(wine).transform(wine[:5]).shape
        (5, 2)
        """
        check_is_fitted(self)
        return self.views_[0].transform(X)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.sparse = True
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
