"""What the wall methods share: a strip of a cylinder is a beam on an elastic foundation.

du_r/dz = -rotation + Q_s / C        d(rotation)/dz = M_s / D         D = E h^3 / (12 (1 - nu^2))
dM_s/dz = Q_s                        dQ_s/dz = N_theta / R - p        C = 5 G h / 6, infinite in a thin wall
N_theta = E h u_r / R + nu N_s       M_theta = nu M_s
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from elements import values
from elements.errors import InputError, warn
from elements.material import Material, material
from elements.values import Array

from .wall_loads import Loads, Profile
from .wall_solution import Solution, State, WallFields

# What round-off may cost an exact method, as a fraction of a field's peak.
EXACT = 1e-7
# An approximate method warns when it is further than this from the exact hoop force or moment.
_ROUGH = 0.1
TALLEST = 1e5


def rigidity(thickness: Any, E: Any, nu: Any) -> Any:
    """D = E h^3 / (12 (1 - nu^2))."""
    return E * thickness**3 / (12 * (1 - nu**2))


def check_thickness(thickness: float, radius: float, shear: bool = False) -> None:
    ratio = thickness / radius
    if ratio >= 2:
        raise InputError(f"a thickness of {thickness:g} reaches the axis from a radius of {radius:g}; check the units")
    if ratio > (0.2 if shear else 0.1) * (1 + 1e-9):
        limit = "0.2 for shell theory with shear" if shear else "0.1 for thin walls; use SteppedWall with shear=True"
        warn(f"thickness / radius = {ratio:.3g} is above the limit of {limit}")


class Wall(ABC):
    """A cylindrical wall drawn from its base, z = 0, to its top."""

    radius: float
    height: float

    def solve(
        self,
        *,
        pressure: Any = 0.0,
        level: float | None = None,
        unit_weight: float | None = None,
        rings: Any = (),
        N_s: Any = 0.0,
    ) -> Solution[WallFields]:
        """The wall under all the given loads together.

        `pressure` (outward) and `N_s` (the known axial force, tension positive) are each a number, or rows [z, value]
        joined by straight lines and zero outside; a repeated z makes a step. `level` and `unit_weight` add a liquid
        inside. `rings` are rows [z, f_r] or [z, f_r, moment], per unit length of the circle.
        """
        loads = Loads.read(self.height, pressure, level, unit_weight, rings, N_s)
        return self._rated(self._solve(loads), loads)

    @abstractmethod
    def _solve(self, loads: Loads) -> Solution[WallFields]: ...

    def _rated(self, solution: Solution[WallFields], loads: Loads) -> Solution[WallFields]:
        """The solution with the accuracy of an approximate method filled in."""
        return solution

    def _solution(
        self, state: State, grid: Array, loads: Loads, section: Callable[[Array, Array], tuple[Any, Any]]
    ) -> Solution[WallFields]:
        """Add the fields that follow from the beam's four. `section` gives E h and nu."""

        def fields(z: Array, inside: Array) -> WallFields:
            u_r, rotation, M_s, Q_s = state(z, inside)
            Eh, nu = section(z, inside)
            N_s = loads.N_s.line(z, inside)[0]
            return WallFields(u_r, rotation, N_s, Eh * u_r / self.radius + nu * N_s, M_s, nu * M_s, Q_s)

        return Solution(dict.fromkeys(WallFields._fields, EXACT), fields, grid)


@dataclass(frozen=True, kw_only=True)
class ThinWall(Wall):
    """A thin wall of one material, for the methods in closed form."""

    radius: float
    height: float
    material: Material

    def _check(self, thickest: float, symbol: str, shortest: float) -> None:
        values.check(self, values.positive, "radius", "height")
        values.check(self, material, "material")
        check_thickness(thickest, self.radius)
        check_length(symbol, self.beta * self.height, shortest)

    @property
    @abstractmethod
    def _base_thickness(self) -> float: ...

    @property
    def beta(self) -> float:
        """(3 (1 - nu^2) / (R h)^2)^(1/4) at the base: an edge effect fades as exp(-beta z)."""
        return float((3 * (1 - self.material.nu**2)) ** 0.25 / np.sqrt(self.radius * self._base_thickness))

    @property
    def _hoop(self) -> float:
        """E h / R^2 at the base, the modulus of the foundation that the hoops make."""
        return self.material.E * self._base_thickness / self.radius**2

    def _net_pressure(self, loads: Loads) -> Profile:
        """p - nu N_s / R."""
        return loads.pressure.plus(loads.N_s, -self.material.nu / self.radius)

    def _with_accuracy(
        self, solution: Solution[WallFields], exact: Solution[WallFields], errors: Mapping[str, float], advice: str
    ) -> Solution[WallFields]:
        """Turn bounds on the errors, given as pressures, into fractions of the exact peaks; warn if far off."""
        beta, k = self.beta, self._hoop
        units = {"u_r": 1 / k, "rotation": beta / k, "N_theta": self.radius, "M_s": beta**-2, "Q_s": 1 / beta}
        z = np.union1d(solution._grid, exact._grid)
        ours, true = (WallFields(*np.hstack([s.at(z, "above"), s.at(z, "below")])) for s in (solution, exact))
        peaks = {name: np.abs(getattr(true, name)).max() / unit for name, unit in units.items()}
        floor = EXACT * max(*peaks.values(), *errors.values()) or 1.0
        accuracy = dict(solution.accuracy)
        accuracy.update({name: float(EXACT + errors[name] / max(peaks[name], floor)) for name in units})
        accuracy["M_theta"] = accuracy["M_s"]
        off, worst = max(
            (np.abs(getattr(ours, name) - getattr(true, name)).max() / units[name] / max(peaks[name], floor), name)
            for name in ("N_theta", "M_s")
        )
        if off > _ROUGH:
            warn(
                f"{type(self).__name__}: {worst} differs from the exact wall by {off:.1%} of its peak, more than the "
                f"limit of {_ROUGH:.0%}; {advice}"
            )
        return replace(solution, accuracy=accuracy)


def check_length(symbol: str, value: float, shortest: float) -> float:
    """Refuse a wall whose beta H is outside a method's range."""
    if value < shortest * (1 - 1e-9):
        raise InputError(
            f"{symbol} = {value:.4g} is below this method's limit of {shortest:g}; the transfer matrices "
            "(SteppedWall) hold for a wall of any shortness"
        )
    if value > TALLEST * (1 + 1e-9):
        raise InputError(f"{symbol} = {value:.4g} is above the limit of {TALLEST:,.0f}; check the units")
    return value
