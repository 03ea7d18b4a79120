"""A ring beam: a slender curved bar whose rigid section is fixed to a circle of the shell."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from elements import values
from elements.errors import InputError
from elements.material import Material, material
from elements.values import Array, Point

RING_FORCES = ("N", "M_z", "M_r", "T", "rock_pressure")


def torsion_constant(width: float, depth: float) -> float:
    """Saint-Venant's series for a rectangle: J = a b^3 (1/3 - 64 b / (pi^5 a) sum tanh(k pi a / 2 b) / k^5), k odd."""
    a, b = max(width, depth), min(width, depth)
    series = sum(math.tanh(k * math.pi * a / (2 * b)) / k**5 for k in range(1, 100, 2))
    return a * b**3 * (1 / 3 - 64 * b / (math.pi**5 * a) * series)


def section_motion(r: float, offset: Point, n: int | Array) -> Array:
    """Six motions of a section whose centroid is at `offset` = (a, b) from a circle, per (u_r, u_theta, u_z, rotation).

    With R = r + a, and the section staying normal to the line of centroids:
        U_r = u_r - b rotation      U_z = u_z + a rotation      V = (R u_theta + n (a U_r + b U_z)) / r
        psi_r = -n U_z / R          psi_theta = -rotation       psi_z = (V + n U_r) / R
    The rows are U_r, V, U_z, psi_r, psi_theta, psi_z.
    """
    (a, b), k = offset, np.asarray(n, dtype=float)[..., None]
    u_r, u_theta, u_z, rotation = np.eye(4)
    radial, axial = u_r - b * rotation, u_z + a * rotation
    hoop = ((r + a) * u_theta + k * (a * radial + b * axial)) / r
    motion = np.empty((*k.shape[:-1], 6, 4))
    for i, row in enumerate((radial, hoop, axial, -k * axial / (r + a), -rotation, (hoop + k * radial) / (r + a))):
        motion[..., i, :] = row
    return motion


@dataclass(frozen=True)
class RingBeam:
    """A ring on the circle `at`, with its centroid at `offset` = [dr, dz] from it.

    The section is a rectangle, `width` along r by `depth` along z, or is given by `area`, `I_r` (about the radial
    axis), `I_z`, `J` and, if it is not zero, `I_rz`. `rock` is a Winkler modulus on the outer face.
    """

    at: Point
    material: Material
    _: KW_ONLY
    width: float | None = None
    depth: float | None = None
    area: float | None = None
    I_r: float | None = None
    I_z: float | None = None
    I_rz: float | None = None
    J: float | None = None
    offset: Point = (0.0, 0.0)
    rock: float = 0.0
    name: str | None = None

    def __post_init__(self) -> None:
        values.check(self, values.point, "at")
        values.check(self, material, "material")
        values.check(self, values.positive, "width", "depth", "area")
        values.check(self, values.not_negative, "I_r", "I_z", "J", "rock")
        values.check(self, values.number, "I_rz")
        values.check(self, values.pair, "offset")
        values.check(self, values.text, "name")
        rectangle, properties = [self.width, self.depth], [self.area, self.I_r, self.I_z, self.J]
        if properties == [None] * 4 and self.I_rz is None:
            if None in rectangle:
                raise InputError("a ring needs width and depth, or area, I_r, I_z and J")
        elif None in properties:
            raise InputError("section properties come together: give all of area, I_r, I_z and J")
        elif self.rock and None in rectangle:
            raise InputError("rock bears on the outer face: give width and depth as well, to place it")
        elif not self.rock and rectangle != [None, None]:
            raise InputError("give width and depth, or the section properties, and not both")
        _, I_r, I_z, I_rz, _ = self.section
        if I_rz**2 > I_r * I_z:
            raise InputError(f"no section has I_rz = {I_rz:g} with these I_r and I_z; I_rz^2 cannot pass I_r I_z")
        if self.radius <= (self.width or 0) / 2:
            raise InputError("the ring reaches the axis; check at, offset and width")

    @cached_property
    def section(self) -> tuple[float, float, float, float, float]:
        """area, I_r, I_z, I_rz and J."""
        if self.area is not None:
            return self.area, self.I_r or 0.0, self.I_z or 0.0, self.I_rz or 0.0, self.J or 0.0
        b, d = self.width or 0.0, self.depth or 0.0
        return b * d, b * d**3 / 12, d * b**3 / 12, 0.0, torsion_constant(b, d)

    @property
    def radius(self) -> float:
        """The radius of the centroid."""
        return self.at[0] + self.offset[0]

    def _motion(self, n: int | Array) -> Array:
        return section_motion(self.at[0], self.offset, n)

    def _strains(self, n: int | Array) -> Array:
        """Stretch, the two curvatures and the twist; then the push of the outer face into the rock, and its tilt."""
        radial, hoop, _, psi_r, psi_theta, psi_z = np.moveaxis(self._motion(n), -2, 0)
        k = np.asarray(n)[..., None]
        bar = np.array([radial + k * hoop, k * psi_z, psi_theta - k * psi_r, psi_r - k * psi_theta]) / self.radius
        return np.stack([*bar, radial, psi_theta], axis=-2)

    @cached_property
    def _law(self) -> Array:
        """The forces of `_strains`, per radian."""
        area, I_r, I_z, I_rz, J = self.section
        E, depth = self.material.E, self.depth or 0.0
        rock = self.rock * depth * (1 + (self.width or 0.0) / (2 * self.radius))
        law = np.diag([E * area, E * I_z, E * I_r, self.material.G * J, rock, rock * depth**2 / 12])
        law[1, 2] = law[2, 1] = E * I_rz
        return law * self.radius

    def stiffness(self, n: int) -> tuple[Array, Array]:
        """The stiffness of the bar and that of the rock, per radian."""
        strains = self._strains(n)
        bar, rock = strains[:4], strains[4:]
        return bar.T @ self._law[:4, :4] @ bar, rock.T @ self._law[4:, 4:] @ rock

    def mass(self, n: int) -> Array:
        """The mass per radian, with rotary inertia about all three axes."""
        area, I_r, I_z, I_rz, _ = self.section
        inertia = np.diag([area, area, area, I_r, I_r + I_z, I_z])
        inertia[3, 5] = inertia[5, 3] = -I_rz
        motion = self._motion(n)
        return (self.material.density or 0.0) * self.radius * motion.T @ inertia @ motion

    def geometric_stiffness(self, n: int, hoop_force: float, load: Array) -> Array:
        """N |dU / (R dtheta)|^2 along the centroid, per radian, and the tilt of the arm (a, b) that holds it.

        The arm passes P = `load` - (N, 0) to the circle, which adds P_r a (psi_theta^2 + psi_z^2) + P_z b (psi_theta^2
        + psi_r^2). `load` is the force along r and z on the centroid, per radian.
        """
        radial, hoop, axial = (motion := self._motion(n))[:3]
        slope = np.array([n * radial + hoop, radial + n * hoop, n * axial])
        across, upright = (load - [hoop_force, 0.0]) * self.offset
        arm = motion[3:].T * [upright, across + upright, across] @ motion[3:]
        return hoop_force / self.radius * slope.T @ slope + arm

    def _free_strains(self, strains: Array, heat: Array | float) -> Array:
        """The strains that a thermal strain `heat` leaves free of stress. The section itself grows as well."""
        a, b = self.offset
        free = np.array([1, 0, 0, 0, -(self.width or 0.0) / 2, 0]) - strains[..., 0] * a - strains[..., 2] * b
        return np.asarray(heat)[..., None] * free

    def thermal_load(self, n: int | Array, heat: Array | float) -> tuple[Array, Array]:
        """The nodal load per radian that stands for heating, from the bar and from the rock."""
        strains = self._strains(n)
        work = strains * (self._free_strains(strains, heat) @ self._law)[..., None]
        return work[..., :4, :].sum(axis=-2), work[..., 4:, :].sum(axis=-2)

    def forces(self, n: int | Array, motion: Array, heat: Array | float = 0.0) -> Array:
        """Amplitudes of `RING_FORCES`. M_z stretches the outer face and M_r the top; T varies as sin(n theta)."""
        unit = self._strains(n)
        strains = (unit @ motion[..., None])[..., 0] - self._free_strains(unit, heat)
        return np.concatenate([(strains @ self._law)[..., :4] / self.radius, self.rock * strains[..., 4:5]], axis=-1)
