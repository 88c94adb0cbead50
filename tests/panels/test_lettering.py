"""Whatever a table's names hold, figures and GIFs are drawn, and without a word of complaint."""

import io
import logging
import warnings

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.text import Text
from PIL import Image

import ipypursuit as ip

NAMES = {
    "line breaks": "weight\r\n(kg)" + "\nmore" * 60,
    "formula": "$ spent \\frac{ in $",
    "no font has it": "温度 🍷 \U000e0100\U0010fffd",
    "controls": "a\tb\x00c\u200ed\ud800",
    "long": "very long " * 200,
}


def table_named(name):
    values = np.random.default_rng(0).normal(size=(30, 3))
    table = pd.DataFrame(values, columns=pd.Index([f"{name}{k}" for k in range(3)], dtype=object))
    levels = pd.Series([f"{name}{k % 2}" for k in range(30)], dtype=object, name=name)
    return ip.Dataset(table, color=levels)


def is_of_widgets(warning):
    return warning.category is DeprecationWarning and "ipypursuit" not in warning.filename


@pytest.fixture
def complaints(caplog):
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield lambda: [
            *(str(one.message) for one in caught if not is_of_widgets(one)),
            *(one.getMessage() for one in caplog.records if one.levelno >= logging.WARNING),
        ]


@pytest.mark.parametrize("kind", [ip.Scatter, ip.Lines])
@pytest.mark.parametrize("name", NAMES.values(), ids=NAMES)
def test_a_figure_takes_any_name(name, kind, complaints):
    view = kind(table_named(name), title=name)
    figure = view.to_figure()
    view.close()
    for form in ("png", "svg", "pdf"):
        figure.savefig(io.BytesIO(), format=form, dpi=40)
    assert complaints() == []
    assert figure.axes[0].get_position().height > 0.3


def test_a_glyph_comes_from_any_font_that_has_it_and_is_otherwise_a_box(wine, complaints):
    # Of Matplotlib's own fonts, only STIX has the script g.
    view = ip.Scatter(wine, title="μ \u210a \U0010fffd")
    figure = view.to_figure()
    view.close()
    figure.savefig(io.BytesIO(), format="png", dpi=40)
    assert "μ \u210a □" in [label.get_text() for label in figure.findobj(Text)]
    assert complaints() == []


def test_the_users_matplotlib_settings_cause_no_complaint(wine, complaints):
    view = ip.Scatter(wine)
    with mpl.rc_context({"font.family": ["Not Installed", "serif"], "text.usetex": True}):
        figure = view.to_figure()
        figure.savefig(io.BytesIO(), format="png", dpi=40)
    view.close()
    assert complaints() == []
    assert figure.axes[0].xaxis.label.get_fontfamily()[0] == "serif"


def test_a_density_leaves_its_neighbour_room():
    panel = ip.GuidedPanel(np.random.default_rng(0).normal(size=(60, 4)))
    figure = panel.to_figure()
    panel.close()
    figure.savefig(io.BytesIO(), format="png", dpi=40)
    assert [axes.get_position().width > 0.35 for axes in figure.axes] == [True, True]


def test_drawing_leaves_the_warning_filters_alone(monkeypatch):
    """The notebook's picture is drawn on a thread, where a swap of them would reach every cell."""
    view = ip.Lines(table_named("温"), compressed=True)
    view.to_figure().savefig(io.BytesIO(), format="png", dpi=40)  # imports may swap them
    swaps, enter = [], warnings.catch_warnings.__enter__
    monkeypatch.setattr(
        warnings.catch_warnings, "__enter__", lambda self: swaps.append(1) or enter(self)
    )
    view.to_figure().savefig(io.BytesIO(), format="png", dpi=40)
    view.close()
    assert swaps == []


def last_frame(name, path):
    panel = ip.TourPanel(table_named(name), kind="through", bases=np.eye(3)[None, :2])
    panel.to_gif(path)
    panel.to_figure().savefig(io.BytesIO(), format="png", dpi=40)
    panel.close()
    with Image.open(path) as gif:
        gif.seek(gif.n_frames - 1)
        return np.asarray(gif.convert("L"))


@pytest.mark.slow
def test_a_gif_takes_any_name_and_tells_greek_letters_apart(tmp_path, complaints):
    frames = [last_frame(name, tmp_path / "a.gif") for name in [*NAMES.values(), "α", "β"]]
    assert len({frame.tobytes() for frame in frames}) == len(frames)
    assert complaints() == []


def test_a_figure_shows_as_a_picture_where_pyplot_was_never_used(wine):
    view = ip.Scatter(wine)
    shown, _ = DisplayFormatter().format(view.to_figure())
    view.close()
    assert Image.open(io.BytesIO(shown["image/png"])).width == 500
