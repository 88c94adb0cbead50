import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import roc_auc_score
from sklearn.neighbors import NearestNeighbors
from sklearn.utils.estimator_checks import parametrize_with_checks

import ipypursuit as ip
from ipypursuit.models.outliers.ranking.distances import NeighbourDistance
from ipypursuit.models.outliers.ranking.ellipsoid import Ellipsoid
from ipypursuit.models.outliers.ranking.units import Units
from ipypursuit.runtime import progress, twins
from tests import shared
from tests.checks import normal
from tests.plain import outliers as plain


def fit(X, **options):
    return ip.OutlierRanking(**options).fit_checked(np.asarray(X, dtype=float))


@pytest.mark.filterwarnings("ignore::UserWarning")
@parametrize_with_checks([ip.OutlierRanking(cut=2)])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("shape", [(40, 5), (12, 30)])
def test_an_ellipsoid_measures_its_own_rows_as_if_they_were_left_out(shape):
    rows, new = normal(*shape), normal(1, shape[1], 1)
    both = np.vstack([rows[:3], new])
    fit, keys = Ellipsoid(rows, twins.row_keys(rows), 0.1), twins.row_keys(both)
    distances, residuals = fit.distances(both, keys), fit.unseen_residuals(both, keys)
    for i, left_out in enumerate([0, 1, 2, None]):
        distance, residual = plain.ellipsoid(rows, 0.1, both[i], left_out)
        assert_allclose(distances[i], distance)
        assert_allclose(residuals[i], residual)


def test_the_neighbour_distance_is_that_of_scikit_learn():
    rows = normal(300, 4).clip(-3, 3)
    gaps = NearestNeighbors(n_neighbors=21).fit(rows[:200]).kneighbors(rows)[0]
    assert_allclose(NeighbourDistance(rows[:200])(rows, None), gaps[:, 1:].mean(axis=1))


def test_units_are_standard_deviations_without_the_fill_values():
    X = normal(200, 2)
    X[:10, 0] = 9.97e36
    expected = (X - np.median(X, axis=0)) / [X[10:, 0].std(), X[:, 1].std()]
    assert_allclose(Units.of(X, X).apply(X), expected)


def test_twins_are_exact_even_if_their_keys_collide(monkeypatch):
    X = normal(300, 3).round()  # with both 0 and −0
    assert_array_equal(twins.first_twins(X), plain.first_twins(X))
    keys = twins.row_keys
    monkeypatch.setattr(twins, "row_keys", lambda X, salt: keys(X, salt) * bool(salt))
    assert_array_equal(twins.first_twins(X), plain.first_twins(X))


@pytest.mark.parametrize("shape", [(400, 6), (60, 50), (60, 200)])
def test_fitted_and_new_rows_are_on_one_scale(shape):
    X = normal(*shape)
    model = fit(X)
    assert_allclose(-model.score_samples(X), model.scores_, atol=1e-8)
    assert_allclose(-model.score_samples(X[5:6]), model.scores_[5], atol=1e-8)
    assert (np.diff(model.scores_[model.ranking_]) <= 0).all()
    assert abs(np.median(model.scores_)) < 0.01
    assert (model.predict(normal(200, shape[1], 1)) == 1).mean() > 0.98


def test_a_cut_changes_the_flags_and_nothing_else():
    X = normal(300, 4) ** 3
    model = fit(X)
    other = model.with_cut(2)
    assert (model.cut, other.cut_, other.offset_) == ("auto", 2, -2)
    assert other.n_outliers_ == fit(X, cut=2).n_outliers_ > model.n_outliers_
    assert set(np.flatnonzero(other.predict(X) < 0)) == set(model.ranking_[: other.n_outliers_])
    assert other.reasons is model.reasons
    assert other.fit(X[:100]).reasons is not model.reasons
    for cut in ("high", np.nan, None):
        with pytest.raises(ValueError, match="Use 'auto' or a finite score"):
            model.with_cut(cut)


def test_a_cell_that_only_breaks_a_correlation_leads():
    X = normal(500, 1) + 0.1 * normal(500, 8, 1)
    X[7, 2] += 1
    model = fit(X)
    assert (model.ranking_[0], model.n_outliers_) == (7, 1)


@pytest.mark.parametrize("size", [3, 15, 30, 60])
def test_a_group_does_not_hide_itself(size):
    X = normal(1000, 20)
    X[:size, 0] += 10
    assert set(fit(X).ranking_[:size]) == set(range(size))


@pytest.mark.parametrize(
    ("draw", "most"),
    [
        (lambda rng, size: rng.normal(size=size), 0.002),
        (lambda rng, size: rng.lognormal(size=size), 0.015),
        (lambda rng, size: rng.standard_t(3, size), 0.015),
    ],
)
def test_few_rows_of_a_clean_table_are_flagged(draw, most):
    assert fit(draw(np.random.default_rng(0), (1500, 10))).n_outliers_ <= most * 1500


@pytest.mark.parametrize("unit", [1e-300, 1e-20, 1e300])
def test_units_and_constant_columns_change_nothing(unit):
    X = normal(200, 4)
    assert_allclose(fit(X * [unit, 1, 1, 1]).scores_, fit(X).scores_, atol=1e-6)
    wider = np.column_stack([X, np.full((200, 300), unit)])
    assert_allclose(fit(wider).scores_, fit(X).scores_, atol=1e-6)


@pytest.mark.parametrize("shape", [(300, 5), (40, 100)])
@pytest.mark.parametrize("count", [1, 8])
@pytest.mark.parametrize("fill", [9.97e36, -1.7e308])
def test_fill_values_lead_and_hide_no_other_fault(shape, count, fill):
    X = normal(*shape)
    X[:count, 1], X[count, 1] = fill, 40
    model = fit(X)
    assert set(model.ranking_[:count]) == set(range(count))
    assert model.ranking_[count] == count
    assert np.isfinite(model.scores_).all()
    assert len(model.queue([0], [count])) == len(X) - 2
    assert set(model.look_alikes(0)) == set(range(1, count))


def test_fit_names_a_fill_value_and_too_few_rows():
    X = normal(100, 3)
    X[4, 1] = 9.97e36
    with pytest.warns(UserWarning, match="Row '4' holds .* fill value"):
        ip.OutlierRanking().fit(X)
    with pytest.warns(UserWarning, match="5 rows are too few"):
        ip.OutlierRanking().fit(normal(5, 2))
    with pytest.raises(ValueError, match="All rows are the same"):
        fit(np.ones((9, 2)))


@pytest.mark.parametrize("shape", [(2, 1), (2, 50), (3, 2), (5, 100), (25, 26), (200, 1), (200, 3)])
@pytest.mark.parametrize("is_binary", [False, True])
def test_small_and_discrete_tables_work(shape, is_binary):
    X = 1.0 * (normal(*shape) > 1) if is_binary else normal(*shape)
    X[0, 0] = 30
    model = fit(X)
    assert np.isfinite(model.scores_).all()
    assert len(X) < 20 or model.ranking_[0] == 0
    assert sorted(model.queue([0])) == list(range(1, len(X)))
    assert 0 not in model.look_alikes(0)


def test_one_odd_row_among_copies_is_flagged_even_outside_the_sample():
    X = np.ones((40_000, 2))
    X[7, 1] = 2
    model = fit(X)
    assert (model.ranking_[0], model.n_outliers_) == (7, 1)


def test_a_new_value_in_a_constant_column_is_an_outlier():
    X = np.column_stack([normal(200, 3), np.full(200, 5.0)])
    assert_array_equal(fit(X).predict([[0, 0, 0, 5], [0, 0, 0, 6], [0, 0, 0, 1e308]]), [1, -1, -1])


def test_a_seed_and_a_pickle_keep_the_result():
    X = normal(2600, 3)
    model = fit(X)
    for other in (fit(X), pickle.loads(pickle.dumps(model))):
        assert_array_equal(other.score_samples(X[:50]), model.score_samples(X[:50]))
        assert_array_equal(other.queue([1], [2]), model.queue([1], [2]))


@pytest.mark.parametrize("shape", [(300, 4), (40, 100)])
def test_a_fit_reports_its_progress_and_can_be_stopped(shape):
    seen = []
    monitor = progress.Monitor(seen.append)
    with progress.watched_by(monitor):
        fit(normal(*shape))
        assert len(seen) > 5
        assert (np.diff(seen) > -1e-12).all()
        monitor.stop()
        with pytest.raises(progress.Stopped):
            fit(normal(*shape))


def test_explanations_name_the_columns():
    table = pd.DataFrame(normal(200, 3), columns=list("abc"))
    table.loc[7, "b"] = 15
    model = ip.OutlierRanking().fit(table)
    assert model.explain(7).index[0] == "b"
    assert model.kind(7) == "wrong cell"
    assert model.best_plane(7).shape == (2, 3)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("prepare", [None, "auto"])
def test_the_two_faulty_units_lead(prepare):
    table = shared.table("reliability")
    model = fit(ip.Dataset(table, prepare=prepare).X)
    for order in (model.ranking_, model.queue()):
        assert set(table["unit"][order[:2]]) == {"obs414", "obs512"}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("prepare", [None, "auto"])
@pytest.mark.parametrize("only_group_1", [False, True])
def test_the_marked_glass_spectra_rank_high(prepare, only_group_1):
    table = shared.table("glass")
    table = table[table["group"] == 1] if only_group_1 else table
    X = ip.Dataset(table.drop(columns=["group", "pcout_outlier"]), prepare=prepare).X
    assert roc_auc_score(table["pcout_outlier"].eq(True), fit(X).scores_) > 0.93


def test_the_rule_flags_above_5_and_rises_to_6_where_many_rows_do():
    X = np.random.default_rng(0).normal(size=(600, 5))
    assert ip.OutlierRanking().fit(X).cut_ == 5
    X[np.arange(20), np.arange(20) % 5] = 15
    assert ip.OutlierRanking().fit(X).cut_ == 6


def test_a_row_counted_from_the_end_is_explained_as_itself():
    X = normal(300, 6)
    X[-4:] += 9
    model = ip.OutlierRanking().fit(X)
    for row in (296, 299):
        assert model.kind(row - 300) == model.kind(row)
        assert model.explain(row - 300).equals(model.explain(row))
