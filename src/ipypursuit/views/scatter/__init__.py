"""Rows as points: the scene, and the widget."""
