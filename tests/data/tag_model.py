"""Tables to tag. One is edited at random, beside a plain record of which row is which."""

import io
from collections import Counter

import numpy as np
import pandas as pd

KINDS = ("measured", "rounded", "answers")


class EditedTable:
    """`who[k]` is the row at position k. Nothing in `frame` says so, unless it has labels."""

    def __init__(self, rng, kind, has_labels):
        self.rng, self.kind, self.has_labels = rng, kind, has_labels
        self.measures, self.made, self.n_names = list("abcdef"), 0, 0
        self.frame = self._new_rows(int(rng.integers(20, 120)))
        self.who = list(range(self.made))
        self.corrections = Counter()
        self.copies = {}  # each copied row, and the first of its line

    def _values(self, *shape):
        if self.kind == "answers":
            return self.rng.integers(1, 6, shape).astype(float)
        values = self.rng.normal(20, 3, shape)
        return values.round(2) if self.kind == "rounded" else values

    def _new_rows(self, n):
        rows = pd.DataFrame(self._values(n, len(self.measures)), columns=self.measures)
        rows["day"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(self.rng.integers(0, 3, n), "D")
        rows["comment"] = pd.Series([None] * n, dtype=object)
        if self.has_labels:
            rows["id"] = 5000 + self.made + np.arange(n)
        self.made += n
        return rows

    def _name(self):
        self.n_names += 1
        return f"column {self.n_names}"

    def _measure(self):
        return self.measures[self.rng.integers(len(self.measures))]

    def _take(self, positions):
        self.frame = self.frame.iloc[positions]
        self.who = [self.who[k] for k in positions]
        if self.rng.random() < 0.5:
            self.frame = self.frame.reset_index(drop=True)

    def _extend(self, rows):
        start = self.frame.index.max() + 1
        self.frame = pd.concat([self.frame, rows.set_axis(range(start, start + len(rows)))])
        self.who += range(self.made - len(rows), self.made)

    def shuffle(self, _):
        self._take(self.rng.permutation(len(self.who)))

    def delete(self, row):
        if len(self.who) > 15:
            self._take(np.delete(np.arange(len(self.who)), row))

    def filter(self, _):
        if len(self.who) > 30:
            self._take(np.flatnonzero(self.rng.random(len(self.who)) < 0.8))

    def append(self, _):
        rows = self._new_rows(2)
        rows["day"] += pd.Timedelta("14:30:00")
        self._extend(rows if self.frame["day"].dtype.kind == "M" else rows.astype({"day": str}))

    def duplicate(self, row):
        twin = self.frame.iloc[[row]].copy()
        if self.has_labels:
            twin["id"] = 5000 + self.made
        first = self.copies.setdefault(self.who[row], self.who[row])
        self.copies[self.made] = first
        self.made += 1
        self._extend(twin)

    def correct(self, row):
        column = self._measure()
        values = self.frame[column].to_numpy(float, copy=True)
        self.corrections[self.who[row]] += 1
        values[row] = self._values(1)[0] + 10
        self.frame = self.frame.assign(**{column: values})

    def comment(self, row):
        words = self.frame["comment"].to_numpy(object, copy=True)
        words[row] = "check"
        self.frame = self.frame.assign(comment=words)

    def to_float32(self, _):
        self.frame = self.frame.astype(dict.fromkeys(self.measures, "float32"))

    def ids_as_floats(self, _):
        self.frame = self.frame.astype({"id": float} if self.has_labels else {})

    def rescale(self, _):
        column = self._measure()
        self.frame = self.frame.assign(**{column: self.frame[column] * 1.8 + 32})

    def rename(self, _):
        old, new = self._measure(), self._name()
        self.measures[self.measures.index(old)] = new
        self.frame = self.frame.rename(columns={old: new})

    def add_column(self, _):
        self.measures.append(self._name())
        self.frame = self.frame.assign(**{self.measures[-1]: self._values(len(self.who))})

    def drop_column(self, _):
        if len(self.measures) > 5:
            self.measures.remove(column := self._measure())
            self.frame = self.frame.drop(columns=column)

    def through_csv(self, _):
        self.frame = pd.read_csv(io.StringIO(self.frame.to_csv(index=False)))

    def through_excel(self, _):
        self.frame.to_excel(book := io.BytesIO(), index=False)
        self.frame = pd.read_excel(book)

    def next_batch(self):
        """The same labels, days and headers, but one renamed, over new measurements."""
        values = self._values(len(self.who), len(self.measures))
        batch = self.frame.assign(**dict(zip(self.measures, values.T, strict=True)))
        return batch.rename(columns={self._measure(): "renamed"})


EDITS = [
    name
    for name, member in vars(EditedTable).items()
    if callable(member) and not name.startswith("_") and name != "next_batch"
]


def units():
    """The table that the stored samples were tagged on."""
    names = [f"unit {k}" for k in range(8)]
    return pd.DataFrame({"unit": names, "a": np.arange(8) / 7, "b": [3, 1, 4, 1, 5, 9, 2, 6]})
