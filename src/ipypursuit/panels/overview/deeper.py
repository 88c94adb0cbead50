"""From one of the survey's views to the tab that goes on from it."""

import numpy as np

from ipypursuit.data.extremes import remedy_in_a_tab
from ipypursuit.models.survey.view import SurveyView
from ipypursuit.panels.common.panel import Host
from ipypursuit.panels.overview.compute import OverviewResult
from ipypursuit.runtime.arrays import Floats, spread_evenly
from ipypursuit.runtime.magnitudes import in_binary_units


def tab_for(view: SurveyView) -> str:
    return {"outliers": "outliers", "spread": "scales"}.get(view.kind, "tour")


def open_deeper(host: Host | None, result: OverviewResult, view: SurveyView | None) -> None:
    if host is None or view is None:
        raise ValueError(
            "Only the survey's own views open in another tab, and only in an explorer."
        )
    if tab_for(view) == "tour" and result.table.fill_limits and (fills := result.source.fills):
        raise ValueError(
            f"The Tour cannot show this view. {fills.sentence} {remedy_in_a_tab(fills)}"
        )
    panel, is_own = host.open_tab(tab_for(view)), result.table is not result.source
    if view.outliers is not None:
        panel.suspect = int(result.table.positions[view.outliers[0]])
    elif view.kind != "spread":
        basis = _basis(result, view) if is_own else view.components
        panel.through([basis[basis.any(axis=1)]], scaling="standardize" if is_own else None)
    elif is_own and any(result.table.steps):
        panel.scaling = "standardize"


def _basis(result: OverviewResult, view: SurveyView) -> Floats:
    """The nearest view in the Dataset's own columns, which lack this tab's logs."""
    rows = spread_evenly(len(result.table.X), 2000)
    own = np.searchsorted(result.source.positions, result.table.positions[rows])
    X, units = in_binary_units(result.source.X[own])
    X, points = X - X.mean(axis=0), result.points(view)[rows]
    spreads = np.where(X.any(axis=0), X.std(axis=0), np.inf)
    weights = np.linalg.lstsq(X / spreads, points - points.mean(axis=0), rcond=1e-6)[0]
    return weights.T / spreads / units
