"""The check for deprecation warnings can fail."""

import re
import subprocess
import sys

import pytest

from tests.shared import ROOT

TESTS = """import threading, warnings, pandas as pd, pytest
from unittest.mock import Mock
from ipypursuit.runtime.jobs import JobRunner

KINDS = [DeprecationWarning, PendingDeprecationWarning, FutureWarning]
KINDS.append(getattr(pd.errors, "Pandas4Warning", FutureWarning))

@pytest.mark.parametrize("kind", KINDS)
def test_bad_in_a_job(kind):
    jobs = JobRunner(Mock())
    jobs.start(lambda: warnings.warn("old", kind), print)
    jobs.wait()

def test_bad_where_errors_are_swallowed():
    try:
        warnings.warn("old", FutureWarning)
    except Exception:
        pass

def test_bad_beside_an_expected_warning():
    with pytest.warns(UserWarning):
        warnings.warn("old", DeprecationWarning)
        warnings.warn("expected")

def test_bad_when_blamed_on_the_caller_of_our_code():
    jobs = JobRunner(Mock())
    jobs.start(lambda: warnings.warn("old", FutureWarning, stacklevel=99), print)
    jobs.wait()

def test_good_inside_a_library():
    warnings.warn_explicit("old", DeprecationWarning, "/site-packages/theirs.py", 1)

def test_good_of_another_kind():
    warnings.warn("mind")
"""


@pytest.mark.slow
def test_a_deprecation_fails_the_test_that_caused_it(tmp_path):
    (tmp_path / "test_old.py").write_text(TESTS)
    options = ["-c", "pyproject.toml", "-p", "tests.conftest", "-p", "no:cacheprovider"]
    command = [sys.executable, "-m", "pytest", *options, tmp_path / "test_old.py"]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert re.findall(r"(?m)^ERROR \S*::test_(bad|good)", ended.stdout) == ["bad"] * 7, ended.stdout
    assert ended.returncode == 1
