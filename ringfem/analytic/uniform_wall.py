"""The exact uniform wall, by the bending theory of the cylinder (Zhang and Zhang, chapter 1)."""

from __future__ import annotations

from dataclasses import dataclass

from elements import values

from .wall import ThinWall
from .wall_edge import WallEdge, edge
from .wall_loads import Loads
from .wall_solution import Solution, State, WallFields
from .waves import Bed

# Below this beta H the four waves are so alike that round-off shows.
SHORTEST = 0.2


@dataclass(frozen=True, kw_only=True)
class UniformWall(ThinWall):
    """A thin wall of one thickness, in closed form: D w'''' + (E h / R^2) w = p - nu N_s / R.

    `base` and `top` are "clamped", "hinged", "guided", "free" or a `WallEdge`.
    """

    thickness: float
    base: str | WallEdge = "clamped"
    top: str | WallEdge = "free"

    def __post_init__(self) -> None:
        values.check(self, values.positive, "thickness")
        values.check(self, edge, "base", "top")
        self._check(self.thickness, "beta H", SHORTEST)

    @property
    def _base_thickness(self) -> float:
        return self.thickness

    @property
    def _bed(self) -> Bed:
        return Bed(self.beta, self._hoop)

    @property
    def _ends(self) -> list[tuple[float, WallEdge]]:
        return [(0.0, edge("base", self.base)), (self.height, edge("top", self.top))]

    def _solve(self, loads: Loads) -> Solution[WallFields]:
        pressure = self._net_pressure(loads)
        return self._between_ends(self._bed.infinite(loads.rings, pressure), loads, coupled=True)

    def _between_ends(self, loaded: State, loads: Loads, coupled: bool) -> Solution[WallFields]:
        bed, section = self._bed, (self.material.E * self.thickness, self.material.nu)
        state = bed.finite(loaded, bed.edge_amplitudes(loaded, self._ends, coupled), self.height)
        grid = bed.grid(self.height, loads.pressure.borders, loads.N_s.borders, loads.rings[:, 0])
        return self._solution(state, grid, loads, lambda z, inside: section)
