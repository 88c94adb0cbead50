"""Tours. Pickles refer to these names here."""

from ipypursuit.models.tour.tour import Tour

__all__ = ["Tour"]
