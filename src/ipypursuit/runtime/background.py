"""Background threads that end before Python does.

Python kills a daemon thread where it stands. Inside C++, as in SciPy or Matplotlib, that aborts
the whole process.
"""

import atexit
import threading
import time
from collections.abc import Callable

# Enough for Numba to finish a kernel, while a user's index that never returns cannot block the exit.
_SECONDS_TO_END = 10.0


class Background(threading.Thread):
    """A thread for `work`. At exit, `cancel` is called and the thread is given time to end."""

    def __init__(self, name: str, work: Callable[[], object], cancel: Callable[[], object]) -> None:
        super().__init__(target=work, name=name, daemon=True)
        self.cancel = cancel


@atexit.register
def _end_all() -> None:
    deadline = time.monotonic() + _SECONDS_TO_END
    # A thread may start another as it ends.
    while time.monotonic() < deadline and (running := _running()):
        for thread in running:
            thread.cancel()
        running[0].join(deadline - time.monotonic())


def _running() -> list[Background]:
    ours = (thread for thread in threading.enumerate() if isinstance(thread, Background))
    return [thread for thread in ours if thread.is_alive()]
