"""Which row of the present table each remembered row is, or why that is unclear."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ipypursuit.data.tags.identity import columns
from ipypursuit.data.tags.identity.columns import Fate, Links
from ipypursuit.data.tags.identity.evidence import Evidence
from ipypursuit.data.tags.identity.memory import WHOLE_ROW, Memory
from ipypursuit.data.tags.identity.present import ABSENT, INDEX, PresentTable
from ipypursuit.data.wording import listed
from ipypursuit.runtime.arrays import Booleans, Integers


class Verdict(IntEnum):
    """Where two memories of a row disagree, the earlier of these wins."""

    SAME_TABLE = 0
    BY_LABEL = 1  # or by its number, where the numbers were kept
    LOOKALIKE = 2
    BY_VALUES = 3
    BY_ORDER = 4  # among identical rows
    CHANGED = 5
    ABSENT = 6
    OTHER_DATA = 7


FOLLOWED = {Verdict.SAME_TABLE, Verdict.BY_LABEL, Verdict.BY_VALUES, Verdict.BY_ORDER}


@dataclass
class Match:
    """For each remembered row. One that is not followed may still have a row to offer."""

    rows: Integers
    verdicts: Integers
    is_changed: Booleans
    is_twin: Booleans
    changes: str = ""  # what became of the columns

    def settle(self, is_chosen: Booleans, rows: Integers, verdict: Verdict) -> None:
        is_chosen = is_chosen & (rows >= 0) & (self.verdicts == Verdict.ABSENT)
        if verdict != Verdict.LOOKALIKE:
            is_chosen &= ~np.isin(rows, self.rows[np.isin(self.verdicts, list(FOLLOWED))])
        self.rows[is_chosen], self.verdicts[is_chosen] = rows[is_chosen], verdict


def match(memory: Memory, table: PresentTable) -> Match:
    n = len(memory.labels)
    found = Match(np.full(n, -1), np.full(n, Verdict.ABSENT), *np.zeros((2, n), dtype=bool))
    by_label = table.find_labels(memory.labels)
    by_position = np.where(memory.positions < len(table), memory.positions, ABSENT)
    links, anchors = _best_links(memory, table, [by_label, by_position])
    found.changes = _in_words(memory, table, links)
    has_names = memory.labels_identify and table.has_names
    evidence = _evidence(memory, table, links)
    is_same_data = columns.is_same_data(memory, table, links)
    if evidence and is_same_data and _follow(found, evidence, by_label, by_position, has_names):
        return found
    found.verdicts[:] = Verdict.OTHER_DATA
    if has_names and (by_label >= 0).any():
        found.rows[:] = by_label
    elif evidence is not None and anchors is not by_label and anchors is not by_position:
        found.rows[:] = np.where(evidence.share(evidence.best) > 0.5, evidence.best, -1)
    elif memory.n_rows == len(table) or evidence is not None:
        found.rows[:] = anchors if (anchors >= 0).any() else by_label
    return found


def _evidence(memory: Memory, table: PresentTable, links: Links) -> Evidence | None:
    is_usable = any(link.levels is not None for link in links.values())
    return Evidence(memory, table, links) if is_usable else None


def _best_links(
    memory: Memory, table: PresentTable, guesses: list[Integers]
) -> tuple[Links, Integers]:
    """Tries the labels, the order and then the values as ways to pair some rows up."""
    by_name = columns.link_by_name(memory, table)
    best = ({old: columns.Link(Fate.DROPPED) for old in memory.kinds}, guesses[0])
    most = -1

    def consider(rows: Integers) -> bool:
        nonlocal best, most
        if not len(jury := memory.jury[rows[memory.jury] >= 0]):
            return False
        links = columns.link_on_rows(memory, table, by_name, rows)
        agreed = sum(
            int(np.sum(link.levels.codes[rows[jury]] == link.codes[jury]))
            for link in links.values()
            if link.levels is not None
        )
        if agreed > most:
            best, most = (links, rows), agreed
        return agreed > 0.75 * len(memory.jury) * len(links)

    if not any(map(consider, guesses)):
        for guess in columns.guesses(memory, table, by_name):
            if (evidence := _evidence(memory, table, guess)) is not None:
                rows = np.where(evidence.n_equal > 0, evidence.equal, evidence.best)
                is_telling = evidence.is_sure(rows) & (evidence.share(rows) >= 0.5)
                if consider(np.where(evidence.is_equal(rows) | is_telling, rows, -1)):
                    break
    return best


def _follow(
    found: Match, evidence: Evidence, by_label: Integers, by_position: Integers, has_names: bool
) -> bool:
    """Gives whether this is the same table at all."""
    memory, by_values, best = evidence.memory, evidence.by_values, evidence.best
    labels_hold = evidence.holds(by_label)
    is_copy = labels_hold & (by_label == ABSENT) & _has_new_label(evidence, best, has_names)
    is_moved = (by_values >= 0) & ~is_copy & ~evidence.is_recognised(by_label)
    if has_names:
        is_own = evidence.is_recognised(by_label) & (labels_hold | evidence.is_sure(by_label))
        # A row under another label shows that labels were dealt out again, at least in part.
        are_dealt = np.any((by_values >= 0) & ~evidence.is_recognised(by_label))
        if are_dealt:
            is_own &= ~evidence.could_be_another(by_label)
        found.settle(is_own | (labels_hold and not are_dealt), by_label, Verdict.BY_LABEL)
        found.settle(is_moved & labels_hold, by_values, Verdict.LOOKALIKE)
    elif labels_hold and not is_moved.any():
        found.settle(_is_in_place(evidence, by_label), by_label, Verdict.BY_LABEL)
    found.settle(is_copy & (evidence.share(best) > 0.5), best, Verdict.LOOKALIKE)
    is_in_order = not labels_hold and evidence.holds(by_position)
    if is_in_order and np.all((by_values < 0) | (by_values == by_position)):
        found.settle(_is_in_place(evidence, by_position), by_position, Verdict.BY_LABEL)
    found.settle(by_values >= 0, by_values, Verdict.BY_VALUES)

    is_kin = labels_hold or is_in_order or evidence.shares_rows or (by_values >= 0).any()
    is_there = evidence.n_equal > 0
    # As many rows as before, all alike: no row of the old table could be mistaken for them.
    is_whole_set = (evidence.n_equal == memory.rows["twins"]) & evidence.has_only_twins
    if is_kin:
        if not (labels_hold and has_names):
            found.settle(is_whole_set, evidence.equal, Verdict.BY_ORDER)
        twin = np.where(evidence.is_equal(by_label), by_label, evidence.equal)
        found.settle(is_there, twin, Verdict.LOOKALIKE)
        found.settle(evidence.share(best) >= 0.5, best, Verdict.CHANGED)
        found.settle(np.full(len(best), has_names or labels_hold), by_label, Verdict.CHANGED)
    found.is_changed = (found.rows >= 0) & ~evidence.is_equal(found.rows)
    found.is_twin = (evidence.n_equal > 1) & ~(has_names & (found.verdicts == Verdict.BY_LABEL))
    return bool(is_kin or (found.rows >= 0).any())


def _has_new_label(evidence: Evidence, rows: Integers, has_names: bool) -> Booleans:
    """Deleting rows and renumbering gives a row a lower number, but never a higher one."""
    if has_names:
        return rows >= 0
    labels = evidence.table.labels
    pairs = zip(evidence.memory.labels, rows.tolist(), strict=True)
    return np.array([row >= 0 and _order(labels[row]) > _order(old) for old, row in pairs])


def _order(label: str) -> tuple[int, str]:
    return len(label), label


def _is_in_place(evidence: Evidence, rows: Integers) -> Booleans:
    """Numbers are trusted up to the last row that is known to have kept its own."""
    memory, is_found = evidence.memory, evidence.is_recognised(rows)
    is_distinct = ~evidence.could_be_another(rows)
    is_lost = (rows >= 0) & memory.is_witness & (evidence.share(rows) < 0.5)
    is_lost |= (rows >= 0) & memory.is_witness & ~is_found & ~is_distinct
    is_last = memory.positions == memory.n_rows - 1
    is_anchor = is_found & (is_distinct | is_last) & (not is_lost.any())
    is_backed = rows <= rows[is_anchor].max(initial=-1)
    return (evidence.share(rows) >= 0.5) & (is_distinct | is_backed)


def _in_words(memory: Memory, table: PresentTable, links: Links) -> str:
    by_fate: dict[str, list[str]] = {}
    for old, link in links.items():
        if link.fate is not Fate.SAME and old not in (INDEX, WHOLE_ROW):
            by_fate.setdefault(link.fate.value, []).append(old)
    by_fate["new"] = columns.added_columns(memory, table, links)
    return "; ".join(f"{fate}: {listed(names)}" for fate, names in by_fate.items() if names)
