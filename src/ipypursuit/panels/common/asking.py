"""From a tab's settings to the search that they ask for."""

from ipypursuit.evaluation.holdout.dimension import with_chosen_dimension
from ipypursuit.evaluation.question import Question
from ipypursuit.panels.common.settings import AUTO, Searched


def given_dimension(settings: Searched) -> int | None:
    return None if settings.max_dimension == AUTO else settings.max_dimension


def in_its_dimension(question: Question, settings: Searched) -> Question:
    return with_chosen_dimension(question) if settings.max_dimension == AUTO else question
