"""Recognising a row again after its table was edited. docs/tags.md gives the rules in words."""
