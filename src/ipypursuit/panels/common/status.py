"""The line that says how a panel's work is going."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ipypursuit.runtime.log import log
from ipypursuit.runtime.progress import Stopped
from ipypursuit.views.controls import Status

# These carry a sentence for the user. Any other error is shown with its type.
_EXPLAINED = (ValueError, MemoryError, OSError)


def explain(error: Exception) -> str:
    """The words for an error that has no cell to be raised in. The log gets its traceback."""
    if isinstance(error, _EXPLAINED):
        log.info("An action was refused", exc_info=error)
        return str(error)
    log.error("An action failed", exc_info=error)
    return f"{type(error).__name__}: {error}"


# The methods speak of their arguments, and a tab of its controls.
_CONTROL_WORDS = {
    r" \((n_\w+=\w+(, )?)+\)": "",
    r"n_samples=": "",
    r"max_dimension sets": "“Search in”, under More, sets",
    r"max_dimension=(\d+)": r"at most \1 components in “Search in”, under More",
    r"distance='sd'": "the score distance",
    r"Lower max_rows[^.]*(\.\.\.\))?": "Choose a shorter “Chain”, under More",
    r"needs n_components under": "needs fewer components than",
    r"n_components=(\d+)": r"A view of \1 components",
    r"n_clusters=(\d+)": r"A map of \1 clusters",
}


def in_control_words(message: str) -> str:
    for argument, words in _CONTROL_WORDS.items():
        message = re.sub(argument, words, message)
    return message


class StatusLine:
    """The audience of a panel's jobs."""

    def __init__(self, hint: str, on_shown: Callable[[], None]) -> None:
        self.widget, self._on_shown = Status(hint=hint), on_shown

    def say(self, *sentences: str) -> None:
        self.widget.say(in_control_words(" ".join(filter(None, sentences))))

    def on_activity(self, activity: str) -> None:
        if activity != self.widget.activity:
            self.widget.progress, self.widget.activity = 0, activity

    def on_progress(self, fraction: float) -> None:
        self.widget.progress = fraction

    def on_error(self, error: Exception) -> None:
        if isinstance(error, Stopped):
            self.say("Stopped. The picture is from before the last change.")
        else:
            self.widget.say(in_control_words(explain(error)), is_problem=True)

    def on_shown(self) -> None:
        self._on_shown()

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Turn an error into a sentence, where a click has no cell to raise in."""
        try:
            yield
        except Exception as error:
            self.on_error(error)
