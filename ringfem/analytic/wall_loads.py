"""Axisymmetric loads on a wall, as functions of the height above its base."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from elements import values
from elements.errors import InputError
from elements.values import Array

# Two heights closer than this fraction of the wall are one, as 0.1 + 0.2 and 0.3 are.
SAME = 1e-12


def numbers(name: str, value: Any) -> Array:
    """A number or an array of them, of any shape, all finite."""
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        raise InputError(f"{name} must be a finite number or an array of them, not {values.shown(value)}")
    return array.astype(float)


def heights(name: str, value: Any, height: float) -> Array:
    """Places between 0 and `height`."""
    z = numbers(name, value)
    outside = z[(z < -1e-9 * height) | (z > (1 + 1e-9) * height)]
    if outside.size:
        raise InputError(f"{name} = {outside[0]:.10g} lies outside 0 to {height:.10g}; measure it from the first end")
    return np.clip(z, 0, height)


def merged(height: float, *marks: Any) -> Array:
    """0, `height` and the marks between them, rising, without those that differ by round-off."""
    z = np.unique(np.concatenate([[0.0], *marks]))
    z = z[np.diff(z, prepend=-height) > SAME * height]
    return np.append(z[z < (1 - SAME) * height], height)


def interval(borders: Array, z: Array) -> Array:
    """The index of the interval between `borders` that holds each z."""
    return np.clip(np.searchsorted(borders, z, side="right") - 1, 0, len(borders) - 2)


@dataclass(frozen=True, eq=False)
class Profile:
    """A quantity that is linear between `borders` and may step at them. It covers the whole wall."""

    borders: Array
    start: Array
    slope: Array

    @classmethod
    def read(cls, name: str, value: Any, height: float) -> Profile:
        """From one number, or from rows [z, value] with zero outside them."""
        if not values.is_list(value):
            return cls(np.array([0.0, height]), np.array([values.number(name, value)]), np.zeros(1))
        z, v = np.array(values.rows(name, value, f"[z, {name}]")).T
        z = heights(f"{name}: the place", z, height)
        borders = merged(height, z)
        middle = (borders[:-1] + borders[1:]) / 2
        covered = (middle > z[0]) & (middle < z[-1])
        i = interval(z, middle)
        slope = covered * np.diff(v)[i] / np.where(covered, np.diff(z)[i], 1)
        return cls(borders, covered * v[i] + slope * (borders[:-1] - z[i]), slope)

    def line(self, z: Array, inside: Array) -> tuple[Array, Array]:
        """The value and slope at z, on the straight piece that holds `inside`."""
        i = interval(self.borders, inside)
        return self.start[i] + self.slope[i] * (z - self.borders[i]), self.slope[i]

    def cut(self, *marks: Any) -> Profile:
        """The same quantity with more borders."""
        borders = merged(self.borders[-1], self.borders, *marks)
        return Profile(borders, *self.line(borders[:-1], (borders[:-1] + borders[1:]) / 2))

    def plus(self, other: Profile, factor: float = 1.0) -> Profile:
        a, b = self.cut(other.borders), other.cut(self.borders)
        return Profile(a.borders, a.start + factor * b.start, a.slope + factor * b.slope)

    @property
    def end(self) -> Array:
        return self.start + self.slope * np.diff(self.borders)


@dataclass(frozen=True, eq=False)
class Loads:
    """Pressure, axial force, and rings as rows [z, f_r, moment]."""

    pressure: Profile
    N_s: Profile
    rings: Array = field(default_factory=lambda: np.zeros((0, 3)))

    @classmethod
    def read(
        cls,
        height: float,
        pressure: Any = 0.0,
        level: Any = None,
        unit_weight: Any = None,
        rings: Any = (),
        N_s: Any = 0.0,
    ) -> Loads:
        total = Profile.read("pressure", pressure, height)
        if (level is None) != (unit_weight is None):
            raise InputError("a liquid needs both level and unit_weight")
        if level is not None:
            level, weight = values.positive("level", level), values.number("unit_weight", unit_weight)
            wet = min(level, height)
            total = total.plus(Profile.read("liquid", [[0, weight * level], [wet, weight * (level - wet)]], height))
        return cls(total, Profile.read("N_s", N_s, height), point_loads("rings", rings, "z, f_r", height))


def point_loads(name: str, value: Any, form: str, height: float) -> Array:
    """Rows [place, force, moment] from rows in which the moment may be left out."""
    table = []
    for i, row in enumerate(values.items(name, value), 1):
        cells = tuple(row) if values.is_list(row) else ()
        if len(cells) not in (2, 3):
            raise InputError(f"row {i} of {name} must be [{form}] or [{form}, moment], not {values.shown(row)}")
        table.append([values.number(f"row {i} of {name}", cell) for cell in (*cells, 0.0)[:3]])
    loads = np.array(table).reshape(-1, 3)
    loads[:, 0] = heights(f"{name}: the place", loads[:, 0], height)
    return loads
