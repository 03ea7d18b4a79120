"""Mei's seven edge types, the diaphragm, and any other mix.

An edge does work through four pairs of displacement and force. Virtual work allows one condition in each pair: the
displacement is given, or the force is, with or without a spring.
"""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from elements import values
from elements.errors import InputError
from elements.values import Array, Point

# Displacement, force and spring of pairs 1 to 4.
PAIRS = {
    "global": (
        ("u_z", "f_z", "k_z"),
        ("u_theta", "f_theta", "k_theta"),
        ("u_r", "f_r", "k_r"),
        ("rotation", "moment", "k_rotation"),
    ),
    "local": (
        ("u_s", "f_s", "k_s"),
        ("u_theta", "f_theta", "k_theta"),
        ("u_n", "f_n", "k_n"),
        ("rotation", "moment", "k_rotation"),
    ),
}
MOST_HARMONIC = 20_000


def axes(frame: str, tangent: Point) -> Array:
    """Row i is the direction of pair i + 1 in (u_r, u_theta, u_z, rotation)."""
    dr, dz = tangent if frame == "local" else (0.0, 1.0)
    return np.array([[dr, 0, dz, 0], [0, 1, 0, 0], [dz, 0, -dr, 0], [0, 0, 0, 1]])


def check_frame(given: object, frame: str) -> None:
    """Refuse a key of the other frame."""
    values.choice("frame", frame, PAIRS)
    other = "local" if frame == "global" else "global"
    for own, foreign in zip(sum(PAIRS[frame], ()), sum(PAIRS[other], ()), strict=True):
        if own != foreign and getattr(given, foreign, None) is not None:
            raise InputError(f'{foreign} belongs to the {other} frame; set frame = "{other}", or use {own}')


@dataclass(frozen=True)
class Edge:
    """Any mix of conditions on the circle `at`: each displacement that is named is held, at that value.

    Forces and springs are per unit length of the circle and act on the shell. Given values vary as `harmonic` and
    belong to the load case `case`. `segment` names whose tangent is the local frame where segments meet.
    """

    type: ClassVar[str] = "mixed"
    _holds: ClassVar[tuple[int, ...] | None] = None

    at: Point
    _: KW_ONLY
    frame: str = "global"
    u_r: float | None = None
    u_theta: float | None = None
    u_z: float | None = None
    u_s: float | None = None
    u_n: float | None = None
    rotation: float | None = None
    f_r: float | None = None
    f_theta: float | None = None
    f_z: float | None = None
    f_s: float | None = None
    f_n: float | None = None
    moment: float | None = None
    k_r: float | None = None
    k_theta: float | None = None
    k_z: float | None = None
    k_s: float | None = None
    k_n: float | None = None
    k_rotation: float | None = None
    harmonic: int = 0
    case: str = "default"
    segment: str | None = None
    name: str | None = None

    def __post_init__(self) -> None:
        values.check(self, values.point, "at")
        values.check(self, values.text, "case", "segment", "name")
        values.store(self, harmonic=values.whole("harmonic", self.harmonic, 0, MOST_HARMONIC))
        check_frame(self, self.frame)
        for held, (displacement, force, spring) in zip(self.held, PAIRS[self.frame], strict=True):
            values.check(self, values.number, displacement, force)
            values.check(self, values.not_negative, spring)
            for key in (force, spring) if held else (displacement,):
                if getattr(self, key) is not None:
                    state = f"holds {displacement}" if held else f"leaves {displacement} free"
                    raise InputError(
                        f"a {self.type} edge here {state}, so {key} cannot be given; remove it, or use "
                        'type = "mixed" and name just the displacements to hold'
                    )
        if self.type == "elastic" and all(getattr(self, pair[2]) is None for pair in PAIRS[self.frame]):
            raise InputError(f"an elastic edge needs a spring: {', '.join(pair[2] for pair in PAIRS[self.frame])}")
        if self.type == "mixed" and all(getattr(self, key) is None for pair in PAIRS[self.frame] for key in pair):
            raise InputError(f"the edge holds nothing; give it a type: {', '.join(EDGES)}")

    @property
    def held(self) -> tuple[bool, ...]:
        """Whether the displacement is given, in pairs 1 to 4."""
        if self._holds is None:
            return tuple(getattr(self, pair[0]) is not None for pair in PAIRS[self.frame])
        return tuple(pair in self._holds for pair in (1, 2, 3, 4))

    def _given(self, column: int) -> Array:
        return np.array([getattr(self, pair[column]) or 0.0 for pair in PAIRS[self.frame]])

    @property
    def displacements(self) -> Array:
        return self._given(0)

    @property
    def forces(self) -> Array:
        return self._given(1)

    @property
    def springs(self) -> Array:
        return self._given(2)


class Clamped(Edge):
    """Type 1: all four displacements are given."""

    type = "clamped"
    _holds = (1, 2, 3, 4)


class Free(Edge):
    """Type 2: all four forces are given."""

    type = "free"
    _holds = ()


class Hinged(Edge):
    """Type 3: the three displacements and the moment are given."""

    type = "hinged"
    _holds = (1, 2, 3)


class Roller(Edge):
    """Type 4: u_z (or u_s) and u_theta are given; the edge turns, and moves along r (or n)."""

    type = "roller"
    _holds = (1, 2)


class Guided(Edge):
    """Type 5: a roller that does not turn."""

    type = "guided"
    _holds = (1, 2, 4)


class Sliding(Edge):
    """Type 6: u_z (or u_s) and the rotation are given, as on a plane of symmetry."""

    type = "sliding"
    _holds = (1, 4)


class Elastic(Edge):
    """Type 7: springs."""

    type = "elastic"
    _holds = ()


class Diaphragm(Edge):
    """u_r (or u_n) and u_theta are given, as by a thin end plate."""

    type = "diaphragm"
    _holds = (2, 3)


EDGES: dict[str, type[Edge]] = {
    kind.type: kind for kind in (Clamped, Free, Hinged, Roller, Guided, Sliding, Elastic, Diaphragm, Edge)
}
