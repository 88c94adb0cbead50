"""What holds for every tab."""

import gc
import re
import signal
import subprocess
import sys
import threading
import weakref

import numpy as np
import pytest

import ipypursuit as ip
from ipypursuit.panels.shell.tabs import TABS
from ipypursuit.views.versions import open_widgets
from tests.browser.lab import eventually
from tests.checks import two_groups

NOISE = np.random.default_rng(0).standard_normal((40, 4))


@pytest.mark.parametrize("tab", TABS)
@pytest.mark.slow
def test_closing_frees_widgets_threads_and_data(tab, wine):
    before = set(open_widgets())
    app = ip.explore(wine, tab=tab)
    getattr(app, tab).jobs.wait()
    data = weakref.ref(app.data)
    app.close()
    del app
    assert [type(widget) for key, widget in open_widgets().items() if key not in before] == []
    eventually(lambda: all(thread.name != "ipypursuit" for thread in threading.enumerate()))
    gc.collect()
    assert data() is None


@pytest.mark.parametrize("tab", TABS)
@pytest.mark.parametrize(
    "X",
    [NOISE[:, 0], NOISE[:1], NOISE[:3], NOISE * [1, 0, 1, 1], np.ones((9, 3)), NOISE.T],
    ids=["one column", "one row", "three rows", "a constant column", "all constant", "wide"],
)
def test_odd_tables_give_a_picture_or_a_sentence(explore, tab, X):
    panel = getattr(explore(X, tab=tab), tab)
    job = panel.jobs.wait()
    if job is not None and job.error is not None:
        assert type(job.error) is ValueError
        assert panel.status.widget.message == re.sub(r" \(n_samples=\d+\)", "", str(job.error))
        assert panel.status.widget.message.endswith(".")
    else:
        assert not panel.status.widget.is_problem


@pytest.mark.slow
def test_the_first_tab_loads_without_the_slow_libraries():
    script = """import sys, ipypursuit as ip
ip.explore, ip.GuidedPanel
assert not sys.modules.keys() & {"matplotlib", "sklearn"}"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.slow
def test_no_tab_leaves_a_library_for_its_thread_to_import():
    """An import there could overlap one in the user's next cell, and break both."""
    script = """import sys, threading, ipypursuit as ip
late = set()
class Spy:
    def find_spec(self, name, *_):
        if threading.current_thread().name == "ipypursuit":
            late.add(name.split(".")[0])
sys.meta_path.insert(0, Spy())
getattr(ip, sys.argv[1].capitalize() + "Panel")(ip.datasets.load_wine()).model
assert not late & {"matplotlib", "sklearn", "PIL"}, late"""
    for tab in TABS:
        subprocess.run([sys.executable, "-c", script, tab], check=True)


def test_work_that_exits_does_not_block_later_work(noise_frame):
    panel, shown = ip.ScalesPanel(noise_frame), []
    panel.jobs.start(sys.exit, shown.append, lane="own")
    with pytest.raises(RuntimeError, match="SystemExit"):
        panel.jobs.finish("own")
    panel.jobs.start(lambda: 7, shown.append, lane="own")
    panel.jobs.finish("own")
    assert shown == [7]
    panel.close()


def test_the_tabs_keep_their_order_whichever_opens(discover):
    table = two_groups(list("abc"))
    first, other = (list(discover(table, tab=tab)._listed) for tab in ("overview", "scales"))
    assert first == other and first[0] == "overview"


def interrupt_scales(monkeypatch, open_scales):
    build = ip.ScalesPanel.build

    def interrupted(panel):
        signal.raise_signal(signal.SIGINT)
        return build(panel)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(ip.ScalesPanel, "build", interrupted)
            open_scales()
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)


def test_an_interrupt_while_a_click_opens_a_tab_does_not_leave_it_empty(discover, monkeypatch):
    app = discover(two_groups(list("abc")))
    click = {"selected_index": app._tabs.titles.index("Scales")}
    interrupt_scales(monkeypatch, lambda: app._tabs.set_state(click))
    assert app.tab == "scales"
    assert isinstance(app._pages["scales"].children[0], ip.ScalesPanel)


def test_an_interrupt_while_a_cell_opens_a_tab_goes_back_to_the_last_one(discover, monkeypatch):
    app = discover(two_groups(list("abc")))
    interrupt_scales(monkeypatch, lambda: app.open_tab("scales"))
    assert (app.tab, app._tabs.selected_index) == ("overview", 0)
    assert app.open_tab("scales").model.n_features_in_ == 3
