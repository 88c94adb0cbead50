"""The planes of the seen rows that the unseen rows bear out."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import false_discovery_control

from ipypursuit.geometry.density import whitened
from ipypursuit.models.survey.chance import (
    LEVEL,
    SHARES,
    ShapeTest,
    needs_both_axes,
    valley_p_value,
)
from ipypursuit.models.survey.plane import Plane
from ipypursuit.models.survey.portfolio import Planes
from ipypursuit.models.survey.sample import Sample
from ipypursuit.runtime.arrays import Floats

_SAME_AXIS, _SAME_SECOND_AXIS = 0.75, 0.6


@dataclass(frozen=True)
class Witness:
    Y: Floats  # all rows, whitened
    p_value: float
    valley_p_value: float
    has_two_axes: bool

    def vouches_for(self, plane: Plane) -> bool:
        return (
            plane.shares_its_axis_with(self.Y) >= _SAME_AXIS
            or plane.likeness(self.Y) >= _SAME_SECOND_AXIS
        )

    def vouches_for_second_axis(self, plane: Plane) -> bool:
        return self.has_two_axes and plane.shares_its_axis_with(self.Y, axis=1) >= _SAME_SECOND_AXIS


def witnesses_among(bases: Planes, sample: Sample, rng: np.random.Generator) -> list[Witness]:
    """Each p-value allows for the number of candidates, by Benjamini and Hochberg's rule."""
    seen, unseen = sample.strict[: sample.n_seen], sample.strict[sample.n_seen :]
    test, planes = ShapeTest(len(unseen), rng), list[Plane]()
    for plane in (Plane.of(seen, basis) for basis in bases.values()):
        if all(plane.likeness(other.Y) < 0.99 for other in planes):
            planes.append(plane)
    cases = [(one.Y, (unseen - seen.mean(axis=0)) @ one.basis, one.fit.widths) for one in planes]
    shapes, valleys = np.array([(test.p_value(*case), valley_p_value(*case)) for case in cases]).T
    # A valley is a shape too, and with few rows it is the easier one to be sure of.
    either = np.minimum(shapes / SHARES["shape"], valleys / SHARES["valley"]).clip(max=1)
    return [
        Witness(whitened(sample.strict @ plane.basis), p_value, valley, needs_both_axes(*case))
        for plane, case, p_value, valley in zip(
            planes, cases, false_discovery_control(either), valleys, strict=True
        )
        if p_value <= LEVEL
    ]
