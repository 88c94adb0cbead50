"""Whether a search's view holds on rows that the search did not see."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_array

from ipypursuit.data.alignment import warn_of_other_order
from ipypursuit.data.extremes import naming_extremes
from ipypursuit.data.sources.matching import column_names
from ipypursuit.evaluation.holdout.halves import HalfSearch, Halves, Look
from ipypursuit.evaluation.question import Question
from ipypursuit.geometry.bases import project
from ipypursuit.geometry.density import whitened
from ipypursuit.geometry.scaling import Preparation
from ipypursuit.indices.registry import get_index
from ipypursuit.models.pursuit.contexts import read_context
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly
from ipypursuit.runtime.log import log

LEVEL = 0.05
Answer = Literal["holds", "chance", "too few rows"]

_ENOUGH_TO_DENY = 25  # with fewer unseen rows, even plain groups often fail the test
_SAME_VIEW, _MOST_MATCHES, _MOST_FINDINGS = 0.75, 3, 6


@dataclass(frozen=True, eq=False)
class HoldoutTest:
    """What `holdout_test` gives, and what a searching panel has as its `verdict`.

    Attributes
    ----------
    p_value : float
        How often chance does as well on the unseen rows. It allows for the search's other findings.
    holds : bool
        Whether `p_value` is 0.05 or less.
    answer : str
        "holds", "chance", or "too few rows" to tell.
    seen, unseen : array of int
        The positions in X of the rows that were searched, and of those that were kept back.
    seen_value, unseen_value, chance_value : float
        The index on each half in the half-fitted view, and its median by chance.
    is_flattered : bool
        Whether the unseen rows show less than half of what the seen ones gain over chance.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> test = ip.holdout_test(ip.ProjectionPursuit(), ip.datasets.make_pipe())
    >>> test.answer, len(test.seen), len(test.unseen)
    ('holds', 500, 500)
    """

    p_value: float
    answer: Answer
    seen: Integers = field(repr=False)
    unseen: Integers = field(repr=False)
    look: Look | None = field(repr=False)
    another_holds: bool = field(default=False, repr=False)  # which the seen rows led to instead
    space: Preparation | None = field(default=None, repr=False)  # of the seen rows

    @property
    def holds(self) -> bool:
        return self.answer == "holds"

    @property
    def seen_value(self) -> float:
        return self.look.seen_value if self.look else np.nan

    @property
    def unseen_value(self) -> float:
        return self.look.unseen_value if self.look else np.nan

    @property
    def chance_value(self) -> float:
        return float(np.median(self.look.null_values)) if self.look else np.nan

    @property
    def is_flattered(self) -> bool:
        kept, gained = (abs(v - self.chance_value) for v in (self.unseen_value, self.seen_value))
        return self.holds and kept < gained / 2

    def transform(self, X: ArrayLike) -> Floats:
        """Rows, with the columns in the order of the tested table, in the half-fitted view."""
        if self.look is None or self.space is None:
            raise ValueError("There were too few rows for a search of half of them. Give more.")
        rows = check_array(X, dtype=np.float64)
        return project(self.space.within_reach(rows), self.look.mean, self.look.basis)


class Jury:
    """Gives the verdict on a search, and on each of its views.

    The findings of the seen rows divide the level among them, the best taking most, so it is that of
    all verdicts together.
    """

    def __init__(self, halves: Halves, search: HalfSearch | None) -> None:
        self.halves, self.search = halves, search

    @classmethod
    def of(cls, question: Question) -> "Jury":
        halves = Halves.of(question)
        return cls(halves, HalfSearch(halves) if halves.can_tell else None)

    @classmethod
    def of_halves(cls, halves: Halves, **changes: object) -> "Jury":
        """For a search that works on all rows. Half of them may vary in too few directions."""
        try:
            return cls(halves, HalfSearch(halves, **changes) if halves.can_tell else None)
        except ValueError:
            log.info("Half of the rows could not be searched", exc_info=True)
            return cls(halves, None)

    def on_search(self) -> HoldoutTest:
        """With few rows a chance optimum can outscore a true one, so the next best count too."""
        count = min(_MOST_FINDINGS, len(self.search.bases)) if self.search else 1
        return self._first_that_holds(range(count))

    def _first_that_holds(self, findings: Sequence[int]) -> HoldoutTest:
        tests = map(self.on_finding, findings)
        return next((test for test in tests if test.holds), None) or self.on_finding(findings[0])

    def on_finding(self, finding: int = 0) -> HoldoutTest:
        """By default the best one of the seen rows."""
        halves = self.halves
        seen, unseen = halves.data_rows(halves.split.seen), halves.data_rows(halves.split.unseen)
        if self.search is None:
            return HoldoutTest(1.0, "too few rows", seen, unseen, None)
        # These weights, 1/4, 3/20, 1/10 and so on, add up to 1.
        weight = halves.question.share * 3 / ((finding + 3) * (finding + 4))
        look = self.search.look(finding, LEVEL * weight)
        p_value = min(1.0, look.p_value / weight)
        return HoldoutTest(
            p_value, self._answer(p_value), seen, unseen, look, space=self.search.model.space_
        )

    def on_view(self, basis: Floats) -> HoldoutTest:
        """A view that all rows led to holds if the seen rows led there too, and theirs holds.

        A plane can share an axis with theirs and miss what it shows, so it must show something too.
        """
        if self.search is None:
            return self.on_finding()
        X = self.halves.question.X
        rows = X[spread_evenly(len(X), 2000)]
        shown = whitened(rows @ basis.T)
        theirs = self.search.model.space_.within_reach(rows) @ self.search.bases.transpose(0, 2, 1)
        overlaps = shown.T @ whitened(theirs) / len(rows)
        likeness = np.linalg.svd(overlaps, compute_uv=False)[:, 0]
        if matches := np.flatnonzero(likeness >= _SAME_VIEW)[:_MOST_MATCHES].tolist():
            nearest = self._first_that_holds(matches)
            if not nearest.holds or self.search.shows_anything(basis, LEVEL):
                return nearest
        else:
            nearest = self.on_finding(int(likeness.argmax()))
        return replace(
            nearest, p_value=1.0, answer=self._answer(1), another_holds=self.on_search().holds
        )

    def _answer(self, p_value: float) -> Answer:
        if p_value <= LEVEL:
            return "holds"
        return "chance" if self.halves.n_unseen >= _ENOUGH_TO_DENY else "too few rows"


def holdout_test(
    pursuit: ProjectionPursuit, X: ArrayLike, y: ArrayLike | None = None, context: object = None
) -> HoldoutTest:
    """Search half of the rows, and ask whether the other half shows the same in that view.

    The index on the unseen rows is set against its values on normal samples with their covariance.
    With classes it is set against shuffled classes, and with a context against rows from it.

    Parameters
    ----------
    pursuit : ProjectionPursuit
        The search, which need not be fitted and is left as it is. Its seed also splits the rows.
    X : table of shape (rows, columns)
    y : array of shape (rows,), optional
        The classes, for an index that needs them.
    context : table or str, optional
        As for `ProjectionPursuit.fit`.

    Returns
    -------
    HoldoutTest

    Examples
    --------
    >>> import numpy as np, ipypursuit as ip
    >>> noise = np.random.default_rng(0).normal(size=(200, 30))
    >>> ip.holdout_test(ip.ProjectionPursuit(index="holes"), noise).answer
    'chance'
    """
    if not isinstance(pursuit, ProjectionPursuit):
        raise TypeError(
            f"The test repeats a search. Give a ProjectionPursuit, not {pursuit!r:.40}."
        )
    values = check_array(X, dtype=np.float64)
    if context is not None and not isinstance(context, str):
        context = read_context(context, column_names(X), values.shape[1])
    pursuit.check_context(context)
    if get_index(pursuit.index).needs_classes:
        warn_of_other_order(X, y)
    with naming_extremes(values, X):
        return Jury.of(Question(pursuit, values, y, context)).on_search()
