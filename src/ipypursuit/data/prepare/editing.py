"""Changing part of a recipe, as the explorer's menus do."""

from collections.abc import Hashable, Mapping

from ipypursuit.data.fills import MASK_FILLS
from ipypursuit.data.prepare.recipe import Recipe


def rest_of(recipe: Recipe) -> Recipe:
    """What is done to the columns that have no entry of their own."""
    return recipe.get(...) if isinstance(recipe, Mapping) else recipe


def own_steps(recipe: Recipe) -> dict[str, Recipe]:
    """By the text of the column's name."""
    if not isinstance(recipe, Mapping):
        return {}
    entries = ((key, part) for key, part in recipe.items() if key is not ...)
    return {str(name): part for key, part in entries for name in _names_in(key)}


def with_rest(recipe: Recipe, rest: Recipe) -> Recipe:
    return _joined(_entries(recipe), rest)


def with_step(recipe: Recipe, step: str) -> Recipe:
    """Every column gets this step as well: last, unless it is the one that looks at raw values."""
    if isinstance(recipe, Mapping):
        return {key: with_step(part, step) for key, part in {...: None, **recipe}.items()}
    if recipe is None:
        return step
    steps = list(recipe) if isinstance(recipe, list | tuple) else [recipe]
    return [step, *steps] if step == MASK_FILLS else [*steps, step]


def with_own_steps(
    recipe: Recipe, steps: dict[Hashable, Recipe], released: set[Hashable]
) -> Recipe:
    """Those columns get those steps, and the `released` ones go with the rest."""
    leaving = {str(name) for name in (*steps, *released)}
    entries: dict[Hashable, Recipe] = {}
    for key, part in _entries(recipe).items():
        if staying := tuple(name for name in _names_in(key) if str(name) not in leaving):
            entries[staying if isinstance(key, tuple) else key] = part
    return _joined(entries | steps, rest_of(recipe))


def _names_in(key: Hashable) -> tuple[Hashable, ...]:
    return key if isinstance(key, tuple) else (key,)


def _entries(recipe: Recipe) -> dict[Hashable, Recipe]:
    entries = recipe.items() if isinstance(recipe, Mapping) else ()
    return {key: part for key, part in entries if key is not ...}


def _joined(entries: dict[Hashable, Recipe], rest: Recipe) -> Recipe:
    if not entries:
        return rest
    return entries if rest is None else entries | {...: rest}
