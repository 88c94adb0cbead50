import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

START = """import threading, numpy as np, ipypursuit as ip
from scipy.spatial.distance import cdist
from ipypursuit.runtime import background, progress
from ipypursuit.views import stand_in
started, X = threading.Event(), np.ones((300, 20))
panel = ip.ScalesPanel(ip.datasets.load_wine())
panel.model
"""


def printed_by(script):
    command = [sys.executable, "-c", START + script + "\nstarted.wait()"]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (ended.returncode, ended.stderr) == (0, "")
    return ended.stdout.splitlines()


def test_a_job_inside_scipy_is_stopped_and_not_shown():
    script = """def work():
    while not progress.stop_requested():
        cdist(X, X)
        started.set()
    print("stopped")
    return "shown"
panel.jobs.start(work, print)"""
    assert printed_by(script) == ["stopped"]


def test_a_stand_in_that_is_being_drawn_is_finished():
    script = """def scenes():
    started.set()
    for _ in range(500):
        cdist(X, X)
    print("drawn")
    return []
from IPython import InteractiveShell
InteractiveShell.instance()
stand_in._QUIET_SECONDS = 0
stand_in.load(stand_in.FIGURES)
stand_in.StandIn(panel, scenes).display()"""
    assert "drawn" in printed_by(script)


def test_a_job_that_ignores_the_stop_is_ended_outside_scipy():
    script = """def work():
    try:
        while True:
            cdist(X, X)
            started.set()
    finally:
        print("ended")
background._SECONDS_TO_END = 2
panel.jobs.start(work, print)"""
    assert printed_by(script) == ["ended"]


def test_tasks_that_an_interrupt_left_on_joblibs_threads_are_finished():
    script = """from ipypursuit.runtime.parallel import spread
def task(is_long):
    if not is_long:
        return started.wait()
    started.set()
    while threading.main_thread().is_alive():
        cdist(X, X)
    for _ in range(500):
        cdist(X, X)
    print("finished")
results = spread(task, [(False,), (True,)], (), 2)
next(results)
try:
    results.throw(KeyboardInterrupt())
except KeyboardInterrupt:
    pass"""
    assert printed_by(script) == ["finished"]


def test_a_script_may_end_while_every_tab_is_working():
    script = """app = ip.explore(np.random.default_rng(0).normal(size=(3000, 12)))
for app.tab in ("overview", "scales", "directions", "outliers", "context", "tour"):
    pass
print(any(isinstance(one, background.Background) for one in threading.enumerate()))
started.set()"""
    assert printed_by(script) == ["True"]


def test_a_job_that_never_ends_does_not_block_the_exit():
    script = """def work():
    print("stuck")
    started.set()
    threading.Event().wait()
background._SECONDS_TO_END = 0.2
panel.jobs.start(work, print)"""
    assert printed_by(script) == ["stuck"]
