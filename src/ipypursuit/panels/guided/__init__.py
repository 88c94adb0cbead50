"""The Guided tab: the diagnostic plot of guided projections, and the OD–SD plane of one step."""
