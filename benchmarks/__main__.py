"""`python -m benchmarks [name ...]` runs all the benchmarks, or those named.

A long one lists its `PARTS`, and a name such as `survey.noise` runs one of those.
"""

import importlib
import sys
import warnings

import pytest

NAMES = [
    "survey",
    "verdicts",
    "tabs",
    "guided",
    "scales",
    "indices",
    "ratings",
    "auto",
    "searches",
    "curves",
    "tours",
    "directions",
    "outliers",
    "ranking",
    "reasons",
    "review",
    "context",
    "separation",
    "drawing",
    "columns",
    "contrast",
    "waiting",
    "responding",
    "growth",
    "large",
    "sampling",
    "endurance",
]

warnings.simplefilter("ignore", UserWarning)  # notices on the tables would bury the figures
for wanted in sys.argv[1:] or NAMES:
    name, _, part = wanted.partition(".")
    if name not in NAMES:
        sys.exit(f"There is no benchmark {name!r}. Choose from {', '.join(NAMES)}.")
    module = importlib.import_module(f"benchmarks.{name}")
    parts = {one.__name__: one for one in getattr(module, "PARTS", None) or [module.main]}
    if part and part not in parts:
        sys.exit(f"{name} has no part {part!r}. Choose from {', '.join(parts)}.")
    print(f"\n== {wanted}: {module.__doc__.splitlines()[0]}", flush=True)
    for work in [parts[part]] if part else parts.values():
        try:
            work()
        except pytest.skip.Exception as reason:
            print(f"skipped: {reason}")
