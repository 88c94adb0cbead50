"""Charts of a few hundred marks at most: the scene, and the widget."""
