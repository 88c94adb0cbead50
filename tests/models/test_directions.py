import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier

import ipypursuit as ip
from tests import shared
from tests.checks import degrees_between, normal, numbers
from tests.plain import indices as plain

BEST = [
    ("lubischew", "friedman", 0.3273561),
    ("lubischew", "friedman_tukey", 0.3360467),
    ("lubischew", "kurtosis_min", 97.68725),
    ("lubischew", "kurtosis_max", 393.317),
    ("lubischew", "discriminant", 0.2108731),
    ("olive", "friedman", 0.2750129),
    ("olive", "kurtosis_min", 777.256),
    ("reliability", "kurtosis_max", 95703.9),
]


def search(X, index, **options):
    return ip.ProjectionPursuit(index=index, n_runs=100, **options).fit(X)


@pytest.mark.parametrize(("data", "index", "best"), BEST)
def test_the_best_known_values_are_reached(data, index, best):
    assert search(shared.measurements(data), index).index_values_[0] == pytest.approx(
        best, rel=2e-6
    )


@pytest.mark.parametrize(("data", "label"), [("lubischew", "species"), ("olive", "region")])
def test_the_first_findings_show_the_groups(data, label):
    X = shared.measurements(data)
    model = search(X, "friedman")
    Y = np.hstack([model.transform(X, run=run) for run in model.distinct_runs_[:3]])
    assert cross_val_score(KNeighborsClassifier(3), Y, shared.table(data)[label]).mean() > 0.93


def test_combined_directions_find_the_three_clusters():
    table = ip.datasets.make_three_clusters()
    X = numbers(table)
    combined = ip.combine([search(X, "friedman"), search(X, "kurtosis_min", optimizer="gradient")])
    found = KMeans(3, n_init=10, random_state=0).fit_predict(combined.transform(X))
    assert adjusted_rand_score(table["group"], found) > 0.85


@pytest.mark.parametrize(
    ("method", "k"), [("inverse", 3), ("sq_inverse", 3), ("cumulative", 3), ("inverse", 1)]
)
def test_rules_on_runs_with_known_shares(method, k):
    # The shares 0.4, 0.3, 0.25 and 0.05 give 3 by every rule; 0.8, 0.1 and 0.1 give 1.
    counts, X = [8, 6, 5, 1] if k == 3 else [16, 2, 2], normal(50, 5)
    fixed = ip.get_optimizer(lambda objective, start, rng: iter(()))
    runs = [
        ip.ProjectionPursuit(index="skewness", optimizer=fixed, n_runs=1, scaling=None).fit(
            X, start=np.eye(5)[j]
        )
        for j in np.repeat(range(len(counts)), counts)
    ]
    combined = ip.combine(runs, method=method)
    assert_allclose(combined.eigenvalues_[: len(counts)], np.divide(counts, 20))
    assert_allclose(combined.components_, np.eye(5)[:k], atol=1e-9)


def test_other_scalings_are_converted_and_other_tables_refused(wine):
    X = numbers(wine)
    fits = [
        ip.ProjectionPursuit(1, index="lda", scaling=s).fit(X, wine["cultivar"])
        for s in ("standardize", "whiten")
    ]
    combined = ip.combine(fits)
    assert combined.eigenvalues_[0] > 0.999
    assert degrees_between(combined.components_, fits[0].components_) < 1
    with pytest.raises(ValueError, match="different tables"):
        ip.combine([fits[0], search(X[1:], "friedman")])


@pytest.mark.parametrize(
    "index", ["friedman", "friedman_tukey", "discriminant", "kurtosis_min", "kurtosis_max"]
)
def test_the_search_does_as_well_as_a_scan_of_every_direction_in_a_plane(index, wine):
    X = wine[["flavanoids", "proline"]].to_numpy()
    Z, angles = PCA(whiten=True).fit_transform(X), np.linspace(0, np.pi, 720)
    formula = getattr(plain, index, lambda y: (y**4).sum())
    scan = [formula(Z @ [np.cos(angle), np.sin(angle)]) for angle in angles]
    best = min(scan) if index in ("discriminant", "kurtosis_min") else max(scan)
    assert search(X, index).index_values_[0] == pytest.approx(best, rel=1e-3)


def test_combining_goes_by_the_columns_names(noise_frame):
    z = (noise_frame - noise_frame.mean()) / noise_frame.std()
    fits = [ip.ProjectionPursuit(n_runs=2).fit(one) for one in (z, z[list("dcba")])]
    with pytest.raises(ValueError, match="in another order"):
        ip.combine(fits)
    combined = ip.combine(ip.PursuitOutliers(n_runs=5).fit(noise_frame))
    expected = (noise_frame.to_numpy() - combined.mean_) @ combined.components_.T
    assert_allclose(combined.transform(noise_frame), expected)
    with pytest.raises(ValueError, match="feature names"):
        combined.transform(noise_frame[list("dcba")])
