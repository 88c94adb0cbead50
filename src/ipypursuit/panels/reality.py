"""The two buttons that ask whether a search's finding is real."""

from collections.abc import Callable
from typing import Any

from ipypursuit.evaluation.permutation import PermutationTest, permutation_test
from ipypursuit.panels import layout
from ipypursuit.views import text
from ipypursuit.views.lineup import Lineup

_LINEUP_SIZE = 12


class RealityCheck:
    """`question` gives the keywords of `permutation_test` for the panel as it now stands."""

    def __init__(self, panel: Any, question: Callable[[], dict[str, Any]]) -> None:
        self._panel, self._question, self._worker = panel, question, panel._side_worker()
        self._answer, self.lineup = text.Text(), Lineup()
        self.buttons = [
            layout.action(
                "Is it real?",
                lambda: self._ask(99, self._show_test),
                "Repeat the search on null data",
            ),
            layout.action(
                "Line-up",
                lambda: self._ask(_LINEUP_SIZE - 1, self._show_lineup),
                "Find it among nulls",
            ),
        ]
        self.widget = layout.column(self._answer, self.lineup)
        self.clear()

    def clear(self) -> None:
        """The search has changed, so the answer is no longer about it."""
        self._panel._cancel(self._worker)
        for part in (self._answer, self.lineup):
            layout.show(part, False)

    def _ask(self, count: int, show: Callable[[PermutationTest], None]) -> None:
        with self._panel._reporting():
            question = self._question()
            self._panel._start(
                "Searching null data",
                lambda: permutation_test(**question, n_permutations=count),
                show,
                self._worker,
            )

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
