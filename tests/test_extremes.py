"""Fill values and far-apart units give a result, or an error whose advice works."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA

import ipypursuit as ip
from tests.checks import assert_same_axes
from tests.extreme_tables import FILLS, FLOAT64, NETCDF, UNITS, clean, filled

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

X = clean()
COLUMN = X.columns[2]


def search(**options):
    return ip.ProjectionPursuit(n_runs=2, **options)


def halves_of(table):
    return np.arange(len(table)) < 20


METHODS = {
    "guided": lambda X: ip.GuidedProjections(5).fit_transform(X),
    "guided, fitted first": lambda X: ip.GuidedProjections(5, distance="od").fit(X).remoteness(X),
    "multiscale": lambda X: ip.MultiscalePCA().fit_transform(X),
    "multiscale, near": lambda X: ip.MultiscalePCA(
        scale=(0, 0.5), scaling="standardize"
    ).fit_transform(X),
    "map": lambda X: ip.ScaleMap().fit(X).table_,
    "pursuit": lambda X: search(n_components=2).fit_transform(X),
    "pursuit, unscaled": lambda X: search(scaling=None).fit_transform(X),
    "context": lambda X: search(index="spatial").fit(X, context="normal").transform(X),
    "outliers": lambda X: ip.PursuitOutliers(n_runs=3).fit(X).score_samples(X),
    "survey": lambda X: ip.Survey(2).fit_transform(X),
    "survey, unprepared": lambda X: ip.Survey(2, prepare=None).fit_transform(X),
    "grand tour": lambda X: ip.Tour.grand(X).transform(X),
    "guided tour": lambda X: ip.Tour.guided(X, n_runs=2).transform(X),
    "holdout_test": lambda X: ip.holdout_test(search(), X).p_value,
    "permutation_test": lambda X: ip.permutation_test(search(), X, n_permutations=2).null_values,
    "scan_q": lambda X: ip.scan_q(X, qs=[4]),
    "f_measure": lambda X: ip.metrics.f_measure(X, halves_of(X)),
    "silhouette": lambda X: ip.metrics.silhouette(X, halves_of(X)),
}


def words_of(method, table):
    """What it warns of or raises. Its result is finite, at once or once the advice is followed."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ip.DataWarning)
        try:
            result, words = method(table), " ".join(str(one.message) for one in caught)
        except ValueError as error:
            words = str(error)
            advice = re.search(r"as (ip\.Dataset\(.*\)\.X) does", words)
            assert advice, words
            result = method(eval(advice[1], {"ip": ip, "X": table}))
    assert np.isfinite(np.asarray(result)).all()
    return words


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.slow
def test_every_method_names_the_row_and_column_of_a_fill_value(name):
    for kind, spoil in FILLS.items():
        words = words_of(METHODS[name], spoil(X))
        assert "'s3'" in words, kind
        assert repr(X.columns[0] if "row" in kind else COLUMN) in words, kind


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.slow
def test_every_method_works_in_any_units_or_says_how(name):
    for spoil in UNITS.values():
        assert "fill value" not in words_of(METHODS[name], spoil(X))


def test_far_apart_units_are_not_blamed_on_the_scale():
    with pytest.raises(ValueError, match=r"'proline' spreads .* Standardize"):
        ip.MultiscalePCA().fit(UNITS["a million"](X))
    with pytest.raises(ValueError, match=r"1 direction.*Ask for fewer") as caught:
        ip.MultiscalePCA().fit(np.outer(np.arange(9.0), [1, 2, 3]))
    assert "Widen" not in str(caught.value)


def test_a_negative_mean_is_given_in_the_columns_own_unit():
    with pytest.raises(ValueError, match=r"has mean -1e\+200"):
        ip.MultiscalePCA(scaling="mean").fit(filled(X, -60e200, [3]))


def test_far_rows_that_are_no_fill_values_are_named():
    table = X.copy()
    table.iloc[:6] = np.arange(1, 7)[:, None] * np.full(X.shape[1], 1e12)
    assert re.match(r"Row 's5' .*prepare='rank'", words_of(METHODS["multiscale"], table))


@pytest.mark.parametrize("spoil", UNITS.values(), ids=UNITS)
def test_standardizing_gives_the_same_in_any_units(spoil):
    Z = ((X - X.mean()) / X.std()).to_numpy()
    np.testing.assert_allclose(ip.Dataset(spoil(X), prepare="standardize").X, Z, atol=1e-12)
    np.testing.assert_allclose(
        ip.Dataset(spoil(X), prepare="auto").X, ip.Dataset(X, prepare="auto").X, atol=1e-9
    )
    scores = ip.MultiscalePCA(scaling="standardize").fit_transform(spoil(X))
    assert_same_axes(scores.T, PCA(2).fit_transform(Z).T, atol=1e-8)


@pytest.mark.parametrize("factor", [1e-300, 1e200])
def test_a_spectrum_in_any_unit_can_be_prepared(factor):
    spectra = clean("coffee")
    np.testing.assert_allclose(
        ip.Dataset(spectra * factor, prepare="snv").X,
        ip.Dataset(spectra, prepare="snv").X,
        atol=1e-9,
    )
    assert 0.1 < ip.Dataset(spectra * factor, prepare="auto").X.std() < 10


@pytest.mark.parametrize("kind", ["netCDF", "negative", "float64", "a row of float64"])
def test_a_row_with_a_fill_value_is_an_outlier_whether_fitted_or_new(kind):
    table = FILLS[kind](X)
    assert ip.PursuitOutliers(n_runs=10).fit(table).ranking_[0] == 3
    model = ip.PursuitOutliers(n_runs=10).fit(X)
    expected = model.predict(X)
    expected[3] = -1
    assert np.array_equal(model.predict(table), expected)


def test_guided_projections_name_a_new_row_that_they_cannot_measure():
    with pytest.raises(ValueError, match=rf"'s3' holds .* '{COLUMN}'"):
        ip.GuidedProjections(5).fit(X).transform(FILLS["float64"](X))


def test_a_context_that_repeats_the_data_leaves_too_few_rows_for_a_verdict():
    assert ip.holdout_test(search(index="spatial"), X, context=X).answer == "too few rows"


def test_a_fill_value_in_a_context_is_named():
    with pytest.warns(ip.DataWarning, match=rf"context: Row 's3' holds .* '{COLUMN}'"):
        search(index="spatial").fit(X, context=FILLS["netCDF"](X))


@pytest.mark.parametrize("spoil", FILLS.values(), ids=FILLS)
@pytest.mark.parametrize("missing", ["drop", "median"])
def test_masked_fill_values_are_gaps(spoil, missing):
    table = spoil(X)
    gappy = table.where(table == X)
    for recipe, plain in [("mask_fills", None), (["mask_fills", "log"], "log"), ("auto", "auto")]:
        data = ip.Dataset(table, prepare=recipe, missing=missing)
        expected = ip.Dataset(gappy, prepare=plain, missing=missing)
        assert np.array_equal(data.X, expected.X)
        assert np.array_equal(data.positions, expected.positions)
        assert data.notices[0].startswith("Row 's3' holds")


def test_fill_values_stay_unless_they_are_masked_and_the_notice_names_them():
    table = filled(FILLS["netCDF"](X), NETCDF, [7], 0)
    with pytest.warns(ip.DataWarning, match=r"2 of them, in 2 rows \('s3', 's7'\) and 2 columns"):
        assert np.array_equal(ip.Dataset(table).X, table)
    data = ip.Dataset(
        table, prepare={COLUMN: None, ...: "auto"}, row_labels=[f"u{k}" for k in range(60)]
    )
    assert set(range(60)) - set(data.positions) == {7}
    assert data.notices[-1].startswith(f"Row 'u3' holds 9.9692e+36 in column '{COLUMN}'")
    with pytest.raises(ValueError, match=r"looks like a fill value.*missing='drop'"):
        ip.Dataset(table, prepare="auto", missing="error")


def test_new_rows_have_their_fill_values_masked_too():
    table = FILLS["netCDF"](X)
    data = ip.Dataset(table, prepare="auto", missing="median")
    np.testing.assert_allclose(data.prepared(table), data.X)
    with pytest.raises(ValueError, match="position 3 has a missing or fill value"):
        ip.Dataset(table, prepare="auto").prepared(table)


def test_a_survey_leaves_out_rows_with_fill_values():
    table = FILLS["netCDF"](X)
    expected = ip.Survey(2).fit(X.drop("s3")).transform(X.drop("s3"))
    np.testing.assert_allclose(ip.Survey(2).fit(table).transform(X.drop("s3")), expected)


def test_long_tails_flags_and_large_units_are_no_fill_values():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(
        {
            "tail": np.exp(rng.normal(0, 12, 300)),
            "p": 10 ** -rng.uniform(0, 300, 300),
            "noise": np.where(rng.random(300) < 0.1, 1, rng.normal(0, 1e-17, 300)),
            "prize": rng.choice([0, 5, 5e7], 300),
            "masses": rng.choice([0, 2e30, 3e30], 300),
            "time": 1.7e18 + 1e9 * np.arange(300),
        }
    )
    assert ip.Dataset(table).notices == []
    assert np.array_equal(ip.Dataset(table, prepare="mask_fills").X, table)


def test_a_fill_value_does_not_flatten_the_colour():
    table = filled(X, -FLOAT64, [3])
    codes = [
        ip.Dataset(one, color=COLUMN).coloring.codes for one in (table, table.where(table == X))
    ]
    assert np.array_equal(*codes)
