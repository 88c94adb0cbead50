"""The real view hidden among null views (Buja, Cook, Hofmann, Lawrence, Lee, Swayne and Wickham 2009)."""

from typing import Any

import numpy as np
import traitlets

from ipypursuit.data.coloring import CATEGORY_COLORS
from ipypursuit.views.base import View, one_way, synced
from ipypursuit.views.transport import pack, pack_thumbnail


class Lineup(View):
    """Shows the result of `permutation_test` as a line-up. A click reveals the real view.

    The real view's place is random each time, unless `random_state` is given.
    """

    _kind = synced(traitlets.Unicode("lineup"))
    _views = one_way([])
    _palette = one_way(CATEGORY_COLORS)
    _answer = one_way()
    choice = synced(traitlets.Int(None, allow_none=True))
    verdict = synced(traitlets.Unicode())

    def __init__(self, test: Any = None, *, size: int = 12, random_state: Any = None) -> None:
        super().__init__()
        self.answer: int | None = None
        if test is not None:
            self.show(test, size=size, random_state=random_state)

    def show(self, test: Any, *, size: int = 12, random_state: Any = None) -> None:
        views, rng = list(test.null_views[: size - 1]), np.random.default_rng(random_state)
        self.answer = int(rng.integers(len(views) + 1))
        views.insert(self.answer, test.view)
        # Shuffled, so that neither the rows' order nor which group lies on top gives the real one away.
        orders = [rng.permutation(len(view.points)) for view in views]
        with self.hold_sync():
            self._views = [
                {
                    "points": pack_thumbnail(view.points[order]),
                    "groups": pack(view.groups[order], "uint8"),
                }
                for view, order in zip(views, orders, strict=True)
            ]
            self.choice = self._answer = None
            self.verdict = f"One view is of your data; the same search made the rest from {test.null}. Click it."

    @traitlets.observe("choice")
    def _reveal(self, change: Any) -> None:
        if change.new is None or self.answer is None:
            return
        self._answer = self.answer
        if change.new == self.answer:
            self.verdict = f"Right. A guess would be right once in {len(self._views)} times."
        else:
            self.verdict = (
                f"It was view {self.answer + 1}. Chance alone gave a view that struck you more."
            )
