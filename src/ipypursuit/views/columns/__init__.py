"""The user's own columns, as parallel axes or as curves, and what sets the selection apart."""
