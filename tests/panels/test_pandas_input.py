"""pandas objects where a view, the row labels or `code()` takes them."""

import numpy as np
import pytest
from sklearn.compose import make_column_transformer
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import ipypursuit as ip
from tests.extreme_tables import clean

X = clean()
ORDERED = X.sort_values("hue")


def test_points_from_before_the_sort_find_their_rows():
    with pytest.warns(ip.DataWarning, match="lined up by label"):
        scatter = ip.Scatter(ORDERED, X[["ash", "hue"]])
    assert np.array_equal(scatter.scene().projection().points, ORDERED[["ash", "hue"]])
    scatter.close()


def test_row_labels_are_lined_up_once(recwarn):
    data = ip.Dataset(ORDERED, row_labels=X["ash"])
    data.prepare = "log"
    assert list(data.row_labels) == list(ORDERED["ash"])
    assert len(recwarn) == 1


def test_code_keeps_a_transformers_own_output():
    steps = make_pipeline(StandardScaler(), make_column_transformer((PCA(2), ["ash", "hue"])))
    panel = ip.ScalesPanel(ip.Dataset(X, prepare=steps.set_output(transform="pandas")))
    names = {"df": X}
    exec(panel.code(), names)
    assert np.array_equal(names["data"].X, panel.data.X)
    for one in (panel, names["panel"]):
        one.jobs.settle()
        one.close()
