"""What the solver asks of a load. A new load overrides the few methods that apply to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from elements import profile, values
from elements.errors import InputError
from elements.values import Array, Point, Rows
from elements.wall import Wall
from fem import limits, pattern
from fem.segment import Segment

LOADS: dict[str, type[Load]] = {}


def names(name: str, given: Any) -> tuple[str, ...]:
    listed = given if values.is_list(given) else [given]
    found = tuple(values.text(f"a name in {name}", getattr(item, "name", None) or item) for item in listed)
    if not found or len(set(found)) < len(found):
        raise InputError(f"{name} must list at least one name, and none twice; leave it out to mean all")
    return found


@dataclass(frozen=True, kw_only=True)
class Load:
    """A shape along the meridian, times `amplitudes` round the circle (see `fem.pattern`)."""

    type: ClassVar[str]
    # The fields that vary along the meridian.
    _profiles: ClassVar[tuple[str, ...]] = ()

    case: str = "default"

    def __init_subclass__(cls) -> None:
        if "type" in vars(cls):
            LOADS[cls.type] = cls

    def __post_init__(self) -> None:
        values.check(self, values.text, "case")
        values.check(self, profile.profile, *self._profiles)
        if hasattr(self, "segments"):
            values.check(self, names, "segments")
        if hasattr(self, "at"):
            values.check(self, values.point, "at")

    def _profile(self, name: str, wall: Wall) -> Array:
        return profile.evaluate(name, getattr(self, name) or 0.0, wall.r, wall.z, wall.s)

    def _acts_on(self, name: str | None) -> bool:
        """Whether the load is spread over the segment, ring or columns of this name."""
        listed = getattr(self, "segments", ())
        return getattr(self, "at", None) is None and (listed is None or name in listed)

    def _check(self, segment: Segment) -> None:
        """Refuse a segment that the load cannot act on."""
        for name in self._profiles:
            profile.check_covers(name, getattr(self, name) or 0.0, segment.shape)

    def _breaks(self, segment: Segment) -> Array:
        """Distances along the segment at which the load is not smooth."""
        found = [profile.breaks(name, getattr(self, name) or 0.0, segment.shape) for name in self._profiles]
        return np.concatenate([np.empty(0), *found])

    def _last_harmonic(self) -> int | None:
        """None if the series has no end."""
        return 0

    def _amplitudes(self, n: Array) -> Array:
        return (n == 0) + 0j

    def _pressure(self, segment: Segment, wall: Wall) -> tuple[Array, Array] | None:
        """A pressure that follows the surface as it moves, and its gradient along z in space."""
        return None

    def _traction(self, segment: Segment, wall: Wall) -> Array | None:
        """Force per area along r, theta and z, on a new last axis."""
        if (fluid := self._pressure(segment, wall)) is None:
            return None
        return fluid[0][..., None] * np.stack([wall.dz, 0 * wall.r, -wall.dr], axis=-1)

    def _body_force(self) -> Array | None:
        """Force per mass along r, theta and z."""
        return None

    def _temperature(self, wall: Wall) -> tuple[Array, Array] | None:
        """The mean temperature, and that of the +n face less that of the -n face."""
        return None

    def _line_force(self, r: float, tangent: Point) -> Array | None:
        """f_r, f_theta, f_z and moment on the circle `at`, per radian."""
        return None

    def _ground_motion(self) -> Array | None:
        """u_r, u_theta, u_z and rotation of the ground under the circle `at`."""
        return None


@dataclass(frozen=True, kw_only=True)
class PatternedLoad(Load):
    """A load that varies round the circle in one of three ways, turned through the angle `theta`.

    `harmonic` is a single wave. `cos` and `sin` are series, both from harmonic 0. `around` is a table of
    [angle, coefficient], or a function of the angle from -180 to 180, that the program expands.
    """

    harmonic: int | None = None
    cos: tuple[float, ...] | None = None
    sin: tuple[float, ...] | None = None
    around: Rows | Callable[..., Any] | None = None
    theta: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        values.check(self, lambda name, n: values.whole(name, n, 0, limits.HARMONIC), "harmonic")
        values.check(self, pattern.series, "cos", "sin")
        values.check(self, pattern.curve, "around")
        values.check(self, values.number, "theta")
        if sum(way is not None for way in (self.harmonic, self.cos or self.sin, self.around)) > 1:
            raise InputError("give only one of harmonic, the series cos and sin, and around")

    @property
    def _odd(self) -> Array:
        """Factors on the four components. Along theta a single wave varies as the sine; a curve applies as it is."""
        return np.array([1, 1 if self.harmonic else 1j, 1, 1])

    @cached_property
    def _series(self) -> Array | None:
        if self.around is not None:
            return pattern.finite_series(self.around) if callable(self.around) else None
        cos, sin = self.cos or (), self.sin or ()
        if not cos and not sin:
            cos = (0.0,) * (self.harmonic or 0) + (1.0,)
        series = np.zeros(max(len(cos), len(sin)), complex)
        series.real[: len(cos)], series.imag[: len(sin)] = cos, np.negative(sin)
        return series

    @cached_property
    def _polygon(self) -> Array:
        assert self.around is not None
        return pattern.full_circle(self.around)

    def _last_harmonic(self) -> int | None:
        return None if self._series is None else len(self._series) - 1

    def _amplitudes(self, n: Array) -> Array:
        if self._series is None:
            amplitudes = pattern.polygon_amplitudes(self._polygon, n)
        else:
            amplitudes = np.append(self._series, 0)[np.minimum(n, len(self._series))]
        return amplitudes * np.exp(-1j * n * np.radians(self.theta))
