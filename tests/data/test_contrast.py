"""Which columns a contrast names, and what it says of them."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from sklearn.metrics import roc_auc_score

import ipypursuit as ip
from ipypursuit.data.contrast import chance
from ipypursuit.data.contrast.compare import contrast, contrast_in
from ipypursuit.runtime import progress
from tests import shared
from tests.plain import contrast as plain


def noise(n=500, p=6, seed=0):
    """With a mask of its first fifth."""
    X = np.random.default_rng(seed).normal(size=(n, p))
    return pd.DataFrame(X, columns=[f"c{j}" for j in range(p)]), np.arange(n) < n // 5


@pytest.mark.parametrize("flipped", [False, True])
def test_shifts_are_areas_under_the_curve_with_medians(flipped):
    X, rows = noise()
    X.loc[rows, ["c1", "c2", "c3"]] += [2, -1.2, 1.6]
    X["c2"], X["c3"] = X["c2"].round(), (X["c3"] > 1).astype(int)
    rows = ~rows if flipped else rows
    table = contrast(X, rows).table
    areas = np.array([2 * roc_auc_score(rows, X[name]) - 1 for name in table.index])
    assert_allclose(table["strength"], np.abs(areas), atol=1e-9)
    assert table["kind"].tolist() == np.where(areas > 0, "higher", "lower").tolist()
    assert table["strength"].is_monotonic_decreasing
    assert set(table.index[table["stands_out"]]) == {"c1", "c2", "c3"}
    assert_allclose(table["selected"], X[rows].median()[table.index])
    assert_allclose(table["others"], X[~rows].median()[table.index])


@pytest.mark.parametrize("flipped", [False, True])
@pytest.mark.parametrize("factor", [0.1, 8])
def test_spread_is_the_best_interval(factor, flipped):
    X, rows = noise(300)
    X.loc[rows, "c4"] *= factor
    X["c4"], rows = X["c4"].round(1), rows ^ flipped
    line = contrast(X, rows).findings.loc["c4"]
    assert line["kind"] == ("wider" if (factor > 1) != flipped else "narrower")
    values = X["c4"].to_numpy()
    power = 2 if line["kind"] == "narrower" else 1
    assert line["strength"] == pytest.approx(
        plain.best_interval(values[rows], values[~rows]) ** power
    )
    assert "spread: middle half" in line["summary"]


@pytest.mark.parametrize(
    "change",
    [
        lambda x: np.exp(x / 100),
        lambda x: x * 1e305,
        lambda x: x * 1e-310,
        lambda x: x + 2**62,
        lambda x: (x + 1000).astype("uint64") + np.uint64(2**63),
        lambda x: x.astype(object) + 10**30,
        lambda x: x.astype("Int64") - 2**60,
        lambda x: x.astype("float32[pyarrow]"),
        lambda x: x.astype("Sparse[float]"),
        lambda x: (1.0 * x).where(x < x.max(), np.inf).where(x > x.min(), -np.inf),
        lambda x: pd.to_timedelta(x, "min"),
        lambda x: pd.Timestamp("2024-03-01", tz="Europe/Oslo") + pd.to_timedelta(x, "ns"),
    ],
)
def test_only_the_order_of_values_counts(change):
    X, rows = noise(100)
    x = ((X["c0"] + 3 * rows) * 30).astype(int)
    line = contrast(X.assign(c0=change(x)), rows).findings.loc["c0"]
    assert line["strength"] == pytest.approx(plain.shift(x[rows], x[~rows]))


def test_levels_gaps_and_dates_are_put_in_the_users_terms():
    X, rows = noise(1000)
    k = np.arange(1000)
    X["batch"] = pd.Categorical(
        np.where(np.where(rows, k < 188, k < 296), "batch 7", np.where(k % 2, "a", "b")),
        ["unused", "a", "b", "batch 7"],
    )
    X["c1"] = X["c1"].mask((k < 80) | (k >= 984))
    X["day"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.where(rows, 40, 0) + k % 51, "D")
    found = contrast(X, rows).findings
    assert found.index.tolist() == ["day", "batch", "c1"]
    assert found.loc["batch", "summary"] == "94% are 'batch 7', against 12% of the rest"
    assert found.loc["c1", "summary"] == "missing in 40%, against 2%"
    assert found.loc["day", "selected"] == X["day"][rows].median()
    assert_allclose(found["strength"][1:], [0.94 - 0.12, 0.4 - 0.02])


@pytest.mark.parametrize("size", [1, 3, 100])
def test_ids_free_text_and_empty_columns_never_win(size):
    X, _ = noise()
    X.iloc[:size, 0] += 30
    X["id"] = [f"unit {k}" for k in range(500)]
    X["text"] = np.random.default_rng(0).integers(300, size=500).astype(str)
    X["lists"] = [[k % 3, {}] for k in range(500)]
    X = X.assign(same=1.0, word="a", none=None, nan=np.nan, nat=pd.NaT, complex=1j)
    found = contrast(X, np.arange(size))
    assert found.findings.index.tolist() == [found.table.index[0]] == ["c0"]
    assert (found.table.loc["same":"complex", "strength"] == 0).all()


def test_a_single_row_stands_out_only_if_it_is_far():
    X, _ = noise(300, 20)
    assert sum(len(contrast(X, [row]).findings) for row in X.idxmax()) == 0
    X.loc[7, ["c3", "c9"]] = [-12, 50]
    found = contrast(X, [7])
    assert found.findings.index.tolist() == ["c9", "c3"]
    assert found.rule is None
    assert "too few" in found.rule_summary


def test_among_perfect_columns_the_wider_gap_is_first():
    X, rows = noise()
    X.loc[rows, ["c1", "c2", "c3"]] += [10, -40, 20]
    found = contrast(X, rows)
    assert found.findings.index.tolist() == ["c2", "c3", "c1"]
    assert found.rule.startswith("c2 < ")


def test_a_large_table_keeps_a_small_side_and_ignores_trifles():
    X, rows = noise(400_000, 2)
    X.loc[rows, "c0"] += 0.06
    assert contrast(X, rows).summary.startswith("Nothing stands out")
    few = [5, 70_001, 399_999]
    X.loc[few, "c1"] = [20, 21, 25]
    assert contrast(X, few).findings["selected"].to_dict() == {"c1": 21}


def test_near_copies_are_grouped_and_independent_columns_are_not():
    X, rows = noise(1000)
    X.loc[rows, ["c0", "c1"]] += 2
    X["negative"] = -np.exp(X["c0"] + 0.05 * X["c5"])
    X["gappy"] = X["c0"].mask(X["c4"] > 1)
    X["code"] = np.where(rows, 3, np.arange(1000) % 6)
    X["name"] = X["code"].map(dict(enumerate("qzaxbm")))
    X["NAME"] = X["name"].str.upper()
    X[["only", "here"]] = np.exp(X[["c2", "c3"]]) * rows[:, None]
    found = contrast(X, rows).findings
    families = {frozenset([name, *copies]) for name, copies in found["copies"].items()}
    expected = ["c0 negative gappy", "c1", "code name NAME", "only", "here"]
    assert families == {frozenset(names.split()) for names in expected}


def test_neighbouring_bands_fall_under_a_few():
    rng, rows = np.random.default_rng(0), np.arange(100) < 30
    X = np.repeat(rng.normal(size=(100, 3)) + 3 * rows[:, None], 400, axis=1)
    found = contrast(X + rng.normal(0, 0.02, X.shape), rows).findings
    assert sorted(found.index // 400) == [0, 1, 2]
    assert found["copies"].map(len).tolist() == [399] * 3


@pytest.mark.slow
@pytest.mark.parametrize("name", ["olive", "fruit", "reliability", "energy"])
def test_random_rows_of_a_real_table_have_no_finding(name):
    X, rng = shared.table(name), np.random.default_rng(0)
    sizes = np.geomspace(2, len(X) - 2, 100).astype(int)
    found = [contrast(X, rng.choice(len(X), size, replace=False)) for size in sizes]
    assert sum(one.summary.startswith("Nothing stands out") for one in found) >= 95


def test_two_shifted_columns_of_a_real_table_come_first(wine):
    X, rng = wine.select_dtypes("number").astype(float), np.random.default_rng(0)
    for _ in range(10):
        rows, two = rng.permutation(len(X)) < len(X) // 5, rng.choice(X.columns, 2, replace=False)
        shifted = X.copy()
        shifted.loc[rows, two] += 1.5 * X[two].std()
        assert set(contrast(shifted, rows).table.index[:2]) == set(two)


def test_the_bound_on_counts_is_close_above_the_hypergeometric_tail():
    for hits, n, other_hits, others in [(5, 5, 0, 90), (30, 40, 200, 900), (2, 3, 10, 100_000)]:
        exact = stats.hypergeom.logsf(hits - 1, n + others, hits + other_hits, n)
        assert exact - 1e-5 <= chance.of_counts(hits, n, other_hits, others) <= exact + 0.1


def test_the_sides_can_be_given_in_many_ways():
    X, rows = noise()
    X.loc[rows, "c2"] += 3
    expected = contrast(X.iloc[:300], rows[:300]).table
    for found in [
        contrast(X, rows, np.arange(300)),
        contrast(X.to_dict("list"), np.arange(100), X.index < 300),
        contrast(ip.Dataset(X, prepare="standardize"), pd.Series(rows), slice(100, 300)),
    ]:
        pd.testing.assert_frame_equal(found.table, expected)
        assert (found.n_rows, found.n_others) == (100, 200)
    some = contrast_in(
        X, np.arange(100), np.arange(100, 300), columns=["c4", "c2"], with_rule=False
    )
    assert (some.table.index.tolist(), some.rule) == (["c2", "c4"], None)


@pytest.mark.parametrize(
    ("rows", "against", "words"),
    [([], None, "No rows are"), (slice(None), None, "Every row"), ([1, 2], [2], "against=")],
)
def test_an_empty_side_is_explained(rows, against, words):
    with pytest.raises(ValueError, match=words):
        contrast(noise()[0], rows, against)


def test_it_can_be_stopped():
    monitor = progress.Monitor()
    monitor.stop()
    with progress.watched_by(monitor), pytest.raises(progress.Stopped):
        contrast(*noise())


@pytest.mark.slow
def test_it_waits_for_no_heavy_library():
    code = (
        "import sys, numpy as np; from ipypursuit.data.contrast.compare import contrast;"
        "assert contrast(np.arange(200.0).reshape(100, 2), range(30)).rule;"
        "assert not {'numba', 'scipy', 'sklearn'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_groups_whose_long_names_begin_alike_are_told_apart(noise_frame):
    names = ["x" * 50 + end for end in "ABC"]
    data = ip.Dataset(noise_frame, color=np.repeat(names, 20))
    by_name, by_rows = (data.contrast(range(20), other) for other in (names[2], range(40, 60)))
    assert by_name.table.equals(by_rows.table)


@pytest.mark.parametrize("options", [{"row_labels": "id"}, {"prepare": "auto"}])
def test_a_datasets_rows_are_not_explained_by_their_numbers(noise_frame, options):
    noise_frame["id"] = range(1, 61)
    noise_frame.loc[:19, "c"] += 9
    data = ip.Dataset(noise_frame, **options)
    for found in (ip.contrast(data, range(20)), data.contrast(range(20))):
        assert sorted(found.table.index) == list("abcd")
        assert found.rule.startswith("c >")


def test_a_year_has_no_thousands_comma():
    table = pd.DataFrame({"year": [2006] * 20 + [1989] * 20, "pay": [81_000] * 20 + [9] * 20})
    phrases = str(ip.contrast(table, np.arange(20)).table.to_dict())
    assert "2006 against 1989" in phrases and "81,000 against 9" in phrases
