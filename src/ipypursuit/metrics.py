"""Measures of how well known groups are separated."""

from ipypursuit.evaluation.metrics import c_index, f_measure, gamma, silhouette

__all__ = ["c_index", "f_measure", "gamma", "silhouette"]
