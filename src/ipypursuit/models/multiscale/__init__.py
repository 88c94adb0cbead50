"""Multiscale PCA. Pickles refer to these names here."""

from ipypursuit.models.multiscale.cloud import Cloud
from ipypursuit.models.multiscale.estimator import MultiscalePCA

__all__ = ["Cloud", "MultiscalePCA"]
