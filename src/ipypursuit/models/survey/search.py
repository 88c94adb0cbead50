"""A survey of prepared rows, view by view."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ipypursuit.geometry.bases import project
from ipypursuit.models.survey import wording
from ipypursuit.models.survey.chance import LEVEL, SHARES
from ipypursuit.models.survey.classes import separate
from ipypursuit.models.survey.coarseness import flag_columns, made_normal
from ipypursuit.models.survey.components import principal_axes
from ipypursuit.models.survey.modes import NONE
from ipypursuit.models.survey.outlying import Outlying, find_outlying
from ipypursuit.models.survey.sample import MOST_COMPONENTS, Sample, independent_rows
from ipypursuit.models.survey.structure import Structure, find_structures
from ipypursuit.models.survey.view import SurveyView, with_regular_signs
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly

FEWEST_ROWS = 20

_MOST_LEFT_OUT = 0.02
_PLACE_OF_OUTLIERS = 4


@dataclass(frozen=True)
class Classes:
    codes: Integers  # from 0, or −1 where it is unknown
    name: str


class Search:
    def __init__(
        self, X: Floats, names: list[str], raw: wording.RawColumns, rng: np.random.Generator
    ) -> None:
        self._X, self._names, self._raw = X, names, raw
        self._own_rng, self._classes_seed = rng, int(rng.integers(2**63))
        self._kept, self._twins = independent_rows(X)
        self._some = spread_evenly(len(X), max(200, min(5000, 5_000_000 // X.shape[1])))
        self._mean, self._spreads = X.mean(axis=0), X[self._some].std(axis=0)

    @property
    def can_test(self) -> bool:
        return len(self._kept) >= FEWEST_ROWS

    def findings(self, count: int) -> Iterator[list[SurveyView]]:
        """Lists of at most `count` views that hold, best first. Each begins with the one before it."""
        if not self.can_test or not count:
            return
        X, rng = self._X, self._own_rng
        rows = X if len(self._kept) == len(X) else X[self._kept]
        soft = made_normal(rows, flag_columns(rows), rng)
        mean, axes, _ = principal_axes(soft, min(MOST_COMPONENTS, max(2, len(rows) // 5)))
        outlying = find_outlying(project(soft, mean, axes.T), SHARES["outliers"] * LEVEL)
        others = [] if outlying is None else [self._outliers_view(outlying, axes)]
        progress.checkpoint(0.1)
        searched = np.arange(len(rows))
        if outlying is not None:
            most = max(2, round(_MOST_LEFT_OUT * len(rows)))
            searched = np.delete(searched, outlying.rows[: outlying.apart_within(most)])
        spreads = X.std(axis=0) if outlying is not None else np.zeros(1)
        is_standardised = outlying is not None and np.allclose(
            spreads[spreads > 0], spreads.max(), rtol=1e-3
        )
        found, place = list[SurveyView](), max(1, min(_PLACE_OF_OUTLIERS, count - 1))
        if np.ptp(rows[searched[:5000]], axis=0).any():
            sample = Sample.of(rows, searched, is_standardised, rng)
            for structure in find_structures(sample, max(1, count - len(others)), rng):
                found.append(self._structure_view(structure, sample.mean))
                if len(found) == place:
                    found, others = found + others, []
                yield found[:count]
        yield (found + others)[:count]

    def _view(
        self,
        kind: str,
        p_value: float,
        summary: str,
        weights: Floats,
        groups: Integers | None = None,
        outliers: Integers | None = None,
    ) -> SurveyView:
        p_value = float(np.clip(p_value, 1e-300, 1))
        view = SurveyView(
            kind, p_value <= LEVEL, p_value, summary, weights.T.copy(), self._mean, groups, outliers
        )
        return with_regular_signs(view, self._spreads)

    def _structure_view(self, found: Structure, centre: Floats) -> SurveyView:
        X, some, weights = self._X, self._some, found.weights
        columns = wording.by_weight(X[some], weights, self._names)
        if found.modes is not None:
            labels = found.modes.labels(project(X, centre, weights.T))
            sizes = np.bincount(labels[labels != NONE], minlength=1)
            order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
            if len(order) > 1:
                ranks = np.full(len(sizes) + 1, NONE)
                ranks[order] = np.arange(len(order))
                labels = ranks[labels]
                summary = wording.groups_sentence(sizes[order], self._raw, labels, columns)
                return self._view("groups", found.p_value, summary, weights, labels)
        summary = wording.shape_sentence(found.Y, found.gain, found.found_by == "lattice", columns)
        return self._view("shape", found.p_value, summary, weights)

    def _outliers_view(self, found: Outlying, axes: Floats) -> SurveyView:
        X, weights = self._X, np.pad(axes @ found.plane, ((0, 0), (0, 2 - found.plane.shape[1])))
        ranks = np.full(len(self._kept), len(X))
        ranks[found.rows] = np.arange(len(found.rows))
        ranks = ranks[self._twins]
        rows = np.argsort(ranks, kind="stable")[: np.count_nonzero(ranks < len(X))]
        others = (
            X[np.setdiff1d(self._some, rows)] if len(rows) < len(self._some) / 2 else X[self._some]
        )
        summary = wording.outliers_sentence(len(rows), X[rows[:30]], others, weights, self._names)
        return self._view(
            "outliers", found.p_value / SHARES["outliers"], summary, weights, outliers=rows
        )

    def classes_view(self, classes: Classes) -> SurveyView | None:
        """None where there are too few rows with a class."""
        rows, codes = self._kept[classes.codes[self._kept] >= 0], classes.codes
        if (
            len(rows) < FEWEST_ROWS
            or len(np.unique(codes[rows])) < 2
            or not np.ptp(self._X[rows[:5000]], axis=0).any()
        ):
            return None
        found = separate(self._X, rows, codes, np.random.default_rng(self._classes_seed))
        summary = wording.classes_sentence(
            classes.name,
            self._raw,
            codes,
            wording.by_weight(self._X[self._some], found.weights, self._names),
            found.accuracy,
            found.chance,
            found.p_value <= LEVEL,
        )
        return self._view("classes", found.p_value, summary, found.weights, codes)
