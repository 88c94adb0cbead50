"""The real view hidden among null views (Buja, Cook, Hofmann, Lawrence, Lee, Swayne and Wickham 2009)."""

from collections.abc import Sequence
from typing import Protocol

import traitlets

from ipypursuit.data.coloring import CATEGORY_COLORS
from ipypursuit.runtime.arrays import Floats, Integers, Seed, generator
from ipypursuit.runtime.traits import Change
from ipypursuit.views.base import View, one_way, synced
from ipypursuit.views.transport import pack, pack_thumbnail


class Shown(Protocol):
    @property
    def points(self) -> Floats: ...

    @property
    def groups(self) -> Integers: ...


class Test(Protocol):
    @property
    def view(self) -> Shown: ...

    @property
    def null_views(self) -> Sequence[Shown]: ...

    @property
    def null(self) -> str: ...


class Lineup(View):
    """Shows the result of `permutation_test` as a line-up. A click reveals the real view.

    The real view's place is random each time, unless `random_state` is given.
    """

    renderer = "lineup"
    needs_python = True
    _views = one_way([])
    _palette = one_way(CATEGORY_COLORS)
    _answer = one_way()
    choice = synced(traitlets.Int(None, allow_none=True))
    verdict = synced(traitlets.Unicode())

    def __init__(
        self, test: Test | None = None, *, size: int = 12, random_state: Seed = None
    ) -> None:
        super().__init__()
        self.answer: int | None = None
        if test is not None:
            self.show(test, size=size, random_state=random_state)

    def show(self, test: Test, *, size: int = 12, random_state: Seed = None) -> None:
        views, rng = list(test.null_views[: size - 1]), generator(random_state)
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
    def _reveal(self, change: Change) -> None:
        if change.new is None or self.answer is None:
            return
        self._answer = self.answer
        if change.new == self.answer:
            self.verdict = f"Right. A guess would be right once in {len(self._views)} times."
        else:
            self.verdict = (
                f"It was view {self.answer + 1}. Chance alone gave a view that struck you more."
            )
