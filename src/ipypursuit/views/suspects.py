"""The widgets of a review. Their behaviour is in `js/src/review`."""

import numpy as np
import traitlets

from ipypursuit.runtime.arrays import Floats, Integers, spread_evenly
from ipypursuit.views.base import State, View, one_way, synced

_BINS, _FARTHEST = 60, 30


class Suspects(View):
    """A ranked list of rows, worked as a queue.

    If it `learns`, the kernel moves `current`, and the browser holds back further keys until
    `handled` has risen, so that a verdict never falls on a row that was not the one in hand.
    """

    renderer = "suspects"
    needs_python = True
    suspects = one_way([])
    header = one_way([])
    current = synced(traitlets.Int(-1))
    learns = synced(traitlets.Bool(False))
    handled = synced(traitlets.Int(0))
    hits = one_way()
    offer = synced(traitlets.Unicode())

    def saved_state(self) -> State:
        return super().saved_state() | {"hits": None, "offer": ""}


class ScoreCut(View):
    """A histogram of scores. Dragging its handle sends `{"cut": number or "auto"}`."""

    renderer = "scoreCut"
    needs_python = True
    edges = one_way([])
    counts = one_way([])
    value = synced(traitlets.Float())
    is_by_rule = synced(traitlets.Bool(True))

    def __init__(self) -> None:
        super().__init__()
        self._key: object = None

    def show(self, key: object, scores: Floats, cut: float, is_by_rule: bool) -> None:
        """The bins stay for as long as `key` does. Far scores share the last one."""
        with self.hold_sync():
            self.value, self.is_by_rule = cut, is_by_rule
            if key is self._key:
                return
            self._key = key
            low, middle = np.quantile(scores[spread_evenly(len(scores), 20_000)], [0.002, 0.5])
            reach = cut if is_by_rule else max(middle, min(cut, scores.max()))
            knee = max(abs(middle), abs(reach) / 2, 1e-9)
            high = min(max(scores.max(), reach), _FARTHEST * max(abs(reach), knee))
            ends = np.arcsinh(np.array([min(low, reach), high]) / knee) + np.array([-0.02, 0.04])
            edges = knee * np.sinh(np.linspace(ends[0], ends[1], _BINS + 1))
            self.edges = edges.tolist()
            self.counts = np.histogram(scores.clip(edges[0], edges[-1]), edges)[0].tolist()


class BlameMap(View):
    """Columns × suspects, coloured by each cell's share. A click sends `{"position": number}`."""

    renderer = "blameMap"
    needs_python = True
    grid = one_way()

    def show(
        self,
        names: list[str],
        positions: Integers,
        labels: list[str],
        shares: Floats,
        current: int | None,
    ) -> None:
        self.grid = {
            "names": names,
            "positions": positions.tolist(),
            "labels": labels,
            "shares": shares.round(2).tolist(),
            "current": current,
        }

    def saved_state(self) -> State:
        grid = self.grid and self.grid | {"labels": [""] * len(self.grid["labels"])}
        return super().saved_state() | {"grid": grid}
