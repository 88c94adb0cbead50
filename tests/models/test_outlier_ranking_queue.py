import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ipypursuit as ip
from ipypursuit.models.outliers.ranking.learner import Suspects, covariance
from tests.checks import normal
from tests.plain import outliers as plain


def three_kinds(n, numerous):
    X, kinds = normal(n, 12), np.repeat([1, 2, 3, 0], [numerous, 5, 5, n - numerous - 10])
    for kind, shift in ((1, 40), (2, 8), (3, -8)):
        X[kinds == kind, kind] += shift
    return ip.OutlierRanking().fit(X), kinds


def reviewed(model, is_wanted, count):
    seen = np.empty(0, int)
    for _ in range(count):
        seen = np.append(seen, model.queue(seen[is_wanted[seen]], seen[~is_wanted[seen]])[0])
    return seen


@pytest.fixture(scope="module")
def planted():
    return three_kinds(1500, 100)


def test_the_covariance_follows_its_formula():
    points, traits = normal(6, 4).astype("f"), normal(6, 2, 1).astype("f")
    rows = Suspects(points, np.zeros(6), traits)
    expected = [
        [plain.covariance(points[i], points[j], traits[i], traits[j], 2.5) for j in range(6)]
        for i in range(6)
    ]
    assert_allclose(covariance(rows, rows, 2.5), expected, atol=1e-4)


def test_the_queue_depends_on_the_two_sets_alone(planted):
    model, _ = planted
    before, order = model.queue(), model.queue([3, 101, 9], [700, 106])
    assert sorted([*order, 3, 101, 9, 700, 106]) == list(range(1500))
    assert_array_equal(model.queue({9, 3, 101}, np.isin(range(1500), [106, 700])), order)
    assert_array_equal(model.with_cut(1).queue([101, 9, 3, 3], (106, 700)), order)
    assert_array_equal(model.queue(), before)
    assert before[0] == model.ranking_[0]
    assert not len(model.queue(range(700), range(700, 1500)))


def test_a_numerous_fault_does_not_crowd_out_the_others(planted):
    model, kinds = planted
    assert set(kinds[model.ranking_[:50]]) == {1}
    assert set(kinds[reviewed(model, kinds > 0, 10)]) == {1, 2, 3}
    assert set(kinds[model.queue()[:10]]) == {1, 2, 3}
    assert set(kinds[model.queue(range(20))[:20]]) == {1, 2, 3}


@pytest.mark.slow
def test_nor_does_one_that_fills_the_pool():
    model, kinds = three_kinds(60_000, 4000)
    assert set(kinds[model.queue(range(3))[:20]]) >= {1, 2, 3}


def test_a_rejected_kind_gives_way(planted):
    model, kinds = planted
    assert (kinds[reviewed(model, kinds > 1, 20)] > 1).sum() == 10


def test_a_big_accepted_group_does_not_swamp_a_single_verdict(planted):
    model, _ = planted
    assert set(model.queue(range(101), [105])[:5]) >= set(range(101, 105))


def test_rows_like_the_accepted_come_up_from_far_down():
    X = normal(12_000, 8)
    X[:20] = 0.9 + 0.05 * X[:20]
    model = ip.OutlierRanking().fit(X)
    assert model.ranking_[:3000].min() >= 20
    assert (model.queue(range(4), model.ranking_[:10])[:20] < 20).sum() >= 14


def test_identical_rows_are_one_entry():
    X = normal(300, 4)
    X[[5, 50, 200]], X[[6, 60]] = 9, -9
    model = ip.OutlierRanking().fit(X)
    assert_array_equal(model.twins(50), [5, 50, 200])
    assert_array_equal(model.twins(0), [0])
    assert set(model.queue()[:2]) == {5, 6}
    assert set(model.queue()[-3:]) == {50, 200, 60}
    assert set(model.queue([50])[-3:]) == {5, 200, 60}
    assert_array_equal(model.queue([50])[:-3], model.queue([5, 50, 200])[:-1])
    assert_array_equal(model.look_alikes(50, [50, 200]), [5])
    assert len(model.queue([5], [50])) == 298


def test_look_alikes_are_the_unjudged_rows_of_a_group_nearest_first():
    X = normal(2000, 6)
    X[:10] = 6 + 0.01 * np.arange(10)[::-1, None]
    X[10, 0], X[100:400] = -12, 0.1 * X[100:400] - 8
    model = ip.OutlierRanking().fit(X)
    assert_array_equal(model.look_alikes(9, [9, 7]), [8, 6, 5, 4, 3, 2, 1, 0])
    assert_array_equal(model.look_alikes(9, [9], [2]), [8, 7, 6])
    assert not len(model.look_alikes(10))
    assert not len(model.look_alikes(1000))
    many = model.look_alikes(100)
    assert len(many) == 200
    assert set(many) < set(range(101, 400))


@pytest.mark.parametrize(
    ("verdicts", "error", "words"),
    [
        (([1500], []), IndexError, "no row 1500. Give positions from 0 to 1,499"),
        (([], [-1]), IndexError, "no row -1"),
        (([1.5], []), ValueError, "accepted must be positions"),
        (([], [True, False]), ValueError, "rejected must be .* a mask of length 1,500"),
        (([1, 2], [2]), ValueError, "Row 2 is both accepted and rejected"),
    ],
)
def test_bad_verdicts_are_named(planted, verdicts, error, words):
    with pytest.raises(error, match=words):
        planted[0].queue(*verdicts)
    with pytest.raises(error, match=words):
        planted[0].look_alikes(0, *verdicts)
