"""A plain sentence for each kind of view."""

from collections.abc import Sequence

import numpy as np

from ipypursuit.data.wording import counted, shorten
from ipypursuit.models.survey.discriminants import group_means
from ipypursuit.runtime.arrays import Floats, Integers

_MOST_NAMED, _MOST_SIZES, _NEAR_COPY = 3, 6, 0.95


def joined(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def _strongest(X: Floats, scores: Floats, names: list[str], least: float) -> list[str]:
    """The top columns, less those that only repeat another."""
    chosen: list[int] = []
    for j in np.argsort(-scores, kind="stable")[:200]:
        if len(chosen) == _MOST_NAMED or (chosen and scores[j] <= least * scores.max()):
            break
        if all(abs(np.corrcoef(X[:, j], X[:, k])[0, 1]) < _NEAR_COPY for k in chosen):
            chosen.append(int(j))
    return [shorten(names[j], 30) for j in chosen]


def by_weight(X: Floats, weights: Floats, names: list[str]) -> str:
    """ "mostly a and b", or that it takes many columns."""
    parts = ((weights * X.std(axis=0)[:, None] / ((X @ weights).std(axis=0) + 1e-300)) ** 2).sum(
        axis=1
    )
    top = _strongest(X, parts, names, 0.25)
    if np.sort(parts)[-_MOST_NAMED:].sum() >= 0.6 * parts.sum():
        return f"mostly by {joined(top)}"
    return f"by many columns, led by {joined(top)}"


def _apart(X: Floats, codes: Integers, weights: Floats, names: list[str]) -> str:
    """By the columns that tell the groups apart on their own, if there are such."""
    known, codes = X[codes >= 0], codes[codes >= 0]
    centred = known - known.mean(axis=0)
    means, sizes = group_means(centred, codes, codes.max() + 1)
    explained = sizes @ means**2 / ((centred**2).sum(axis=0) + 1e-300)
    if explained.max() < 0.3:
        return f"set apart by no one column, but {by_weight(X, weights, names).replace('by ', 'by a mix of ', 1)}"
    return f"set apart mostly by {joined(_strongest(known, explained, names, 0.7))}"


def groups_sentence(
    sizes: Integers, X: Floats, labels: Integers, weights: Floats, names: list[str]
) -> str:
    counts = (
        joined([f"{size:,}" for size in sizes])
        if len(sizes) <= _MOST_SIZES
        else f"{sizes.min():,} to {sizes.max():,}"
    )
    return f"{len(sizes)} groups of {counts} rows, {_apart(X, labels, weights, names)}."


def shape_sentence(Y: Floats, gain: float, is_lattice: bool, columns: str) -> str:
    """Y is whitened, and `gain` is how much better its density fits than a normal one."""
    squares = (Y * Y).sum(axis=1)
    lopsidedness = (np.einsum("ni,nj,nk->ijk", Y, Y, Y) ** 2).sum() / len(Y) ** 2
    if is_lattice:
        what = "Rows on evenly spaced planes"
    elif np.mean(squares < 0.4) < 0.02:
        what = "A shape with a hollow middle"
    elif gain > 0.6:
        what = "A sharp shape with no sure gap"
    elif lopsidedness > 0.6:
        what = "A lopsided cloud with no sure gap"
    else:
        what = "An uneven cloud with no sure gap"
    return f"{what}, drawn {columns}."


def outliers_sentence(count: int, far: Floats, X: Floats, weights: Floats, names: list[str]) -> str:
    """`far` has the farthest rows, and X a sample of the others."""
    spreads = X.std(axis=0)
    floor = 1e-6 * np.abs(far - X.mean(axis=0)).max(axis=0) + 1e-300
    deviations = np.abs(far - np.median(X, axis=0)) / np.maximum(spreads, floor)
    blame = (np.log1p(deviations) * (deviations > 4)).sum(axis=0)
    rows = f"{counted(count, 'row')} far from the rest"
    if np.mean(deviations.max(axis=1) > 4) < 0.5:
        return f"{rows}, in an odd combination shown {by_weight(X, weights, names)}."
    return f"{rows}, mostly in {joined(_strongest(np.vstack([X, far]), blame, names, 0.5))}."


def classes_sentence(
    name: str,
    X: Floats,
    codes: Integers,
    weights: Floats,
    names: list[str],
    accuracy: float,
    chance: float,
    holds: bool,
) -> str:
    classes = f"The {codes.max() + 1} classes" + f" of {shorten(name, 30)}" * bool(name)
    score = f"{accuracy:.0%} of unseen rows, against {chance:.0%} by chance"
    if not holds:
        return f"{classes} are not told apart: this view sorts {score}."
    return f"{classes}, {_apart(X, codes, weights, names)}. This view sorts {score}."
