"""The stored formats, and a file that several accounts use."""

import base64
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ipypursuit as ip
from ipypursuit.data.tags.format import parse
from ipypursuit.data.tags.identity.matching import match
from tests.data.tag_model import units

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")
HERE = Path(__file__).parent
SAMPLE_TAGS = [[2, "odd", "lamp é"], [5, "hot", ""]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "tags.json"


def lines(source, path, **options):
    tags = ip.Dataset(source, tags_file=path, **options).tags
    return tags[["position", "tag", "note"]].to_numpy().tolist()


def test_format_1_is_rewritten_at_the_next_change_and_the_old_file_is_kept(path):
    old = Path(shutil.copy(HERE / "tags-v1.json", path)).read_bytes()
    path.with_name("tags.format1.json").write_text("someone's own")
    part = ip.Dataset(units()[:4], row_labels="unit", tags_file=path)
    assert (len(part.tags), len(part.absent_tags), path.read_bytes()) == (1, 1, old)
    assert len(list(path.parent.iterdir())) == 2
    part.tag("new", [0])
    part.tag("newer", [0])
    assert json.loads(path.read_text())["version"] == 2
    assert {copy.name: copy.read_bytes() for copy in path.parent.glob("*format1*")} == {
        "tags.format1.json": b"someone's own",
        "tags.format1-2.json": old,
    }
    assert lines(units(), path, row_labels="unit")[2:] == SAMPLE_TAGS
    assert lines(units().astype({"a": "float32"}), path, row_labels="unit")[2] == SAMPLE_TAGS[0]


def test_format_1_gives_no_tags_to_a_new_batch_or_to_a_twin(path):
    shutil.copy(HERE / "tags-v1.json", path)
    other = units().assign(a=np.arange(8) ** 2, b=9).rename(columns={"a": "A"})
    data = ip.Dataset(other, row_labels="unit", tags_file=path)
    assert data.tags.empty
    assert data.waiting_tags["new_row"].tolist() == ["unit 5"]
    twinned = pd.concat([units(), units()[2:3]], ignore_index=True).drop(index=2)
    assert ip.Dataset(twinned, tags_file=path).tagged("odd").tolist() == []


def dated_units():
    return units().assign(day=pd.date_range("2024-02-27 08:00", periods=8), ok=units()["b"] > 2)


@pytest.mark.parametrize("labels", [None, "unit"])
def test_format_2_keeps_opening(path, labels):
    shutil.copy(HERE / "tags-v2.json", path)
    assert json.loads(path.read_text())["version"] == 2
    assert lines(dated_units(), path, row_labels=labels) == SAMPLE_TAGS
    # A row whose text or time were now encoded otherwise would count as changed.
    edited = dated_units().drop(columns="a")[::-1].reset_index(drop=True)
    data = ip.Dataset(edited, tags_file=path, row_labels=labels)
    assert data.tags[["position", "tag"]].to_numpy().tolist() == [[2, "hot"], [5, "odd"]]
    file = data.tagging.book.file
    for memory in parse(path.read_bytes(), path).tables.values():
        found = match(memory, file.table)
        assert (found.changes, found.is_changed.any()) == ("gone: 'a'", False)


@pytest.mark.parametrize(
    "damage",
    [
        lambda file: file["tags"][0].update(seen=[["no such table", 2]]),
        lambda file: file["tags"][0].update(seen=[]),
        lambda file: file["tags"][0].update(note=None),
        lambda file: file["tags"].append(7),
        lambda file: file["tables"][0].update(rows=file["tables"][0]["rows"][:-8]),
        lambda file: file["tables"][0].update(n_rows=3),
        lambda file: file["tables"][0]["labels"].pop(),
        lambda file: file["tables"][0]["kinds"].pop(),
        lambda file: file.pop("left"),
    ],
)
def test_a_damaged_file_in_format_2_is_refused(path, damage):
    damage(content := json.loads((HERE / "tags-v2.json").read_text()))
    path.write_text(json.dumps(content))
    with pytest.raises(ValueError, match=r"damaged.*left as it is"):
        ip.Dataset(dated_units(), tags_file=path)


def test_the_file_reveals_what_the_docs_say(path):
    X = np.random.default_rng(0).normal(size=(500, 3))
    frame = pd.DataFrame(X).assign(patient=[f"secret {k}" for k in range(500)])
    data = ip.Dataset(frame, tags_file=path)
    data.tag("odd", [100, 101, 102])
    data.untag("odd", [101])
    stored = base64.b64decode(json.loads(path.read_text())["tables"][0]["rows"])
    revealed = {row for row in range(500) if X[row, 0].tobytes() in stored}
    assert (len(revealed), {100, 101, 102} & revealed) == (32 + 2, {100, 102})
    assert b"secret" not in path.read_bytes() + stored


def test_a_file_too_large_to_open_is_not_written(path, monkeypatch):
    data = ip.Dataset(np.arange(4000.0), tags_file=path)
    data.tag("one", [0])
    monkeypatch.setattr("ipypursuit.data.tags.format.MOST_BYTES", 50_000)
    with pytest.warns(ip.DataWarning, match="tag fewer rows"):
        data.tag("all", range(4000))
    assert len(data.tags) == 4001
    assert lines(np.arange(4000.0), path) == [[0, "one", ""]]


def test_a_reader_that_holds_the_file_as_on_windows_only_delays_a_writer(path, monkeypatch):
    data, refusals = ip.Dataset(units(), tags_file=path), {"replace": 5, "read_bytes": 5}
    data.tag("first", [0])

    def refusing(name, action):
        def refused_at_first(*arguments):
            if refusals[name]:
                refusals[name] -= 1
                raise PermissionError(13, "The file is being used by another process")
            return action(*arguments)

        return refused_at_first

    for name in refusals:
        monkeypatch.setattr(Path, name, refusing(name, getattr(Path, name)))
    data.tag("second", [1])
    assert (data.tagging.book.problem, set(refusals.values())) == ("", {0})
    assert ip.Dataset(units(), tags_file=path).tagged().tolist() == [0, 1]


ACCOUNTS = """
import os, sys, numpy as np, ipypursuit as ip
X, (warm, path, umask) = np.arange(20.0), sys.argv[1:]
for rows in (X, X[::-1]):  # what is imported late may lie where other accounts cannot read
    ip.Dataset(rows, tags_file=warm).tag("warm", [0])
for account in (61002, 61001, 61002):
    if os.fork() == 0:
        os.setgroups([61000]), os.setgid(account), os.setuid(account), os.umask(int(umask))
        data = ip.Dataset(X, tags_file=path)
        data.tag(str(account), [len(data.tags)])
        os._exit(0)
    os.wait()
"""


@pytest.mark.slow
@pytest.mark.skipif(getattr(os, "geteuid", lambda: 1)() != 0, reason="Only root can act as others.")
@pytest.mark.parametrize(
    ("folder_mode", "umask", "has_old_lock"), [(0o2775, 0o022, True), (0o775, 0o077, False)]
)
def test_two_accounts_of_a_group_share_a_file(tmp_path, folder_mode, umask, has_old_lock):
    with tempfile.TemporaryDirectory() as folder:
        path, lock = Path(folder, "tags.json"), Path(folder, ".tags.json.lock")
        os.chown(folder, 0, 61000)
        os.chmod(folder, folder_mode)
        for file, mode in [(path, 0o660), *[(lock, 0o644)] * has_old_lock]:
            file.touch()
            os.chown(file, 61001, 61000)
            file.chmod(mode)
        command = [sys.executable, "-c", ACCOUNTS, tmp_path / "warm.json", path, str(umask)]
        subprocess.run(command, check=True)
        assert [tag for _, tag, _ in lines(np.arange(20.0), path)] == ["61002", "61001", "61002"]
        for file in (path, lock):
            assert (file.stat().st_mode & 0o777, file.stat().st_gid) == (0o660, 61000)


def test_a_damaged_tags_file_leaves_no_change_half_made(noise_frame, tmp_path):
    data = ip.Dataset(noise_frame, tags_file=tmp_path / "tags.json")
    data.tag("odd", [1])
    (tmp_path / "tags.json").write_text("{")
    with pytest.raises(ValueError, match=r"tags\.json"):
        data.configure(row_labels="a", prepare="standardize")
    assert data.prepare is None
    assert list(data.row_labels) == list(ip.Dataset(noise_frame).row_labels)
