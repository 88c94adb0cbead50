"""How many principal components to search, by what holds on unseen rows."""

from dataclasses import replace

import numpy as np
from sklearn.base import clone

from ipypursuit.evaluation.holdout.halves import Halves
from ipypursuit.evaluation.holdout.verdict import Jury
from ipypursuit.evaluation.question import Question
from ipypursuit.indices.registry import get_index
from ipypursuit.models.pursuit.coarse import CoarseColumns
from ipypursuit.runtime import progress

_RUNGS = (3, 4, 6, 9, 14, 22, 40)
_SEEN_ROWS_PER_COMPONENT, _TRIAL_RUNS = 5, 8
# On real tables the leading components show groups best, so more must earn their place. Where the
# search is told what to set apart, any gain on unseen rows is what was asked for.
_NEARLY_AS_STRONG, _NEARLY_AS_STRONG_IF_TOLD = 0.7, 0.95


def with_chosen_dimension(question: Question) -> Question:
    """The fewest components whose view holds, and nearly as strongly as any. Else the fewest."""
    (n, p), d = question.X.shape, question.pursuit.n_components
    least = max(_RUNGS[0], d + 1 if isinstance(d, int) else 0)
    most = max(least, min(n // (2 * _SEEN_ROWS_PER_COMPONENT), _RUNGS[-1]))
    rungs = sorted({min(p, most, max(least, rung)) for rung in _RUNGS})
    # The unseen rows help to choose, and so each rung has only a part of the level.
    question = replace(question, share=question.share / len(rungs))
    halves, chosen = Halves.of(question), rungs[0]
    if len(rungs) > 1 and halves.can_tell:
        strengths = np.array(_strengths(halves, rungs))
        is_told = get_index(question.pursuit.index).needs_classes or isinstance(
            question.context, np.ndarray
        )
        enough = _NEARLY_AS_STRONG_IF_TOLD if is_told else _NEARLY_AS_STRONG
        chosen = rungs[np.argmax(strengths >= enough * strengths.max())]
    return replace(question, pursuit=clone(question.pursuit).set_params(max_dimension=chosen))


def _strengths(halves: Halves, rungs: list[int]) -> list[float]:
    runs, strengths = min(halves.question.pursuit.n_runs, _TRIAL_RUNS), []
    coarse = CoarseColumns(halves.question.X)
    for k, rung in enumerate(rungs):
        with progress.stage(k / len(rungs), (k + 1) / len(rungs)):
            jury = Jury.of_halves(halves, max_dimension=rung, n_runs=runs)
        look = test.look if (test := jury.on_search()).holds else None
        strengths.append(look.strength if look and not coarse.behind(look.basis) else 0)
    return strengths
