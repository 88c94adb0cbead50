"""Bases, geodesics, scaling and whitening."""
