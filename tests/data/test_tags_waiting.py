import numpy as np
import pandas as pd
import pytest

import ipypursuit as ip

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")


def batch(seed):
    values = np.random.default_rng(seed).normal(size=(50, 4))
    return pd.DataFrame(values, columns=list("abcd"), index=[f"well {k}" for k in range(50)])


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "tags.json"
    ip.Dataset(batch(0), tags_file=path).tag("faulty", [3, 17], note="lamp")
    return path


def lines(data):
    return data.tags[["row", "tag", "note"]].to_numpy().tolist()


def test_waiting_tags_are_explained_previewed_attached_and_undone(path):
    new = batch(1).rename(columns={"a": "A"})[::-1]
    with pytest.warns(
        ip.DataWarning, match="2 tags wait.*gone: 'a'.*values: 'b', 'c', 'd'.*new: 'A'"
    ):
        data = ip.Dataset(new, tags_file=path)
    assert data.waiting_tags[["row", "note", "position", "new_row"]].to_numpy().tolist() == [
        ["well 3", "lamp", 46, "well 3"],
        ["well 17", "lamp", 32, "well 17"],
    ]
    data.tag("faulty", [32], note="fan")
    data.attach_tags()
    attached = [["well 17", "faulty", "fan; lamp"], ["well 3", "faulty", "lamp"]]
    again = ip.Dataset(new, tags_file=path)
    assert lines(data) == lines(again) == attached
    assert again.waiting_tags.empty
    assert again.absent_tags.empty
    data.undo()
    assert lines(data) == [["well 17", "faulty", "fan"]]
    assert data.waiting_tags["left"].tolist() == [False, False]


def test_nothing_done_to_attached_tags_harms_the_first_table(path):
    data = ip.Dataset(batch(1), tags_file=path)
    data.attach_tags()
    data.remove_tag("faulty")
    assert not data.tagging.book.question()
    assert ip.Dataset(batch(0), tags_file=path).tags["note"].tolist() == ["lamp", "lamp"]


def test_left_tags_stay_in_the_file_and_are_not_asked_about_again(path, recwarn):
    data = ip.Dataset(batch(1), tags_file=path)
    data.leave_tags(data.waiting_tags[:1])
    assert data.waiting_tags["left"].tolist() == [True, False]
    data.leave_tags()
    recwarn.clear()
    again = ip.Dataset(batch(1), tags_file=path)
    assert (len(recwarn), len(again.absent_tags), len(again.tags)) == (0, 2, 0)
    data.undo()
    assert again.waiting_tags["left"].tolist() == [True, False]
    assert ip.Dataset(batch(0), tags_file=path).tagged().tolist() == [3, 17]


def test_a_waiting_tag_can_go_to_a_row_of_the_users_choice(path):
    data = ip.Dataset(batch(1), tags_file=path)
    for wrong in (50, -1, 1.5):
        with pytest.raises(ValueError, match="from 0 to 49"):
            data.attach_tags(data.waiting_tags.assign(position=[0, wrong]))
    with pytest.raises(TypeError, match="waiting_tags"):
        data.attach_tags(["faulty"])
    assert data.tags.empty
    data.attach_tags(data.waiting_tags[:1].assign(position=9))
    assert lines(data) == [["well 9", "faulty", "lamp"]]
    assert data.waiting_tags["left"].tolist() == [True, False]


def test_a_deleted_rows_twin_is_offered(tmp_path):
    frame, path = batch(0).reset_index(drop=True), tmp_path / "twins.json"
    frame.loc[40] = frame.loc[3]
    ip.Dataset(frame, tags_file=path).tag("twice", [3])
    waiting = ip.Dataset(frame.drop(index=3), tags_file=path).waiting_tags
    assert waiting[["why", "new_row"]].to_numpy().tolist() == [["another row looks the same", 40]]


def test_joining_a_file_keeps_both_notes(path):
    data = ip.Dataset(batch(0))
    data.tag("faulty", [3], note="fan")
    data.tags_file = path
    data.tags_file = path
    assert ip.Dataset(batch(0), tags_file=path).tags["note"].tolist() == ["lamp; fan", "lamp"]


def test_undo_brings_back_a_note_that_another_kernel_wrote(path):
    ours, theirs = (ip.Dataset(batch(0), tags_file=path) for _ in range(2))
    theirs.tag("faulty", [3], note="their note")
    ours.tagging.edit({(3, "faulty"): None})
    ours.undo()
    assert theirs.tags["note"].tolist() == ["their note", "lamp"]


def test_turning_groups_into_tags_again_keeps_notes_and_one_group_a_row(coffee):
    panel = ip.GuidedPanel(coffee, n_groups=4)
    data = panel.data
    panel.tag_groups()
    last = data.tagged("group 4")[0]
    data.tag("group 4", [last], note="burnt")
    data.tag("mine", [last])
    before = data.tags
    panel.n_groups = 2
    panel.tag_groups()
    groups = data.tags[data.tags["tag"] != "mine"]
    assert groups["tag"].tolist() == [f"group {group + 1}" for group in panel.groups]
    assert groups.loc[groups["note"] != "", ["position", "note"]].to_numpy().tolist() == [
        [last, "burnt"]
    ]
    assert data.tagged("mine").tolist() == [last]
    data.undo()
    assert data.tags.equals(before)
    panel.close()
