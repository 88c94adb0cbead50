"""What a tab says when its picture is poor, with the change that would mend it."""

from dataclasses import dataclass, field

from ipypursuit.data.measurements import Measurements
from ipypursuit.runtime.arrays import spread_evenly

_OUTWEIGHING_SHARE = 0.9


@dataclass(frozen=True)
class Advice:
    """The button called `remedy` makes the `changes`, sets `prepare`, or opens the `tab`."""

    sentence: str
    remedy: str
    changes: dict[str, object] = field(default_factory=dict)
    prepare: str | None = None
    tab: str | None = None


def outweighing_column(table: Measurements) -> str | None:
    """The name of a column beside which the others hardly count in a distance."""
    variances = table.X[spread_evenly(len(table.X), 1000)].var(axis=0)
    if len(variances) > 2 and variances.max() > _OUTWEIGHING_SHARE * variances.sum():
        return table.names[variances.argmax()][:40]
    return None
