"""Projection pursuit. Pickles refer to these names here."""

from ipypursuit.models.pursuit.estimator import Progress, ProjectionPursuit

__all__ = ["Progress", "ProjectionPursuit"]
