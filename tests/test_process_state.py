"""Nothing of ours changes what the whole process shares, during its work or after it."""

import gc
import itertools
import logging
import os
import pickle
import random
import signal
import sys
import threading
import warnings

import matplotlib
import numba
import numpy as np
import pandas as pd
import pytest
import scipy.linalg  # noqa: F401  (it has a BLAS of its own)
import sklearn
from sklearn.decomposition import MiniBatchSparsePCA
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import ThreadpoolController, threadpool_limits

import ipypursuit as ip
from ipypursuit.panels.shell.tabs import TABS
from ipypursuit.runtime import progress
from ipypursuit.runtime.background import Background
from ipypursuit.runtime.parallel import spread
from ipypursuit.runtime.quiet import IgnoredHere, ignoring
from tests.blas import set_blas_threads
from tests.checks import normal

X, LABELS = normal(60, 4), np.arange(60) % 2


def state(pools):
    return {
        "BLAS threads": [pool["num_threads"] for pool in pools.info()],
        "filters": list(warnings.filters),
        "warning hooks": (warnings.showwarning, warnings._showwarnmsg_impl),
        "environment": dict(os.environ),
        "folder": os.getcwd(),
        "numpy": (np.geterr(), np.get_printoptions()),
        "pandas": repr(pd._config.config._global_config),
        "scikit-learn": sklearn.get_config(),
        "matplotlib": dict(dict.items(matplotlib.rcParams)),
        "numba": {name: value for name, value in vars(numba.config).items() if name.isupper()},
        "random": (random.getstate(), pickle.dumps(np.random.get_state())),  # noqa: NPY002
        "logging": (logging.root.level, list(logging.root.handlers), logging.root.manager.disable),
        "signals": [signal.getsignal(number) for number in signal.valid_signals()],
        "interpreter": (sys.getswitchinterval(), sys.getrecursionlimit(), gc.isenabled()),
        "hooks": (sys.stdout, sys.stderr, sys.excepthook, threading.excepthook),
    }


def wait_for_our_threads():
    for thread in threading.enumerate():
        if isinstance(thread, Background) and thread.name == "ipypursuit" and thread.is_alive():
            thread.join(60)


@pytest.fixture
def watch():
    """Notes the state, and gives a function that says what has changed since."""

    def start():
        wait_for_our_threads()
        pools = ThreadpoolController().select(user_api="blas")
        before = state(pools)
        return lambda: {name for name, now in state(pools).items() if now != before[name]}

    found = ThreadpoolController().select(user_api="blas").info()
    set_blas_threads(2)  # on one core, a limit of one would not show
    yield start
    set_blas_threads(max((pool["num_threads"] for pool in found), default=1))


def test_a_cell_finds_nothing_changed_while_a_tab_searches(watch):
    is_searching, has_looked, calls = threading.Event(), threading.Event(), itertools.count()

    def held(Y):
        if next(calls) == 10:  # the first only tries the index, before the search
            is_searching.set()
            has_looked.wait(60)
        return Y.std()

    first = ip.TourPanel(X, n_runs=1)  # libraries add filters as they are imported
    first.jobs.settle()
    first.close()
    changes = watch()
    panel = ip.TourPanel(X, index=held, n_runs=1)
    try:
        assert is_searching.wait(60)
        assert changes() == set()
    finally:
        has_looked.set()
    panel.jobs.settle()
    panel.close()
    wait_for_our_threads()
    assert changes() == set()


def open_every_tab(folder):
    app = ip.discover(X)
    for app.tab in TABS:
        getattr(app, app.tab).jobs.settle()
    app.to_html(folder / "page.html")
    app.guided.to_figure()
    app.close()
    wait_for_our_threads()


def read_files(folder):
    for name, write in (("t.csv", pd.DataFrame.to_csv), ("t.xlsx", pd.DataFrame.to_excel)):
        write(pd.DataFrame(X, columns=list("abcd")), folder / name)
        ip.Dataset(folder / name)


SEARCH = ip.ProjectionPursuit(optimizer="gradient", n_runs=2, n_jobs=2)
WORK = {
    "guided": lambda _: ip.GuidedProjections().fit_transform(X),
    "scales": lambda _: ip.ScaleMap().fit(X),
    "pursuit": lambda _: SEARCH.fit(X),
    "outliers": lambda _: ip.PursuitOutliers(n_runs=2).fit(X),
    "survey": lambda _: ip.Survey().fit(X),
    "holdout": lambda _: ip.holdout_test(SEARCH, X),
    "permutations": lambda _: ip.permutation_test(SEARCH, X, n_permutations=3, n_jobs=2),
    "scan": lambda _: ip.scan_q(X, qs=[3, 4], n_jobs=2),
    "compare": lambda _: ip.compare(X, LABELS, n_jobs=2),
    "files": read_files,
    "tabs": open_every_tab,
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")
@pytest.mark.parametrize("name", WORK)
def test_no_work_changes_anything(name, watch, tmp_path, monkeypatch):
    WORK[name](tmp_path)  # for the imports
    changes, during = watch(), set()
    is_stopping, turns = progress.stop_requested, itertools.count()

    def look():
        if next(turns) % 20 == 0:
            during.update(changes())
        return is_stopping()

    monkeypatch.setattr(progress, "stop_requested", look)
    WORK[name](tmp_path)
    # Another of our threads may be inside scikit-learn, which swaps the filters for an instant.
    passing = {"filters", "warning hooks"}
    if name == "compare":
        passing.add("random")  # scikit-learn's lasso draws from it, and it is put back
    assert during - passing == set()
    assert changes() == set()


def test_the_watch_sees_a_change(watch, monkeypatch):
    changes = watch()
    monkeypatch.setenv("IPYPURSUIT_TEST", "1")
    warnings.simplefilter("ignore", BytesWarning)
    with threadpool_limits(1), pd.option_context("display.width", 7):
        assert changes() - {"BLAS threads"} == {"environment", "filters", "pandas"}
        assert ("BLAS threads" in changes()) == any(
            pool["user_api"] == "blas" for pool in ThreadpoolController().info()
        )


def crossing(block):
    """Two tasks whose blocks overlap, and end in the order in which they began."""
    first_in, second_in, first_out = (threading.Event() for _ in range(3))

    def first():
        with block():
            first_in.set()
            assert second_in.wait(60)
        first_out.set()

    def second():
        assert first_in.wait(60)
        with block():
            second_in.set()
            assert first_out.wait(60)

    return [first, second]


def test_a_library_that_swaps_filters_on_our_threads_leaves_none_behind():
    before = list(warnings.filters)
    tasks = crossing(lambda: warnings.catch_warnings(action="ignore", category=BytesWarning))
    list(spread(lambda task: task(), [(task,) for task in tasks], (), 2))
    assert warnings.filters == before


def test_what_one_thread_ignores_another_still_gets():
    with warnings.catch_warnings(record=True, action="always") as shown:
        with ignoring(UserWarning):
            warnings.warn("ours", stacklevel=1)
            warnings.warn("another kind", BytesWarning, stacklevel=1)
            (other := threading.Thread(target=warnings.warn, args=["theirs"])).start()
            other.join()
        assert IgnoredHere not in [entry[2] for entry in warnings.filters]
    assert [str(one.message) for one in shown] == ["another kind", "theirs"]


def test_compare_silences_its_own_lasso_and_not_the_users(monkeypatch):
    def lasso(self, X):
        warnings.warn("ours", ConvergenceWarning, stacklevel=1)
        return X

    def own(X):
        warnings.warn("theirs", ConvergenceWarning, stacklevel=1)
        return X

    monkeypatch.setattr(MiniBatchSparsePCA, "fit_transform", lasso)
    with warnings.catch_warnings(record=True, action="always") as shown:
        ip.compare(X, LABELS, methods=["sparse_pca"], transformers={"own": own}, n_jobs=3)
    assert [str(one.message) for one in shown] == ["theirs"]


def test_compare_does_not_take_back_what_the_users_transformer_drew(watch):
    changes = watch()
    noisy = {"noisy": lambda X: X + np.random.normal(size=X.shape)}  # noqa: NPY002
    ip.compare(X, LABELS, methods=[], transformers=noisy, progress=False)
    assert "random" in changes()


def test_closing_the_results_ends_the_tasks_without_a_warning():
    has_begun, ended = threading.Event(), []

    def task(number):
        if number == 0:
            return has_begun.wait(60)
        has_begun.set()
        while not progress.stop_requested():
            has_begun.wait(0.01)
        ended.append(sum(range(1_000_000)))

    with warnings.catch_warnings(action="error"):
        results = spread(task, [(number,) for number in range(2)], (), 2)
        assert next(results)
        results.close()
    assert len(ended) == 1
