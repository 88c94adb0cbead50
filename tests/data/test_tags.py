import csv
import errno
import io
import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import ipypursuit as ip
from tests.data.tag_model import units

SAMPLE = Path(__file__).with_name("tags-v1.json")
TAGGER = """
import sys, numpy as np, ipypursuit as ip
data = ip.Dataset(np.arange(4000.0), tags_file=sys.argv[1])
print(flush=True)
input()
for row in range(int(sys.argv[3])):
    data.tag(sys.argv[2], [row], note="x" * 500)
    print(row, flush=True)
"""


def tagged_units(frame, data):
    return sorted(
        zip(frame.reset_index()["unit"].iloc[data.tags["position"]], data.tags["tag"], strict=True)
    )


@pytest.fixture
def path(tmp_path):
    return tmp_path / "tags.json"


def test_tag_rename_remove_undo_and_redo():
    data = ip.Dataset(units(), row_labels="unit")
    data.selection = [1, 2]
    data.tag("odd", note="lamp")
    data.subset([2, 3]).tag("hot", [2], note="fan")
    data.tag("odd", [1])
    assert data.tags.to_numpy().tolist() == [
        ["unit 1", 1, "odd", "lamp"],
        ["unit 2", 2, "hot", "fan"],
        ["unit 2", 2, "odd", "lamp"],
    ]
    assert data.with_tags()["tags"].tolist()[:3] == ["", "odd", "hot, odd"]
    data.color = "tags"
    assert [name for _, name in data.coloring.levels] == ["hot, odd", "odd", "no tag"]
    before = data.tags
    data.rename_tag("odd", "hot")
    assert data.tags["note"].tolist() == ["lamp", "fan; lamp"]
    data.remove_tag("hot")
    assert data.tags.empty
    assert [data.undo(), data.undo()] == [True, True]
    assert data.tags.equals(before)
    data.redo()
    data.untag("hot", [1])
    assert not data.redo()
    assert data.tagged().tolist() == [2]


def test_a_polars_table_gets_its_tags_as_polars():
    data = ip.Dataset(pl.from_pandas(units()))
    data.tag("x", [0])
    assert data.with_tags()["tags"].to_list()[:2] == ["x", ""]
    assert isinstance(data.with_tags(), pl.DataFrame)


CHANGES = {
    "sorted": lambda f: f.sort_values("b"),
    "renumbered": lambda f: f.sort_values("b", ignore_index=True),
    "filtered": lambda f: f.iloc[[5, 2]].reset_index(drop=True),
    "more rows": lambda f: pd.concat([f.assign(unit=f["unit"] + "+", a=9.0), f], ignore_index=True),
    "more columns": lambda f: f.assign(c=1.0)[["c", "b", "a", "unit"]],
    "through text": lambda f: pd.read_csv(
        io.StringIO(f.to_csv(index=False, float_format="%.14g"))
    ).astype({"b": float}),
}


@pytest.mark.parametrize("labels", [None, "unit"])
@pytest.mark.parametrize("change", CHANGES)
def test_tags_follow_their_rows(path, change, labels):
    ip.Dataset(units(), row_labels=labels, tags_file=path).tag("odd", [2, 5])
    changed = CHANGES[change](units())
    data = ip.Dataset(changed, row_labels=labels, tags_file=path)
    assert tagged_units(changed, data) == [("unit 2", "odd"), ("unit 5", "odd")]
    data.untag("odd", changed["unit"] == "unit 2")
    assert ip.Dataset(units(), row_labels=labels, tags_file=path).tagged().tolist() == [5]


def test_absent_rows_keep_their_tags(path):
    ip.Dataset(units(), tags_file=path).tag("odd", [0, 7], note="n")
    with pytest.warns(ip.DataWarning, match="keeps 1 tag"):
        part = ip.Dataset(units()[:4], tags_file=path)
    assert part.absent_tags.to_numpy().tolist() == [["7", "odd", "n"]]
    part.tag("new", [1])
    assert ip.Dataset(units(), tags_file=path).tagged().tolist() == [0, 1, 7]


def test_a_corrected_row_keeps_its_tag_but_another_table_gets_none(path):
    frame = units().set_index("unit")
    ip.Dataset(frame, tags_file=path).tag("odd", [2])
    frame.iloc[2, 0] = 99
    with pytest.warns(ip.DataWarning, match="'unit 2', whose values"):
        assert ip.Dataset(frame, tags_file=path).tagged().tolist() == [2]
    for other in (frame + 0.5, (frame + 0.5).add_prefix("other "), (frame + 0.5).reset_index()):
        with pytest.warns(ip.DataWarning, match="not in this table"):
            assert ip.Dataset(other, tags_file=path).tags.empty


def test_identical_rows_are_told_apart_or_reported(path):
    twins = pd.DataFrame({"a": [1, 1, 1, 2]})
    ip.Dataset(twins, tags_file=path).tag("odd", [1])
    assert ip.Dataset(twins, tags_file=path).tagged().tolist() == [1]
    with pytest.warns(ip.DataWarning, match="identical rows"):
        assert ip.Dataset(twins[::-1], tags_file=path).tags["row"].tolist() == [1]


def taggers(path, names, count):
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    processes = [
        subprocess.Popen([sys.executable, "-c", TAGGER, path, n, str(count)], **options)
        for n in names
    ]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.write("\n")
        process.stdin.flush()
    return processes


@pytest.mark.slow
def test_two_kernels_lose_nothing(path):
    watcher = ip.Dataset(np.arange(4000.0), tags_file=path)
    assert [process.wait() for process in taggers(path, "ab", 60)] == [0, 0]
    assert watcher.tags["tag"].value_counts().to_dict() == {"a": 60, "b": 60}


@pytest.mark.slow
def test_killed_kernels_lose_no_tag_that_they_confirmed(path):
    processes, confirmed = taggers(path, "abc", 4000), {}
    for name, process in zip("abc", processes, strict=True):
        process.stdout.readline()
        time.sleep(0.13)
        process.kill()
        confirmed[name] = 1 + len(process.stdout.read().split())
    data = ip.Dataset(np.arange(4000.0), tags_file=path)
    for name, count in confirmed.items():
        assert len(data.tagged(name)) in (count, count + 1)
    data.tag("after", [0])


@pytest.mark.parametrize("fault", ["full", "read-only", "damaged later", "deleted"])
def test_tags_outlive_trouble_with_the_disk(path, fault, monkeypatch):
    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    data = ip.Dataset(units(), tags_file=path)
    data.tag("first", [0])
    good = path.read_bytes()
    if fault == "deleted":
        path.unlink()
    else:
        if fault == "full":
            monkeypatch.setattr("os.fsync", no_space)
        path.write_bytes(good[:40] if fault == "damaged later" else good)
        path.chmod(0o444 if fault == "read-only" else 0o644)
        on_disk = path.read_bytes()
        with pytest.warns(ip.DataWarning, match="not being saved"):
            data.tag("second", [1])
        assert data.tagged().tolist() == [0, 1]
        assert path.read_bytes() == on_disk
        monkeypatch.undo()
        path.chmod(0o644)
        path.write_bytes(good)
    data.tag("second", [1, 2])
    assert ip.Dataset(units(), tags_file=path).tagged().tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    "content",
    [
        b"a,b\n1,2\n",
        b'{"tables": []}',
        b"\xff\x00",
        b'{"format": "ipypursuit-tags", "version": 3}',
        b'{"format": "ipypursuit-tags", "version": 2}',
        b'{"format": "ipypursuit-tags", "version": 1, "tables": [{}]}',
    ],
)
def test_a_foreign_damaged_or_newer_file_is_left_alone(path, content):
    path.write_bytes(content)
    with pytest.raises(ValueError, match="left as it is"):
        ip.Dataset(units(), tags_file=path)
    assert path.read_bytes() == content


def test_a_file_given_later_gets_the_tags_in_memory(path):
    ip.Dataset(units(), tags_file=path).tag("old", [0])
    data = ip.Dataset(units())
    data.tag("new", [1])
    data.tags_file = path
    assert (
        ip.Dataset(units(), tags_file=path).tags["tag"].tolist()
        == data.tags["tag"].tolist()
        == ["old", "new"]
    )


@pytest.mark.parametrize("labels", [None, "unit"])
def test_format_1_keeps_opening(path, labels):
    shutil.copy(SAMPLE, path)
    assert json.loads(SAMPLE.read_text())["version"] == 1
    tags = ip.Dataset(units(), row_labels=labels, tags_file=path).tags
    assert tags[["position", "tag", "note"]].to_numpy().tolist() == [
        [2, "odd", "lamp é"],
        [5, "hot", ""],
    ]


def test_exported_text_stays_text(tmp_path, path):
    data = ip.Dataset(units().set_axis(["@cmd", *"bcdefgh"]), tags_file=path)
    data.tag("=1+1", [0], note=' -2;"x"\né')
    data.export_tags(tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file))[1] == ["'@cmd", "0", "'=1+1", '\' -2;"x"\né']
    with pytest.raises(ValueError, match="another file"):
        data.export_tags(path)
