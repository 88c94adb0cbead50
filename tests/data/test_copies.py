import copy
import pickle

import numpy as np
import polars as pl
import pytest
from sklearn.decomposition import PCA

import ipypursuit as ip

WAYS = [copy.copy, copy.deepcopy, lambda data: pickle.loads(pickle.dumps(data))]


@pytest.mark.parametrize("duplicate", WAYS)
@pytest.mark.parametrize("kind", ["pandas", "polars", "array", "file"])
def test_a_copy_has_the_same_state_and_goes_its_own_way(wine, tmp_path, duplicate, kind):
    wine.to_csv(tmp_path / "wine.csv", index=False)
    sources = {"pandas": wine, "polars": pl.from_pandas(wine), "file": tmp_path / "wine.csv"}
    data = ip.Dataset(sources.get(kind, wine.select_dtypes("number").to_numpy()), color="tags")
    view, heard = ip.Scatter(data), []
    data.observe(heard.append, "selection")
    data.selection = [1, 2]
    data.tag("odd", note="lamp")
    other = duplicate(data)
    assert other.tags.equals(data.tags)
    assert type(other.selected) is type(data.selected)
    np.testing.assert_array_equal(other.X, data.X)
    assert not other.X.flags.writeable
    other.selection, other.prepare = [3], "standardize"
    assert other.undo()
    assert (data.selection.tolist(), len(data.tags), data.prepare, len(heard)) == (
        [1, 2],
        2,
        None,
        1,
    )
    assert other.subset([3, 4]).selection.tolist() == [3]
    view.close()


@pytest.mark.parametrize(
    "prepare",
    [
        "auto",
        "log",
        "standardize",
        "robust",
        "rank",
        "clr",
        "snv",
        "derivative",
        "normalize",
        PCA(2),
        {"ash": "log", ...: "rank"},
    ],
)
def test_a_pickled_preparation_treats_rows_alike(wine, prepare):
    data = ip.Dataset(wine, prepare=prepare)
    np.testing.assert_allclose(pickle.loads(pickle.dumps(data)).prepared(wine), data.X, atol=1e-9)


@pytest.mark.parametrize("duplicate", WAYS)
def test_a_copied_subset_has_its_own_root_and_shares_the_tags_file(wine, tmp_path, duplicate):
    data = ip.Dataset(wine, tags_file=tmp_path / "tags.json")
    data.tag("first", [0])
    part = duplicate(data.subset(range(10)))
    part.root.selection = [4]
    assert (part.selection.tolist(), len(data.selection), len(part.X)) == ([4], 0, 10)
    part.tag("second")
    assert data.tagged().tolist() == [0, 4]
