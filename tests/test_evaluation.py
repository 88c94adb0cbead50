import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.spatial.distance import pdist
from sklearn.decomposition import PCA
from sklearn.metrics import f1_score, roc_auc_score, silhouette_score
from sklearn.preprocessing import FunctionTransformer

import ipypursuit as ip
from ipypursuit.evaluation.rivals import diffusion_map
from tests import shared
from tests.checks import assert_same_axes, normal, numbers

MEASURES = [getattr(ip.metrics, name) for name in ip.metrics.__all__]


def test_measures_match_the_reference():
    for case in shared.cases("validity"):
        X, labels = (
            shared.standardized(shared.measurements(case["data"])),
            shared.table(case["data"])[case["labels"]],
        )
        for name in ("gamma", "c_index", "silhouette"):
            assert getattr(ip.metrics, name)(X, labels) == pytest.approx(case[name], abs=1e-8)


@given(st.integers(0, 999))
def test_measures_match_their_definitions_on_tied_data(seed):
    X, codes = (2 * normal(18, 2, seed)).round(), np.arange(18) % 3
    labels = [("a", 1.5, (2, 3))[code] for code in codes]
    distances, same = pdist(X), pdist(codes[:, None]) == 0
    signs, ranked = (
        np.sign(np.subtract.outer(distances[~same], distances[same])),
        np.sort(distances),
    )
    least, most = ranked[: same.sum()].sum(), ranked[-same.sum() :].sum()
    assert ip.metrics.gamma(X * 0.1, labels) == pytest.approx(signs.sum() / np.abs(signs).sum())
    assert ip.metrics.c_index(X, labels) == pytest.approx(
        (distances[same].sum() - least) / (most - least)
    )
    assert ip.metrics.silhouette(X, labels) == pytest.approx(silhouette_score(X, codes))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_the_f_measure_is_the_best_cut(seed):
    codes = np.arange(15) % 3
    X = normal(15, 2, seed) + codes[:, None]
    cuts = cut_tree(linkage(X, "ward")).T
    expected = max(
        np.mean([max(f1_score(codes == c, cut == k) for k in set(cut)) for c in range(3)])
        for cut in cuts
    )
    assert ip.metrics.f_measure(X, codes) == pytest.approx(expected)


@pytest.mark.parametrize("measure", MEASURES)
def test_useless_labels_are_refused_and_a_sample_says_so(measure):
    codes = np.arange(2000) % 2
    X = normal(2000, 2) + 2 * codes[:, None]
    for labels, message in (
        (codes * 0, "one class"),
        (range(2000), "of its own"),
        (codes[1:], "each of the"),
    ):
        with pytest.raises(ValueError, match=message):
            measure(X, labels)
    with pytest.warns(UserWarning, match="sample of 600"):
        assert measure(X, codes, max_rows=600) == pytest.approx(measure(X, codes), abs=0.05)


def test_compare_tunes_each_method_and_takes_a_users_own(wine):
    X, labels = shared.standardized(numbers(wine))[::2], wine["cultivar"][::2]
    own = {"mine": [PCA(1), PCA(2)], "first column": lambda X: X[:, 0]}
    result = ip.compare(X, labels, transformers=own, progress=False)
    scores = result.set_index(["method", "measure"])["score"]
    assert len(result) == 9 * 4
    assert scores["raw", "gamma"] == ip.metrics.gamma(X, labels)
    assert scores["mine", "c_index"] == pytest.approx(
        min(ip.metrics.c_index(p.fit_transform(X), labels) for p in own["mine"])
    )
    assert scores["multiscale_pca", "gamma"] >= scores["pca", "gamma"] - 1e-9
    assert "optimistic" in repr(result)
    assert "data:image/png" in result._repr_html_()
    full = ip.compare(X, labels, methods=["pca"], grid="full", n_jobs=1, progress=False)
    assert full["score"][0] == pytest.approx(
        max(ip.metrics.gamma(PCA(k).fit_transform(X), labels) for k in range(1, 14))
    )


def test_a_diffusion_map_parts_two_rings():
    angles, radii = np.linspace(0, 4 * np.pi, 200), np.repeat([1, 2], 100)
    first = diffusion_map(np.column_stack([np.cos(angles), np.sin(angles)]) * radii[:, None], 3)[
        :, 0
    ]
    assert roc_auc_score(radii, first) in (0, 1)


def test_a_diffusion_map_of_unconnected_groups_parts_them_alike_in_any_order():
    groups = np.repeat(np.arange(4), [30, 20, 15, 10])
    X = 0.1 * normal(75, 5) + 100 * normal(4, 5, 1)[groups]
    Y = diffusion_map(X, 4)[:, :3]
    centres = np.array([Y[groups == k].mean(axis=0) for k in range(4)])
    assert np.linalg.matrix_rank(centres - centres[0], 1e-3 * np.abs(Y).max()) == 3
    for seed in range(3):
        order = np.random.default_rng(seed).permutation(75)
        assert_same_axes(diffusion_map(X[order], 4)[:, :3].T, Y[order].T, 1e-5 * np.abs(Y).max())


@pytest.mark.parametrize(
    "make", [ip.datasets.make_shifted_subspaces, ip.datasets.make_noisy_groups]
)
@pytest.mark.slow
def test_the_q_suggested_without_labels_is_nearly_the_best(make):
    table = make()
    with_labels = ip.scan_q(numbers(table), table["group"])
    assert with_labels[ip.scan_q(numbers(table)).idxmax()] > with_labels.max() - 0.1
    lines = ip.GuidedProjections(10).fit_transform(numbers(table))
    assert with_labels[10] == pytest.approx(ip.metrics.gamma(lines, table["group"]))


def test_remote_lines_rank_the_glass_outliers():
    in_group = (shared.table("glass")["group"] == 1).to_numpy()
    X, is_outlier = (
        shared.measurements("glass")[in_group],
        shared.table("glass")["pcout_outlier"][in_group],
    )
    assert roc_auc_score(is_outlier, ip.GuidedProjections().fit(X).remoteness(X)) > 0.9


def test_remote_lines_rank_spectra_with_a_stray_peak_first(coffee):
    X = numbers(coffee).copy()
    X[[4, 33], 700:730] += X.max() / 4
    assert set(np.argsort(-ip.GuidedProjections().fit(X).remoteness(X))[:2]) == {4, 33}


def test_an_own_transformer_is_not_pooled_with_a_method_of_its_name(noise_frame):
    own = {"pca": FunctionTransformer()}
    found = ip.compare(
        noise_frame, np.arange(60) % 2, methods=["pca"], transformers=own, progress=False
    )
    assert "pca (own)" in found.to_string()
