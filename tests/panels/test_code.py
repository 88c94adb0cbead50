"""`code()` rebuilds exactly the view, for random settings of every tab."""

import random
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, QuantileTransformer, StandardScaler

import ipypursuit as ip
from ipypursuit.panels.shell.tabs import TABS
from tests.panels.drawn import assert_same_picture, drawn

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")

NAMES = ["hue", "alcohol", "ash", "proline", "magnesium", "flavanoids"]
DATA = {
    "prepare": [
        "auto",
        ["log", "robust"],
        {"hue": "rank", ("ash", "alcohol"): "clr", ...: "standardize"},
        QuantileTransformer(n_quantiles=20),
        make_pipeline(FunctionTransformer(np.log1p), StandardScaler(), PCA(5)),
    ],
    "columns": [None, NAMES, slice("alcohol", "hue")],
    "color": [
        None,
        "proline",
        "tags",
        np.arange(178) % 2,
        pd.Categorical(list("ab") * 89, ["b", "a"]),
    ],
    "selection": [[], [1, 2, 3, 4, 5, 6, 40]],
}
SEEDS = [0, 1, 2]
CHOICES = {
    "overview": {
        "n_views": [2, 4],
        "random_state": SEEDS,
        "trail": [(), (("without", range(40)),)],
        "shown": [None, 1],
    },
    "guided": {
        "q": [3, 4, 10],
        "distance": ["auto", "sd"],
        "max_rows": [None, 40],
        "step": [0, 9],
        "per_step": [True],
        "n_groups": [0, 3],
    },
    "scales": {
        "scale": [(0, 0.4), (0.2, 0.9), (0.013, 0.777), (0.5, 1)],
        "components": [(0,), (1, 2), (0, 1, 2)],
        "scaling": [None, "standardize"],
        "n_clusters": [2],
        "near_pairs": [True, False],
    },
    "tour": {
        "kind": ["guided", "grand", "little", "local", "radial", "through"],
        "index": ["holes", "central_mass", "kurtosis_min"],
        "scaling": ["auto", "standardize"],
        "random_state": SEEDS,
        "slice_share": [1, 0.3],
        "step": [2, 11],
    },
    "directions": {
        "index": ["skewness", ["kurtosis_min", "friedman"]],
        "method": ["cumulative", "sq_inverse"],
        "chosen": [(0, 1), (0, 2, 3)],
        "page": [0, 1],
        "random_state": SEEDS,
    },
    "outliers": {
        "method": ["pursuit", "lines"],
        "q": [3],
        "k": [2.5],
        "hidden": [(), (4, 9)],
        "suspect": [6, 30],
        "spread": ["mad"],
    },
    "context": {
        "context": ["normal", "uniform"],
        "set_aside": [(2, 3)],
        "n_components": [1, 2],
        "random_state": SEEDS,
    },
}


def rebuilt(panel):
    names = {}
    exec(panel.code(), names)
    return names["panel"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("tab", CHOICES)
def test_random_settings(tab, seed, wine):
    rng, data = random.Random(f"{tab}{seed}"), ip.Dataset(wine, color="cultivar")
    data.tag("odd", range(30))
    kind = TABS[tab].kind()
    few_runs = {"n_runs": 4} if "n_runs" in kind.class_trait_names() else {}
    panel = kind(data.subset(range(150)) if seed % 2 else data, **few_runs)
    changes = [(data, "prepare", DATA["prepare"][seed])]
    changes += [(data, name, rng.choice(DATA[name])) for name in ("columns", "color", "selection")]
    changes += [
        (panel, name, rng.choice(values)) for name, values in CHOICES[tab].items() for _ in "12"
    ]
    for owner, name, value in rng.sample(changes, len(changes)):
        setattr(owner, name, value)
        panel.jobs.wait()
    copy = rebuilt(panel)
    assert "Define first" not in panel.code()
    assert_same_picture(drawn(copy), drawn(panel))
    assert panel.to_figure().axes
    copy.close()
    panel.close()


def test_a_setting_at_the_classs_default_is_written_where_the_table_has_another(wine):
    panel = ip.GuidedPanel(ip.Dataset(wine).subset(range(14)))
    assert panel.q == 6
    panel.q = 10
    copy = rebuilt(panel)
    assert copy.model.q == 10
    copy.close()
    panel.close()


def test_a_users_own_objects_are_named(wine, monkeypatch):
    def half(od, sd):
        return sd / 2

    table = wine[:50]
    for name, value in {"my_table": table, "half": half}.items():
        monkeypatch.setattr(sys.modules["__main__"], name, value, raising=False)
    panel = ip.GuidedPanel(table, distance=half)
    assert "# Define first: my_table, half\ndata = ip.Dataset(my_table)\n" in panel.code()
    panel.close()
