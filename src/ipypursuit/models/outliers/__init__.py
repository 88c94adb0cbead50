"""Ranking and flagging outliers. Pickles refer to these names here."""

from ipypursuit.models.outliers.estimator import PursuitOutliers

__all__ = ["PursuitOutliers"]
