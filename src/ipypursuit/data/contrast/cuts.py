"""The search for up to three cuts that together keep the chosen rows and few others."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ipypursuit.data.contrast.cells import Cells
from ipypursuit.data.contrast.levels import MOST_LEVELS, level_counts
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Booleans, Floats

_MOST_CUTS, _STARTS, _COARSE = 3, 3, 100
_WORTH_A_CUT, _WORTH_A_LEVEL, _WORTH_ROUNDING = 0.02, 0.01, 0.015


@dataclass(frozen=True)
class Cut:
    column: int
    test: str  # ">=", "<=", "in", "not in", "isna" or "notna"
    score: float  # of the whole rule, when this cut was made
    value: float = np.nan
    codes: tuple[int, ...] = ()

    def keeps(self, line: Floats) -> Booleans:
        if self.codes:
            return np.isin(line, self.codes, invert=self.test == "not in")
        if self.test in ("isna", "notna"):
            return np.isnan(line) == (self.test == "isna")
        return line >= self.value if self.test == ">=" else line <= self.value


def agreement(recall: ArrayLike, false_rate: ArrayLike, share: float) -> Floats:
    """Matthews' correlation of a rule with a selection that is `share` of the rows.

    Unlike F1, it gives nothing for keeping every row when most are selected.
    """
    kept = share * np.asarray(recall) + (1 - share) * np.asarray(false_rate)
    scale = share * (1 - share) / np.maximum(kept * (1 - kept), 1e-15)
    return np.subtract(recall, false_rate) * np.sqrt(scale)


class CutSearch:
    """`share` is the selection's real share of the rows, whatever was sampled into `cells`."""

    def __init__(self, cells: Cells, columns: list[int], share: float) -> None:
        self._cells, self._columns, self._share = cells, columns, share
        self._m, self._n = cells.n_chosen, cells.n_others
        # A cut has to do more than mend a single row.
        self._worth = max(_WORTH_A_CUT, min(0.6 / min(self._m, self._n), 0.1))

    def best(self) -> list[Cut]:
        best, most = list[Cut](), 0.0
        for start in self._next_cuts([])[:_STARTS]:
            if any((cut.column, cut.test) == (start.column, start.test) for cut in best):
                continue  # it would lead to the same rule
            cuts = self._grown(start)
            if (worth := self._score_of(cuts) - self._worth * len(cuts)) > most + 1e-9:
                best, most = cuts, worth
            if self._score_of(best) > 1 - self._worth and len(best) == 1:
                break
        return best

    def leeway(self, cut: Cut, rest: list[Cut]) -> tuple[float, float]:
        """Two values between which a threshold does about as well as the cut's own."""
        chosen, others = self._sides(cut.column, self._kept(rest))
        sign = 1 if cut.test == ">=" else -1
        chosen, others = (_sorted_known(sign * side) for side in (chosen, others))
        values = np.unique(np.concatenate([chosen, others]))
        scores = self._from(values, chosen, others)
        at = int(scores.argmax())
        is_worse = scores < scores[at] - min(_WORTH_ROUNDING, (1 - scores[at]) / 8) - 1e-12
        before, after = np.flatnonzero(is_worse[:at]), np.flatnonzero(is_worse[at:])
        low = values[before[-1]] if len(before) else -np.inf
        high = values[at + after[0] - 1] if len(after) else values[-1]
        return (float(low), float(high)) if sign > 0 else (float(-high), float(-low))

    def _grown(self, start: Cut) -> list[Cut]:
        cuts = self._refitted([start])
        while len(cuts) < _MOST_CUTS and (score := self._score_of(cuts)) <= 1 - self._worth:
            longer = max(
                (self._refitted([*cuts, cut]) for cut in self._next_cuts(cuts)[:2]),
                key=self._score_of,
                default=cuts,
            )
            if self._score_of(longer) < score + self._worth:
                break
            cuts = longer
        # Later cuts can make an earlier one idle.
        for cut in cuts[:-1]:
            shorter = self._refitted([other for other in cuts if other is not cut])
            if self._score_of(shorter) > self._score_of(cuts) - self._worth:
                return shorter
        return cuts

    def _refitted(self, cuts: list[Cut]) -> list[Cut]:
        """Each in turn, given the others. A first cut is too tight once it has help."""
        cuts = list(cuts)
        for i in [*range(len(cuts))] * min(len(cuts), 2):
            kept = self._kept(cuts[:i] + cuts[i + 1 :])
            found = self._cuts_in(cuts[i].column, kept, 20 * _COARSE)
            cuts[i] = next((cut for cut in found if cut.test == cuts[i].test), cuts[i])
        return cuts

    def _next_cuts(self, cuts: list[Cut]) -> list[Cut]:
        """Best first. At a draw, the stronger column."""
        progress.checkpoint(len(cuts) / _MOST_CUTS)
        kept = self._kept(cuts)
        made = {(cut.column, cut.test) for cut in cuts}
        found = [cut for j in self._columns for cut in self._cuts_in(j, kept, _COARSE)]
        found = [cut for cut in found if (cut.column, cut.test) not in made]
        return sorted(found, key=lambda cut: -round(cut.score, 9))

    def _kept(self, cuts: list[Cut]) -> Booleans:
        kept = np.ones(self._m + self._n, bool)
        for cut in cuts:
            kept &= cut.keeps(self._cells.values[cut.column])
        return kept

    def _sides(self, column: int, kept: Booleans) -> tuple[Floats, Floats]:
        line, m = self._cells.values[column], self._m
        return line[:m].compress(kept[:m]), line[m:].compress(kept[m:])

    def _score(self, hits: ArrayLike, false_hits: ArrayLike) -> Floats:
        return agreement(np.divide(hits, self._m), np.divide(false_hits, self._n), self._share)

    def _score_of(self, cuts: list[Cut]) -> float:
        kept = self._kept(cuts)
        return float(
            self._score(np.count_nonzero(kept[: self._m]), np.count_nonzero(kept[self._m :]))
        )

    def _from(self, values: Floats, chosen: Floats, others: Floats) -> Floats:
        """The scores of keeping each value and all above it."""
        return self._score(*(len(side) - side.searchsorted(values) for side in (chosen, others)))

    def _cuts_in(self, column: int, kept: Booleans, most_tried: int) -> list[Cut]:
        """The best cut of each kind."""
        sides = self._sides(column, kept)
        chosen, others = map(_sorted_known, sides)
        cuts = []
        if column in self._cells.levels:
            cuts += self._level_cuts(column, *sides)
        elif len(chosen):
            step = 1 + len(chosen) // most_tried
            for test, sign, ours, theirs in (
                (">=", 1, chosen, others),
                ("<=", -1, -chosen[::-1], -others[::-1]),
            ):
                scores = self._from(ours[::step], ours, theirs)
                at = int(scores.argmax())
                if len(theirs) and theirs[0] < ours[at * step]:
                    cuts.append(Cut(column, test, scores[at], sign * ours[at * step]))
        gaps = len(sides[0]) - len(chosen), len(sides[1]) - len(others)
        if any(gaps):
            cuts.insert(0, Cut(column, "notna", float(self._score(len(chosen), len(others)))))
            cuts.insert(0, Cut(column, "isna", float(self._score(*gaps))))
        return cuts

    def _level_cuts(self, column: int, chosen: Floats, others: Floats) -> list[Cut]:
        n_levels = len(self._cells.levels[column].names)
        a, b = level_counts(chosen, n_levels), level_counts(others, n_levels)
        cuts, purity = [], (a + 0.5 * self._share) / (a + b + 0.5)
        for test, sign, own in (("in", 1, a), ("not in", -1, b)):
            # A level that is seen once, such as an ID, says nothing of new rows.
            codes = np.flatnonzero(own >= max(2, 0.02 * own.sum()))
            codes = codes[np.argsort(-sign * purity[codes], kind="stable")][:MOST_LEVELS]
            if len(codes):
                hits, false_hits = a[codes].cumsum(), b[codes].cumsum()
                if sign < 0:
                    hits, false_hits = len(chosen) - hits, len(others) - false_hits
                scores = self._score(hits, false_hits) - _WORTH_A_LEVEL * np.arange(len(codes))
                at = int(scores.argmax())
                cut = Cut(column, test, scores[at], codes=tuple(codes[: at + 1].tolist()))
                cuts.append(cut if sign > 0 else replace(cut, score=cut.score - 1e-6))
        return cuts


def _sorted_known(values: Floats) -> Floats:
    values = np.sort(values)
    return values[: values.searchsorted(np.nan)]
