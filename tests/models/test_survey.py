import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score
from sklearn.utils.estimator_checks import parametrize_with_checks
from threadpoolctl import threadpool_limits

import ipypursuit as ip
from benchmarks.known_groups import visibility
from tests import planted
from tests.checks import assert_same_axes, degrees_between, normal, numbers, two_groups


def holding(X, y=None, **options):
    return [view for view in ip.Survey(**options).fit(X, y).views_ if view.holds]


def three_groups(n=(152, 123, 67), p=8, seed=0):
    """Apart in the first two columns alone."""
    labels = np.repeat(np.arange(3), n)
    X = normal(len(labels), p, seed)
    X[:, :2] += np.array([[0, 0], [9, 0], [4, 8]])[labels]
    names = ["bill length", "bill depth", *(f"other {k}" for k in range(p - 2))]
    return pd.DataFrame(X, columns=names), labels


@pytest.mark.slow
@parametrize_with_checks([ip.Survey()])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


def test_groups_are_counted_labelled_and_read_as_their_columns():
    X, labels = three_groups()
    view = ip.Survey().fit(X).views_[0]
    assert (view.kind, view.holds) == ("groups", True)
    assert (
        view.summary
        == "3 groups of 152, 123 and 67 rows, set apart mostly by bill length and bill depth."
    )
    assert_array_equal(view.groups, labels)
    assert np.flatnonzero(view.components.any(axis=0)).tolist() == [0, 1]


def test_a_dataset_brings_its_choice_of_columns(wine):
    chosen = ["alcohol", "flavanoids", "proline"]
    survey = ip.Survey(1).fit(ip.Dataset(wine, columns=chosen))
    assert survey.columns_ == chosen
    assert_allclose(survey.transform(wine), ip.Survey(1).fit(wine[chosen]).transform(wine[chosen]))
    assert "ash" not in ip.Survey(1).fit(ip.Dataset(wine, annotations=["ash"])).columns_


def test_a_row_between_groups_has_none():
    X, labels = three_groups()
    X.iloc[0, :2] = [4.5, 0]
    groups = ip.Survey().fit(X).views_[0].groups
    assert groups[0] == -1
    assert np.mean(groups[1:] == labels[1:]) > 0.98


def test_spread_is_plain_pca_and_is_last_or_alone(wine):
    X = numbers(wine)
    for n_views in (1, 2, 6):
        *others, spread = ip.Survey(n_views).fit(X, None).views_
        assert (spread.kind, spread.holds, len(others) < n_views) == ("spread", False, True)
        assert all(view.holds and view.p_value <= 0.05 for view in others)
    assert_same_axes(spread.transform(X).T, PCA(2).fit_transform(stats.zscore(X, ddof=1)).T)


@pytest.mark.parametrize("shape", [(40, 3), (30, 1200), (1100, 1050)])
def test_spread_is_pca_on_each_path(shape):
    X = normal(*shape) + normal(shape[0], 2, 1) * [9, 5] @ normal(2, shape[1], 2)
    assert_same_axes(
        ip.Survey(1, prepare=None).fit(X).views_[0].components,
        PCA(2, svd_solver="full").fit(X).components_,
    )


@pytest.mark.parametrize(
    ("name", "label", "least"), [("digits", 0, 0.1), ("olive", 1, 0.03), ("coffee", 0, 0.1)]
)
def test_the_first_view_shows_known_groups_better_than_pca_and_the_views_differ(name, label, least):
    table = getattr(ip.datasets, f"load_{name}")()
    X, groups = table.select_dtypes("number"), table.iloc[:, label]
    views = ip.Survey().fit(X).views_
    pca = PCA(2, random_state=0).fit_transform(stats.zscore(X.loc[:, X.std() > 0]))
    assert visibility(views[0].transform(X), groups) > visibility(pca, groups) + least
    first, second = (view.transform(X) for view in views[:2])
    assert degrees_between(first.T, second.T) > 20


@pytest.mark.parametrize(
    "shape", ["ring", "sine", "cross", "spiral", "3 × 3 lattice", "uneven clusters"]
)
def test_a_planted_shape_is_found_and_holds(shape):
    X, plane = planted.planted(shape, 10, seed=7)
    assert any(planted.shows(view.transform(X), plane) for view in holding(X)[:2])


def test_randus_planes_are_found_and_a_good_generator_has_none():
    view = holding(randu := ip.datasets.make_randu())[0]
    assert "evenly spaced planes" in view.summary
    assert degrees_between(view.components[0] / randu.std().to_numpy(), [9, -6, 1]) < 1
    assert not any(
        "planes" in view.summary for view in holding(ip.datasets.make_mersenne_twister())
    )


@pytest.mark.slow
def test_noise_seldom_holds():
    found = [holding(planted.normal_noise(seed)[:400, :120]) for seed in range(60)]
    assert sum(map(bool, found)) <= 3


@pytest.mark.parametrize("kind", planted.CLOUDS)
def test_one_cloud_is_not_groups(kind):
    assert all(view.kind != "groups" for view in holding(planted.one_cloud(kind, 3)[:400]))


@pytest.mark.parametrize("seed", [102, 111, 118, 125])
def test_a_flat_cloud_has_no_valley_between_its_corners(seed):
    views = ip.Survey(random_state=seed).fit(planted.one_cloud("uniform", seed)).views_
    assert all(view.kind != "groups" for view in views)


def test_copies_of_rows_and_a_lone_flag_are_no_findings():
    noise = normal(80, 12)
    assert holding(np.repeat(noise, 5, axis=0)) == []
    assert holding(np.vstack([noise, noise[:30], noise[:7]])) == []
    for share in (0.5, 0.02):
        flagged = np.column_stack([normal(500, 4), np.arange(500) < 500 * share])
        assert holding(flagged, prepare=None) == holding(flagged, prepare="standardize") == []


def test_outliers_are_named_with_their_column_and_hide_no_groups():
    X, labels = three_groups()
    X.loc[[5, 200], "other 3"], X.loc[9, "bill length"] = [14, -12], 1e5
    views = {view.kind: view for view in holding(X)[::-1]}
    assert sorted(views["outliers"].outliers) == [5, 9, 200]
    assert views["outliers"].summary.startswith("3 rows far from the rest, mostly in bill length")
    assert adjusted_rand_score(views["groups"].groups, labels) > 0.97


def test_classes_are_cross_validated_and_change_no_other_view(wine):
    X = wine.drop(columns="cultivar")
    first, *others = ip.Survey(7).fit(X, wine["cultivar"]).views_
    assert (first.kind, first.holds) == ("classes", True)
    assert visibility(first.transform(X), wine["cultivar"]) > 0.95
    assert [view.summary for view in others] == [view.summary for view in ip.Survey().fit(X).views_]
    flattering = ip.Survey().fit(normal(60, 300), np.arange(60) % 3).views_
    assert [(view.kind, view.holds) for view in flattering] == [
        ("spread", False),
        ("classes", False),
    ]
    assert "no set of classes" in ip.Survey().fit(X, wine["hue"]).notices_[-1]


NOISE = normal(60, 5)


@pytest.mark.parametrize(
    "X",
    [
        NOISE[:1],
        NOISE[:2],
        NOISE[:21],
        NOISE[:, :1],
        NOISE[:, :2],
        NOISE.T,
        NOISE > 0,
        NOISE[:, :1] * [1, 2, 3],
        np.ones((30, 2)),
        NOISE * 1e120,
        NOISE * 1e-120,
        np.eye(40),
        np.eye(40, 2),
        NOISE.round()[:, :2],
    ],
)
@pytest.mark.parametrize("prepare", ["auto", None])
def test_odd_tables_give_views(X, prepare):
    survey = ip.Survey(prepare=prepare).fit(X, np.arange(len(X)) % 2)
    for view in survey.views_:
        assert np.isfinite(view.transform(X)).all()
        assert view.transform(X).shape == (len(X), 2)
        assert view.summary.endswith(".")
    assert "groups" not in [view.kind for view in survey.views_]


def test_one_column_can_hold_groups():
    x = np.append(normal(100, 1), 9 + normal(60, 1, 1))[:, None]
    assert_array_equal(holding(x)[0].groups, np.arange(160) >= 100)


def test_tables_go_by_name_with_gaps_and_text_and_a_pickle_holds_no_rows():
    X, labels = three_groups((900, 700, 400))
    X = X.assign(island="Dream", flag=np.arange(2000) % 2)
    X.loc[3, "bill depth"] = np.nan
    with pytest.warns(ip.DataWarning, match="1 row with missing"):
        survey = ip.Survey().fit(X)
    assert survey.views_[0].groups[3] == -1
    assert adjusted_rand_score(survey.views_[0].groups, labels) > 0.99
    stored = pickle.dumps(survey)
    assert len(stored) < 2000 * 8 * (len(survey.views_) + 1)
    for same in (X[X.columns[::-1]], pl.from_pandas(X), numbers(X)):
        assert_allclose(pickle.loads(stored).transform(same), survey.transform(X))


def test_the_seed_alone_decides():
    X = numbers(ip.datasets.load_olive())
    with threadpool_limits(1):
        alone = ip.Survey().fit(X).views_
    with threadpool_limits(2):
        shared = ip.Survey().fit(X).views_
    for one, other in zip(alone, shared, strict=True):
        assert_array_equal(one.components, other.components)
        assert one.p_value == other.p_value


def test_a_tall_table_is_labelled_whole():
    X, labels = three_groups((30_000, 20_000, 10_000), p=4)
    assert adjusted_rand_score(ip.Survey().fit(X).views_[0].groups, labels) > 0.99


def test_the_rim_of_a_small_group_is_no_outlier_but_scattered_rows_are():
    X, _ = three_groups((6000, 4000, 1500), p=4)
    assert all(view.outliers is None or len(view.outliers) < 10 for view in holding(X))
    scattered = numbers(ip.datasets.make_scattered_outliers(p=10, distance=10))
    view = next(view for view in holding(scattered) if view.kind == "outliers")
    assert set(view.outliers) == set(range(500, 520))


def test_groups_in_two_columns_of_a_wide_table_are_found():
    X, labels = three_groups(p=300)
    assert adjusted_rand_score(holding(X)[0].groups, labels) > 0.97


@pytest.mark.parametrize("in_dataset", [False, True])
def test_two_groups_are_told_by_their_medians_in_raw_units(in_dataset):
    X = pd.DataFrame(normal(300, 4, 0), columns=["weight", "b", "c", "d"])
    X["weight"] = 5000 + 100 * (X["weight"] + 10 * (X.index >= 200))
    survey = ip.Survey()
    if in_dataset:
        survey.fit_measurements(ip.Dataset(X, prepare="standardize").measurements)
    else:
        survey.fit(X)
    first, second = X["weight"][:200].median(), X["weight"][200:].median()
    assert survey.views_[0].summary == (
        "2 groups of 200 and 100 rows, set apart mostly by "
        f"weight (median {first:.0f} against {second:.0f})."
    )


def test_a_sentence_passes_over_a_column_that_repeats_another():
    X, labels = three_groups()
    X["cubed"] = -(X["bill length"] ** 3)
    summary = ip.Survey(2).fit(X, labels).views_[0].summary
    assert summary.startswith("The 3 classes, set apart mostly by bill length and bill depth.")


def test_a_column_named_by_a_number_is_called_a_column():
    assert "by column 1154 " in ip.Survey().fit(two_groups([1154, 1156, 1158])).views_[0].summary


@pytest.mark.parametrize("seed", range(3))
def test_the_same_two_groups_get_one_card(seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(500, 6))
    X[:150] = 1.6 * X[:150] + [9, 0, 0, 0, 0, 0]
    views = [view for view in ip.Survey().fit(X).views_ if view.kind == "groups"]
    assert len(views) == 1
    assert np.mean(views[0].groups == (np.arange(500) < 150)) > 0.95


@pytest.mark.parametrize(
    ("recorded", "has_stripes"),
    [(np.round, True), (lambda x: np.where(x > 0, x + 1, 0), True), (lambda x: x, False)],
    ids=["rounded", "half zeros", "exact"],
)
def test_a_shape_names_the_column_whose_repeated_values_stripe_it(recorded, has_stripes):
    x, noise = normal(1500, 2).T
    table = pd.DataFrame({"level": recorded(x), "other": np.exp(0.6 * noise)})
    view = ip.Survey(prepare="standardize").fit(table).views_[0]
    assert view.kind == "shape"
    assert view.summary.endswith("repeated values of level.") == has_stripes
    assert ("no sure gap" in view.summary) != has_stripes
