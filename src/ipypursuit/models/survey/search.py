"""A survey of prepared rows, view by view."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ipypursuit.geometry.bases import project
from ipypursuit.geometry.principal import Principal, is_large
from ipypursuit.models.survey import wording
from ipypursuit.models.survey.chance import LEVEL, SHARES
from ipypursuit.models.survey.classes import separate
from ipypursuit.models.survey.coarseness import flag_columns, made_normal, striping_column
from ipypursuit.models.survey.components import principal_axes
from ipypursuit.models.survey.large import components_without, soft_scores
from ipypursuit.models.survey.misfits import Residuals, find_misfits
from ipypursuit.models.survey.modes import NONE
from ipypursuit.models.survey.outlying import find_outlying
from ipypursuit.models.survey.points import points_in
from ipypursuit.models.survey.sample import MOST_COMPONENTS, Sample, independent_rows
from ipypursuit.models.survey.small_group import find_small_group
from ipypursuit.models.survey.structure import Structure, find_structures
from ipypursuit.models.survey.view import SurveyView, with_regular_signs
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly

FEWEST_ROWS = 20

_MOST_LEFT_OUT = 0.02
_PLACE_OF_OUTLIERS = 4
_TESTS_IF_LARGE = 3  # which divide the share of outliers: far rows, misfits and a small group


@dataclass(frozen=True)
class Classes:
    codes: Integers  # from 0, or −1 where it is unknown
    name: str


class Search:
    def __init__(
        self,
        principal: Principal,
        names: list[str],
        raw: wording.RawColumns,
        rng: np.random.Generator,
        n_jobs: int | None = None,
    ) -> None:
        self._principal, self._names, self._raw, self._n_jobs = principal, names, raw, n_jobs
        self._X = X = principal.X
        self._own_rng, self._classes_seed = rng, int(rng.integers(2**63))
        self._kept, self._twins = independent_rows(X)
        cells = 1_000_000 if is_large(X) else 5_000_000
        self._some = spread_evenly(len(X), max(200, min(5000, cells // X.shape[1])))
        self._some_rows = X[self._some]
        self._mean = principal.mean if is_large(X) else X.mean(axis=0)
        self._spreads = self._some_rows.std(axis=0)
        self._share = SHARES["outliers"] / (_TESTS_IF_LARGE if is_large(X) else 1)

    @property
    def n_independent_rows(self) -> int:
        return len(self._kept)

    @property
    def can_test(self) -> bool:
        return self.n_independent_rows >= FEWEST_ROWS

    def findings(self, count: int) -> Iterator[list[SurveyView]]:
        """Lists of at most `count` views that hold, best first. Each begins with the one before it."""
        if not self.can_test or not count:
            return
        X, kept, rng, principal = self._X, self._kept, self._own_rng, self._principal
        flags = flag_columns(X, principal.ends)
        scores, axes = self._soft_components(flags)
        outlying, others = find_outlying(scores, self._share * LEVEL), list[SurveyView]()
        del scores
        far = apart = np.arange(0)
        if outlying is not None:
            weights = np.pad(axes @ outlying.plane, ((0, 0), (0, 2 - outlying.plane.shape[1])))
            others.append(self._outliers_view(outlying.rows, outlying.p_value, weights))
            far, most = outlying.rows, max(2, round(_MOST_LEFT_OUT * len(kept)))
            apart = far[: outlying.apart_within(most)]
        progress.checkpoint(0.1)
        if is_large(X):
            with progress.stage(0.1, 0.3):
                others += self._beyond_the_sample(flags, far)
        searched = np.delete(kept, apart)
        found, place = (
            list[SurveyView](),
            max(1, min(_PLACE_OF_OUTLIERS, count - (len(others) or 1))),
        )
        if (X[searched[:2]] != X[searched[0]]).any() or np.ptp(X[searched[:5000]], axis=0).any():
            known = components_without(principal, kept[apart]) if is_large(X) else None
            sample = Sample.of(X, searched, len(far) > 0 and self._is_standardised, rng, known)
            for structure in find_structures(
                sample, max(1, count - len(others)), rng, self._n_jobs
            ):
                found.append(self._structure_view(structure, sample.mean))
                if len(found) == place:
                    found, others = found + others, []
                yield found[:count]
        yield (found + others)[:count]

    @property
    def _is_standardised(self) -> bool:
        spreads = self._principal.deviations if is_large(self._X) else self._X.std(axis=0)
        return np.allclose(spreads[spreads > 0], spreads.max(), rtol=1e-3)

    def _soft_components(self, flags: list[int]) -> tuple[Floats, Floats]:
        """The distinct rows' scores with the flags made normal, and the axes."""
        X, kept, rng = self._X, self._kept, self._own_rng
        count = min(MOST_COMPONENTS, max(2, len(kept) // 5))
        if is_large(X):
            axes = self._principal.components().axes[:, :count]
            return soft_scores(self._principal, kept, flags, count, rng), axes
        soft = made_normal(X if len(kept) == len(X) else X[kept], flags, rng)
        mean, axes, _ = principal_axes(soft, count)
        return project(soft, mean, axes.T), axes

    def _beyond_the_sample(self, flags: list[int], far: Integers) -> list[SurveyView]:
        """What neither the components nor a sample would show. `far` rows have their view already."""
        principal, kept, level = self._principal, self._kept, self._share * LEVEL
        residuals, views = Residuals(principal, flags), list[SurveyView]()
        with progress.stage(0, 0.7):
            sizes = residuals.of_all()[kept]
        with progress.stage(0.7, 1):
            group = find_small_group(principal, residuals, sizes[:, 0], kept, level, self._own_rng)
        if group is not None:
            members = np.flatnonzero(group.labels[kept] == 1)
            if np.isin(members, far).mean() < 0.9:
                p_value = group.p_value / self._share
                views.append(self._groups_view(group.labels, p_value, group.weights))
                # A row far beyond the group's own can be faulty as well.
                far = np.union1d(far, members[sizes[members, 0] < 3 * np.median(sizes[members, 0])])
        if (misfits := find_misfits(principal, residuals, sizes, kept, far, level)) is not None:
            views.append(self._outliers_view(misfits.rows, misfits.p_value, misfits.weights))
        return views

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

    def _mix(self, weights: Floats) -> str:
        return wording.by_weight(self._some_rows, self._spreads, weights, self._names)

    def _structure_view(self, found: Structure, centre: Floats) -> SurveyView:
        weights = found.weights
        if found.modes is not None:
            labels = found.modes.labels(points_in(self._principal, centre, weights.T))
            sizes = np.bincount(labels[labels != NONE], minlength=1)
            order = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
            if len(order) > 1:
                ranks = np.full(len(sizes) + 1, NONE)
                ranks[order] = np.arange(len(order))
                return self._groups_view(ranks[labels], found.p_value, weights)
        is_lattice = found.found_by == "lattice"
        j = striping_column(self._some_rows, self._some_rows @ weights[:, weights.any(axis=0)])
        striper = None if j is None else self._names[j]
        summary = wording.shape_sentence(
            found.Y, found.gain, is_lattice, self._mix(weights), striper
        )
        return self._view("shape", found.p_value, summary, weights)

    def _groups_view(self, labels: Integers, p_value: float, weights: Floats) -> SurveyView:
        sizes = np.bincount(labels[labels != NONE])
        summary = wording.groups_sentence(sizes, self._raw, labels, self._mix(weights))
        return self._view("groups", p_value, summary, weights, labels)

    def _outliers_view(self, places: Integers, p_value: float, weights: Floats) -> SurveyView:
        """`places` are among the distinct rows."""
        X, ranks = self._X, np.full(len(self._kept), len(self._X))
        ranks[places] = np.arange(len(places))
        ranks = ranks[self._twins]
        rows = np.flatnonzero(ranks < len(X))
        rows = rows[np.argsort(ranks[rows], kind="stable")]
        others = self._some_rows
        if len(rows) < len(self._some) / 2:
            others = others[~np.isin(self._some, rows)]
        summary = wording.outliers_sentence(len(rows), X[rows[:30]], others, weights, self._names)
        return self._view("outliers", p_value / self._share, summary, weights, outliers=rows)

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
            self._mix(found.weights),
            found.accuracy,
            found.chance,
            found.p_value <= LEVEL,
        )
        return self._view("classes", found.p_value, summary, found.weights, codes)
