"""The loads. Each belongs to a load `case`; one that is spread acts on the named `segments`, or on all."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

import numpy as np

from boundary.edges import PAIRS, axes, check_frame
from elements import values
from elements.errors import InputError
from elements.profile import Profile
from elements.values import Array, Point
from elements.wall import Wall
from fem.load import Load, PatternedLoad
from fem.segment import Segment


def _needs_one(load: Load, *keys: str) -> None:
    if all(getattr(load, key) is None for key in keys):
        raise InputError(f"a {load.type} load needs at least one of {', '.join(keys)}")


def _along(r: Array | float, z: Array | float) -> Array:
    return np.stack(np.broadcast_arrays(r, 0.0, z), axis=-1)


@dataclass(frozen=True)
class Pressure(PatternedLoad):
    """Pressure along the normal. `value` is a number, a table along the height, or a function of z, r or s."""

    type: ClassVar[str] = "pressure"
    _profiles: ClassVar[tuple[str, ...]] = ("value",)
    value: Profile
    _: KW_ONLY
    segments: tuple[str, ...] | None = None

    def _pressure(self, segment: Segment, wall: Wall) -> tuple[Array, Array]:
        return self._profile("value", wall), 0 * wall.z


@dataclass(frozen=True)
class Hydrostatic(Load):
    """A liquid: p = unit_weight (level - z) below `level`.

    It pushes along the normal, unless `face` says which face it wets: "inner", "outer", "upper", "lower", "+n", "-n".
    """

    type: ClassVar[str] = "hydrostatic"
    level: float
    unit_weight: float
    _: KW_ONLY
    face: str | None = None
    segments: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        values.check(self, values.number, "level")
        values.check(self, values.positive, "unit_weight")
        if self.face is not None:
            values.choice("face", self.face, ("inner", "outer", "upper", "lower", "+n", "-n"))

    def _sign(self, segment: Segment) -> float:
        if self.face in (None, "-n", "+n"):
            return -1.0 if self.face == "+n" else 1.0
        _, p = segment.shape.outline
        push = {"inner": p.dz, "outer": -p.dz, "upper": p.dr, "lower": -p.dr}[self.face][p.z < self.level]
        along, against = (push > 1e-3).any(), (push < -1e-3).any()
        if along == against and push.size:
            raise InputError(
                f"this segment has no one {self.face} face; give it a load of its own, with face = "
                '"upper" or "lower" for a floor, or "+n" or "-n" for any shape'
            )
        return 1.0 if along else -1.0

    def _check(self, segment: Segment) -> None:
        self._sign(segment)

    def _breaks(self, segment: Segment) -> Array:
        return segment.shape.crossings("z", np.array([self.level]))

    def _pressure(self, segment: Segment, wall: Wall) -> tuple[Array, Array]:
        weight = self._sign(segment) * self.unit_weight * (wall.z < self.level)
        return weight * (self.level - wall.z), -weight


@dataclass(frozen=True)
class Gravity(Load):
    """Self-weight, downward. `segments` may also name rings and columns; left out, everything has weight."""

    type: ClassVar[str] = "gravity"
    g: float
    _: KW_ONLY
    segments: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        values.check(self, values.number, "g")

    def _body_force(self) -> Array:
        return np.array([0.0, 0.0, -self.g])


@dataclass(frozen=True)
class Acceleration(Load):
    """Gravity turned sideways: every mass is pulled by `a` times itself, horizontally toward the angle `theta`."""

    type: ClassVar[str] = "acceleration"
    a: float
    _: KW_ONLY
    theta: float = 0.0
    segments: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        values.check(self, values.number, "a", "theta")

    def _last_harmonic(self) -> int:
        return 1

    def _amplitudes(self, n: Array) -> Array:
        return (n == 1) * np.exp(-1j * np.radians(self.theta))

    def _body_force(self) -> Array:
        return np.array([self.a, -self.a, 0.0])


@dataclass(frozen=True)
class PlanLoad(PatternedLoad):
    """A downward load of `value` per unit of plan area, such as snow or loose rock."""

    type: ClassVar[str] = "plan"
    _profiles: ClassVar[tuple[str, ...]] = ("value",)
    value: Profile
    _: KW_ONLY
    segments: tuple[str, ...] | None = None

    def _breaks(self, segment: Segment) -> Array:
        s, p = segment.shape.outline
        i = np.flatnonzero((p.dr[1:] * p.dr[:-1] <= 0) & (p.dr[1:] != p.dr[:-1]))
        upright = s[i] + s[1] * p.dr[i] / (p.dr[i] - p.dr[i + 1])
        return np.concatenate([super()._breaks(segment), upright])

    def _traction(self, segment: Segment, wall: Wall) -> Array:
        return _along(0.0, -self._profile("value", wall) * np.abs(wall.dr))


@dataclass(frozen=True)
class Traction(PatternedLoad):
    """Force per area along the meridian, from start toward end. Friction on a wall drawn upward is negative."""

    type: ClassVar[str] = "traction"
    _profiles: ClassVar[tuple[str, ...]] = ("value",)
    value: Profile
    _: KW_ONLY
    segments: tuple[str, ...] | None = None

    def _traction(self, segment: Segment, wall: Wall) -> Array:
        return self._profile("value", wall)[..., None] * _along(wall.dr, wall.dz)


@dataclass(frozen=True, kw_only=True)
class Temperature(PatternedLoad):
    """A `uniform` rise, and a `difference` through the wall: the +n face less the -n face.

    Ring beams take the uniform rise, if `segments` names them or is left out. Columns are not heated.
    """

    type: ClassVar[str] = "temperature"
    _profiles: ClassVar[tuple[str, ...]] = ("uniform", "difference")
    uniform: Profile | None = None
    difference: Profile | None = None
    segments: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        _needs_one(self, "uniform", "difference")

    def _temperature(self, wall: Wall) -> tuple[Array, Array]:
        return self._profile("uniform", wall), self._profile("difference", wall)


@dataclass(frozen=True, kw_only=True)
class Tendon(Load):
    """Hoop prestress: one tendon of `force` on the circle `at`, or `per_length` of meridian. It pulls in by T / r."""

    type: ClassVar[str] = "tendon"
    _profiles: ClassVar[tuple[str, ...]] = ("per_length",)
    at: Point | None = None
    force: float | None = None
    per_length: Profile | None = None
    segments: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        values.check(self, values.number, "force")
        given = [key for key in ("at", "force", "per_length", "segments") if getattr(self, key) is not None]
        if given not in (["at", "force"], ["per_length"], ["per_length", "segments"]):
            raise InputError("give at and force for one tendon, or per_length (and segments) for a band of them")

    def _traction(self, segment: Segment, wall: Wall) -> Array:
        return _along(-self._profile("per_length", wall) / wall.r, 0.0)

    def _line_force(self, r: float, tangent: Point) -> Array:
        return np.array([-(self.force or 0.0), 0.0, 0.0, 0.0])


@dataclass(frozen=True)
class RingLoad(PatternedLoad):
    """Forces and a moment per unit length of the circle `at`, named as on an edge."""

    type: ClassVar[str] = "ring"
    at: Point
    _: KW_ONLY
    frame: str = "global"
    f_r: float | None = None
    f_theta: float | None = None
    f_z: float | None = None
    f_s: float | None = None
    f_n: float | None = None
    moment: float | None = None
    segment: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_frame(self, self.frame)
        keys = [pair[1] for pair in PAIRS[self.frame]]
        values.check(self, values.number, *keys)
        values.check(self, values.text, "segment")
        _needs_one(self, *keys)

    def _line_force(self, r: float, tangent: Point) -> Array:
        forces = np.array([getattr(self, pair[1]) or 0.0 for pair in PAIRS[self.frame]])
        return r * forces @ axes(self.frame, tangent) * self._odd


@dataclass(frozen=True)
class PointLoad(Load):
    """A force at the angle `theta` on the circle `at`, or on a pole."""

    type: ClassVar[str] = "point"
    at: Point
    _: KW_ONLY
    theta: float = 0.0
    F_r: float | None = None
    F_theta: float | None = None
    F_z: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        values.check(self, values.number, "theta", "F_r", "F_theta", "F_z")
        _needs_one(self, "F_r", "F_theta", "F_z")

    def _last_harmonic(self) -> int | None:
        return None if self.at[0] else int(bool(self.F_r or self.F_theta))

    def _amplitudes(self, n: Array) -> Array:
        last = self._last_harmonic()
        amplitudes = np.exp(-1j * np.radians(n * self.theta % 360)) / np.where(n == 0, 2 * np.pi, np.pi)
        return amplitudes if last is None else amplitudes * (n <= last)

    def _line_force(self, r: float, tangent: Point) -> Array:
        return np.array([self.F_r or 0.0, 1j * (self.F_theta or 0.0), self.F_z or 0.0, 0.0])


@dataclass(frozen=True)
class Settlement(PatternedLoad):
    """The ground moves under the edge or the columns at the circle `at`. `u_z` is negative for sinking."""

    type: ClassVar[str] = "settlement"
    at: Point
    _: KW_ONLY
    u_r: float | None = None
    u_theta: float | None = None
    u_z: float | None = None
    rotation: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        values.check(self, values.number, "u_r", "u_theta", "u_z", "rotation")
        _needs_one(self, "u_r", "u_theta", "u_z", "rotation")

    def _ground_motion(self) -> Array:
        return np.array([self.u_r or 0.0, self.u_theta or 0.0, self.u_z or 0.0, self.rotation or 0.0]) * self._odd
