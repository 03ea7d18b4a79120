"""Mei's ring, and its richer relatives of higher degree."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from elements.curve import Meridian
from elements.ring import Ring
from elements.shapes import hermite_shapes
from elements.values import Array


class Hermite(Ring):
    """u_r, u_theta and u_z are Hermite polynomials in s, on the exact meridian.

    Mei's six unknowns on a circle are the three displacements and their derivatives. Here the derivative of
    U = (u_r, u_z) is taken along the tangent and the normal, U' = stretch t - rotation n. That is the same space, but
    the rotation is then an unknown of its own at any slope, and the two strains are kept apart from it.
    """

    name = "hermite"
    strain_unknowns: ClassVar[tuple[str, ...]] = ("stretch", "u_theta'")
    degrees = range(3, 17)

    @property
    def interior(self) -> tuple[int, ...]:
        return tuple(degree for degree in range(4, self.degree + 1) for _ in range(3))

    @property
    def second_circle(self) -> int:
        return self.size - 4 - len(self.strain_unknowns)

    def kinematics(self, inside: Meridian, ends: Meridian, length: Array, x: Array) -> Array:
        # The coefficient of each shape function in u_r, u_theta and u_z, per unknown.
        share = np.zeros((3, len(length), self.degree + 1, self.size))
        for end, first in enumerate((0, self.second_circle)):
            dr, dz = ends.dr[:, end] * length, ends.dz[:, end] * length
            for i in range(3):
                share[i, :, 2 * end, first + i] = 1
            slope = share[:, :, 2 * end + 1]
            slope[0, :, first + 3], slope[2, :, first + 3] = -dz, dr
            slope[0, :, first + 4], slope[2, :, first + 4] = dr, dz
            slope[1, :, first + 5] = length
        bubble = np.arange(3 * (self.degree - 3))
        share[bubble % 3, :, 4 + bubble // 3, 4 + len(self.strain_unknowns) + bubble] = 1

        value, first_derivative, second_derivative = hermite_shapes(self.degree, x)
        scale = 1 / length[:, None, None]
        du_r, dv, du_z = first_derivative @ share * scale
        ddu_r, ddu_z = second_derivative @ share[::2] * scale**2
        dr, dz = inside.dr[..., None], inside.dz[..., None]
        rows = self.blank(length, x)
        rows[:3] = value @ share
        rows[3], rows[4], rows[5] = dr * du_z - dz * du_r, dr * du_r + dz * du_z, dv
        rows[6] = dr * ddu_z - dz * ddu_r - inside.curvature[..., None] * rows[4]
        return rows
