import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats
from sklearn import preprocessing
from sklearn.decomposition import PCA

import ipypursuit as ip
from ipypursuit.data.column_summary import BINS, summarize
from ipypursuit.models.reduction import principal_of
from tests.checks import normal, numbers

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")

EXPECTED = {
    "log": np.log,
    "standardize": lambda X: stats.zscore(X, ddof=1),
    "robust": lambda X: (
        (X - np.median(X, axis=0)) / stats.median_abs_deviation(X, scale=1 / 1.4826)
    ),
    "rank": lambda X: (stats.rankdata(X, axis=0) - 0.5) / len(X),
    "clr": lambda X: np.log(X / stats.gmean(X, axis=1, keepdims=True)),
    "snv": lambda X: stats.zscore(X, axis=1, ddof=1),
    "derivative": lambda X: signal.savgol_filter(X, 5, 2, deriv=1),
    "normalize": preprocessing.normalize,
}


@pytest.mark.parametrize("step", EXPECTED)
@given(seed=st.integers(0, 999), p=st.integers(5, 40))
def test_each_step_is_its_formula_and_treats_new_rows_alike(step, seed, p):
    raw = np.exp(normal(30, p, seed)).round(2) + 0.01
    data = ip.Dataset(raw, prepare=step)
    assert_allclose(data.X, EXPECTED[step](raw), atol=1e-10)
    assert_array_equal(data.raw, raw)
    assert_allclose(data.prepared(raw[3:9]), data.X[3:9], atol=1e-12)


def test_steps_chain_and_go_by_column(wine):
    recipe = {
        "proline": ["log", "standardize"],
        ("ash", "hue"): "normalize",
        "alcohol": None,
        ...: "rank",
    }
    X = pd.DataFrame((data := ip.Dataset(wine, prepare=recipe)).X, columns=data.columns)
    assert data.columns == list(wine.columns[1:])
    assert_allclose(X["proline"], stats.zscore(np.log(wine["proline"]), ddof=1))
    assert_allclose(X[["ash", "hue"]], preprocessing.normalize(wine[["ash", "hue"]]))
    assert_array_equal(X["alcohol"], wine["alcohol"])
    assert_allclose(X["magnesium"], (wine["magnesium"].rank() - 0.5) / 178)
    assert_allclose(data.prepared(wine[wine.columns[::-1]]), data.X)


def test_a_transformer_may_make_new_columns_and_is_left_unfitted(wine):
    pca = PCA(3)
    data = ip.Dataset(wine, prepare=[preprocessing.StandardScaler(), pca])
    assert_allclose(data.X, PCA(3).fit_transform(stats.zscore(numbers(wine))), atol=1e-9)
    assert (data.columns, len(data.raw_columns)) == (["pca0", "pca1", "pca2"], 13)
    assert not hasattr(pca, "components_")


def test_zeros_get_an_offset_and_a_notice():
    table = pd.DataFrame({"count": [0, 1, 2, 50], "mass": [1.0, 2, 3, 4]})
    with pytest.warns(ip.DataWarning, match="zeros in 'count', so 1 was added"):
        data = ip.Dataset(table, prepare="log")
    assert_allclose(data.X, np.log(table.add([1, 0])))


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("log", "Column 'ash' cannot be logged: row 5 holds -1"),
        ("clr", "Column 'ash' cannot be part of a composition"),
        (preprocessing.PowerTransformer("box-cox"), "cannot prepare 'ash'"),
        ({"hue": "snv"}, "has only 'hue'"),
        ({"heu": "log"}, "hue"),
        ("scale", "no step 'scale'"),
    ],
)
def test_a_step_that_cannot_work_names_the_column_and_changes_nothing(wine, recipe, words):
    wine.loc[5, "ash"] = -1
    data = ip.Dataset(wine, prepare="rank")
    before = data.measurements
    with pytest.raises(ValueError, match=words):
        data.prepare = recipe
    assert data.measurements is before
    assert data.prepare == "rank"


def test_auto_logs_standardises_and_sets_aside():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "customer_id": rng.permutation(9000)[:400],
            "line": np.arange(400),
            "income": rng.lognormal(10, 1, 400),
            "height": rng.normal(170, 9, 400),
            "age": rng.integers(18, 80, 400),
            "smoker": rng.integers(0, 2, 400),
            "year": 2024,
        }
    )
    data = ip.Dataset(table, prepare="auto")
    kept = table[["income", "height", "age"]].assign(income=np.log(table["income"]))
    assert data.columns == list(kept)
    assert_allclose(data.X, stats.zscore(kept, ddof=1))
    assert all(repr(name) in data.notices[0] for name in table if name not in ("height", "age"))
    data.color = "smoker"
    assert len(data.coloring.levels) == 2
    data.prepare = {"smoker": None, "income": "rank", ...: "auto"}
    assert data.columns == ["income", "height", "age", "smoker"]
    assert_array_equal(data.X[:, 3], table["smoker"])


def test_auto_keeps_spectra_pixels_and_tables_of_flags(coffee):
    for table in (coffee, ip.datasets.load_digits()):
        data = ip.Dataset(table, prepare="auto")
        assert_array_equal(data.X, table[data.columns])
        assert len(data.columns) > 0.9 * numbers(table).shape[1]
    flags = np.column_stack([normal(200, 8) > 0, normal(200, 1, 1)])
    assert ip.Dataset(flags, prepare="auto").X.shape == (200, 9)


def test_a_change_of_columns_keeps_what_the_user_did_where_other_rows_have_gaps(wine, tmp_path):
    wine.loc[[3, 4], "ash"] = wine.loc[[7], "hue"] = np.nan
    data = ip.Dataset(
        wine, columns=["alcohol", "ash"], color="cultivar", tags_file=tmp_path / "t.json"
    )
    part = data.subset(range(10))
    data.selection = [7, 8]
    data.tag("odd")
    data.configure(columns=["hue", "proline"], prepare="log")
    assert part.positions.tolist() == [0, 1, 2, 3, 4, 5, 6, 8, 9]
    assert_allclose(part.X, np.log(wine[["hue", "proline"]].iloc[part.positions]))
    assert data.selection.tolist() == data.tagged("odd").tolist() == [7, 8]
    assert data.color == "cultivar"
    assert data.selected.equals(wine.iloc[[7, 8]])
    assert ip.Dataset(wine, tags_file=tmp_path / "t.json").tagged("odd").tolist() == [7, 8]


def test_a_range_goes_by_wavelength_or_by_name():
    table = pd.DataFrame(normal(9, 50), columns=[f"{1100 + 2 * k} nm" for k in range(50)])
    assert ip.Dataset(table, columns=slice(1103, 1108)).columns == ["1104 nm", "1106 nm", "1108 nm"]
    assert ip.Dataset(table, columns=slice("1196 nm", None)).columns == ["1196 nm", "1198 nm"]
    with pytest.raises(ValueError, match="run from 1100 to 1198"):
        ip.Dataset(table, columns=slice(1, 5))


def test_the_choosers_summary_is_numpys():
    table = pd.DataFrame(normal(500, 2), columns=["a", "b"]).assign(empty=np.nan, same=3)
    table.loc[:49, "b"] = np.nan
    found = summarize(table, list(table))
    assert_allclose(found.missing, [0, 0.1, 1, 0])
    assert_allclose(found.mean[[0, 1, 3]], table.mean().dropna())
    for j in (0, 1):
        assert_array_equal(found.counts[j], np.histogram(table.iloc[:, j].dropna(), BINS)[0])


@pytest.mark.parametrize("prepare", [None, "auto", "robust", "rank", ["log", "standardize"]])
@pytest.mark.parametrize("has_gap", [False, True])
def test_the_ends_that_are_handed_on_are_those_of_the_prepared_columns(prepare, has_gap):
    X = np.random.default_rng(0).uniform(1, 9, size=(60, 4))
    X[:, 1] = 5
    if has_gap:
        X[X[:, 0].argmax(), 2] = np.nan
    with warnings.catch_warnings(action="ignore"):
        table = ip.Dataset(X, prepare=prepare).measurements
    assert np.array_equal(principal_of(table).ends, [table.X.min(axis=0), table.X.max(axis=0)])


def test_a_range_of_columns_knows_their_signs():
    frame = pd.DataFrame(normal(5, 31), columns=range(-20, 11))
    for low, high in ((1, 5), (-5, 5)):
        assert ip.Dataset(frame, columns=slice(low, high)).columns == list(range(low, high + 1))
