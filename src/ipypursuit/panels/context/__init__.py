"""The Context tab: views in which the data departs from what was expected."""
