"""Rows as lines: the scene, and the widget."""
