"""The Directions tab: many runs of indices of a line, read as a few findings."""
