"""The slower and stronger test of a search: repeating all of it on null data."""

from collections.abc import Callable
from functools import partial

from ipypursuit.evaluation.permutation import NULLS, PermutationTest, permutation_test
from ipypursuit.evaluation.question import Question
from ipypursuit.models.pursuit.space import WHITEN_DATA
from ipypursuit.panels.common import layout
from ipypursuit.panels.common.binding import Menu
from ipypursuit.runtime.jobs import JobRunner
from ipypursuit.views import text
from ipypursuit.views.lineup import Lineup

_LINEUP_SIZE, _LANE = 12, "reality"
_ON_SHUFFLING = "Against shuffled columns, mere correlation between the columns is significant."


class RealityCheck:
    """`question` waits for the search of the panel as it now stands."""

    def __init__(self, jobs: JobRunner, question: Callable[[], Question]) -> None:
        self._jobs, self._question = jobs, question
        self._answer, self._caveat, self.lineup = text.Text(), text.Text(), Lineup()
        self._again = self._test
        self._null = Menu("Test against", [(words, null) for null, words in NULLS.items()])
        self._null.display("permuted")
        self._null.on_choice(lambda _: self._again())
        self.test_button = layout.action(
            "Is it real?", self._test, "A slower and stronger test: repeat the search on null data"
        )
        self.lineup_button = layout.action("Line-up", self._line_up, "Find it among nulls")
        self._nulls = layout.controls(self._null, self._caveat)
        self.widget = layout.column(self._answer, self._nulls, self.lineup)
        self.clear()

    def clear(self) -> None:
        """The search has changed, so the answer is no longer about it."""
        self._jobs.cancel(_LANE)
        for part in self.widget.children:
            layout.show(part, False)

    def _test(self) -> None:
        self._again = self._test
        self._ask(99, self._show_test)

    def _line_up(self) -> None:
        self._again = self._line_up
        self._ask(_LINEUP_SIZE - 1, self._show_lineup)

    def _ask(self, count: int, show: Callable[[PermutationTest], None]) -> None:
        null = str(self._null.chosen)

        def work() -> tuple[Question, PermutationTest]:
            asked = self._question()
            return asked, permutation_test(
                asked.pursuit,
                asked.X,
                asked.y,
                context=asked.context,
                null=null,
                n_permutations=count,
            )

        self._jobs.start(
            work, partial(self._show, show), activity="Searching null data", lane=_LANE
        )

    def _show(
        self, show: Callable[[PermutationTest], None], done: tuple[Question, PermutationTest]
    ) -> None:
        asked, test = done
        has_choice = asked.y is None and asked.context is None
        is_shuffled = test.null == NULLS["permuted"] and asked.pursuit.scaling != WHITEN_DATA
        remedy = " Normal rows keep it." if has_choice else " Whitening by the data removes it."
        self._caveat.show(text.sentence((_ON_SHUFFLING + remedy) * is_shuffled))
        layout.show(self._null, has_choice)
        for part in self.widget.children:
            layout.show(part, part is self._nulls)
        show(test)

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
