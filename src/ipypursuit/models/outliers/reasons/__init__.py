"""Why a row stands out: the cells to blame, its kind, and a view. It suits any ranking."""

from ipypursuit.models.outliers.reasons.explainer import Reasons

__all__ = ["Reasons"]
