"""A plain sentence for each kind of view."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ipypursuit.data.contrast.copies import first_originals
from ipypursuit.data.contrast.groups import columns_apart
from ipypursuit.data.contrast.phrases import told_apart
from ipypursuit.data.wording import counted, shorten
from ipypursuit.geometry.principal import LARGE_CELLS
from ipypursuit.models.survey.discriminants import group_means
from ipypursuit.runtime.arrays import Floats, Integers, Reals, blocks, spread_evenly
from ipypursuit.runtime.columnwise import column_medians

_MOST_NAMED, _MOST_SIZES, _ROOM_FOR_COLUMNS = 3, 6, 75
_MOST_WEIGHED, _ROWS_OF_A_GROUP, _FEWEST_OF_A_GROUP, _MOST_CELLS = 100, 300, 20, 1_000_000


@dataclass(frozen=True)
class RawColumns:
    """The surveyed rows as the user knows them, before they were prepared."""

    values: Reals
    names: list[str]


def joined(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def _named(name: str) -> str:
    """A bare number, such as a wavelength, would read as a count."""
    return "column " * name.replace(".", "", 1).isdecimal() + shorten(name, 30)


def _strongest(X: Floats, scores: Floats, names: list[str], least: float) -> list[str]:
    """The top columns, less those that only repeat another."""
    order = np.argsort(-scores, kind="stable")[: max(1, np.sum(scores > least * scores.max()))]
    return [_named(names[j]) for j in first_originals(X, order, _MOST_NAMED)]


def by_weight(X: Floats, spreads: Floats, weights: Floats, names: list[str]) -> str:
    """ "mostly a and b", or that it takes many columns. `spreads` are those of X's columns."""
    parts = ((weights * spreads[:, None] / ((X @ weights).std(axis=0) + 1e-300)) ** 2).sum(axis=1)
    top = _strongest(X, parts, names, 0.25)
    if np.sort(parts)[-_MOST_NAMED:].sum() >= 0.6 * parts.sum():
        return f"mostly by {joined(top)}"
    return f"by many columns, led by {joined(top)}"


def _columns_apart(X: Reals, codes: Integers) -> list[int]:
    """A large table is judged by some rows of each group, in its likeliest columns."""
    if X.size < LARGE_CELLS:
        return columns_apart(X.astype(np.float64, copy=False), codes, _MOST_NAMED)
    groups = [np.flatnonzero(codes == k) for k in np.argsort(-np.bincount(codes + 1)[1:])[:10]]
    groups = [rows[spread_evenly(len(rows), _ROWS_OF_A_GROUP)] for rows in groups if len(rows)]
    rows, best = np.concatenate(groups), _likeliest_columns(X, groups)
    values = X[np.ix_(rows, best)].astype(np.float64, copy=False)
    return best[columns_apart(values, codes[rows], _MOST_NAMED)].tolist()


def _likeliest_columns(X: Reals, groups: list[Integers]) -> Integers:
    """Those in which some group's mean stands out most."""
    if X.shape[1] <= _MOST_WEIGHED:
        return np.arange(X.shape[1])
    room = max(_FEWEST_OF_A_GROUP, _MOST_CELLS // (X.shape[1] * len(groups)))
    fewer = [rows[spread_evenly(len(rows), room)] for rows in groups]
    rows, own = np.concatenate(fewer), np.repeat(np.arange(len(fewer)), list(map(len, fewer)))
    shifts = np.empty((len(groups), X.shape[1]))
    for columns in blocks(X.shape[1], len(rows), cells=100_000):
        some = X[rows, columns].astype(np.float64, copy=False)
        some /= np.abs(some).max(axis=0) + 1e-300
        some -= some.mean(axis=0)
        spreads = np.sqrt(np.einsum("ij,ij->j", some, some)) + 1e-300
        shifts[:, columns] = np.abs(group_means(some, own, len(groups))[0]) / spreads
    return np.unique(np.argsort(-shifts, axis=1)[:, : _MOST_WEIGHED // len(groups)])


def _apart(raw: RawColumns, codes: Integers, mix: str, with_medians: bool = False) -> str:
    """By the columns that tell the groups apart on their own, if there are such."""
    columns = _columns_apart(raw.values, codes)
    if not columns:
        return f"set apart by no one column, but {mix.replace('by ', 'by a mix of ', 1)}"
    names = [_named(raw.names[j]) for j in columns]
    if with_medians:
        sides = [raw.values[codes == group, columns[0]] for group in (0, 1)]
        medians = [float(np.median(side)) for side in sides]
        # Where one group surrounds the other, their medians would hide the difference.
        lower, upper = sides if medians[0] < medians[1] else sides[::-1]
        is_shift = np.percentile(lower, 75) < max(medians) and min(medians) < np.percentile(
            upper, 25
        )
        figures = " (median {} against {})".format(*told_apart(medians))
        if is_shift and len(joined(names) + figures) <= _ROOM_FOR_COLUMNS:
            names[0] += figures
    return f"set apart mostly by {joined(names)}"


def groups_sentence(sizes: Integers, raw: RawColumns, labels: Integers, mix: str) -> str:
    """`mix` is the view as `by_weight` puts it."""
    counts = (
        joined([f"{size:,}" for size in sizes])
        if len(sizes) <= _MOST_SIZES
        else f"{sizes.min():,} to {sizes.max():,}"
    )
    return f"{len(sizes)} groups of {counts} rows, {_apart(raw, labels, mix, len(sizes) == 2)}."


def shape_sentence(
    Y: Floats, gain: float, is_lattice: bool, columns: str, striper: str | None
) -> str:
    """Y is whitened, and `gain` is how much better its density fits than a normal one.

    `striper` names a column that leaves gaps in the view, which the tests did not count.
    """
    gapless = " with no sure gap" * (striper is None)
    squares = (Y * Y).sum(axis=1)
    lopsidedness = (np.einsum("ni,nj,nk->ijk", Y, Y, Y) ** 2).sum() / len(Y) ** 2
    if is_lattice:
        what = "Rows on evenly spaced planes"
    elif np.mean(squares < 0.4) < 0.02:
        what = "A shape with a hollow middle"
    elif gain > 0.6:
        what = f"A sharp shape{gapless}"
    elif lopsidedness > 0.6:
        what = f"A lopsided cloud{gapless}"
    else:
        what = f"An uneven cloud{gapless}"
    if striper is None or is_lattice:
        return f"{what}, drawn {columns}."
    return f"{what}, drawn {columns}. Its stripes are repeated values of {_named(striper)}."


def outliers_sentence(count: int, far: Floats, X: Floats, weights: Floats, names: list[str]) -> str:
    """`far` has the farthest rows, and X a sample of the others."""
    spreads = X.std(axis=0)
    floor = 1e-6 * np.abs(far - X.mean(axis=0)).max(axis=0) + 1e-300
    deviations = np.abs(far - column_medians(X)) / np.maximum(spreads, floor)
    blame = (np.log1p(deviations) * (deviations > 4)).sum(axis=0)
    rows = f"{counted(count, 'row')} far from the rest"
    if np.mean(deviations.max(axis=1) > 4) < 0.5:
        return f"{rows}, in an odd combination shown {by_weight(X, spreads, weights, names)}."
    return f"{rows}, mostly in {joined(_strongest(np.vstack([X, far]), blame, names, 0.5))}."


def classes_sentence(
    name: str,
    raw: RawColumns,
    codes: Integers,
    mix: str,
    accuracy: float,
    chance: float,
    holds: bool,
) -> str:
    classes = f"The {codes.max() + 1} classes" + f" of {shorten(name, 30)}" * bool(name)
    score = f"{accuracy:.0%} of unseen rows, against {chance:.0%} by chance"
    if not holds:
        return f"{classes} are not told apart: this view sorts {score}."
    return f"{classes}, {_apart(raw, codes, mix)}. This view sorts {score}."
