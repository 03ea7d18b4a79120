"""How an end of a wall, or a circle inside it, is held and loaded."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from elements import values
from elements.errors import InputError, place

from .wall_loads import SAME, heights


@dataclass(frozen=True, kw_only=True)
class WallEdge:
    """In each of two pairs the displacement is given, or else a force and a spring, per unit length of the circle.

    The pairs are `u_r`, `f_r`, `k_r` and `rotation`, `moment`, `k_rotation`. `WallEdge()` is free and
    `WallEdge(u_r=0, k_rotation=1e5)` is a hinge with a spring.
    """

    u_r: float | None = None
    rotation: float | None = None
    f_r: float = 0.0
    moment: float = 0.0
    k_r: float = 0.0
    k_rotation: float = 0.0

    def __post_init__(self) -> None:
        values.check(self, values.number, "u_r", "rotation", "f_r", "moment")
        values.check(self, values.not_negative, "k_r", "k_rotation")
        for given, *others in (("u_r", "f_r", "k_r"), ("rotation", "moment", "k_rotation")):
            for other in others:
                if getattr(self, given) is not None and getattr(self, other):
                    raise InputError(f"{other} has no effect where {given} is given; leave out one of them")

    @property
    def _pairs(self) -> tuple[tuple[float | None, float, float], ...]:
        return (self.u_r, self.f_r, self.k_r), (self.rotation, self.moment, self.k_rotation)


EDGES = {
    "clamped": WallEdge(u_r=0, rotation=0),
    "hinged": WallEdge(u_r=0),
    "guided": WallEdge(rotation=0),
    "free": WallEdge(),
}


def edge(name: str, value: Any) -> WallEdge:
    return value if isinstance(value, WallEdge) else EDGES[values.choice(name, value, EDGES)]


def inner_supports(value: Any, height: float) -> tuple[tuple[float, WallEdge], ...]:
    """Checked rows (place, edge), strictly between the ends and each at its own place."""
    supports: list[tuple[float, WallEdge]] = []
    for i, row in enumerate(values.items("supports", value), 1):
        with place(f"row {i} of supports"):
            cells = tuple(row) if values.is_list(row) else ()
            if len(cells) != 2:
                raise InputError(f"give a place and an edge, as (4.0, 'hinged'), not {values.shown(row)}")
            z = float(heights("the place", values.number("the place", cells[0]), height))
            if any(abs(z - other) <= 4 * SAME * height for other in (0, height, *(at for at, _ in supports))):
                raise InputError(f"there is already an end or a support at {z:g}; give both in one WallEdge")
            supports.append((z, edge("support", cells[1])))
    return tuple(supports)
