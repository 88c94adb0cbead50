"""A panel's background work, kept out of other cells' output."""

import threading
from collections.abc import Callable
from typing import TypeVar

from ipypursuit.runtime.background import Background
from ipypursuit.runtime.jobs import MAIN, Audience, JobRunner
from ipypursuit.views.kernel import this_cell

Result = TypeVar("Result")


class CellJobs(JobRunner):
    """What a library or a user's index prints or warns of belongs to the cell that asked for it."""

    def __init__(self, audience: Audience) -> None:
        super().__init__(audience)
        self._in_asking_cell = this_cell()

    def start(
        self,
        compute: Callable[[], Result],
        show: Callable[[Result], object],
        *,
        activity: str = "",
        lane: str = MAIN,
    ) -> None:
        # A job that follows from another belongs where that one did.
        if not isinstance(threading.current_thread(), Background):
            self._in_asking_cell = this_cell()
        in_asking_cell = self._in_asking_cell

        def compute_there() -> Result:
            with in_asking_cell():
                return compute()

        super().start(compute_there, show, activity=activity, lane=lane)
