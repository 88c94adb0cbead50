import numpy as np
import pytest
from scipy import stats

import ipypursuit as ip
from benchmarks.verdicts import holds_on_noise
from ipypursuit.evaluation.holdout import nulls
from ipypursuit.evaluation.holdout.dimension import with_chosen_dimension
from ipypursuit.evaluation.holdout.verdict import Jury
from ipypursuit.evaluation.question import Question
from tests.checks import normal


def two_groups(n=300, p=4):
    X = normal(n, p)
    X[: n // 2, :2] += 6
    return X


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", [("holes", None, "auto"), ("lda", None, "auto"), ("spatial", "normal", "whiten_data")]
)
def test_noise_seldom_holds(case):
    assert sum(holds_on_noise(*case, seed) for seed in range(24)) <= 2


@pytest.mark.parametrize(
    ("table", "index", "context"),
    [("pipe", "holes", None), ("sine", "splines", None), ("randu", "spectral", "uniform")],
)
def test_real_shapes_hold(table, index, context):
    X, search = getattr(ip.datasets, f"make_{table}")(), ip.ProjectionPursuit(index=index, n_runs=5)
    assert ip.holdout_test(search, X, context=context).holds
    assert not hasattr(search, "bases_")


def test_the_ring_in_noise_is_chance_and_is_empty_only_of_seen_rows():
    X = normal(200, 30)
    test = ip.holdout_test(ip.ProjectionPursuit(), X)
    assert (test.answer, test.holds) == ("chance", False)
    assert sorted([*test.seen, *test.unseen]) == list(range(200))
    assert test.seen_value == pytest.approx(ip.index_value("holes", test.transform(X[test.seen])))
    assert test.seen_value > 0.9 > test.unseen_value


def test_the_search_is_blind_to_the_unseen_rows():
    X, search = normal(120, 5), ip.ProjectionPursuit(n_runs=3)
    test, other = ip.holdout_test(search, X), X.copy()
    other[test.unseen] = 3 * normal(60, 5, seed=1) + 1
    assert np.array_equal(ip.holdout_test(search, other).transform(X), test.transform(X))


def test_copies_of_a_row_do_not_vouch_for_it():
    X = np.tile(normal(100, 20), (5, 1))
    test = ip.holdout_test(ip.ProjectionPursuit(n_runs=3), X)
    assert not set(test.seen % 100) & set(test.unseen % 100)
    assert not test.holds


@pytest.mark.parametrize("n", [4, 15, 30])
def test_few_rows_are_a_third_answer(n):
    assert ip.holdout_test(ip.ProjectionPursuit(n_runs=2), normal(n, 3)).answer == "too few rows"


def test_classes_a_table_and_an_index_of_ones_own():
    X, y, search = two_groups(), np.arange(300) < 150, ip.ProjectionPursuit(index="lda", n_runs=2)
    assert ip.holdout_test(search, X, y).holds
    assert not ip.holdout_test(search, X, np.arange(300) % 2).holds
    search.set_params(index="spatial")
    assert ip.holdout_test(search, X[y], context=X[~y]).holds
    assert not ip.holdout_test(search, X[::2], context=X[1::2]).holds
    search.set_params(index=lambda Y: -np.mean(stats.zscore(Y) ** 4), n_components=1)
    assert ip.holdout_test(search, X).holds
    assert not ip.holdout_test(search, normal(300, 4)).holds


@pytest.mark.parametrize(("index", "context"), [("kurtosis_min", None), ("spatial", "normal")])
def test_one_wild_unseen_row_does_not_hide_two_groups(index, context):
    X, search = two_groups(), ip.ProjectionPursuit(index=index, n_runs=3)
    X[ip.holdout_test(search, X, context=context).unseen[0], :2] = 800
    assert ip.holdout_test(search, X, context=context).holds


@pytest.mark.parametrize("observed", [0.0, 1.5, 2.5, 3.5, 4.5])
def test_a_p_value_is_not_under_the_normal_tail_but_by_chance(observed):
    null = nulls.Null("", observed, lambda count, rng: rng.standard_normal(count))
    found = np.array(
        [nulls.chance_of(null, 1, 0.0125, np.random.default_rng(s))[0] for s in range(50)]
    )
    exact = stats.norm.sf(observed)
    assert 0.7 * exact < np.median(found) < 3 * exact + 0.005


def test_the_dimension_reaches_as_far_as_the_structure():
    def chosen(X):
        return with_chosen_dimension(Question(ip.ProjectionPursuit(), X)).pursuit.max_dimension

    rng = np.random.default_rng(0)
    assert chosen(normal(400, 30)) == 3
    # Five factors of three columns each outweigh two groups that only two columns share.
    factors = np.repeat(normal(400, 5), 3, axis=1)
    groups = np.outer(rng.choice([-1, 1], 400), [1, 1])
    X = np.hstack([factors, groups])
    assert chosen(np.hstack([X + 0.1 * normal(400, 17, seed=1), normal(400, 13, seed=2)])) in (6, 9)


def test_a_null_that_keeps_the_covariance_does_not_reward_correlation():
    X = normal(80, 1) + 0.3 * normal(80, 3, seed=1)
    search = ip.ProjectionPursuit(index="dcor", n_runs=1)
    p_values = [
        ip.permutation_test(search, X, null=null, n_permutations=19).p_value
        for null in ("permuted", "normal")
    ]
    assert p_values[0] == 0.05 < p_values[1]


def test_whitening_by_the_data_and_searching_apart():
    X = two_groups()
    model = ip.ProjectionPursuit(index="spatial", scaling="whiten_data", n_runs=3)
    Y = model.fit(X, context="normal").transform(X)
    np.testing.assert_allclose(np.cov(Y.T), np.eye(2), atol=0.01)
    assert np.linalg.norm(Y[:150].mean(axis=0) - Y[150:].mean(axis=0)) > 1.8
    model = ip.ProjectionPursuit(index="kurtosis_min", optimizer="apart", n_runs=4).fit(X)
    np.testing.assert_allclose(np.corrcoef(model.bases_[:, 0] @ X.T), np.eye(4), atol=1e-6)


def test_bad_input_names_its_cause():
    with pytest.raises(TypeError, match="Give a ProjectionPursuit"):
        ip.holdout_test("holes", normal(50, 3))
    with pytest.raises(ValueError, match="needs a context"):
        ip.holdout_test(ip.ProjectionPursuit(index="spatial"), normal(5, 3))


def test_a_value_beyond_all_chance_reaches_a_strict_level_though_the_tail_is_short():
    null = nulls.Null("uniform", 1.01, lambda count, rng: rng.uniform(size=count))
    assert nulls.chance_of(null, 1, 0.001, np.random.default_rng(0))[0] <= 0.001


def test_a_plane_does_not_hold_for_sharing_its_dull_axis_with_one_that_does():
    X = normal(400, 3)
    X[:200, 0] += 6
    X /= X.std(axis=0)
    jury = Jury.of(Question(ip.ProjectionPursuit(index="holes", n_runs=3), X))
    assert jury.on_view(np.eye(3)[:2]).holds
    dull = jury.on_view(np.eye(3)[1:])
    assert (dull.holds, dull.another_holds) == (False, True)
