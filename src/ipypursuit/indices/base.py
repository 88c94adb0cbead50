"""What an index declares, and how it is evaluated."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ipypursuit.runtime.arrays import Floats, Integers

Evaluation = tuple[Floats, Floats | None]

CLUSTER_STARTS = 60
_FACTS_THAT_PICKLES_MAY_LACK: dict[str, dict[str, int]] = {
    **{name: {"effort": 1} for name in ("mic", "tic", "loess")},
    **{
        name: {"screened_starts": CLUSTER_STARTS}
        for name in ("holes", "friedman", "friedman_tukey", "kurtosis_min", "discriminant")
    },
}


@dataclass(frozen=True, eq=False)
class Index:
    """A score of how interesting a projection Y (rows × d) is.

    Parameters
    ----------
    name : what menus and `index=` call it.
    function : `function(Y, **options)` gives the score.
    description : a sentence on what it finds. Menus show its start, up to a colon.
    dimensions : the values of d that a search may use.
    any_dimension : whether it can also be evaluated for any other d.
    maximize : False if low values are the interesting ones.
    rotation_invariant : whether turning Y within its plane leaves the score as it is.
    ignores_sign : whether it is known to score a mirrored axis alike. Signs are then made regular.
    needs_classes : whether it takes `classes=`, a label for each row.
    needs_context : whether it takes `context=`, a second sample projected on the same basis.
    scaling : what it assumes of the data: "standardize", "whiten" or None.
    gradient : `gradient(Y, **options)` gives the derivatives by Y, and then by any context's rows.
    batch : `batch(Ys, gradient, **options)` scores a stack (m × rows × d) and gives
        (scores, derivatives or None). A context's rows come last, and `in_context=` marks them.
    min_rows : the fewest rows for which it is defined.
    draft : options for a cheaper or smoother version, which a search uses until near its end.
    own_search : `own_search(Z, d, rng, **options)` gives (basis, value), in place of "auto".
    screened_starts : how many random starts each run of "auto" picks its own from. About 60 suit an
        index of clusters, which has many slight optima in the noise. Leave 0 for an index of
        outliers, where every optimum is a suspect.
    effort : how long "auto" searches locally if there is no gradient. 1 is enough where a smooth
        guide comes close to the optimum.
    options : keywords that are passed on every call.
    """

    name: str
    function: Callable[..., float] = field(repr=False)
    _: KW_ONLY
    description: str = ""
    dimensions: tuple[int, ...] = (1, 2, 3)
    any_dimension: bool = False
    maximize: bool = True
    rotation_invariant: bool = False
    ignores_sign: bool = False
    needs_classes: bool = False
    needs_context: bool = False
    scaling: str | None = "standardize"
    gradient: Callable[..., Floats] | None = field(default=None, repr=False)
    batch: Callable[..., Evaluation] | None = field(default=None, repr=False)
    min_rows: int = 1
    draft: Mapping[str, Any] = field(default_factory=dict, repr=False)
    own_search: Callable[..., tuple[Floats, float]] | None = field(default=None, repr=False)
    screened_starts: int = 0
    effort: float = 4
    options: Mapping[str, Any] = field(default_factory=dict)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(_FACTS_THAT_PICKLES_MAY_LACK.get(str(state["name"]), {}), **state)

    @property
    def is_unsupervised(self) -> bool:
        return not self.needs_classes and not self.needs_context

    def with_options(self, **options: object) -> "Index":
        return replace(self, options={**self.options, **options})

    def __call__(self, Y: ArrayLike, **options: Any) -> float:
        Y = _as_view(Y, "Y")
        self.check(*Y.shape)
        options = {**self.options, **options}
        if self.needs_classes:
            options["classes"] = class_codes(options.get("classes"), len(Y), self.name)
        if self.needs_context:
            if options.get("context") is None:
                raise ValueError(
                    f"{self.name!r} compares Y with a second sample. Give it as context=."
                )
            options["context"] = _as_view(options["context"], "The context")
            if options["context"].shape[1] != Y.shape[1]:
                raise ValueError(
                    "The context and Y differ in columns. Project both on the same basis."
                )
        return self._checked(self.function(Y, **options))

    def check(self, n_rows: int, d: int) -> None:
        if d not in self.dimensions and not (self.any_dimension and d):
            allowed = " or ".join(map(str, self.dimensions))
            raise ValueError(
                f"The index {self.name!r} cannot score a view of dimension {d}. Use {allowed}."
            )
        if n_rows < self.min_rows:
            raise ValueError(
                f"The index {self.name!r} needs at least {self.min_rows} rows, and has "
                f"n_samples={n_rows}. Give more rows."
            )

    def evaluate(self, Ys: Floats, gradient: bool = False, **options: Any) -> Evaluation:
        """Scores, and derivatives if asked for, of a stack of projections known to be valid."""
        options = {**self.options, **options}
        if self.batch is not None:
            return self.batch(Ys, gradient, **options)
        calls = [(Y, options) for Y in Ys]
        if (mask := options.pop("in_context", None)) is not None:
            calls = [(Y[~mask], {**options, "context": Y[mask]}) for Y in Ys]
        values = np.array([self._checked(self.function(Y, **given)) for Y, given in calls])
        if not gradient or self.gradient is None:
            return values, None
        return values, np.reshape([self.gradient(Y, **given) for Y, given in calls], Ys.shape)

    def _checked(self, value: Any) -> float:
        if np.size(value) != 1 or value is None or not np.isfinite(value):
            raise ValueError(
                f"The index {self.name!r} gave {value!r:.60}. It must return one finite number."
            )
        return float(np.asarray(value).item())


def _as_view(values: ArrayLike, name: str) -> Floats:
    Y = np.asarray(values, dtype=np.float64)
    Y = Y[:, None] if Y.ndim == 1 else Y
    if Y.ndim != 2 or not Y.size or not np.isfinite(Y).all():
        raise ValueError(f"{name} must be rows × dimensions of finite numbers. Drop missing rows.")
    return Y


def class_codes(classes: Any, n_rows: int, user: str) -> Integers:
    """Labels of any type as 0, 1, 2, …"""
    import pandas as pd

    if classes is None:
        raise ValueError(
            f"{user!r} requires y to be passed, but the target y is None. "
            "Give a class for each row, as classes= or y."
        )
    labels = np.asarray(classes).ravel() if hasattr(classes, "__array__") else list(classes)
    codes, names = pd.factorize(pd.Series(labels))
    if len(codes) != n_rows or (codes < 0).any():
        raise ValueError(
            f"{user!r} needs a class for each of the {n_rows:,} rows, but has "
            f"{(codes >= 0).sum():,}. Leave out the rows that have none."
        )
    if len(names) < 2:
        raise ValueError(f"{user!r} needs two classes or more, but all rows are in one class.")
    return codes


def _one(
    batch: Callable[..., Any],
    gradient: bool,
    Y: Floats,
    context: Floats | None = None,
    **options: Any,
) -> Any:
    if context is not None:
        options["in_context"] = np.arange(len(Y) + len(context)) >= len(Y)
        Y = np.concatenate([Y, context])
    return batch(np.reshape(Y, (1, len(Y), -1)), gradient, **options)[gradient][0]


def from_batch(name: str, batch: Callable[..., Evaluation], **facts: Any) -> Index:
    """An index whose one function scores stacks, with or without derivatives."""
    value, gradient = partial(_one, batch, False), partial(_one, batch, True)
    facts.setdefault("ignores_sign", True)
    return Index(name, value, gradient=gradient, batch=batch, **facts)


def _each(
    single: Callable[[Floats, bool, Floats], float], Ys: Floats, gradient: bool
) -> Evaluation:
    axes = np.require(Ys.transpose(0, 2, 1), requirements=["C", "W"])
    slopes = np.zeros_like(axes)
    values = np.array([single(axes[k], gradient, slopes[k]) for k in range(len(axes))])
    return values, slopes.transpose(0, 2, 1) if gradient else None


def from_single(name: str, single: Callable[[Floats, bool, Floats], float], **facts: Any) -> Index:
    """An index from `single(axes, gradient, out)`, which scores one contiguous d × rows array."""
    return from_batch(name, partial(_each, single), **facts)


def unit_range(Y: Floats) -> Floats:
    """The axes of Y as contiguous rows, each scaled to [0, 1]. A constant one becomes 0."""
    axes = np.array(Y.T, order="C")
    axes -= axes.min(axis=1, keepdims=True)
    widths = axes.max(axis=1, keepdims=True)
    axes /= np.where(widths > 0, widths, 1)
    return axes
