import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.stats import iqr, median_abs_deviation, trim_mean
from sklearn.utils.estimator_checks import parametrize_with_checks

import ipypursuit as ip
from tests import shared
from tests.checks import normal, numbers


@pytest.mark.filterwarnings("ignore::UserWarning")
@parametrize_with_checks([ip.PursuitOutliers(k=2, n_runs=5)])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("seed", range(5))
def test_reliability_has_two_faulty_units(seed):
    X, units = shared.measurements("reliability"), shared.table("reliability")["unit"]
    model = ip.PursuitOutliers(random_state=seed).fit(X)
    assert set(units[model.predict(X) < 0]) == {"obs414", "obs512"}
    robust = set(units[model.with_rule(location="median", spread="mad").predict(X) < 0])
    assert {"obs414", "obs512", "obs57", "obs367"} <= robust
    assert len(robust) < 10


@pytest.mark.parametrize("seed", range(5))
def test_scattered_outliers_head_the_ranking(seed):
    table = ip.datasets.make_scattered_outliers(p=20, distance=12, random_state=seed)
    assert set(ip.PursuitOutliers().fit(numbers(table)).ranking_[:20]) == set(range(500, 520))


@pytest.mark.parametrize(
    ("rule", "location", "spread"),
    [
        ({}, np.mean, lambda y: np.std(y, ddof=1)),
        (
            {"location": "median", "spread": "mad"},
            np.median,
            lambda y: 1.4826 * median_abs_deviation(y),
        ),
        (
            {"location": lambda y: trim_mean(y, 0.1), "spread": iqr},
            lambda y: trim_mean(y, 0.1),
            iqr,
        ),
    ],
)
def test_flags_follow_the_rule_with_or_without_a_new_search(rule, location, spread):
    X = normal(200, 4) ** 3
    model = ip.PursuitOutliers(k=3, n_runs=10, **rule).fit(X)
    views = [model.pursuit_.transform(X, run=run)[:, 0] for run in range(10)]
    flags = np.column_stack([np.abs(y - location(y)) >= 3 * spread(y) for y in views])
    assert_array_equal(model.flags_, flags)
    assert_array_equal(model.predict(X) < 0, flags.sum(axis=1) >= 2)
    assert_array_equal(ip.PursuitOutliers(n_runs=10).fit(X).with_rule(k=3, **rule).flags_, flags)


def test_a_mad_of_zero_does_not_flag_every_row():
    X = np.zeros((100, 2))
    X[:30] = normal(30, 2)
    assert (ip.PursuitOutliers(location="median", spread="mad").fit_predict(X)[30:] == 1).all()


def test_new_rows_are_scored_and_a_suspect_is_explained():
    X = normal(400, 6) * [1, 10, 100, 1, 1, 1]
    X[7, 1] = 150
    model = ip.PursuitOutliers().fit(X)
    assert_array_equal(model.predict([X[7] * 2, X[8]]), [-1, 1])
    why = model.explain(7)
    assert why.index[0] == 1
    assert (why["value"][1], why["typical"][1]) == (150, np.median(X[:, 1]))
    assert why["contribution"][1] > 0.9 * why["contribution"].sum()


def test_few_rows_for_the_columns_are_pointed_out():
    with pytest.warns(UserWarning, match="first 20 principal components"):
        ip.PursuitOutliers().fit(normal(100, 500))
    with pytest.warns(UserWarning, match="few for 18 dimensions"):
        ip.PursuitOutliers().fit(normal(100, 18))
