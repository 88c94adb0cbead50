"""Groups and shapes: search some rows, test on the others, search all, and choose a few views."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.stats import false_discovery_control

from ipypursuit.geometry import density
from ipypursuit.geometry.bases import completed, orthonormal
from ipypursuit.models.survey import lattices
from ipypursuit.models.survey.chance import LEVEL, ShapeTest, needs_both_axes, valley_p_value
from ipypursuit.models.survey.modes import Modes
from ipypursuit.models.survey.plane import Plane
from ipypursuit.models.survey.portfolio import (
    FIRST,
    GroupSearch,
    Planes,
    column_plane,
    in_all,
    is_by_neighbours,
    shape_planes,
)
from ipypursuit.models.survey.ranking import ranked
from ipypursuit.models.survey.sample import Sample
from ipypursuit.models.survey.sparse import sparser
from ipypursuit.runtime import progress
from ipypursuit.runtime.arrays import Floats

# The parts of the level of significance. The outliers have the rest.
_SHARE_OF_SHAPES, _SHARE_OF_VALLEYS, _SHARE_OF_LATTICES = 0.4, 0.4, 0.05
_MOST_SEEN_NEIGHBOURS = 800
_SAME_AXIS, _SAME_SECOND_AXIS, _LEAST_GAIN = 0.75, 0.6, 0.02


@dataclass(frozen=True)
class Witness:
    """A plane of the seen rows whose shape the unseen rows bear out."""

    basis: Floats
    Y: Floats  # all rows, whitened
    p_value: float
    valley_p_value: float
    has_two_axes: bool

    def vouches_for(self, plane: Plane) -> bool:
        return (
            plane.shares_its_axis_with(self.Y) >= _SAME_AXIS
            or plane.likeness(self.Y) >= _SAME_SECOND_AXIS
        )


@dataclass(frozen=True)
class Structure:
    weights: Floats  # p × 2, from centred columns to the whitened plane
    Y: Floats  # the sample in that plane
    gain: float
    p_value: float
    modes: Modes | None  # if its groups hold
    found_by: str


def _group_planes(rows: Floats, rng: np.random.Generator) -> tuple[Planes, GroupSearch]:
    search = GroupSearch(rows, rng)
    return search.planes() if rows.shape[1] > 2 else {FIRST: np.eye(2)}, search


def _with_shapes(
    planes: Planes, sample: Sample, n: int, rng: np.random.Generator, known: list[Floats]
) -> Planes:
    """In the first n rows. With `known` planes to start from, a light search will do."""
    rows, r = sample.tame_and_strict[:n], sample.n_components
    if r > 2:
        starts = [planes[FIRST], *(basis[:r] for basis in known if basis[:r].any())]
        planes = planes | shape_planes(rows[:, :r], rng, starts, 0.3 if known else 1)
    return {name: in_all(plane, rows.shape[1]) for name, plane in planes.items()} | column_plane(
        rows, r, rng
    )


def _witnesses(sample: Sample, rng: np.random.Generator) -> dict[str, Witness]:
    """Each p-value allows for the number of candidates, by Benjamini and Hochberg's rule."""
    seen, unseen = sample.strict[: sample.n_seen], sample.strict[sample.n_seen :]
    test, planes = ShapeTest(len(unseen), rng), dict[str, Plane]()
    bases = _group_planes(
        sample.tame[: min(len(seen), _MOST_SEEN_NEIGHBOURS), : sample.n_components], rng
    )[0]
    for name, basis in _with_shapes(bases, sample, len(seen), rng, []).items():
        plane = Plane.of(seen, basis)
        if all(plane.likeness(other.Y) < 0.99 for other in planes.values()):
            planes[name] = plane
    shapes, valleys, are_whole = np.ones((3, len(planes)))
    for k, plane in enumerate(planes.values()):
        others = (unseen - seen.mean(axis=0)) @ plane.basis
        shapes[k] = test.p_value(plane.Y, others, plane.fit.widths)
        valleys[k] = valley_p_value(plane.Y, others, plane.fit.widths)
        are_whole[k] = needs_both_axes(plane.Y, others, plane.fit.widths)
    # A valley is a shape too, and with few rows it is the easier one to be sure of.
    either = np.minimum(shapes / _SHARE_OF_SHAPES, valleys / _SHARE_OF_VALLEYS).clip(max=1)
    adjusted = zip(planes.items(), false_discovery_control(either), valleys, are_whole, strict=True)
    return {
        name: Witness(
            plane.basis,
            density.whitened(sample.strict @ plane.basis),
            p_value,
            valley,
            bool(is_whole),
        )
        for (name, plane), p_value, valley, is_whole in adjusted
        if p_value <= LEVEL
    }


def _lattice(sample: Sample, rng: np.random.Generator) -> Iterator[Structure]:
    if sample.strict.shape[1] > lattices.MOST_DIMENSIONS or sample.n_seen < 50:
        return
    to_white = density.whitening(sample.strict)
    W = sample.strict @ to_white
    wave = lattices.strongest_wave(W[: sample.n_seen], rng)
    p_value = lattices.chance_of_wave(W[sample.n_seen :] @ wave) / _SHARE_OF_LATTICES
    if p_value <= LEVEL and np.abs(np.exp(1j * W @ wave).mean()) > 0.5:
        basis = completed(orthonormal(wave[:, None]), 2)
        yield Structure(sample.axes @ to_white @ basis, W @ basis, 1.0, p_value, None, "lattice")


def find_structures(sample: Sample, count: int, rng: np.random.Generator) -> Iterator[Structure]:
    """At most that many that hold and differ from each other, best first."""
    with ThreadPoolExecutor(1, "ipypursuit") as helper:
        of_all_rows = helper.submit(
            _group_planes,
            sample.tame[:, : sample.n_components],
            np.random.default_rng(rng.integers(2**63)),
        )
        witnesses, chosen = _witnesses(sample, rng), list[Floats]()
    for lattice in _lattice(sample, rng):
        chosen.append(lattice.Y)
        yield lattice
    if not witnesses:
        return
    progress.checkpoint(0.45)
    strongest = sorted(witnesses.values(), key=lambda witness: witness.p_value)[:2]
    bases, search = of_all_rows.result()
    bases = _with_shapes(bases, sample, len(sample.tame), rng, [one.basis for one in strongest])
    planes = {name: Plane.of(sample.strict, basis) for name, basis in bases.items()}
    vouching = {
        name: [one for one in witnesses.values() if one.vouches_for(plane)]
        for name, plane in planes.items()
    }
    planes = {
        name: plane
        for name, plane in planes.items()
        if vouching[name] and plane.fit.gain > _LEAST_GAIN * (not is_by_neighbours(name))
    }
    losses = {name: search.loss(sample.tame @ plane.basis) for name, plane in planes.items()}
    whole = {
        name
        for name, plane in planes.items()
        if any(
            one.has_two_axes and plane.shares_its_axis_with(one.Y, axis=1) >= _SAME_SECOND_AXIS
            for one in witnesses.values()
        )
    }
    for name in islice(ranked(planes, losses, whole, chosen), count - len(chosen)):
        progress.checkpoint(0.9)
        weights, plane = _simplest(sample, sample.axes @ planes[name].basis, search)
        p_value = min(one.p_value for one in vouching[name])
        valley = max(
            p_value, false_discovery_control([one.valley_p_value for one in vouching[name]]).min()
        )
        modes = None
        if valley <= LEVEL:
            modes = plane.modes if name in whole else plane.modes_along(planes[name].Y[:, 0], rng)
        if modes is None or modes.count < 2:
            yield Structure(weights, plane.Y, plane.fit.gain, p_value, None, name)
        else:
            yield Structure(weights, plane.Y, plane.fit.gain, valley, modes, name)


def _drawn(sample: Sample, weights: Floats) -> tuple[Floats, Plane]:
    """The view as the user will see it, and its weights."""
    if not sample.axes[:, 1].any():
        weights = np.column_stack([sample.axes[:, 0], np.zeros(len(weights))])
        return weights, Plane(np.eye(2), sample.as_drawn(weights))
    weights = weights @ density.whitening(sample.columns @ weights)
    plane = Plane.of(sample.as_drawn(weights), np.eye(2))
    return weights @ plane.basis, plane


def _simplest(sample: Sample, weights: Floats, search: GroupSearch) -> tuple[Floats, Plane]:
    """In the fewest columns that cost it little."""
    weights, plane = _drawn(sample, weights)
    loss = search.loss(plane.Y)
    for few in (
        sparser(sample.columns, density.whitened(sample.columns @ weights))
        if weights[:, 1].any()
        else ()
    ):
        if search.loss(density.whitened(sample.as_drawn(few))) < loss + 0.01:
            few, simpler = _drawn(sample, few)
            if simpler.fit.gain > 0.95 * plane.fit.gain - 0.02:
                return few, simpler
    return weights, plane
