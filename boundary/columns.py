"""A ring of identical columns, as the user describes it."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass

from boundary.ring_beam import torsion_constant
from elements import values
from elements.errors import InputError
from elements.material import Material, material
from elements.values import Point

# In the order of a footing's six motions.
FOOTING_SPRINGS = ("k_r", "k_theta", "k_z", "k_rotation_r", "k_rotation_theta", "k_rotation_z")


@dataclass(frozen=True)
class Columns:
    """Columns between the circle `at` of the shell and the circle `ground`.

    `count` heads stand evenly round the circle, the first at the angle `theta`. From each head runs, by `pattern`:
    "vertical", one column in the meridian plane; "V", two columns to footings half a bay to either side; "X", two
    columns to footings a whole bay to either side, joined where they cross.

    The section is a circle of `diameter`; a rectangle, `width` round the circle by `depth` across it; or is given by
    `area`, `I_r` (about the axis across the wall), `I_theta` and `J`. The forces of a head are spread over
    `head_width` of the circle, by default the diameter or width.

    A `footing` is "fixed", "pinned" or "elastic". An elastic one has springs, each for one footing; a motion with no
    spring given is held.
    """

    at: Point
    material: Material
    _: KW_ONLY
    ground: Point
    count: int
    pattern: str = "vertical"
    diameter: float | None = None
    width: float | None = None
    depth: float | None = None
    area: float | None = None
    I_r: float | None = None
    I_theta: float | None = None
    J: float | None = None
    head_width: float | None = None
    footing: str = "fixed"
    k_r: float | None = None
    k_theta: float | None = None
    k_z: float | None = None
    k_rotation_r: float | None = None
    k_rotation_theta: float | None = None
    k_rotation_z: float | None = None
    theta: float = 0.0
    name: str | None = None

    def __post_init__(self) -> None:
        values.check(self, values.point, "at", "ground")
        values.check(self, material, "material")
        values.check(self, values.positive, "diameter", "width", "depth", "area", "I_r", "I_theta", "J", "head_width")
        values.check(self, values.positive, *FOOTING_SPRINGS[:3])
        values.check(self, values.not_negative, *FOOTING_SPRINGS[3:])
        values.check(self, values.number, "theta")
        values.check(self, values.text, "name")
        values.store(self, count=values.whole("count", self.count, 3, 1000))
        values.choice("pattern", self.pattern, ("vertical", "V", "X"))
        values.choice("footing", self.footing, ("fixed", "pinned", "elastic"))
        sizes = ("diameter", "width", "depth", "area", "I_r", "I_theta", "J")
        if tuple(key for key in sizes if getattr(self, key)) not in (sizes[:1], sizes[1:3], sizes[3:]):
            raise InputError("give one section: diameter; or width and depth; or area, I_r, I_theta and J")
        if not self.spread:
            raise InputError("with section properties, give head_width: the length of circle that one head bears on")
        if self.spread > 2 * math.pi * self.at[0] / self.count:
            raise InputError(f"{self.count} heads of width {self.spread:g} do not fit round the circle")
        if self.ground[1] >= self.at[1] or self.ground[0] == 0:
            raise InputError(f"ground = {values.shown_point(self.ground)} must lie below `at`, and off the axis")
        if (self.footing == "elastic") != any(getattr(self, key) is not None for key in FOOTING_SPRINGS):
            raise InputError(f'footing = "elastic" and its springs go together: {", ".join(FOOTING_SPRINGS)}')

    @property
    def spread(self) -> float:
        return self.head_width or self.diameter or self.width or 0.0

    @property
    def section(self) -> tuple[float, float, float, float]:
        """area, I_r, I_theta and J."""
        if d := self.diameter:
            return math.pi * d**2 / 4, math.pi * d**4 / 64, math.pi * d**4 / 64, math.pi * d**4 / 32
        if (b := self.width) and (d := self.depth):
            return b * d, d * b**3 / 12, b * d**3 / 12, torsion_constant(b, d)
        return self.area or 0.0, self.I_r or 0.0, self.I_theta or 0.0, self.J or 0.0
