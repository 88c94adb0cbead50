"""A small cache of results."""

from collections import OrderedDict
from collections.abc import Hashable
from typing import Generic, TypeVar

Result = TypeVar("Result")


class Recent(Generic[Result]):
    """The latest results, up to a budget of bytes."""

    def __init__(self, budget: int = 200_000_000) -> None:
        self._budget = budget
        self._items: OrderedDict[Hashable, tuple[Result, int]] = OrderedDict()

    def get(self, key: Hashable) -> Result | None:
        if key not in self._items:
            return None
        self._items.move_to_end(key)
        return self._items[key][0]

    def put(self, key: Hashable, result: Result, n_bytes: int) -> None:
        self._items[key] = (result, n_bytes)
        while len(self._items) > 1 and sum(n for _, n in self._items.values()) > self._budget:
            self._items.popitem(last=False)

    def clear(self) -> None:
        self._items.clear()
