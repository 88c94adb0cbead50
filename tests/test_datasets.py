import numpy as np
import pytest

from ipypursuit import datasets


@pytest.mark.parametrize(
    ("name", "shape", "n_groups"),
    [
        ("coffee", (60, 1841), 3),
        ("olive", (572, 8), 3),
        ("wine", (178, 13), 3),
        ("digits", (1797, 64), 10),
        ("breast_cancer", (569, 30), 2),
    ],
)
def test_bundled_tables_have_their_published_sizes(name, shape, n_groups):
    table = getattr(datasets, f"load_{name}")()
    assert table.select_dtypes("number").shape == shape
    assert table.iloc[:, 0].nunique() == n_groups


@pytest.mark.parametrize("name", [name for name in datasets.__all__ if name.startswith("make_")])
def test_generators_follow_their_seed(name):
    make = getattr(datasets, name)
    assert make(random_state=3).equals(make(random_state=3))
    assert not make(random_state=3).equals(make(random_state=4))


@pytest.mark.parametrize(
    ("table", "group", "informative", "mean"),
    [
        (datasets.make_shifted_subspaces(100, n_per_group=4000), "A", np.r_[50:100], 0.5),
        (datasets.make_shifted_subspaces(100, n_per_group=4000), "B", np.r_[100:150], -0.5),
        (datasets.make_noisy_groups(5, n_per_group=4000), "B", np.r_[0:25, 50:75], 1),
    ],
)
def test_groups_differ_from_noise_in_their_own_columns(table, group, informative, mean):
    X = table[table["group"] == group].drop(columns="group").to_numpy()
    assert np.array_equal(np.flatnonzero(X.var(axis=0) > 2), informative)
    assert X[:, informative].mean() == pytest.approx(mean, abs=0.03)
    assert np.delete(X, informative, axis=1).mean() == pytest.approx(0, abs=0.03)
