"""What a card shows: one of the survey's views, or a pin."""

from dataclasses import dataclass

import numpy as np

from ipypursuit.data.measurements import Measurements
from ipypursuit.data.wording import shorten
from ipypursuit.models.survey.view import SurveyView
from ipypursuit.panels.overview.compute import OverviewResult
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.views.disclosure import Private
from ipypursuit.views.scatter.scene import Cloud

_MOST_LABELS, _MOST_TERMS, _LONGEST_NAME = 16, 3, 50
_OF_CLASSES = "The view that was fitted to known classes."


@dataclass(frozen=True, eq=False)
class Picture:
    cloud: Cloud
    heading: str
    sentence: str
    verdict: str
    axis_names: tuple[str, str]
    view: SurveyView | None = None

    @property
    def frames_bulk(self) -> bool:
        """A few wild rows would press all others into a line. They have their own card."""
        return self.view is not None and self.view.kind != "outliers"


def picture_of(result: OverviewResult, view: SurveyView) -> Picture:
    table, points = result.table, result.points(view)
    labels: tuple[tuple[float, float, str], ...] = ()
    if view.kind == "groups" and view.groups is not None:
        count = min(int(view.groups.max()) + 1, _MOST_LABELS)
        middles = (_middle(points[view.groups == k]) for k in range(count))
        labels = tuple((float(x), float(y), str(k + 1)) for k, (x, y) in enumerate(middles))
    ringed = () if view.outliers is None else tuple(view.outliers[:30].tolist())
    spreads = table.shared.get(picture_of, lambda: _spreads(table.X))
    x, y = (_axis_name(weights * spreads, table) for weights in view.components)
    if not view.components[1].any():
        points = points[:, :1]  # drawn as a density, since a line of points hides how many they are
    return Picture(
        Cloud(table.positions, points, ringed=ringed, labels=labels),
        f"{view.kind.capitalize()} · {'holds' if view.holds else 'plain PCA' if view.kind == 'spread' else 'chance'}",
        Private(view.summary, otherwise=_OF_CLASSES) if view.kind == "classes" else view.summary,
        _verdict(view),
        (x, y),
        view,
    )


def _spreads(X: Floats) -> Floats:
    return X[spread_evenly(len(X), 1000)].std(axis=0)


def _verdict(view: SurveyView) -> str:
    p = "p < 0.001" if view.p_value < 0.001 else f"p = {view.p_value:.2g}"
    if view.kind == "spread":
        return "This is plain PCA. It shows where the rows spread most, and claims nothing."
    if not view.holds:
        return f"Chance gives as much ({p}). Any separation here was fitted to these very rows."
    if view.kind == "outliers":
        return f"It holds: a normal cloud of the other rows would not reach so far ({p})."
    return f"It holds on rows that the search did not see ({p})."


def _middle(points: Floats) -> Floats:
    """A row near the median, which for a bent group may itself lie outside it."""
    points = points[spread_evenly(len(points), 20_000)]
    return points[((points - np.median(points, axis=0)) ** 2).sum(axis=1).argmin()]


def _as_a_term(name: str) -> str:
    """A wavelength would run together with the weight before it."""
    return f"[{name}]" if name[:1].isdigit() else name


def _axis_name(weights: Floats, table: Measurements) -> str:
    """Its weightiest columns, in their standard deviations."""
    if not weights.any():
        return "nothing more varies"
    if np.count_nonzero(weights) == 1 and weights.max() > 0:
        # A bare name would promise the column's own units.
        return shorten(table.label_of(int(weights.argmax())), _LONGEST_NAME)
    weights = weights / np.linalg.norm(weights)
    top = np.argsort(-np.abs(weights), kind="stable")[:_MOST_TERMS]
    top = top[np.abs(weights[top]) > 0.25 * np.abs(weights[top[0]])]
    if (weights[top] ** 2).sum() < 0.15:
        return f"a mix of {np.count_nonzero(weights):,} columns"
    terms = [
        f"{'−' if weights[j] < 0 else '+'} {abs(weights[j]):.1f} ".replace(" 1.0", "")
        + _as_a_term(shorten(table.names[j], 18 if len(top) > 1 else 30))
        for j in top
    ]
    while len(" ".join(terms)) > _LONGEST_NAME:
        terms.pop()
    return " ".join(terms).removeprefix("+ ") + " + …" * (
        int(np.count_nonzero(weights)) > len(terms)
    )
