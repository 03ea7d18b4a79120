"""The exact wall of any number of courses, by transfer matrices (Xia, Yu, Li and Zeng)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from elements import values
from elements.errors import InputError
from elements.material import Material, material
from elements.values import Array

from .transfer import Strip, solve_strip
from .wall import Wall, check_thickness, rigidity
from .wall_edge import WallEdge, edge, inner_supports
from .wall_loads import Loads, Profile, interval
from .wall_solution import Solution, WallFields

_SHEAR_FACTOR = 5 / 6


def end_thicknesses(thickness: Any) -> tuple[float, float]:
    """From a number or [at bottom, at top]."""
    both = values.pair("thickness", thickness, "[at bottom, at top]") if values.is_list(thickness) else [thickness] * 2
    bottom, top = (values.positive("thickness", h) for h in both)
    if not 1e-4 <= top / bottom <= 1e4:
        raise InputError(f"thickness {values.shown(thickness)} tapers by more than the limit of 10,000 to 1")
    return bottom, top


@dataclass(frozen=True)
class Course:
    """One lift of a wall.

    `thickness` is a number or [at bottom, at top]. `material` and `shear` replace those of the wall. `foundation` is
    the modulus of a Winkler bed, which pulls as well as pushes.
    """

    height: float
    thickness: float | tuple[float, float]
    material: Material | None = None
    foundation: float = 0.0
    shear: bool | None = None

    def __post_init__(self) -> None:
        values.check(self, values.positive, "height")
        values.check(self, material, "material")
        values.check(self, values.not_negative, "foundation")
        values.check(self, values.flag, "shear")
        bottom, top = end_thicknesses(self.thickness)
        values.store(self, thickness=bottom if bottom == top else (bottom, top))


@dataclass(frozen=True, kw_only=True)
class SteppedWall(Wall):
    """Courses from the base up, on one mid-surface. Exact, with shear deformation or without.

    `base` and `top` are "clamped", "hinged", "guided", "free" or a `WallEdge`. `supports` are rows (z, edge) between
    them, for props and stiffening rings.
    """

    radius: float
    courses: Sequence[Course]
    material: Material | None = None
    base: str | WallEdge = "clamped"
    top: str | WallEdge = "free"
    supports: Sequence[tuple[float, str | WallEdge]] = ()
    shear: bool = False
    height: float = field(init=False)

    def __post_init__(self) -> None:
        values.check(self, values.positive, "radius")
        values.check(self, material, "material")
        values.check(self, values.flag, "shear")
        values.check(self, values.items, "courses")
        values.check(self, edge, "base", "top")
        if not self.courses:
            raise InputError("courses is empty; give at least one Course(height, thickness)")
        for i, course in enumerate(self.courses, 1):
            if not isinstance(course, Course):
                raise InputError(f"course {i} must be a Course(height, thickness), not {values.shown(course)}")
            if course.material is None and self.material is None:
                raise InputError(f"course {i} has no material; give one to it or to the wall")
        height = float(np.cumsum([course.height for course in self.courses])[-1])
        values.store(self, height=height, supports=inner_supports(self.supports, height))
        for shear in sorted(set(self._shears)):
            alike = [course for course, own in zip(self.courses, self._shears, strict=True) if own == shear]
            check_thickness(max(max(end_thicknesses(course.thickness)) for course in alike), self.radius, shear)

    @property
    def _shears(self) -> list[bool]:
        return [self.shear if course.shear is None else course.shear for course in self.courses]

    def _solve(self, loads: Loads) -> Solution[WallFields]:
        lengths = np.array([course.height for course in self.courses])
        borders = np.append(0, np.cumsum(lengths))
        h, h_top = np.array([end_thicknesses(course.thickness) for course in self.courses]).T
        materials = [material("material", course.material or self.material) for course in self.courses]
        E, nu, G = np.array([(m.E, m.nu, m.G) for m in materials]).T
        taper = (h_top / h - 1) / lengths
        strip = Strip(
            borders,
            rigidity(h, E, nu),
            np.array(self._shears) / (_SHEAR_FACTOR * G * h),
            E * h / self.radius**2,
            np.array([course.foundation for course in self.courses]),
            taper,
        )
        axial = loads.N_s.cut(borders)
        nu_there = nu[interval(borders, (axial.borders[:-1] + axial.borders[1:]) / 2)]
        poisson = Profile(axial.borders, nu_there * axial.start, nu_there * axial.slope)
        edges = [(z, edge("edge", e)) for z, e in ((0.0, self.base), *self.supports, (self.height, self.top))]
        state, grid = solve_strip(strip, loads.pressure.plus(poisson, -1 / self.radius), loads.rings, edges)

        def section(z: Array, inside: Array) -> tuple[Array, Array]:
            i = interval(borders, inside)
            return E[i] * h[i] * (1 + taper[i] * (z - borders[i])), nu[i]

        return self._solution(state, grid, loads, section)
