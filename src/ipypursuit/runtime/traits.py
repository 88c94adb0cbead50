"""Small additions to traitlets."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
import traitlets

Change = traitlets.Bunch


def is_same(a: object, b: object) -> bool:
    """Equality that is safe for arrays and tables, of which only arrays are looked into."""
    if a is b:
        return True
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    if isinstance(a, list | tuple) and type(a) is type(b):
        return len(a) == len(b) and all(map(is_same, a, b))
    return bool(pd.api.types.is_scalar(a) and pd.api.types.is_scalar(b) and a == b)


class ArrayTrait(traitlets.Any):
    """Announces a change only when there is one; traitlets cannot compare arrays."""

    def set(self, owner: Any, value: object) -> None:
        old, new = getattr(owner, str(self.name)), self._validate(owner, value)
        if not is_same(old, new):
            owner._trait_values[self.name] = new  # noqa: SLF001 (as TraitType.set does)
            owner.notify_change(
                Change(name=self.name, old=old, new=new, owner=owner, type="change")
            )


class Watches:
    """Observers of things that outlive their observer, and so must be taken off when it closes."""

    def __init__(self) -> None:
        self._all: list[tuple[traitlets.HasTraits, Callable[[Change], None], list[str]]] = []

    def add(self, owner: traitlets.HasTraits, listener: Callable[[], object], *names: str) -> None:
        def on_change(_: Change) -> None:
            listener()

        owner.observe(on_change, list(names))
        self._all.append((owner, on_change, list(names)))

    def clear(self) -> None:
        while self._all:
            owner, listener, names = self._all.pop()
            owner.unobserve(listener, names)


def reject_unknown(owner: type[traitlets.HasTraits], names: Iterable[str]) -> None:
    """traitlets only warns of a misspelt keyword, and by default nobody sees that warning."""
    for name in set(names) - set(owner.class_trait_names()):
        raise TypeError(f"{owner.__name__} has no option {name!r}. See help({owner.__name__}).")
