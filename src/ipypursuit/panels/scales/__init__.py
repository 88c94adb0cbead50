"""The Scales tab: multiscale PCA under a slider, beside the map of all scales."""
