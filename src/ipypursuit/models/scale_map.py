"""Where stored pickles look for the map of scales."""

from ipypursuit.models.multiscale.scale_map import ScaleMap, ScaleSums

__all__ = ["ScaleMap", "ScaleSums"]
