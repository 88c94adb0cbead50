import numpy as np
import pytest

from ipypursuit.views.transport import unpack


def sizes(panel):
    _ = panel.model
    points = panel._gallery.scatters[0]._points
    return len(unpack(points["values"])), len(unpack(points["context"]))


def test_each_kind_of_context_and_setting_rows_aside(explore, wine):
    app = explore(wine, color="cultivar", tab="context")
    panel = app.context
    panel.n_runs = 2
    assert sizes(panel) == (178, 178)
    panel.context = "group"
    assert sizes(panel) == (59, 119)
    panel.group, panel.against = "class_1", "class_2"
    assert sizes(panel) == (71, 48)
    panel.set_rows_aside(range(120, 140))
    assert sizes(panel) == (61, 38)
    panel.bring_back()
    panel.context = "selection"
    with pytest.raises(ValueError, match="select rows"):
        sizes(panel)
    app.data.selection = range(30)
    panel.search()
    assert sizes(panel) == (30, 148)
    panel.context = wine[:50]
    assert sizes(panel) == (178, 50)
    panel.open_in_tour()
    assert app.tab == "tour"
    cosines = np.corrcoef(
        app.tour.tour.transform(app.data.X).T, panel.model.transform(app.data.X).T
    )
    assert cosines[0, 2] > 0.99
