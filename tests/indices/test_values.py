import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import spatial, stats

import ipypursuit as ip
from ipypursuit.indices.base import unit_range
from ipypursuit.indices.delaunay import SIDE, triangulate
from ipypursuit.indices.scagnostics import _spanning_tree
from tests import shared
from tests.checks import normal, numbers
from tests.indices import peers
from tests.plain import indices as plain

TOLERANCES = {"mic": 1e-6, "tic": 1e-6, "loess": 1e-6, "splines": 2e-3}


def projected(case):
    X = shared.measurements(case["data"])
    X = shared.standardized(X) if case.get("standardize", True) else X
    return X @ np.array(case.get("basis") or case["direction"])


@pytest.mark.parametrize(
    "name",
    ["holes", "central_mass", "dcor", "mic", "tic", "loess", "splines", "stringy", "lda", "pda"],
)
def test_indices_of_a_plane_match_r(name):
    for case in (case for case in shared.cases("indices_2d") if name in case["values"]):
        options = {"classes": shared.table("olive")["region"]} if name in ("lda", "pda") else {}
        value = ip.index_value(name, projected(case), **options)
        assert value == pytest.approx(case["values"][name], abs=TOLERANCES.get(name, 1e-8))


def test_indices_of_a_line_match_the_reference():
    for case in shared.cases("indices_1d"):
        for name, expected in case["values"].items():
            name = name.replace("kurtosis", "kurtosis_max")
            assert ip.index_value(name, projected(case)) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("name", ["mic", "tic", "dcor", "splines"])
def test_tied_values_match_r(name):
    recorded, tables = json.loads(peers.RECORD.read_text()), peers.tied_tables()
    ours = {key: ip.index_value(name, table) for key, table in tables.items()}
    expected = {key: recorded[key][name] for key in tables}
    assert ours == pytest.approx(expected, abs=TOLERANCES.get(name, 1e-8))


@pytest.mark.parametrize(
    "name", ["holes", "dcor", "loess", "splines", "stringy", "stringy_vertices"]
)
@given(seed=st.integers(0, 999), n=st.integers(30, 150), digits=st.sampled_from([0, 1, 9]))
def test_planes_match_the_plain_formulas(name, seed, n, digits):
    Y = normal(n, 2, seed)
    Y[:, 1] += np.sin(2 * Y[:, 0])
    # Tied edges leave a spanning tree open, so there only its length is compared, further down.
    Y = Y if "stringy" in name else Y.round(digits)
    tolerance = TOLERANCES.get(name, 1e-9)
    assert ip.index_value(name, Y) == pytest.approx(getattr(plain, name)(Y), abs=tolerance)


@given(st.integers(0, 999), st.integers(2, 200), st.sampled_from([0.01, 1, 30, 1e5]), st.booleans())
def test_lines_match_the_plain_formulas(seed, n, spread, has_outlier):
    y = spread * normal(n, 1, seed)[:, 0]
    y[0] += 1e4 * has_outlier
    expected = {
        "friedman": plain.friedman(y),
        "friedman_tukey": plain.friedman_tukey(y),
        "discriminant": plain.discriminant(y),
        "kurtosis_min": (y**4).sum(),
        "kurtosis_max": (y**4).sum(),
        "skewness": (y**3).mean() ** 2,
        "stahel_donoho": np.abs(y - np.median(y)).max() / stats.median_abs_deviation(y),
    }
    assert {name: ip.index_value(name, y) for name in expected} == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("d", [1, 2, 5])
def test_class_indices_match_the_plain_formula(wine, d):
    Y, classes = numbers(wine)[:, :d], wine["cultivar"].to_numpy()
    assert ip.index_value("lda", Y, classes=classes) == pytest.approx(plain.pda(Y, classes, 0))
    assert ip.index_value("pda", Y, classes=classes) == pytest.approx(plain.pda(Y, classes))


@given(st.integers(0, 999), st.integers(1, 3))
def test_central_mass_is_what_holes_leaves(seed, d):
    Y = normal(50, d, seed)
    assert ip.index_value("central_mass", Y) == pytest.approx(1 - plain.holes(Y))


def test_mic_of_a_monotone_relation_is_one_bit():
    x = np.arange(1000.0)
    assert ip.index_value("mic", np.column_stack([x, -(x**3)])) == pytest.approx(1)


@given(st.integers(0, 999), st.integers(4, 300), st.sampled_from([0, 1, 9]), st.booleans())
def test_triangles_are_delaunay_also_on_lattices_and_circles(seed, n, digits, on_circle):
    Y = 3 * normal(n, 2, seed)
    Y = (9 * Y / np.linalg.norm(Y, axis=1, keepdims=True) if on_circle else Y).round(digits)
    mesh = triangulate(unit_range(Y))
    tree, lengths = _spanning_tree(mesh)
    assert lengths[tree].sum() == pytest.approx(plain.spanning_tree(Y).sum() / 2, abs=1e-5)
    a, b, c = (mesh.points[mesh.corners[k::3]] for k in range(3))
    areas = (b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]
    assert areas.min() > 0
    assert areas.sum() == (12 * SIDE) ** 2
    if digits == 9 and not on_circle:
        theirs = {frozenset(t) for t in spatial.Delaunay(mesh.points / SIDE).simplices}
        assert {frozenset(t) for t in mesh.corners.reshape(-1, 3)} == theirs


def test_skinny_of_shapes_with_a_known_area_and_perimeter():
    x, y = np.mgrid[-1:1:81j, -1:1:81j].reshape(2, -1)
    radius, angle = np.mgrid[0.02:1:50j, 0 : 2 * np.pi : 300j].reshape(2, -1)
    disc = np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
    shapes = [
        (np.column_stack([x, y]), 4, 8),
        (np.column_stack([x, y])[x <= y + 1e-9], 2, 4 + np.sqrt(8)),
        (disc, np.pi, 2 * np.pi),
        (disc[radius > 0.79], np.pi * (1 - 0.8**2), 2 * np.pi * 1.8),
        (np.column_stack([x, 3 * x]), 0, 1),
    ]
    for points, area, perimeter in shapes:
        expected = 1 - np.sqrt(4 * np.pi * area) / perimeter
        assert ip.index_value("skinny", points) == pytest.approx(expected, abs=2e-3)
        assert ip.index_value("skinny", points, alpha=0.05) == pytest.approx(expected, abs=2e-3)


def test_skinny_ranks_the_tilts_of_the_sine_as_r_does():
    cases = [c for c in shared.cases("indices_2d") if c["data"] == "sine_6d" and c["tilt"] <= 0.7]
    ours = [ip.index_value("skinny", projected(case)) for case in cases]
    assert np.array_equal(
        np.argsort(ours), np.argsort([c["values"]["skinny_binned"] for c in cases])
    )


def test_stringy_tells_a_noisy_sine_from_noise_and_counting_vertices_does_not():
    X = numbers(ip.datasets.make_sine())
    sine, noise = X[:, 4:] + 0.03 * X[:, :2], X[:, 2:4]
    assert ip.index_value("stringy", sine) > 2.5 * ip.index_value("stringy", noise)
    assert ip.index_value("stringy_vertices", sine) < 1.15 * ip.index_value(
        "stringy_vertices", noise
    )
