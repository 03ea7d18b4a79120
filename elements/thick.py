"""The shear-deformable ring."""

from __future__ import annotations

from elements.curve import Meridian
from elements.hermite import Hermite
from elements.shapes import lagrange_shapes
from elements.values import Array


class Thick(Hermite):
    """A Hermite ring plus the two transverse shear strains, as fields of their own.

    The normal turns by its thin-shell rotation plus the shear strain. With the shear at zero the thin ring is left
    whole, so there is no shear locking at any degree; the usual degree of 6 keeps membrane locking away as well.
    """

    name = "thick"
    strain_unknowns = ("stretch", "u_theta'", "gamma_s", "gamma_theta")
    usual_degree = 6
    shears = True

    @property
    def interior(self) -> tuple[int, ...]:
        # The shears are one degree below the displacements, as slopes are.
        return super().interior + 2 * tuple(range(3, self.degree + 1))

    def kinematics(self, inside: Meridian, ends: Meridian, length: Array, x: Array) -> Array:
        rows = super().kinematics(inside, ends, length, x)
        last, count = self.second_circle, self.degree - 2
        # The shared unknown is the rotation of the normal; the surface itself turns by that less the shear.
        rows[..., 6], rows[..., last + 6] = -rows[..., 3], -rows[..., last + 3]
        value, slope = lagrange_shapes(self.degree - 1, x)
        slope = slope / length[:, None, None]
        along = [6, last + 6, *range(last - 2 * count, last - count)]
        around = [7, last + 7, *range(last - count, last)]
        rows[7][..., along] = value
        rows[3] += rows[7]
        rows[6][..., along] += slope
        rows[8][..., around], rows[9][..., around] = value, slope
        return rows
