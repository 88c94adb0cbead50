"""The verdict on a tab's view, and the words for it."""

from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass

import numpy as np
from scipy.stats import shapiro

from ipypursuit.data.measurements import Measurements
from ipypursuit.data.wording import listed
from ipypursuit.evaluation.holdout.halves import Halves
from ipypursuit.evaluation.holdout.verdict import HoldoutTest, Jury
from ipypursuit.evaluation.question import Question
from ipypursuit.models.pursuit.coarse import CoarseColumns
from ipypursuit.models.pursuit.estimator import ProjectionPursuit
from ipypursuit.panels.common.advice import Advice
from ipypursuit.panels.common.settings import AUTO, Searched
from ipypursuit.runtime.arrays import Floats, Integers

HOLDS, CHANCE = "Holds on rows that the search did not see.", "Chance gives as much."

_FEW_COMPONENTS, _BEYOND_CHANCE, _TELLING_ALONE = 4, 1e-4, 0.01


@dataclass(frozen=True, eq=False)
class Case:
    """A view that a search of all rows led to. `positions` are those of the question's rows."""

    question: Question
    positions: Integers
    basis: Floats
    n_searched: int  # dimensions

    @classmethod
    def of(
        cls, question: Question, positions: Integers, model: ProjectionPursuit, run: int = 0
    ) -> "Case":
        return cls(question, positions, model.bases_[run], model.space_.dimension)


@dataclass(frozen=True, eq=False)
class Verdict:
    case: Case
    test: HoldoutTest
    coarse_columns: list[str]  # whose few levels are what the view shows
    is_far_from_normal: bool  # of a view that an index of shape does not confirm

    @property
    def is_near_miss(self) -> bool:
        """It would hold, had it been the only view tried."""
        return self.test.look is not None and self.test.look.p_value <= _TELLING_ALONE

    @property
    def tone(self) -> str:
        is_open = self.test.another_holds or self.is_far_from_normal or self.is_near_miss
        if self.test.answer == "chance" and not is_open:
            return "chance"
        return "holds" if self.test.holds and not self.coarse_columns else "unsure"

    @property
    def sentence(self) -> str:
        test = self.test
        if test.holds and self.coarse_columns:
            return f"{HOLDS} But it shows the few levels of {listed(self.coarse_columns)}."
        if test.holds:
            return HOLDS + " They show it less sharply." * test.is_flattered
        if test.answer == "too few rows":
            return "Too few rows to tell it from chance."
        if test.another_holds:
            return "Not confirmed: half of the rows lead to another view, which holds."
        if self.is_far_from_normal:
            return "Not confirmed by this index, though the unseen rows are not normal here."
        if self.is_near_miss:
            return "Not confirmed: the unseen rows agree, but too weakly for one view of many."
        is_wide = self.case.n_searched > _FEW_COMPONENTS
        return f"{CHANCE} {'Search fewer components.' if is_wide else 'Try another index.'}"


def judge(
    table: Measurements, cases: Mapping[int, Case], juries: MutableMapping[Question, Jury]
) -> dict[int, Verdict]:
    """`juries` keeps the searches of half the rows, for other views of the same questions."""
    verdicts, coarse = {}, CoarseColumns(table.X)
    for number, case in cases.items():
        if case.question not in juries:
            juries[case.question] = Jury.of_halves(Halves.of(case.question))
        names = [table.names[j][:30] for j in coarse.behind(case.basis)]
        test = juries[case.question].on_view(case.basis)
        verdicts[number] = Verdict(case, test, names, _is_far_from_normal(case.question, test))
    return verdicts


def _is_far_from_normal(question: Question, test: HoldoutTest) -> bool:
    """An index is blind to most shapes, and its silence must not pass a plain one off as chance."""
    if test.answer != "chance" or question.y is not None or question.context is not None:
        return False
    axes = test.transform(question.X[test.unseen]).T
    return any(np.ptp(axis) > 0 and shapiro(axis).pvalue < _BEYOND_CHANCE for axis in axes)


def advice_on(first: Verdict, settings: Searched) -> Advice | None:
    test, count = first.test, first.case.n_searched
    is_sound = test.holds and not test.is_flattered
    if is_sound or settings.max_dimension == AUTO or count <= _FEW_COMPONENTS:
        return None
    harm = "makes a pattern look sharper than it is" if test.holds else "finds patterns in noise"
    return Advice(
        f"Among {count} dimensions, a search of {len(first.case.question.X):,} rows {harm}.",
        "Search only as many as hold",
        {"max_dimension": AUTO},
    )


def on_dimension(model: ProjectionPursuit, settings: Searched, question: Question) -> str:
    """What a reduction and a sample leave out."""
    count = model.space_.dimension
    is_chosen = settings.max_dimension == AUTO and count < model.n_features_in_
    if (principal := question.principal) is None or not principal.is_ordinary:
        return f"The first {count} principal components are searched." * is_chosen
    share = principal.components(model.space_.scaling is not None).share(count)
    reduced = (
        f"The first {count} principal components are searched, with {share:.0%} of the variance."
    )
    most = model.max_rows or len(question.X)
    sampled = f" Runs start on {most:,} rows and finish on all." * (len(question.X) > most)
    return (reduced * (count < model.n_features_in_) + sampled).strip()
