import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

import ipypursuit as ip
from tests.data.tag_model import EDITS, KINDS, EditedTable

pytestmark = pytest.mark.filterwarnings("ignore::ipypursuit.DataWarning")
numbers = st.integers(0, 10**6)


class Week(RuleBasedStateMachine):
    """Each tag has a note of its own, by which the model knows whose it is."""

    @initialize(seed=numbers, kind=st.sampled_from(KINDS), has_labels=st.booleans())
    def begin(self, seed, kind, has_labels):
        self.folder = tempfile.TemporaryDirectory()
        self.table = EditedTable(np.random.default_rng(seed), kind, has_labels)
        self.owners = {}
        self.tag(seed)

    def teardown(self):
        if hasattr(self, "folder"):
            self.folder.cleanup()

    def open(self, frame):
        labels = "id" if self.table.has_labels else None
        return ip.Dataset(frame, row_labels=labels, tags_file=Path(self.folder.name, "tags.json"))

    @rule(choice=numbers)
    def tag(self, choice):
        data, note = self.reopen(), f"note {len(self.owners)} {choice}"
        row = choice % len(self.table.who)
        if note not in self.owners:
            data.tag(note, [row], note=note)
            self.owners[note] = self.table.who[row]

    @rule(choice=numbers, is_undone=st.booleans())
    def untag(self, choice, is_undone):
        data = self.reopen()
        if len(tags := data.tags):
            note = tags["note"][choice % len(tags)]
            data.remove_tag(note)
            if is_undone:
                data.undo()
            else:
                del self.owners[note]

    @rule(edits=st.lists(st.tuples(st.sampled_from(EDITS), numbers), min_size=1, max_size=3))
    def edit(self, edits):
        for name, choice in edits:
            who = self.table.who
            tagged = [k for k, one in enumerate(who) if one in self.owners.values()]
            rows = tagged if tagged and choice % 4 else range(len(who))
            getattr(self.table, name)(rows[choice // 4 % len(rows)])
        self.reopen()

    @rule()
    def open_next_batch(self):
        batch = self.open(self.table.next_batch())
        assert batch.tags.empty
        batch.attach_tags()
        for name in set(batch.tags["tag"]):
            batch.remove_tag(name)
        self.reopen()

    def reopen(self):
        table = self.table
        data = self.open(table.frame)
        tags = data.tags
        assert sorted([*tags["note"], *data.absent_tags["note"]]) == sorted(self.owners)
        for position, note in zip(tags["position"], tags["note"], strict=True):
            self.check_owner(note, table.who[position])
        for note in set(data.absent_tags["note"]):
            self.check_absence(note)
        return data

    def check_owner(self, note, bearer):
        table, owner = self.table, self.owners[note]
        # Without labels, nothing at all tells a row from a copy that was made of it unseen.
        is_copy = table.copies.get(bearer, bearer) == table.copies.get(owner, owner)
        assert bearer == owner or (is_copy and not table.has_labels)
        self.owners[note] = bearer

    def check_absence(self, note):
        """A row that is still here may wait only where the evidence is thin."""
        table, owner = self.table, self.owners[note]
        is_thin = table.kind == "answers" or owner in table.copies or table.corrections[owner] > 1
        assert owner not in table.who or (is_thin and not table.has_labels)


@pytest.mark.slow
def test_tags_are_never_lost_and_never_on_a_wrong_row():
    # Shrinking a failure would take minutes, and its ten steps can be read as they are.
    options = settings(max_examples=25, stateful_step_count=10, phases=[Phase.generate])
    run_state_machine_as_test(Week, settings=options)
