"""The columns that "auto" sets aside, because any view would show them and nothing else."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from ipypursuit.data.identifiers import numbering_kind
from ipypursuit.data.prepare.auto import shares_a_range
from ipypursuit.data.prepare.recipe import Stage, is_left_to_auto
from ipypursuit.data.wording import listed
from ipypursuit.runtime.arrays import Floats

_CONSTANT, _FLAG = "constant", "only two values"


def columns_to_set_aside(
    stages: list[Stage], values: Floats, columns: list[Hashable]
) -> dict[Hashable, str]:
    """Each with its reason. `values` may have gaps."""
    open_places = [j for j, name in enumerate(columns) if is_left_to_auto(stages, str(name))]
    if not open_places:
        return {}
    known = np.isfinite(values)
    low = np.min(values, axis=0, where=known, initial=np.inf)
    high = np.max(values, axis=0, where=known, initial=-np.inf)
    is_whole = np.all(values == np.round(values), axis=0, where=known)
    is_two_valued = np.all((values == low) | (values == high), axis=0, where=known)
    reasons: dict[Hashable, str] = {}
    for j in open_places:
        if low[j] == high[j]:
            reasons[columns[j]] = _CONSTANT
        elif is_whole[j] and low[j] < high[j]:
            present = values[known[:, j], j]
            kind = _FLAG if is_two_valued[j] else numbering_kind(str(columns[j]), present)
            reasons |= {columns[j]: kind} if kind else {}
    n_flags = sum(reason == _FLAG for reason in reasons.values())
    if n_flags > len(columns) - len(reasons) or shares_a_range(low, high):
        reasons = {name: reason for name, reason in reasons.items() if reason != _FLAG}
    return reasons if len(reasons) < len(columns) else {}


def screening_sentence(set_aside: dict[Hashable, str]) -> str:
    by_reason = defaultdict(list)
    for name, reason in set_aside.items():
        by_reason[reason].append(name)
    parts = [f"{listed(names, 3)} ({reason})" for reason, names in by_reason.items()]
    return f"Set aside, but still there to colour by: {'; '.join(parts)}." * bool(parts)
