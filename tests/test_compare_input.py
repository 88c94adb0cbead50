"""`compare` under pandas output, with labels in another order, and with extreme values."""

import pandas as pd
import pytest
import sklearn

import ipypursuit as ip
from tests.extreme_tables import FILLS, UNITS, clean

pytestmark = pytest.mark.slow

X = clean()
Y = pd.Series(["first"] * 20 + ["others"] * 40, X.index)


def compare(table, labels=Y, **options):
    return ip.compare(table, labels, progress=False, n_jobs=1, **options)


@pytest.mark.parametrize("container", ["pandas", "polars"])
def test_the_scores_are_those_under_the_default_output(container):
    expected = compare(X)
    with sklearn.config_context(transform_output=container):
        pd.testing.assert_frame_equal(compare(X), expected)


def test_labels_in_another_order_are_warned_of():
    with pytest.warns(ip.DataWarning, match="another order"):
        compare(X, Y[::-1], methods=["raw"])


def test_extreme_values_are_named():
    with pytest.warns(ip.DataWarning, match="Row 's3' holds") as caught:
        compare(FILLS["netCDF"](X))
    assert len(caught) == 1
    with pytest.raises(ValueError, match="Row 's3' holds"):
        compare(FILLS["float64"](X))
    with pytest.raises(ValueError, match="prepare='standardize'"):
        compare(UNITS["all 1e-300"](X))
