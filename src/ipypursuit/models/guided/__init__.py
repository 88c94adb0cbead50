"""Guided projections. Pickles refer to the estimator here."""

from ipypursuit.runtime.loading import load


def __getattr__(name: str) -> type:
    # Late, so that the first picture, which needs only `core`, does not wait for scikit-learn.
    if name == "GuidedProjections":
        return load("models.guided.estimator").GuidedProjections
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
