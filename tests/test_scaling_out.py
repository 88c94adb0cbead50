"""Dask on loopback, lazy imports, and limits."""

import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import dask.array
import numpy as np
import psutil
import pytest
from distributed import Client, Nanny, SpecCluster
from joblib import parallel_config
from numpy.testing import assert_allclose, assert_array_equal

import ipypursuit as ip
from ipypursuit.indices import registry
from ipypursuit.runtime.parallel import spread
from tests.checks import normal, numbers
from tests.cluster import SchedulerWithoutPages, WorkerWithoutPages

X = numbers(ip.datasets.make_pipe(200, p=4))

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cluster():
    local = {"host": "127.0.0.1"}
    worker = {"cls": Nanny, "options": {**local, "nthreads": 1, "worker_class": WorkerWithoutPages}}
    scheduler = {"cls": SchedulerWithoutPages, "options": {**local, "port": 0, "dashboard": False}}
    with SpecCluster({0: worker, 1: worker}, scheduler) as nodes, Client(nodes) as client:
        client.wait_for_workers(2)
        yield client


def test_the_cluster_listens_on_loopback_and_serves_no_pages(cluster):
    def listening(pid):
        sockets = psutil.Process(pid).net_connections()
        return {f"tcp://{s.laddr.ip}:{s.laddr.port}" for s in sockets if s.status == "LISTEN"}

    for address, pid in cluster.run(os.getpid).items():
        assert listening(pid) == {address}
    assert cluster.scheduler_info()["services"] == {}
    assert cluster.scheduler.address.startswith("tcp://127.0.0.1:")


@pytest.fixture(params=["loky", "dask"])
def workers(request, monkeypatch):
    monkeypatch.setattr(registry, "_registry", dict(registry._registry))
    if request.param == "dask":
        request.getfixturevalue("cluster")
    return lambda: parallel_config(backend=request.param, n_jobs=2)


def null_values(index):
    search = ip.ProjectionPursuit(index=index, n_runs=1)
    return ip.permutation_test(search, X[:40, :3], n_permutations=2).null_values


def test_workers_know_a_registered_index_as_it_is_now(workers):
    for power, maximize in ((3, True), (4, False)):

        @ip.register_index(dimensions=(1,), maximize=maximize)
        def moment(Y, power=power):
            return np.mean(Y**power)

        alone = null_values("moment")
        with workers():
            assert_array_equal(null_values("moment"), alone)
            assert_array_equal(null_values(moment), alone)


def test_an_index_that_cannot_be_sent_fails_only_the_work_that_needs_it(workers):
    lock = threading.Lock()
    ip.register_index(lambda Y: Y.std() + lock.locked(), name="locked")
    alone = null_values("holes")
    with workers():
        assert_array_equal(null_values("holes"), alone)
        with pytest.raises(ValueError, match="cannot be sent to a worker"):
            null_values("locked")


def test_a_cluster_gives_the_results_of_one_process(cluster):
    labels = X[:, 2] > 0

    def everything():
        pursuit = ip.ProjectionPursuit(optimizer="genetic", n_runs=4)
        return [
            pursuit.fit(X).bases_,
            ip.permutation_test(pursuit, X, n_permutations=3).null_values,
            ip.holdout_test(pursuit, X).look.null_values,
            ip.holdout_test(pursuit, X).look.basis,
            ip.compare(X, labels, methods=["pca", "guided"], progress=False)["score"],
            ip.scan_q(X, labels, qs=[3, 4, 9]),
        ]

    alone, n_before = everything(), len(cluster.cluster.scheduler.transition_log)
    with parallel_config(backend="dask"):
        for ours, theirs in zip(alone, everything(), strict=True):
            assert_array_equal(ours, theirs)
    assert len(cluster.cluster.scheduler.transition_log) > n_before


def test_shared_data_leaves_this_process_once(cluster):
    packed = []

    class Counted:
        def __reduce__(self):
            packed.append(1)
            return int, (7,)

    with parallel_config(backend="dask"):
        assert list(spread(max, [(k,) for k in range(40)], (Counted(),), None)) == [
            max(k, 7) for k in range(40)
        ]
    assert len(packed) <= 2  # Dask may pickle an object twice, to see whether it can be read back


@pytest.mark.parametrize("n_killed", [1, 2])
def test_workers_killed_in_mid_run_change_nothing(cluster, n_killed):
    cluster.wait_for_workers(2)
    model = ip.ProjectionPursuit(optimizer="annealing", n_runs=16)
    alone, victims = model.fit(X).bases_, list(cluster.run(os.getpid).values())[:n_killed]

    def kill(_):
        while victims:
            os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))

    with parallel_config(backend="dask"):
        assert_array_equal(model.fit(X, callback=kill).bases_, alone)
    assert not victims


@pytest.mark.parametrize(
    "model", [ip.GuidedProjections(4), ip.MultiscalePCA(), ip.ProjectionPursuit()]
)
def test_a_dask_array_is_transformed_lazily(model):
    rows = normal(100, 6)
    model.fit(rows)
    lazy = model.transform(dask.array.from_array(rows, chunks=(30, 4)))
    assert isinstance(lazy, dask.array.Array)
    assert_allclose(lazy.compute(scheduler="synchronous"), model.transform(rows), atol=1e-9)


def test_models_load_no_widget_library_and_need_no_writable_folder(tmp_path):
    package = shutil.copytree(
        Path(ip.__file__).parent,
        tmp_path / "ipypursuit",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    # A file in each cache's place stops even root from writing there.
    for folder in [package, *filter(Path.is_dir, package.iterdir())]:
        (folder / "__pycache__").touch()
    blocked = str(package / "__pycache__" / "home")
    script = """import sys, ipypursuit as ip
assert "numpy" not in sys.modules and ip.__file__.startswith(sys.argv[1])
X = ip.datasets.make_pipe(100)
for model in (ip.GuidedProjections(), ip.PursuitOutliers(), ip.ProjectionPursuit(index="dcor")):
    model.fit(X)
ip.ScaleMap, ip.compare, ip.Tour, ip.Dataset(X)
assert not {"ipywidgets", "anywidget"} & set(sys.modules)"""
    environment = os.environ | {"HOME": blocked, "XDG_CACHE_HOME": blocked}
    subprocess.run(
        [sys.executable, "-c", script, tmp_path], cwd=tmp_path, env=environment, check=True
    )


@pytest.mark.parametrize(
    ("work", "setting"),
    [
        (lambda: ip.GuidedProjections(max_rows=None).fit_transform(normal(20_000, 3)), "max_rows"),
        (lambda: ip.ScaleMap().fit(normal(600, 600)), "fewer columns"),
        (lambda: ip.PursuitOutliers(n_runs=10**6).fit(X), "n_runs"),
        (
            lambda: ip.metrics.gamma(normal(20_000, 1), np.arange(20_000) % 2, max_rows=None),
            "max_rows",
        ),
    ],
)
def test_work_that_cannot_fit_is_refused_with_its_remedy(work, setting, monkeypatch):
    monkeypatch.setattr("ipypursuit.runtime.resources.available_memory", lambda: 10**8)
    with pytest.raises(MemoryError, match=setting):
        work()


OLIVE = numbers(ip.datasets.load_olive())


def assert_same_views(survey):
    alone = ip.Survey(n_jobs=1).fit(OLIVE).views_
    assert len(alone) > 2
    for ours, theirs in zip(alone, survey.views_, strict=True):
        assert (ours.summary, ours.p_value) == (theirs.summary, theirs.p_value)
        assert_array_equal(ours.components, theirs.components)
        assert_array_equal(ours.groups, theirs.groups)


@pytest.mark.parametrize("n_jobs", [None, 5])
def test_threads_give_a_survey_the_views_of_one(n_jobs):
    assert_same_views(ip.Survey(n_jobs=n_jobs).fit(OLIVE))


def test_a_cluster_gives_a_survey_the_views_of_one_process(cluster):
    n_before = len(cluster.cluster.scheduler.transition_log)
    with parallel_config(backend="dask"):
        survey = ip.Survey().fit(OLIVE)
    assert len(cluster.cluster.scheduler.transition_log) > n_before
    assert_same_views(survey)
