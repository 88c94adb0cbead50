import numpy as np
import pytest
from matplotlib.colors import to_hex
from numpy.testing import assert_allclose
from scipy import stats

import ipypursuit as ip
from tests.checks import numbers
from tests.outside import LengthPanel


@pytest.fixture
def app(explore, wine):
    ip.extend.register_tab("lengths", LengthPanel)
    yield explore(wine, color="cultivar", tab="lengths")
    ip.extend.unregister_tab("lengths")


def test_an_outside_tab_follows_the_data_and_gives_its_figure_and_code(app, wine):
    app.lengths.power, app.data.prepare, app.data.selection = 1, "standardize", [4]
    lengths = np.abs(stats.zscore(numbers(wine), ddof=1)).sum(axis=1)
    names = {}
    exec(app.lengths.code(), names)
    for shown in (app, names["panel"]):
        bars = shown.to_figure().axes[0].patches
        assert_allclose([bar.get_height() for bar in bars], lengths / lengths.max())
        assert [k for k, bar in enumerate(bars) if to_hex(bar.get_facecolor()) != "#d9d9d9"] == [4]
    names["panel"].close()


@pytest.mark.parametrize("name", ["tour", "data", "close", "children", "my tab", "_own", "class"])
def test_a_tab_cannot_take_a_name_in_use(name):
    with pytest.raises(ValueError, match="Choose another name"):
        ip.extend.register_tab(name, LengthPanel)


def test_an_unexpected_error_is_shown_and_logged(app, caplog):
    app.lengths.compute = lambda table, settings: {}["absent"]
    app.lengths.power = 3
    app.lengths.jobs.wait()
    assert app.lengths.status.widget.message == "KeyError: 'absent'"
    assert [record.exc_info[0] for record in caplog.records] == [KeyError]
