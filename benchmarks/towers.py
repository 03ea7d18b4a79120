"""The towers and the wind that the benchmarks share, as plain numbers.

The 3-D models take their geometry from here and not from ringfem, so that a fault in its curves would show.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import ringfem as rf

Array = NDArray[np.float64]
Point = tuple[float, float]

# Outer pressure coefficient against the angle from the windward meridian; positive presses on the wall.
AROUND = (
    (0, 1.0), (15, 0.8), (30, 0.2), (45, -0.5), (60, -1.1), (75, -1.3), (90, -0.9), (105, -0.4), (180, -0.4),
)  # fmt: skip
# The share of the velocity pressure at the top, against the share of the height.
PROFILE = ((0.0, 0.4), (0.1, 0.55), (0.25, 0.7), (0.5, 0.85), (1.0, 1.0))
INNER_SUCTION = 0.5


@dataclass(frozen=True)
class Tower:
    """A hyperboloid. `thickness` has rows of [z, h], and `q` is the wind's velocity pressure at the top."""

    base: Point
    throat: Point
    top: Point
    thickness: tuple[Point, ...]
    E: float
    nu: float
    density: float
    q: float

    def meridian(self, z: Array) -> tuple[Array, Array]:
        """r and dr/dz of r^2 = a^2 + k (z - z0)^2, where each side of the throat takes k from its own end."""
        a, level = self.throat
        below, above = ((r**2 - a**2) / (end - level) ** 2 for r, end in (self.base, self.top))
        k = np.where(z < level, below, above)
        r = np.sqrt(a**2 + k * (z - level) ** 2)
        return r, k * (z - level) / r

    def thickness_at(self, z: Array) -> Array:
        return np.interp(z, *np.transpose(self.thickness))

    def levels(self, rows: int, grading: float) -> Array:
        """The heights between `rows` rows of elements. With `grading` above 1 the rows shorten toward the base."""
        return self.base[1] + (self.top[1] - self.base[1]) * np.linspace(0, 1, rows + 1) ** grading

    def in_wall(self, z: Array, across: Array | float) -> tuple[Array, Array]:
        """r and z on the normal at the height z, where `across` runs from -1 on the inner face to 1 on the outer."""
        r, slope = self.meridian(z)
        out = across * self.thickness_at(z) / 2 / np.hypot(1, slope)
        return r + out, z - out * slope

    def wind(self, z: Array, theta: Array) -> Array:
        """The net outward pressure, at angles in radians."""
        angle = np.degrees(np.arccos(np.cos(theta)))
        outer = np.interp(z / self.top[1], *np.transpose(PROFILE)) * np.interp(angle, *np.transpose(AROUND))
        return -self.q * (outer + INNER_SUCTION)

    @property
    def material(self) -> rf.Material:
        return rf.Material(E=self.E, nu=self.nu, density=self.density)

    def segment(self, elements: int | None = None) -> rf.Segment:
        uniform = len({h for _, h in self.thickness}) == 1
        thickness = self.thickness[0][1] if uniform else rf.Table(self.thickness)
        shape = rf.Hyperbola(self.base, self.top, throat=self.throat)
        return rf.Segment(shape, thickness, self.material, elements=elements)

    def wind_loads(self) -> list[rf.Pressure]:
        profile = rf.Table(tuple((height * self.top[1], -self.q * share) for height, share in PROFILE))
        return [rf.Pressure(profile, around=AROUND, case="wind"), rf.Pressure(-INNER_SUCTION * self.q, case="wind")]


# The tower of examples/cooling_tower.toml, in lbf, in and s.
CLAMPED = Tower(
    base=(2187.0, 0.0),
    throat=(1398.0, 4210.32),
    top=(1476.0, 5397.0),
    thickness=((0.0, 12.0), (5397.0, 12.0)),
    E=4.0e6,
    nu=0.16666666667,
    density=0.225e-3,
    q=0.25,
)

# A tower of today's proportions, which thickens toward its lintel, in N, m and s.
ON_COLUMNS = Tower(
    base=(45.0, 8.0),
    throat=(26.0, 92.0),
    top=(27.5, 120.0),
    thickness=((8.0, 0.6), (20.0, 0.2), (120.0, 0.2)),
    E=30e9,
    nu=0.2,
    density=2500.0,
    q=1500.0,
)


@dataclass(frozen=True)
class Support:
    """A rectangular lintel ring under the shell's edge, and `count` column heads at its centroid, on fixed footings.

    A column is round, of `diameter`, or else `width` round the circle by `depth` across it.
    """

    pattern: str
    diameter: float | None = None
    width: float | None = None
    depth: float | None = None
    count: int = 36
    ground: Point = (47.9, 0.0)
    lintel: Point = (1.0, 1.2)
    offset: Point = (0.2, -0.6)


SUPPORTS = {
    "V": Support("V", diameter=0.8),
    "X": Support("X", diameter=0.7),
    "vertical": Support("vertical", width=1.0, depth=1.3),
}
# So slender that they sway before the shell buckles.
SLENDER = Support("vertical", width=0.5, depth=0.6)
G = 9.81


def rows_on_columns(fineness: int) -> Array:
    """The heights between 30 `fineness` rows of elements, which meet the end of the taper and the throat."""
    marks = (ON_COLUMNS.base[1], ON_COLUMNS.thickness[1][0], ON_COLUMNS.throat[1], ON_COLUMNS.top[1])
    return np.interp(np.arange(30 * fineness + 1) / fineness, (0, 6, 23, 30), marks)


def harmonic_of(motion: Array) -> int:
    """The strongest harmonic of [circle, angle, (u_x, u_y)], at equal steps round from theta = 0."""
    turn = np.exp(-2j * np.pi * np.arange(motion.shape[1]) / motion.shape[1])
    radial_and_hoop = (motion @ [1, 1j] * turn)[..., None].view(float)
    return int((abs(np.fft.rfft(radial_and_hoop, axis=1)) ** 2).sum(axis=(0, 2)).argmax())


def on_columns(support: Support) -> rf.Model:
    tower, (width, depth) = ON_COLUMNS, support.lintel
    lintel = rf.RingBeam(tower.base, tower.material, width=width, depth=depth, offset=support.offset)
    columns = rf.Columns(
        tower.base,
        tower.material,
        ground=support.ground,
        count=support.count,
        pattern=support.pattern,
        diameter=support.diameter,
        width=support.width,
        depth=support.depth,
    )
    loads = [*tower.wind_loads(), rf.Gravity(G, case="weight")]
    return rf.Model([tower.segment()], loads=loads, rings=[lintel], columns=[columns])


def clamped_in_wind() -> rf.Model:
    return rf.Model([CLAMPED.segment()], edges=[rf.Clamped(CLAMPED.base)], loads=CLAMPED.wind_loads())
