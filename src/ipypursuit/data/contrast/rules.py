"""A short rule for the chosen rows, fitted to some rows and checked on the others."""

from dataclasses import dataclass, replace

import numpy as np

from ipypursuit.data.contrast.cells import Cells
from ipypursuit.data.contrast.conditions import Condition
from ipypursuit.data.contrast.copies import NO_COPY, find_copies
from ipypursuit.data.contrast.cuts import Cut, CutSearch, agreement
from ipypursuit.data.contrast.holdout import held_out
from ipypursuit.data.contrast.phrases import percent
from ipypursuit.data.contrast.ranking import rank_columns
from ipypursuit.data.contrast.rounding import as_stored, threshold_between
from ipypursuit.data.contrast.sampling import Sample
from ipypursuit.data.contrast.spelling import Spellings
from ipypursuit.data.wording import counted, listed
from ipypursuit.runtime.arrays import Booleans, Integers, spread_evenly

_MOST_COLUMNS, _ALWAYS_TRIED, _ROWS_TO_RANK = 20, 6, 1000
_LEAST_RATE, _LEAST_AGREEMENT = 0.5, 0.4


@dataclass(frozen=True)
class Rule:
    summary: str
    conditions: tuple[Condition, ...] = ()
    precision: float = np.nan
    recall: float = np.nan


NO_RULE = Rule("No short rule fits these rows.")


def find_rule(sample: Sample, findings: Integers, rng: np.random.Generator) -> Rule:
    """`findings` are only named if pandas cannot. They saw every row, so they must not guide it."""
    held = held_out(sample.cells, rng)
    if held is None:
        return Rule("There are too few distinct rows to check a rule.")
    names = sample.frame.columns.tolist()
    spellings = Spellings(names)
    rule = _checked(sample, held, _fitted(sample, np.flatnonzero(~held), spellings))
    unnamed = [
        names[place] for place in sample.places[findings[:_MOST_COLUMNS]] if not spellings.of(place)
    ]
    if unnamed:
        note = f"DataFrame.query cannot name {listed(unnamed, 3)}, so no rule uses such a column until it is renamed"
        rule = replace(rule, summary=f"{rule.summary[:-1]}; {note}.")
    return rule


def _candidates(sample: Sample, rows: Integers, spellings: Spellings) -> Integers:
    """The strongest columns in these rows. Near-copies make way for columns that add something."""
    sides = np.split(rows, [np.searchsorted(rows, sample.cells.n_chosen)])
    most = min(_ROWS_TO_RANK, max(100, 1_000_000 // len(sample.places)))
    cells = sample.cells.of_rows(
        np.concatenate([side[spread_evenly(len(side), most)] for side in sides])
    )
    ranking, usable = rank_columns(cells), list[int]()
    for j in ranking.order.tolist():
        if spellings.of(sample.places[j]):
            usable.append(j)
        if len(usable) == 25 * _MOST_COLUMNS:
            break
    columns = np.array(usable, np.intp)
    if len(columns) > _MOST_COLUMNS:
        columns = columns[: max(2 * _MOST_COLUMNS, ranking.stands_out.sum())]
        is_new = find_copies(cells, columns, ranking.kinds[columns] == "missing") == NO_COPY
        is_new[:_ALWAYS_TRIED] = True
        columns = columns[is_new]
    return columns[:_MOST_COLUMNS]


def _fitted(sample: Sample, rows: Integers, spellings: Spellings) -> list[Condition]:
    whole, columns = sample.cells, _candidates(sample, rows, spellings)
    levels = {i: whole.levels[j] for i, j in enumerate(columns.tolist()) if j in whole.levels}
    values = whole.values[columns].take(rows, axis=1)
    cells = Cells(values, int(np.searchsorted(rows, whole.n_chosen)), levels=levels)
    search = CutSearch(cells, list(range(len(columns))), sample.share)
    cuts, conditions = search.best(), []
    for i, cut in enumerate(cuts):
        j = int(columns[cut.column])
        place = int(sample.places[j])
        condition = Condition(
            sample.frame.columns[place], place, spellings.of(place) or "", cut.test
        )
        if cut.codes:
            names = sorted((whole.levels[j].names[code] for code in cut.codes), key=str)
            condition = replace(condition, value=names, cast=whole.levels[j].cast)
        elif cut.test in (">=", "<="):
            ends = search.leeway(cut, cuts[:i] + cuts[i + 1 :])
            condition = _with_threshold(sample, j, condition, *ends)
            # The next threshold is rounded given this one as it will be shown.
            kept = condition.holds(sample.frame.iloc[:, place].take(sample.rows[rows]))
            cuts[i] = _keeping(cut, values[cut.column][kept])
        conditions.append(condition)
    # The two ends of a range read best together, and the lower one first.
    places = [condition.place for condition in conditions]
    return sorted(conditions, key=lambda one: (places.index(one.place), one.test.startswith("<")))


def _with_threshold(
    sample: Sample, j: int, condition: Condition, low: float, high: float
) -> Condition:
    scale = sample.cells.scale(j)
    column = sample.frame.iloc[:, condition.place]
    value = threshold_between(low, high, scale, column.dtype)
    stored, first, last = as_stored(value, column.dtype), scale.value(low), scale.value(high)
    if condition.test == "<=":
        test = "<=" if stored <= first else "<"
    else:
        test = ">" if scale.kind == "f" and stored < last else ">="
    # Where numexpr is installed pandas hands it comparisons, but never calls. It knows no
    # durations, and can take a short float to be above or below the number that it stands for.
    is_call = scale.kind == "m" or (
        stored != value
        and bool((column == stored).any())
        and (value < 0 or column.dtype == np.float16)
    )
    return replace(condition, test=test, value=value, cast=scale.cast, is_call=is_call)


def _keeping(cut: Cut, kept: np.ndarray) -> Cut:
    if not len(kept):
        return cut
    return replace(cut, value=kept.min() if cut.test == ">=" else kept.max())


def _checked(sample: Sample, held: Booleans, conditions: list[Condition]) -> Rule:
    """On all rows that the fit did not see, also those that were not sampled."""
    if not conditions:
        return NO_RULE
    is_unseen = np.ones(len(sample.frame), bool)
    is_unseen[sample.rows[~held]] = False
    chosen, others = (side[is_unseen[side]] for side in sample.sides)
    matches = np.logical_and.reduce(
        [one.holds(sample.frame.iloc[:, one.place]) for one in conditions]
    )
    recall, false_rate, share = (
        float(matches[chosen].mean()),
        float(matches[others].mean()),
        sample.share,
    )
    precision = share * recall / (share * recall + (1 - share) * false_rate) if recall else 0.0
    if (
        min(precision, recall) < _LEAST_RATE
        or agreement(recall, false_rate, share) < _LEAST_AGREEMENT
    ):
        return NO_RULE
    summary = (
        f"On rows that it was not fitted to, the rule finds {percent(recall)} of "
        f"{counted(len(chosen), 'selected row')}, and {percent(precision)} of what it finds is selected."
    )
    return Rule(summary, tuple(conditions), precision, recall)
