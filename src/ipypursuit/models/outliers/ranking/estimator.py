"""Outliers ranked by several measures at once, and reviewed in an order that learns."""

import copy
import warnings
from functools import cached_property
from numbers import Real
from typing import Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, OutlierMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ipypursuit.data.extremes import naming_extremes
from ipypursuit.models.columns import TakesRows
from ipypursuit.models.outliers.ranking.entries import Entries
from ipypursuit.models.outliers.ranking.likeness import Likeness
from ipypursuit.models.outliers.ranking.look_alikes import LookAlikes
from ipypursuit.models.outliers.ranking.queue import Queue
from ipypursuit.models.outliers.ranking.scorer import Scorer
from ipypursuit.models.outliers.ranking.twins import first_twins
from ipypursuit.models.outliers.ranking.units import softened
from ipypursuit.models.outliers.reasons import Reasons
from ipypursuit.runtime.arrays import Floats, Integers, Seed, generator
from ipypursuit.runtime.progress import stage

Cut = float | Literal["auto"]

_FEW_ROWS = 20
# A clean table with long tails has many scores between these cuts, and one with a few faults has not.
_LOW_CUT, _HIGH_CUT, _SHARE_BETWEEN = 5, 6, 0.01


class OutlierRanking(TakesRows, OutlierMixin, BaseEstimator):
    """Rank rows by how suspect they are, and reorder them as verdicts come in.

    A row's score is the highest of three: its robust Mahalanobis distance, its distance to its
    neighbours, and how far it stands out in a view that suits one wrong cell. In a table with more
    columns than rows, remote lines take the place of the two distances.

    Parameters
    ----------
    random_state : int, Generator or None, default=0
        Seeds the samples that are drawn from a large table.
    cut : float or "auto", default="auto"
        Rows that score above it are outliers. "auto" is 5, but rises as far as 6 where that would
        flag over 1% of the rows. Almost no row of a clean normal table exceeds it, and about 1% of
        the rows of a skewed or heavy-tailed one.

    Attributes
    ----------
    scores_ : ndarray of shape (n_samples,)
        Robust standard deviations above the typical row, which scores 0. From about 10 the scale
        turns logarithmic.
    ranking_ : ndarray of shape (n_samples,)
        Positions of all rows, the most suspect first.
    cut_ : float
        The cut in use. `offset_` is its negative.
    n_outliers_ : int
        How many rows score above the cut. They lead `ranking_`.
    notices_ : list of str
        What to know about the fit.

    Examples
    --------
    >>> import numpy as np
    >>> import ipypursuit as ip
    >>> X = np.random.default_rng(0).normal(size=(500, 6))
    >>> X[7, 2] = 12
    >>> model = ip.OutlierRanking().fit(X)
    >>> model.ranking_[: model.n_outliers_].tolist()
    [7]
    >>> model.predict([X[7] * 2, X[8]]).tolist()
    [-1, 1]
    >>> len(model.queue(accepted=[7]))
    499
    """

    def __init__(self, random_state: Seed = 0, *, cut: Cut = "auto") -> None:
        self.random_state = random_state
        self.cut = cut

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Score and rank the rows of X, of shape (n_samples, n_features). y is ignored."""
        values = validate_data(self, X, dtype=np.float64, ensure_min_samples=2, copy=True)
        with naming_extremes(values, X):
            self.fit_checked(values)
        for notice in self.notices_:
            warnings.warn(notice, stacklevel=2)
        return self

    def fit_checked(self, X: Floats) -> Self:
        """`fit` on a float64 array that is known to be finite, with no copy and no warnings."""
        _check_cut(self.cut)
        rng, first = generator(self.random_state), first_twins(X)
        distinct = np.flatnonzero(first == np.arange(len(X)))
        if len(distinct) < 2:
            raise ValueError(f"All rows are the same (n_samples={len(X)}). Give rows that differ.")
        with stage(0, 0.2):
            scorer = Scorer(X, rng)
        with stage(0.2, 0.9):
            parts = scorer.parts(X, distinct)
        scores = scorer.scores(parts)[np.searchsorted(distinct, first)]
        ranking = np.argsort(-scores, kind="stable")
        entries = Entries(first, ranking)
        likeness = Likeness(X, scorer.units, entries.rows, softened, rng)
        with stage(0.9, 1):
            parts = parts[np.searchsorted(distinct, entries.rows)]
            self._queue = Queue(entries, likeness, parts, scores[entries.rows])
        self._look_alikes = LookAlikes(X, scorer.units, entries, scores[entries.rows], rng)
        self._X, self._scorer, self._entries = X, scorer, entries
        self._shared: dict[str, Reasons] = {}
        self.__dict__.pop("reasons", None)
        self.scores_, self.ranking_, self.n_features_in_ = scores, ranking, X.shape[1]
        self.notices_ = _notices(len(X))
        top = np.quantile(scores, 1 - _SHARE_BETWEEN)
        self._automatic_cut = round(float(np.clip(top, _LOW_CUT, _HIGH_CUT)), 2)
        self._flag()
        return self

    def with_cut(self, cut: Cut) -> Self:
        """A fitted copy with another cut. It shares all else with this one, and needs no new fit."""
        check_is_fitted(self)
        _check_cut(cut)
        other = copy.copy(self)
        other.cut = cut
        other._flag()  # noqa: SLF001
        return other

    def _flag(self) -> None:
        self.cut_ = self._automatic_cut if isinstance(self.cut, str) else float(self.cut)
        self.offset_ = -self.cut_
        self.n_outliers_ = int(np.count_nonzero(self.scores_ > self.cut_))

    def score_samples(self, X: ArrayLike) -> Floats:
        """The negative of the score for any rows, so that lower is more abnormal."""
        rows = self.check_rows(X)
        return -self._scorer.scores(self._scorer.parts(rows, np.arange(len(rows))))

    def decision_function(self, X: ArrayLike) -> Floats:
        """Negative for an outlier."""
        return self.score_samples(X) - self.offset_

    def predict(self, X: ArrayLike) -> Integers:
        """−1 for an outlier, and 1 for any other row."""
        return np.where(self.decision_function(X) < 0, -1, 1)

    def queue(self, accepted: ArrayLike = (), rejected: ArrayLike = ()) -> Integers:
        """The rows without a verdict, in the order to review them.

        Rows like the accepted ones move up, and rows like the rejected ones down. The fifth turn and
        every tenth go to a strong suspect unlike all before it, if there is one. The order depends on the two
        sets alone, and not on the order of the verdicts or on the cut.

        Parameters
        ----------
        accepted, rejected : array-like
            Positions or masks of the fitted rows that are outliers, and of those that are not.

        Returns
        -------
        ndarray of shape (n_unjudged,)
            Positions. Repeated rows, and the twins of judged rows, come last.

        Examples
        --------
        >>> import numpy as np
        >>> import ipypursuit as ip
        >>> X = np.random.default_rng(0).normal(size=(500, 6))
        >>> X[:5, 0] += 9
        >>> X[5:10, 1] += 9
        >>> model = ip.OutlierRanking().fit(X)
        >>> bool(model.queue(accepted=[0], rejected=[5])[0] < 5)
        True
        """
        check_is_fitted(self)
        return self._queue.order(self._entries.verdicts(accepted, rejected))

    def twins(self, row: int) -> Integers:
        """The sorted positions of the fitted rows that equal this one, with its own."""
        check_is_fitted(self)
        return self._entries.twins(row)

    def look_alikes(self, row: int, accepted: ArrayLike = (), rejected: ArrayLike = ()) -> Integers:
        """The unjudged rows that look the same as an accepted row, to be judged with it.

        Parameters
        ----------
        row : int
            A position among the fitted rows.
        accepted, rejected : array-like
            As in `queue`.

        Returns
        -------
        ndarray of at most 200 positions
            The row's twins, and then, nearest first, the suspects that are far nearer to it than
            any ordinary or rejected row is.
        """
        check_is_fitted(self)
        verdicts = self._entries.verdicts(accepted, rejected)
        return self._look_alikes.of(self._entries.checked(row), verdicts)

    @cached_property
    def reasons(self) -> Reasons:
        """The explanations of the fitted rows. They are made on first use, once for all cuts."""
        check_is_fitted(self)
        if not self._shared:
            n_flagged = int(np.count_nonzero(self.scores_ > self._automatic_cut))
            self._shared["reasons"] = Reasons(self._X, self.ranking_, n_flagged)
        return self._shared["reasons"]

    def explain(self, row: int) -> pd.DataFrame:
        """Why a fitted row stands out.

        Parameters
        ----------
        row : int
            A position among the fitted rows.

        Returns
        -------
        DataFrame
            A line for each column, the most blamed first. `expected` is the `value` that the row's
            other cells suggest, and `typical` that of ordinary rows. `share` lies from 0 to 1, and
            only the fewest cells that account for the row have any.

        Examples
        --------
        >>> import ipypursuit as ip
        >>> wine = ip.datasets.load_wine().drop(columns="cultivar")
        >>> wine.loc[7, "hue"] = 3
        >>> model = ip.OutlierRanking().fit(wine)
        >>> model.explain(7).index[0], model.kind(7)
        ('hue', 'wrong cell')
        """
        table = self.reasons.explain(row)
        names = getattr(self, "feature_names_in_", None)
        return table if names is None else table.set_axis(names[table.index])

    def kind(self, row: int) -> str:
        """A fitted row's kind of fault: "wrong cell", "odd combination" or "small group"."""
        return self.reasons.kind(row)

    def best_plane(self, row: int) -> Floats:
        """A 2 × p view in which a fitted row stands out."""
        return self.reasons.plane(row)


def _check_cut(cut: object) -> None:
    is_number = isinstance(cut, Real) and not isinstance(cut, bool) and np.isfinite(float(cut))
    if not is_number and not (isinstance(cut, str) and cut == "auto"):
        raise ValueError(f"cut={cut!r} is unknown. Use 'auto' or a finite score, such as 5.")


def _notices(n: int) -> list[str]:
    if n >= _FEW_ROWS:
        return []
    return [f"{n} rows are too few to tell what is ordinary, so the scores and flags are rough."]
