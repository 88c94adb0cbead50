"""The Tour tab: watch the cloud turn, guided by an index or along a planned path."""
