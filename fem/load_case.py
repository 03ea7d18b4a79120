"""The static result of one load case or combination, and the envelope of several."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from elements import values
from elements.errors import warn
from elements.values import Array, Point, percent, shown_point
from fem import rigid
from fem.convergence import Converged
from fem.display import Displayed
from fem.fields import FIELDS, ODD, PRIMARY, all_errors, interpolate
from fem.line_forces import CircleForces, ColumnForces, ring_results, support_results
from fem.series import Series
from fem.surface import Peak, SeriesSurface, Surface, Values
from fem.zones import Zone

if TYPE_CHECKING:
    from fem.colonnade import Colonnade


def _totals(row: Array) -> Values:
    return Values(dict(zip(rigid.TOTALS, (row + 0.0).tolist(), strict=True)))


class LoadCase(SeriesSurface):
    """Displacements, resultants and stresses under one load case or combination."""

    def __init__(
        self, name: str, parts: list[tuple[float, Converged]], tolerance: float, colonnade: Colonnade | None
    ) -> None:
        super().__init__(parts[0][1].solution.geometry)
        self.name, self._parts, self._tolerance, self._colonnade = name, parts, tolerance, colonnade

    def _sum(self, pick: Callable[[Converged], Any], signed: bool = True) -> Array:
        return np.sum([(factor if signed else abs(factor)) * pick(part) for factor, part in self._parts], axis=0)

    def _joined(self, name: str) -> Series:
        series = [(k, part.solution.series.of(getattr(part.solution.response, name))) for k, part in self._parts]
        return series[0][1] if len(series) == 1 and series[0][0] == 1 else Series.joined(series)

    @cached_property
    def _series(self) -> Series:
        return self._joined("fields")

    @property
    def harmonics(self) -> tuple[int, ...]:
        """The harmonics that were summed."""
        return tuple(sorted({n for _, part in self._parts for n in part.solution.series.n.tolist()}))

    @cached_property
    def _balance(self) -> tuple[Array, Array, Array]:
        """The totals of loads and reactions, with round-off cleared, and the size that they are measured against."""
        totals, size = self._sum(lambda part: part.solution.totals), self.model._layout.size
        gross = self._sum(lambda part: part.solution.totals[2], signed=False)
        # Heat and settlement stress the shell with no load at all.
        inner = size * self._sum(lambda part: part.accuracy.scales[[4, 5, 6, 10, 11]].max(), signed=False)
        # A settlement may be a rigid motion, which leaves only the round-off of E h times it.
        stiffness = max(part.material.E for part in self.model.segments) * self._geometry.coefficients[4, :, 0].max()
        inner = max(inner, 1e-6 * stiffness * self._scales[:3].max())
        force = max(gross[:3].max(), gross[3:].max() / (size + np.abs(self.model._layout.boxes).max()), 1e-3 * inner)
        scale = np.repeat([force, max(gross[3:].max(), force * size)], 3)
        loads, reactions = np.where(np.abs(totals[:2]) > 1e-11 * scale, totals[:2], 0.0)
        return loads, reactions, scale

    @property
    def loads(self) -> Values:
        """F_x to M_z: the total of the loads, about the origin."""
        return _totals(self._balance[0])

    @property
    def reactions(self) -> Values:
        """F_x to M_z: the total of all supports, on the structure, about the origin."""
        return _totals(self._balance[1])

    @property
    def imbalance(self) -> float:
        """The largest sum of a load total and its reaction, as a fraction of the forces at work."""
        loads, reactions, scale = self._balance
        return float((np.abs(loads + reactions) / scale).max())

    @cached_property
    def supports(self) -> Mapping[str, CircleForces]:
        """The reaction of each edge on the shell, per unit length. An edge with no name is "edge 1" onward."""
        return support_results(self.model, self._joined("supports"))

    @cached_property
    def rings(self) -> Mapping[str, CircleForces]:
        """The forces in each ring beam."""
        return ring_results(self.model, self._joined("rings"))

    @cached_property
    def columns(self) -> ColumnForces | None:
        if self._colonnade is None:
            return None
        return ColumnForces.from_ends(self._colonnade, self._sum(lambda part: part.solution.column_ends))

    @cached_property
    def probes(self) -> Mapping[str, Values]:
        return self._probes()

    @cached_property
    def _scales(self) -> Array:
        return np.max([abs(k) * part.accuracy.scales for k, part in self._parts], axis=0) + 1e-300

    @cached_property
    def _errors(self) -> Array:
        return self._sum(lambda part: part.accuracy.errors, signed=False)

    @property
    def scales(self) -> Values:
        """What each displacement and resultant is measured against: about its peak, unless it nearly vanishes."""
        return Values(dict(zip(PRIMARY, self._scales.tolist(), strict=True)))

    @property
    def errors(self) -> Values:
        """The estimated error of each displacement and resultant, as a fraction of its scale."""
        return Values(dict(zip(PRIMARY, (self._errors / self._scales).tolist(), strict=True)))

    @property
    def _zones(self) -> list[Zone]:
        return [zone for _, part in self._parts for zone in part.accuracy.zones]

    def _local_errors(self, element: Array, x: Array, theta: Array) -> tuple[Array, Zone | None]:
        """The errors of `PRIMARY` at one point, and the zone that it lies in."""
        r, z = interpolate(self._geometry.coefficients[:2], element, x)
        zones = [zone for zone in self._zones if zone.covers(r, z, theta).any()]
        if not zones:
            return self._errors, None
        rest = self._series.rest.of(interpolate(self._series.amplitudes, element, x))
        # The tail may pass through zero just here.
        close = (theta[:, None] + np.linspace(-180, 180, 5) / max(1, int(self._series.n.max()))).ravel()
        local = self._sum(lambda part: part.accuracy.local[:, element[0]], signed=False)
        errors = local + np.abs(rest.at(close, ODD)).max(axis=(1, 2))
        if any(zone.sheared and np.hypot(r - zone.r, z - zone.z)[0] < zone.radius / 4 for zone in zones):
            errors[10:] = np.maximum(errors[10:], np.abs(self._values(element, x, theta)[10:12]).max(axis=(1, 2)))
        return np.maximum(errors, self._errors), max(zones, key=lambda zone: zone.unbounded)

    def _hidden(self, field: int) -> float:
        """The most that a field may reach at a tip, where the mesh could have missed its true peak."""
        element, x, best, _ = self._survey
        r, z, _, _, h = interpolate(self._geometry.coefficients, element, x)
        near = np.zeros(len(x), bool)
        for zone in (zone for zone in self._zones if zone.sheared):
            near |= np.hypot(r - zone.r, z - zone.z) < zone.radius
        if not near.any():
            return 0.0
        local = self._sum(lambda part: part.accuracy.local[:, element[near]], signed=False)
        return float((np.abs(best[field][:, near]).max(axis=0) + all_errors(local, h[near])[field]).max())

    def _error(self, field: int, value: float, element: Array, x: Array, theta: Array, clear: bool = True) -> float:
        errors, zone = self._local_errors(element, x, theta)
        h = interpolate(self._geometry.coefficients[4], element, x)[0]
        largest = max(self._largest_value(field, clear), abs(value))
        floor = self._scales[field] if field < 12 else 1e-3 * all_errors(self._scales, h)[field]
        hidden = 0.0 if clear else self._hidden(field) - largest
        error = float(max(all_errors(errors, h)[field], hidden) / max(largest, floor))
        return 1.0 if zone is not None and error > (0.02 if zone.unbounded else 0.5) else error

    def _doubt(self, element: Array, x: Array, theta: Array) -> str | None:
        errors, zone = self._local_errors(element, x, theta)
        if zone is None:
            return None
        here = np.abs(self._values(element, x, theta)[:12]).max(axis=(1, 2))
        share = errors / np.maximum(here, self._scales)
        if not (loose := np.flatnonzero(share > max(10 * self._tolerance, 1e-3))).size:
            return None
        advice = "; shell forces are unbounded under a point force, so spread it over its real area"
        return (
            f"so near {zone.name}, these values have not converged and are off by at least: "
            + ", ".join(f"{PRIMARY[k]} {percent(share[k])}" for k in loose)
            + advice * zone.unbounded
        )

    def _caution(self, at: Point, element: Array, x: Array, theta: Array) -> None:
        if doubt := self._doubt(element, x, theta):
            warn(f"load case {self.name!r} at {shown_point(at)}: {doubt}")

    def __repr__(self) -> str:
        return f"<LoadCase {self.name!r}; {self.elements} elements, error {max(self.errors.values()):.1g}>"


class Bound(Surface):
    """The least or the greatest of each field over several cases, point by point."""

    def __init__(self, cases: list[LoadCase], pick: np.ufunc) -> None:
        super().__init__(cases[0]._geometry)
        self._cases, self._pick = cases, pick

    @cached_property
    def _angles(self) -> Array:
        return np.arange(720) / 2 if any(case._series.period for case in self._cases) else np.zeros(1)

    def _values(self, element: Array, x: Array, theta: Array, survey: bool = False) -> list[Array]:
        return list(self._pick.reduce([case._values(element, x, theta) for case in self._cases]))

    @property
    def _zones(self) -> list[Zone]:
        return [zone for case in self._cases for zone in case._zones]

    def _error(self, field: int, value: float, element: Array, x: Array, theta: Array, clear: bool = True) -> float:
        """That of the case that governs there."""
        own = np.array([case._values(element, x, theta)[field].item() for case in self._cases])
        k = int(np.argmax(own == self._pick.reduce(own)))
        return self._cases[k]._error(field, own[k], element, x, theta, clear)

    def _caution(self, at: Point, element: Array, x: Array, theta: Array) -> None:
        for case in self._cases:
            case._caution(at, element, x, theta)

    @cached_property
    def probes(self) -> Mapping[str, Values]:
        return self._probes()

    def __repr__(self) -> str:
        names = ", ".join(repr(case.name) for case in self._cases)
        return f"<The {'least' if self._pick is np.minimum else 'greatest'} of {names}>"


class EnvelopeResult(Displayed):
    """`min` and `max` are read as a load case is, with `at`, `along` and `probes`."""

    fields = FIELDS

    def __init__(self, name: str, cases: list[LoadCase]) -> None:
        self.name, self.cases = name, {case.name: case for case in cases}
        self.min, self.max = Bound(cases, np.minimum), Bound(cases, np.maximum)

    def extremes(self, field: str, *, clear: bool = False) -> tuple[Peak, Peak]:
        """The least and the greatest value anywhere, each with the case that gives it."""
        values.choice("field", field, FIELDS)
        peaks = [
            replace(peak, case=name) for name, case in self.cases.items() for peak in case.extremes(field, clear=clear)
        ]
        return min(peaks[::2], key=lambda peak: peak.value), max(peaks[1::2], key=lambda peak: peak.value)

    def peak(self, field: str, *, clear: bool = False) -> Peak:
        return max(self.extremes(field, clear=clear)[::-1], key=lambda peak: abs(peak.value))

    def __repr__(self) -> str:
        return f"<Envelope {self.name!r} of {', '.join(map(repr, self.cases))}>"
