"""A scikit-learn transformer as a step."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ipypursuit.data.prepare.block import Block
from ipypursuit.data.table import distinct_names
from ipypursuit.data.wording import listed
from ipypursuit.runtime.arrays import Floats
from ipypursuit.runtime.log import log

_MOST_COLUMNS_TRIED_ALONE = 200


@runtime_checkable
class Transformer(Protocol):
    def fit(self, X: ArrayLike) -> object: ...

    def transform(self, X: ArrayLike) -> ArrayLike: ...


@dataclass(frozen=True)
class FittedTransformer:
    transformer: Transformer
    columns: list[Hashable]
    # scikit-learn's `transform_output` at the fit. It belongs to one thread, and tabs work on others.
    output: str = "default"

    def apply(self, block: Block) -> Block:
        return self.as_block(block, _run(self.transformer.transform, block, self.output))

    def as_block(self, given: Block, values: Floats) -> Block:
        name = type(self.transformer).__name__
        if self.columns == given.columns:
            return given.after(name, values)
        return Block.of(values, self.columns, given.labels).after(name, values)


def fit_transformer(given: Transformer, block: Block) -> tuple[FittedTransformer, Block]:
    try:
        transformer, values, output = _fit_and_run(given, block)
    except (ValueError, TypeError, ArithmeticError) as error:
        raise ValueError(
            f"{type(given).__name__} cannot prepare {listed(_culprits(given, block))}: "
            f"{str(error).rstrip('.')}. Give those columns another step."
        ) from error
    fitted = FittedTransformer(transformer, _names_out(transformer, block, values.shape[1]), output)
    return fitted, fitted.as_block(block, values)


def _fresh(given: Transformer) -> Transformer:
    """An unfitted copy, seeded so that the same table always gives the same view."""
    from sklearn.base import clone

    copy = clone(given, safe=False)
    if hasattr(copy, "get_params"):
        unseeded = (
            name
            for name, value in copy.get_params().items()
            if name.endswith("random_state") and value is None
        )
        copy.set_params(**dict.fromkeys(unseeded, 0))
    return copy


def _fit_and_run(given: Transformer, block: Block) -> tuple[Transformer, Floats, str]:
    """Under the user's kind of output, which a pipeline may need, or else under the default."""
    from sklearn import get_config

    def under(output: str) -> tuple[Transformer, Floats, str]:
        transformer = _fresh(given)

        def both(X: ArrayLike) -> ArrayLike:
            transformer.fit(X)
            return transformer.transform(X)

        return transformer, _run(both, block, output), output

    if (chosen := get_config()["transform_output"]) != "default":
        try:
            return under(chosen)
        except (ValueError, TypeError):  # a sparse result, for one, fits in no table
            log.debug("The transformer fails under %s output", chosen, exc_info=True)
    return under("default")


def _run(method: Callable[[ArrayLike], ArrayLike], block: Block, output: str) -> Floats:
    from sklearn import config_context

    with config_context(transform_output=output):
        result = method(pd.DataFrame(block.values, columns=map(str, block.columns), copy=True))
    values = np.asarray(result.toarray() if hasattr(result, "toarray") else result, np.float64)
    if values.ndim != 2 or len(values) != len(block.values) or not values.shape[1]:
        raise ValueError(f"It gave shape {values.shape} for {len(block.values):,} rows")
    return values


def _culprits(given: Transformer, block: Block) -> list[Hashable]:
    """The columns on which it fails alone, which is all of them if the fault is not in one."""

    def fails(place: int) -> bool:
        try:
            _fit_and_run(given, block.take(np.array([place])))
        except (ValueError, TypeError, ArithmeticError) as error:
            log.debug("Column %r fails alone: %s", block.columns[place], error)
            return True
        return False

    tried = block.columns[:_MOST_COLUMNS_TRIED_ALONE]
    return [name for place, name in enumerate(tried) if fails(place)] or block.columns


def _names_out(transformer: Transformer, block: Block, width: int) -> list[Hashable]:
    own = {str(name): name for name in block.columns}
    if hasattr(transformer, "get_feature_names_out"):
        try:
            names = transformer.get_feature_names_out()
        except AttributeError:  # a pipeline with a step that names nothing
            log.debug("The transformer gives no names", exc_info=True)
        else:
            return distinct_names(own.get(str(name), str(name)) for name in names)
    if width == len(own):
        return block.columns
    return [f"{type(transformer).__name__.lower()}{k}" for k in range(width)]
