"""What a contrast found."""

from collections.abc import Hashable
from functools import cached_property

import numpy as np
import pandas as pd

from ipypursuit.data.contrast.conditions import Condition
from ipypursuit.data.contrast.reading import read_frame
from ipypursuit.data.contrast.rules import Rule
from ipypursuit.data.wording import counted, listed, no_such_column, shorten
from ipypursuit.runtime.arrays import Booleans

_MOST_SHOWN = 8


class Contrast:
    """What sets some rows apart from others, as `contrast` gives it.

    Attributes
    ----------
    table : DataFrame
        A line for each column, strongest first. `kind` is "higher", "lower", "wider", "narrower",
        "level" or "missing". `strength` runs from 0, for no difference, to 1, where the column
        alone tells the sides apart. `stands_out` says that the difference is neither trivial nor
        what random rows would show. `selected` and `others` are medians, or shares for a level and
        for missing values. `near_copy_of` is the stronger column that it repeats, or None.
        `summary` says it in words.
    findings : DataFrame
        The lines of `table` that stand out and repeat no other, each with its list of `copies`.
    summary : str
        The findings in a sentence.
    rule : str or None
        At most three conditions, for `DataFrame.query`. None if no short rule fits.
    precision, recall : float
        The share of the rule's rows that are selected, and of the selected rows that it finds,
        on rows that it was not fitted to. NaN without a rule.
    rule_summary : str
        How well the rule does, or why there is none.
    n_rows, n_others : int
        The sizes of the two sides.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> oils = ip.datasets.load_olive()
    >>> acids = oils.select_dtypes("number")
    >>> found = ip.contrast(acids, oils["region"] == "Southern Italy")
    >>> found.findings.index[0], found.findings["kind"].iloc[0]
    ('eicosenoic', 'higher')
    >>> int(found.matches(acids).sum()) == len(acids.query(found.rule))
    True
    """

    def __init__(self, table: pd.DataFrame, rule: Rule, n_rows: int, n_others: int) -> None:
        self.table, self.n_rows, self.n_others = table, n_rows, n_others
        self.rule = " and ".join(map(str, rule.conditions)) or None
        self.precision, self.recall, self.rule_summary = rule.precision, rule.recall, rule.summary
        self._conditions = rule.conditions

    @cached_property
    def findings(self) -> pd.DataFrame:
        standing = self.table[self.table["stands_out"]]
        copies: dict[Hashable, list[Hashable]] = {}
        for name, original in zip(standing.index, standing["near_copy_of"], strict=True):
            copies.setdefault(original, []).append(name)
        found = standing[np.array([name is None for name in standing["near_copy_of"]], bool)]
        lists = [[] if name is None else copies.get(name, []) for name in found.index]
        return found.assign(copies=pd.Series(lists, dtype=object).to_numpy())

    @cached_property
    def summary(self) -> str:
        sides = f"{counted(self.n_rows, 'row')} and {counted(self.n_others, 'other')}"
        if self.findings.empty:
            return f"Nothing stands out between {sides}."
        return f"What differs most between {sides}: {listed(self.findings.index, 3)}."

    def matches(self, X: object) -> Booleans:
        """The rows of a table for which the rule holds, as `DataFrame.query` would find them.

        Parameters
        ----------
        X : table
            Any table that has the rule's columns.

        Returns
        -------
        Boolean array of shape (rows,)
        """
        if not self._conditions:
            raise ValueError(f"There is no rule to apply. {self.rule_summary}")
        frame, _ = read_frame(X)
        return np.logical_and.reduce(
            [one.holds(_column_of(frame, one)) for one in self._conditions]
        )

    def __repr__(self) -> str:
        shown, lines = self.findings.head(_MOST_SHOWN), [self.summary]
        names = [shorten(" ".join(str(name).split()), 30) for name in shown.index]
        for name, line in zip(names, shown.itertuples(), strict=True):
            copies = f" (likewise {listed(line.copies, 2)})" * bool(line.copies)
            lines.append(
                f"  {name:<{max(map(len, names))}}  {line.strength:.2f}  {line.summary}{copies}"
            )
        if more := len(self.findings) - len(shown):
            lines.append(f"  and {more:,} more in .findings")
        if self.rule:
            lines.append(f"Rule: {self.rule}")
        return "\n".join(lines + [self.rule_summary] * bool(names))


def _column_of(frame: pd.DataFrame, condition: Condition) -> pd.Series:
    names, place = frame.columns.tolist(), condition.place
    if condition.name in names:
        return frame.iloc[:, names.index(condition.name)]
    texts = [str(name) for name in names]
    if str(condition.name) in texts:
        return frame.iloc[:, texts.index(str(condition.name))]
    # An array's columns are numbered from 0 here, and from x1 in a Dataset.
    if place < len(names) and {str(condition.name), texts[place]} == {str(place), f"x{place + 1}"}:
        return frame.iloc[:, place]
    raise ValueError(no_such_column(condition.name, texts))
