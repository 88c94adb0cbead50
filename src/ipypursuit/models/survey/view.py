"""One of a survey's views."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from ipypursuit.geometry.bases import leading_signs, project
from ipypursuit.runtime.arrays import Floats, Integers


class Reader(Protocol):
    def read(self, X: ArrayLike) -> Floats: ...


@dataclass(frozen=True, eq=False, repr=False)
class SurveyView:
    """A linear view of a table, with what it shows and whether that holds.

    Attributes
    ----------
    kind : {"groups", "shape", "outliers", "classes", "spread"}
    holds : bool
        Whether rows that its search did not see bear it out. Never true of "spread".
    p_value : float
        Allowing for the choice among candidates. It is 1 for "spread", which claims nothing.
    summary : str
    groups : array of int, of shape (rows,), or None
        For "groups" and "classes", each fitted row's group from 0, or −1 for none.
    outliers : array of int, or None
        For "outliers", the positions of those rows, the farthest first.
    components, mean : arrays of shape (2, columns) and (columns,)
        In the prepared columns, `Survey.columns_`. The view is `(prepared − mean) @ components.T`.

    Examples
    --------
    >>> import ipypursuit as ip
    >>> olive = ip.datasets.load_olive()
    >>> view = ip.Survey().fit(olive).views_[0]
    >>> view.kind, view.holds, view.transform(olive).shape
    ('groups', True, (572, 2))
    """

    kind: str
    holds: bool
    p_value: float
    summary: str
    components: Floats
    mean: Floats
    groups: Integers | None = None
    outliers: Integers | None = None
    reader: Reader | None = field(default=None, kw_only=True)

    def transform(self, X: ArrayLike) -> Floats:
        """The rows in this view, n × 2. A table's columns are taken by name."""
        rows = np.asarray(X, dtype=np.float64) if self.reader is None else self.reader.read(X)
        return project(rows, self.mean, self.components)

    def __repr__(self) -> str:
        return f"<{self.kind}{', holds' * self.holds}: {self.summary}>"


def with_regular_signs(view: SurveyView, spreads: Floats) -> SurveyView:
    """Each axis rises with its weightiest column."""
    return replace(
        view, components=view.components * leading_signs(view.components * spreads)[:, None]
    )
