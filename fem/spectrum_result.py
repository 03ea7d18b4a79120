"""The peak magnitudes of a response spectrum, for one direction or for both."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from elements.values import Array
from fem.earthquake import HARMONICS, Shaking
from fem.fields import LINEAR, ODD, all_errors, interpolate, with_stresses
from fem.head_waves import HeadWaves
from fem.inertia import base_level
from fem.line_forces import CircleForces, ColumnForces, odd_forces, ring_results, support_results
from fem.mode import Mode, shapes_of
from fem.series import Series
from fem.settings import Spectrum
from fem.surface import Named, Peak, Surface, Values
from fem.zones import Zone, zones_of

_ODD = np.append(ODD, [name.startswith("tau") for name in LINEAR[12:]])
_POINTS = 64  # evaluated at once, which bounds the memory that short waves take


def _survey_angles(parts: list[Shaking], at_heads: bool = False) -> Array:
    short = parts[0].short
    count = short.count * (short.at_heads if at_heads else short.beyond) if short else max(4**part.n for part in parts)
    return np.arange(count) * (360 / count)


def _linear(coefficients: Array, element: Array, x: Array, wall: Array) -> Array:
    """Legendre coefficients [row, primary field, ..., ring, degree] to [row, linear field, ..., point]."""
    return np.stack(with_stresses(interpolate(coefficients, element, x).swapaxes(0, 1), *wall), axis=1)


class _CircleResponse(CircleForces):
    """The forces on the circle `index` of the `key` "rings" or "supports"."""

    def __init__(self, like: CircleForces, parts: list[Shaking], key: str, index: int) -> None:
        self.circle, self.fields, self._parts, self._key, self._index = like.circle, like.fields, parts, key, index

    def _values(self, theta: Array) -> Array:
        total, odd = np.zeros(1), odd_forces(self.fields)
        for part in self._parts:
            short = getattr(part.short, self._key, None)
            rows = getattr(part.response, self._key)[:, self._index]
            total = total + part.round_circle(rows, short and short.of(short.amplitudes[..., self._index]), odd, theta)
        return np.sqrt(total)

    def _angles(self) -> Array:
        return _survey_angles(self._parts, at_heads=True)

    def _all_round(self) -> Array:
        return self._values(self._angles())


class SpectrumResponse(Surface):
    """Peak magnitudes, which have no sign and do not occur together. Horizontal shaking is along x."""

    fields = LINEAR

    def __init__(self, parts: list[Shaking], errors: Array) -> None:
        super().__init__(parts[0].geometry)
        self._parts, self._errors = parts, errors

    @property
    def _angles(self) -> Array:
        return _survey_angles(self._parts)

    @cached_property
    def _zones(self) -> list[Zone]:
        colonnade = self._parts[0].pairs.system.attachments.colonnade
        last = colonnade.last_harmonic if colonnade else max(part.n for part in self._parts)
        return list(zones_of(self.model, None, last, colonnade))

    def _scan(self, element: Array, x: Array, theta: Array | None = None) -> tuple[Array, Array]:
        best, where = np.empty((2, len(self.fields), 2, len(x)))
        close = self._clearance(element, x) < 0
        for own, at_heads in ((close, True), (~close, False)):
            best[..., own], where[..., own] = super()._scan(element[own], x[own], _survey_angles(self._parts, at_heads))
        return best, where

    def _tips(self, element: Array, x: Array) -> Array:
        """Whether each point is at the tip of a cone."""
        r, z = interpolate(self._geometry.coefficients[:2], element, x)
        near = [np.hypot(r, z - zone.z) < zone.radius for zone in self._zones if not zone.r]
        return np.any([np.zeros(len(x), bool), *near], axis=0)

    def _short(self, waves: HeadWaves, series: Series, element: Array, x: Array) -> Series:
        wall = interpolate(self._geometry.coefficients[2:], element, x)
        return series.of(_linear(series.amplitudes, *waves.geometry.same_points(self._geometry, element, x), wall))

    def _field(self, field: int, element: int, x: Array, theta: Array) -> Array:
        return self._magnitudes(np.full(len(x), element), x, theta, slice(field, field + 1))[0]

    def _values(self, element: Array, x: Array, theta: Array, survey: bool = False) -> list[Array]:
        if len(x) > _POINTS and any(part.short for part in self._parts):
            blocks = (slice(first, first + _POINTS) for first in range(0, len(x), _POINTS))
            return list(np.concatenate([self._values(element[own], x[own], theta) for own in blocks], axis=1))
        return list(self._magnitudes(element, x, theta, slice(None)))

    def _magnitudes(self, element: Array, x: Array, theta: Array, fields: slice) -> Array:
        """The directions add as their squares."""
        wall, total = interpolate(self._geometry.coefficients[2:], element, x), np.zeros(1)
        for part in self._parts:
            short = self._short(part.short, part.short.fields, element, x) if part.short else None
            rows, short = (
                _linear(part.response.fields, element, x, wall),
                short and short.of(short.amplitudes[:, fields]),
            )
            total = total + part.round_circle(rows[:, fields], short, _ODD[fields], theta)
        return np.sqrt(total)

    def peak(self, field: str, *, clear: bool = False) -> Peak:
        return self._known_extreme(field, 1, clear)

    def _error(self, field: int, value: float, element: Array, x: Array, theta: Array, clear: bool = True) -> float:
        h = interpolate(self._geometry.coefficients[4], element, x)[0]
        error = all_errors(self._errors, h)[field]
        if field in (10, 11) and self._tips(element, x)[0] and any(part.n for part in self._parts):
            error = max(error, abs(value))
        for waves in (part.short for part in self._parts if part.short):
            # The tail may pass through zero just here.
            close = theta + np.linspace(-180, 180, 5) / waves.fields.n.max()
            doubts = (self._short(waves, doubt, element, x).at(close, _ODD)[field] for doubt in waves.doubts)
            error += sum(np.linalg.norm(doubt, axis=0).max() for doubt in doubts)
        return float(error / max(self._largest_value(field, clear), abs(value), error, 1e-300))

    @cached_property
    def probes(self) -> Mapping[str, Values]:
        return self._probes()

    def _base(self, n: int, which: int) -> float:
        return float(sum(part.squared(part.base)[which] for part in self._parts if part.n == n) ** 0.5)

    @property
    def base_shear(self) -> float:
        return self._base(1, 0)

    @property
    def overturning_moment(self) -> float:
        """About the height `base_level`."""
        return self._base(1, 1)

    @property
    def vertical_force(self) -> float:
        return self._base(0, 0)

    @property
    def base_level(self) -> float:
        """The lowest point of the structure."""
        return base_level(self.model)

    def _circles(self, name: str, build: Any) -> Mapping[str, CircleForces]:
        # `build` names the circles, and hands each its own index.
        indices = np.arange(getattr(self._parts[0].response, name).shape[1])[None]
        named = build(self.model, Series(indices, indices, indices, indices))
        return Named(
            (k, _CircleResponse(own, self._parts, name, own._series.amplitudes[0])) for k, own in named.items()
        )

    @cached_property
    def supports(self) -> Mapping[str, CircleForces]:
        return self._circles("supports", support_results)

    @cached_property
    def rings(self) -> Mapping[str, CircleForces]:
        return self._circles("rings", ring_results)

    @cached_property
    def columns(self) -> ColumnForces | None:
        if (colonnade := self._parts[0].pairs.system.attachments.colonnade) is None:
            return None
        squares = [part.squared(part.columns) for part in self._parts if part.columns is not None]
        return ColumnForces.of(colonnade, np.sqrt(np.sum(squares, axis=0)))

    def __repr__(self) -> str:
        return f"<{type(self).__name__}; base shear {self.base_shear:.6g}, vertical force {self.vertical_force:.6g}>"


class SpectrumDirection(SpectrumResponse):
    """The response in one direction, with its `modes`, their `accelerations`, and the fraction of `mass` they hold."""

    def __init__(self, part: Shaking, errors: Array) -> None:
        super().__init__([part], errors)
        self.modes = tuple(mode for mode in shapes_of(Mode, [part.pairs], 0.5) if not mode.rigid)
        self.accelerations, self.mass = part.accelerations, part.mass


class SpectrumResult(SpectrumResponse):
    """Both directions together, as the root of the sum of their squares; `horizontal` and `vertical` are each alone."""

    def __init__(self, settings: Spectrum, parts: dict[str, Shaking], errors: Array) -> None:
        super().__init__(list(parts.values()), errors)
        self.settings = settings
        self.horizontal, self.vertical = (
            SpectrumDirection(parts[key], errors) if key in parts else None for key in HARMONICS
        )
        self.warnings: tuple[str, ...] = ()
        self.notes: tuple[str, ...] = ()
