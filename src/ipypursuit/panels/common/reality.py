"""The two buttons that ask whether a search's finding is real."""

from collections.abc import Callable
from functools import partial

from ipypursuit.evaluation.permutation import PermutationTest, permutation_test
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.question import Question
from ipypursuit.panels.common.status import StatusLine
from ipypursuit.runtime.jobs import JobRunner
from ipypursuit.views import text
from ipypursuit.views.lineup import Lineup

_LINEUP_SIZE, _LANE = 12, "reality"


class RealityCheck:
    """`question` gives the search for the panel as it now stands."""

    def __init__(
        self, jobs: JobRunner, status: StatusLine, question: Callable[[], Question]
    ) -> None:
        self._jobs, self._status, self._question = jobs, status, question
        self._answer, self.lineup = text.Text(), Lineup()
        test, lineup = (
            partial(self._ask, 99, self._show_test),
            partial(self._ask, _LINEUP_SIZE - 1, self._show_lineup),
        )
        self.buttons = [
            layout.action("Is it real?", test, "Repeat the search on null data"),
            layout.action("Line-up", lineup, "Find it among nulls"),
        ]
        self.widget = layout.column(self._answer, self.lineup)
        self.clear()

    def clear(self) -> None:
        """The search has changed, so the answer is no longer about it."""
        self._jobs.cancel(_LANE)
        for part in (self._answer, self.lineup):
            layout.show(part, False)

    def _ask(self, count: int, show: Callable[[PermutationTest], None]) -> None:
        with self._status.reporting():
            test = partial(permutation_test, **vars(self._question()), n_permutations=count)
            self._jobs.start(test, show, activity="Searching null data", lane=_LANE)

    def _show_test(self, test: PermutationTest) -> None:
        n = len(test.null_values)
        facts = {
            "p-value": f"{test.p_value:.2g}",
            "your data": f"{test.observed:.4g}",
            f"{n} searches of {test.null}": f"{test.null_values.min():.4g} to {test.null_values.max():.4g}",
        }
        verdict = (
            "Chance rarely does as well."
            if test.p_value <= 0.05
            else "Chance alone could give this view."
        )
        self._answer.show(text.facts(facts), text.sentence(verdict))
        layout.show(self._answer, True)

    def _show_lineup(self, test: PermutationTest) -> None:
        self.lineup.show(test, size=_LINEUP_SIZE)
        layout.show(self.lineup, True)
