"""A segment: one curve of the meridian, with its wall."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

import numpy as np

from elements import profile, values
from elements.curve import Curve
from elements.errors import InputError
from elements.material import Material, material
from elements.profile import Table
from elements.ring import ELEMENTS
from elements.values import Array, Point
from fem import limits


@dataclass(frozen=True)
class Segment:
    """A wall on the curve `shape`.

    `thickness` is a number, [at start, at end] or a `Table`. `elements` is a count of equal elements and `degree`
    their polynomial degree; the program chooses what is left out. `foundation` is a Winkler modulus along the normal.
    """

    shape: Curve
    thickness: float | Point | Table
    material: Material
    _: KW_ONLY
    name: str | None = None
    element: str = "hermite"
    elements: int | None = None
    degree: int | None = None
    foundation: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.shape, Curve):
            raise InputError(f"shape must be a curve, such as Line or Arc, not {values.shown(self.shape)}")
        values.check(self, material, "material")
        values.check(self, values.text, "name")
        values.check(self, values.not_negative, "foundation")
        kind = ELEMENTS[values.choice("element", self.element, ELEMENTS)]
        if self.elements is not None:
            values.store(self, elements=values.whole("elements", self.elements, 1, limits.ELEMENTS))
        if self.degree is not None:
            if len(kind.degrees) == 1:
                raise InputError(f"a {self.element} element has no degree to choose; remove degree")
            values.store(self, degree=values.whole("degree", self.degree, kind.degrees[0], kind.degrees[-1]))
        self._check_thickness()
        _, outline = self.shape.outline
        if outline.r[1:-1].min() <= 0:
            i = 1 + np.argmin(outline.r[1:-1])
            where = values.shown_point((outline.r[i], outline.z[i]))
            raise InputError(f"the curve reaches {where}; only its ends may touch the axis")
        if any(end[0] == 0 and abs(outline.dr[i]) < 1e-6 for i, end in ((0, self.start), (-1, self.end))):
            raise InputError("the curve meets the axis in a cusp; end it at an angle to the axis")

    def _check_thickness(self) -> None:
        given = self.thickness
        if values.is_list(given):
            rows = values.items("thickness", given)
            if any(map(values.is_list, rows)):
                given = Table(values.rows("thickness", rows, "[z, thickness]"))
            else:
                given = values.pair("thickness", rows, "[at start, at end]")
        if isinstance(given, Table):
            profile.check_covers("thickness", given, self.shape)
            s, outline = self.shape.outline
            if np.ptp(s if given.along == "s" else getattr(outline, given.along)) <= 1e-9 * s[-1]:
                other = "r" if given.along == "z" else "z"
                raise InputError(
                    f"{given.along} is constant on this segment; set the thickness table's `along` to s or {other}"
                )
            numbers = [row[1] for row in given.rows]
        elif isinstance(given, tuple):
            numbers = list(given)
        else:
            numbers = [given := values.number("thickness", given)]
        for thickness in numbers:
            values.positive("thickness", thickness)
        values.store(self, thickness=given)

    @property
    def start(self) -> Point:
        return self.shape.start

    @property
    def end(self) -> Point:
        return self.shape.end

    def thickness_at(self, s: Array | float) -> Array:
        """The thickness at distances `s` from the start."""
        s = np.asarray(s, dtype=float)
        if isinstance(self.thickness, Table):
            p = self.shape.at(s)
            return profile.evaluate("thickness", self.thickness, p.r, p.z, s)
        first, last = self.thickness if isinstance(self.thickness, tuple) else (self.thickness, self.thickness)
        return first + (last - first) / self.shape.length * s
