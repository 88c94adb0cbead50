"""Work in other processes: many cases at once, or one in a fresh interpreter."""

import subprocess
import sys
import warnings

from joblib import Parallel, delayed


def spread_out(work, cases):
    def quietly(*case):
        with warnings.catch_warnings(action="ignore"):
            return work(*case)

    return Parallel(-1)(delayed(quietly)(*case) for case in cases)


def python(*arguments):
    return subprocess.run(
        [sys.executable, "-c", *arguments], check=True, capture_output=True, text=True
    ).stdout
