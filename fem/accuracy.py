"""How far a static solution can be trusted: the scale of each field, its error, and the places where none holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from elements.values import Array
from fem.fields import ODD, interpolate
from fem.series import Series
from fem.solution import Solution
from fem.zones import Zone


def _outside(zones: Sequence[Zone], r: Array, z: Array, theta: Array) -> Array:
    outside = np.ones((len(r), len(theta)), bool)
    for zone in zones:
        outside &= ~zone.covers(r, z, theta)
    return outside


def _largest(series: Series, r: Array, z: Array, zones: Sequence[Zone]) -> Array:
    """At least the largest magnitude round each circle, leaving the zones out: [field, point]."""
    found, near = series.bound(ODD), np.zeros(len(r), bool)
    for zone in zones:
        near |= np.hypot(r - zone.r, z - zone.z) < zone.radius
    theta = series.angles(2, 0) if near.any() else r[:0]
    for own in np.array_split(np.flatnonzero(near), 1 + near.sum() * len(theta) // 2**17) if near.any() else ():
        sums = series.of(series.amplitudes[..., own]).all_round(theta, ODD)
        found[:, own] = (np.abs(sums) * _outside(zones, r[own], z[own], theta)).max(axis=-1)
    return found


@dataclass
class Accuracy:
    """For each of `PRIMARY`: its scale, and errors in its own units outside the zones.

    `rings` are the errors of the mesh ring by ring, and `local` the same with the zones left in.
    """

    scales: Array
    allowed: Array
    rings: Array
    local: Array
    series: Array
    zones: list[Zone] = field(default_factory=list)

    @property
    def errors(self) -> Array:
        return self.rings.max(axis=1) + self.series

    @property
    def excess(self) -> Array:
        """By how many times each ring misses the tolerance."""
        return (self.rings / np.maximum(self.allowed - self.series, self.allowed / 2)[:, None]).max(axis=0)


def scales_of(peaks: Array, solution: Solution, heat: float) -> tuple[Array, Array]:
    """What each error is measured against, and its round-off.

    The scale is the field's peak. A field that nearly vanishes, such as the moment in a membrane, is measured against
    a thousandth of what its relatives imply, since no mesh could give its noise to four digits.
    """
    model, h = solution.geometry.model, solution.geometry.coefficients[4, :, 0]
    size, stiffness = model._layout.size, max(segment.material.E for segment in model.segments) * h.max()
    moved = max(peaks[:3].max(), peaks[3] * h.min(), 1e-3 * heat * size)
    force = max(*peaks[4:7], *peaks[10:], peaks[7:10].max() / size, stiffness * max(0.1 * heat, 1e-9 * moved / size))
    moment = max(*peaks[7:10], force * h.min() / 6)
    groups = np.repeat([moved, moved / size, force, moment, max(*peaks[10:], 6 * moment / size)], [3, 1, 3, 3, 2])
    force = max(force, 6 * moment / h.max(), 1e-2 * stiffness * max(heat, moved / size))
    noise = np.repeat([moved, moved / h.max(), force, force * h.max(), force], [3, 1, 3, 3, 2])
    return np.maximum(np.maximum(peaks, 1e-3 * groups), 1e-300), 1e-12 * noise


def judge(solution: Solution, other: Solution, zones: list[Zone], tolerance: float, heat: float) -> Accuracy:
    """The accuracy of `solution`, whose error is its difference from `other`. `heat` is the largest free strain."""
    geometry = solution.geometry
    count = geometry.coefficients.shape[-1] - 2
    element, x = geometry.samples(count)
    there: tuple[Array, ...] = element, x
    if other.geometry is not geometry:
        # Each mesh may have layers that the points of the other step over.
        extra = other.geometry.samples(other.geometry.coefficients.shape[-1] - 2)
        there = tuple(map(np.concatenate, zip(other.geometry.same_points(geometry, element, x), extra, strict=True)))
        element, x = map(np.concatenate, zip((element, x), geometry.same_points(other.geometry, *extra), strict=True))
    r, z = interpolate(geometry.coefficients[:2], element, x)
    own = solution.series.of(interpolate(solution.series.amplitudes, element, x))
    theirs = other.series.of(interpolate(other.series.amplitudes, *there))
    if np.array_equal(own.n, theirs.n) and np.array_equal(own.weight, theirs.weight):
        gap = own.of(own.amplitudes - theirs.amplitudes)
    else:
        gap = Series.joined([(1, own), (-1, theirs)])
    theta = own.angles(4, 0)[:: max(1, len(own.angles(4, 0)) // 64)] if len(own.n) > 8 else own.angles(16, 256)
    peaks = (np.abs(own.at(theta, ODD)) * _outside(zones, r, z, theta)).max(axis=(1, 2))
    scales, noise = scales_of(peaks, solution, heat)
    rings, local = np.zeros((2, 12, len(geometry.plan)))
    np.maximum.at(rings.T, element, _largest(gap, r, z, zones).T)
    if zones:
        np.maximum.at(local.T, element, gap.bound(ODD).T)
    series = _largest(own.rest, r, z, zones).max(axis=1) if own.tail.any() else np.zeros(12)
    # Under a load with a kink round the circle the shears settle last, and slowly.
    aim = tolerance * np.where((np.arange(12) >= 10) & own.tail.any(), 10, 1)
    return Accuracy(scales, np.maximum(aim * scales, noise), rings, local if zones else rings, series, zones)
