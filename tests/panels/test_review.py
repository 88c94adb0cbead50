import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.decomposition import PCA

import ipypursuit as ip
from ipypursuit.panels.outliers.verdicts import csv_of
from ipypursuit.views.walking import scenes_of
from tests.faults import faulty_units


@pytest.fixture
def reviewing():
    apps = []

    def start(table, **options):
        apps.append(ip.discover(table, tab="outliers", **options))
        apps[-1].outliers.settled()
        return Reviewer(apps[-1].outliers)

    yield start
    for app in apps:
        app.close()


class Reviewer:
    """Sends what the browser would."""

    def __init__(self, panel):
        self.panel, self.data, self.widget = panel, panel.data, panel._scene.review.widget

    def send(self, action, **more):
        request = {"action": action, "position": self.widget.current, "note": ""} | more
        self.widget._handle_custom_msg(request, [])
        assert not self.panel.status.widget.is_problem, self.panel.status.widget.message

    def judge(self, count, truth):
        for _ in range(count):
            self.send("accept" if truth[self.widget.current] else "reject")

    @property
    def state(self):
        listed = [one["position"] for one in self.widget.suspects]
        return listed, self.widget.current, self.widget.hits, self.widget.offer


UNITS = faulty_units()
IS_FAULTY = UNITS["fault"].isin(["drift", "cell"]).to_numpy()


def test_discover_ranks_and_explore_keeps_pursuit(reviewing, explore):
    assert isinstance(reviewing(UNITS).panel.model, ip.OutlierRanking)
    assert isinstance(explore(UNITS[:200], tab="outliers").outliers.model, ip.PursuitOutliers)


def test_the_list_is_the_models_queue_and_undo_and_a_restart_bring_it_back(reviewing, tmp_path):
    table = UNITS.copy()
    table.iloc[0, 0] = np.nan
    review, states = reviewing(table, tags_file=tmp_path / "tags.json"), []
    model, accepted, rejected = ip.OutlierRanking().fit(review.data.X), [], []
    for _ in range(12):
        states.append(review.state)
        queue = model.queue(accepted, rejected) + 1
        assert review.state[0][len(states) - 1 :][:30] == queue[:30].tolist()
        assert review.widget.current == queue[0] == review.panel.queue[0]
        (accepted if IS_FAULTY[queue[0]] else rejected).append(queue[0] - 1)
        review.judge(1, IS_FAULTY)
    assert review.widget.hits["accepted"] == len(accepted)
    assert review.widget.hits["recent"] == IS_FAULTY[review.state[0][2:12]].tolist()

    def shown(state):
        return state[0][:45], *state[1:]

    assert shown(reviewing(table, tags_file=tmp_path / "tags.json").state) == shown(review.state)
    for state in reversed(states):
        review.send("undo")
        assert shown(review.state) == shown(state)
        assert review.data.selection.tolist() == [state[1]]


def test_a_verdict_from_elsewhere_or_a_skip_leaves_the_row_in_hand(reviewing):
    review = reviewing(UNITS)
    first, second, third, *_ = review.state[0]
    review.send("go", position=third)
    review.data.tag("not outlier", [far := review.state[0][20]])
    assert review.state[0][:4] == [first, second, far, third]
    assert review.widget.current == third
    review.send("reject")
    assert review.widget.current == review.state[0][4] not in (first, second)
    review.panel.suspect = unlisted = int(review.panel.ranking[-1])
    review.send("accept")
    assert review.data.tagged("outlier").tolist() == [unlisted]


def test_a_click_on_the_first_suspect_makes_it_the_panels_suspect(reviewing):
    review = reviewing(UNITS)
    review.send("select")
    assert [review.panel.suspect] == review.data.selection.tolist() == [review.panel.queue[0]]


def test_identical_rows_are_one_entry_and_look_alikes_one_step(reviewing):
    worst = np.flatnonzero(UNITS["fault"] == "cell")[0]
    review = reviewing(pd.concat([UNITS, UNITS.iloc[[worst] * 2]], ignore_index=True))
    assert not {1500, 1501} & set(review.state[0])
    review.send("go", position=1501)
    assert [one["count"] for one in review.widget.suspects if one["position"] == worst] == [3]
    review.send("accept")
    assert (review.data.tagged().tolist(), review.widget.offer) == ([worst, 1500, 1501], "")

    drifted = np.flatnonzero(UNITS["fault"] == "drift")
    review.send("go", position=int(drifted[0]))
    review.send("accept")
    before = review.state
    review.send("show_alike")
    offered = review.data.selection
    assert len(offered) >= 10
    assert set(offered) < set(drifted)
    review.send("accept", alike=True)
    assert len(review.data.tagged("outlier")) == 4 + len(offered)
    assert review.widget.current not in review.data.tagged()
    assert review.widget.hits["recent"] == [True, True]
    review.send("undo")
    assert review.state[2:] == before[2:]


def test_the_cut_needs_no_new_fit_keeps_the_list_and_goes_into_the_code(reviewing):
    review = reviewing(UNITS)
    review.judge(3, IS_FAULTY)
    panel, before, scores = review.panel, review.state, review.panel.model.scores_
    cut = float(np.sort(scores)[-8:-6].mean())
    panel._scene.cut._handle_custom_msg({"cut": cut}, [])
    assert (len(panel.outliers), review.state) == (7, before)
    assert panel.model.scores_ is scores
    assert f"cut={cut!r}" in panel.code()
    assert sum(panel._scene.cut.counts) == len(UNITS)


@pytest.mark.parametrize("method", ["ranking", "pursuit", "lines"])
@pytest.mark.parametrize("prepare", [None, "log", "clr", PCA(6, whiten=True)], ids=str)
def test_every_method_explains_in_raw_units_whatever_the_preparation(explore, method, prepare):
    rng = np.random.default_rng(0)
    size = rng.lognormal(3, 0.3, (300, 1))
    table = pd.DataFrame(size * [1, 10, 2, 3, 4, 5] * rng.lognormal(0, 0.02, (300, 6))).add_prefix(
        "v"
    )
    truth, table.iloc[7, 1] = table.iloc[7, 1], 4 * table.iloc[7, 1]
    panel = explore(table, prepare=prepare, tab="outliers").outliers
    panel.method, panel.n_runs, panel.suspect = method, 10, 7
    fault = panel.settled().why.of(7).faults[0]
    assert (fault.name, fault.value) == ("v1", 4 * truth)
    assert fault.expected == pytest.approx(truth, rel=0.1)
    assert 0.5 < fault.share <= 1
    assert panel.columns.shown[0] == "v1"
    assert list(scenes_of(panel, True))[-1].featured[0] == 7


@pytest.mark.parametrize(
    "prepare", ["standardize", "robust", "log", ["log", "standardize"]], ids=str
)
@pytest.mark.parametrize("part", [5.3, 9.7])
def test_an_expected_value_can_lie_beyond_all_of_its_column(explore, prepare, part):
    table = pd.DataFrame(np.random.default_rng(0).uniform(5, 10, (300, 6))).add_prefix("part")
    table.iloc[0] = part
    whole = table.prod(axis=1) ** (1 / 6) if "log" in prepare else table.mean(axis=1)
    table["whole"] = whole.mask(table.index == 0, 7.5)
    assert not table["whole"].min() - 0.3 < part < table["whole"].max() + 0.3
    panel = explore(table, prepare=prepare, tab="outliers").outliers
    panel.method = "ranking"
    assert panel.explain(0).loc["whole", "expected"] == pytest.approx(part, abs=0.1)


def test_the_map_shows_each_wrong_cell_and_a_spectrum_its_region(reviewing):
    review = reviewing(UNITS)
    grid, standard = review.panel._scene.map.grid, UNITS[list("abcdefghij")] - 100
    planted = [k for k, row in enumerate(grid["positions"]) if UNITS["fault"].iloc[row] == "cell"]
    assert len(planted) >= 8
    for k in planted:
        worst = (standard.iloc[grid["positions"][k]] / standard.std()).idxmax()
        assert grid["shares"][grid["names"].index(worst)][k] > 0.7

    coffee = ip.datasets.load_coffee()
    coffee.iloc[9, 801:861] += 0.1
    panel = reviewing(coffee).panel
    assert (panel.ranking[0], panel.settled().why.of(9).faults[0].name) == (9, "800 to 859")
    assert panel.columns.scene().regions[0] == (800, 859)
    assert len(panel.to_figure(columns=True).axes) == 2


def test_exports_keep_the_type_and_text_stays_text(reviewing):
    table = UNITS[:300].assign(fault="=1+1").rename(columns={"a": "=a"})
    review = reviewing(table)
    review.data.tag("outlier", [4, 9])
    review.data.tag("not outlier", [5])
    pd.testing.assert_frame_equal(review.panel.without_outliers(), table.drop(["unit 4", "unit 9"]))
    verdicts = review.panel.with_verdicts()["verdict"]
    assert verdicts[3:7].tolist() == ["", "outlier", "not outlier", ""]
    saved = pd.read_csv(
        io.BytesIO(csv_of(review.data, False)), index_col="row", keep_default_na=False
    )
    assert saved["verdict"].to_dict() == verdicts.to_dict()
    assert (set(saved["fault"]), saved.columns[0]) == ({"'=1+1"}, "'=a")
    assert saved["b"].tolist() == pytest.approx(table["b"].tolist(), rel=1e-15)
    assert len(pd.read_csv(io.BytesIO(csv_of(review.data, True)))) == 298

    review = reviewing(pl.from_pandas(table))
    review.judge(2, [True] * 300)
    assert review.panel.without_outliers().height == 298
    assert review.panel.with_verdicts("seen")["seen"].to_list().count("outlier") == 2


def test_a_large_tables_view_follows_in_the_background(reviewing, monkeypatch):
    monkeypatch.setattr("ipypursuit.panels.outliers.panel.is_large", lambda X: True)
    review = reviewing(UNITS)
    review.judge(3, IS_FAULTY)
    (scene,) = scenes_of(review.panel.settled_parts()[""])
    assert scene.content.ringed == (review.widget.current,)
    x = scene.content.points[:, 0]
    assert x[review.widget.current] > np.quantile(x, 0.98)


def test_a_new_fit_keeps_the_row_in_hand_and_passes_no_other(reviewing):
    review = reviewing(UNITS)
    review.panel.suspect = kept = int(review.panel.ranking[30])
    review.data.prepare = "robust"
    head = review.panel.queue[0]
    assert review.state[0][:2] == [kept, head]
    assert review.widget.current == kept


def test_a_suspect_is_explained_in_the_tables_units_and_an_ordinary_row_is_not_blamed(discover):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(500 + 40 * rng.normal(size=(300, 1)) + rng.normal(size=(300, 4)))
    table.columns, table.iloc[0, 1] = list("abcd"), np.nan
    truth = table.loc[7, "c"]
    table.loc[7, "c"] += 60
    panel = discover(table, tab="outliers").outliers
    why = panel.explain(7)
    assert (why.index[0], why["value"].iloc[0]) == ("c", truth + 60)
    assert why["expected"].iloc[0] == pytest.approx(truth, abs=5)
    with pytest.raises(ValueError, match="Row 0 is not among those ranked"):
        panel.explain(0)
    assert "A wrong cell" in panel._scene.why.value
    panel.suspect = int(panel.ranking[-1])
    assert "may be an ordinary row" in panel._scene.why.value
    assert "wrong cell" not in panel._scene.why.value
