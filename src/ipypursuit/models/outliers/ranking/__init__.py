"""A ranking of outliers from several measures, with flags and a queue that learns."""
