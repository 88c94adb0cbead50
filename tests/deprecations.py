"""Fails a test during which our code caused a deprecation warning, in any thread.

The warnings are noted as they are shown. Turned into errors, they would be lost wherever errors are
caught: in a job that was overtaken, or in a widget's callback.
"""

import sys
import sysconfig
import warnings
from pathlib import Path

import numpy as np
import pytest

import ipypursuit

KINDS = (
    DeprecationWarning,
    PendingDeprecationWarning,
    FutureWarning,
    np.exceptions.VisibleDeprecationWarning,
)
PACKAGE = Path(ipypursuit.__file__).parent
LIBRARY = Path(sysconfig.get_path("stdlib"))

found = []
show = warnings._showwarnmsg


def is_ours(filename):
    path = Path(filename)
    is_theirs = "site-packages" in path.parts or LIBRARY in path.parents or filename.startswith("<")
    return PACKAGE in path.parents or not is_theirs


def note(warning):
    if issubclass(warning.category, KINDS):
        # A library that gets its stacklevel wrong blames itself, or whoever called us.
        frame = sys._getframe(1)
        callers = [Path(one.f_code.co_filename) for one in (frame, frame.f_back) if one]
        if is_ours(warning.filename) or any(PACKAGE in path.parents for path in callers):
            found.append(
                f"{warning.filename}:{warning.lineno}: {warning.category.__name__}: {warning.message}"
            )
    show(warning)


# Unlike showwarning, this hook is left in place by catch_warnings and pytest.warns.
warnings._showwarnmsg = note


@pytest.fixture(autouse=True)
def no_deprecations():
    yield
    if lines := {found.pop() for _ in range(len(found))}:
        pytest.fail("Our code uses what is deprecated:\n" + "\n".join(sorted(lines)), pytrace=False)
