"""The names of the results on the wall, and their values between Gauss points."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from elements import legendre
from elements.values import Array
from fem.grid import Grid
from fem.model import Model
from fem.plan import Plan
from fem.recovery import DISPLACEMENTS, RESULTANTS

PRIMARY = (*DISPLACEMENTS, *RESULTANTS)
# "plus" is the +n face.
STRESSES = ("sigma_s_plus", "sigma_s_minus", "sigma_theta_plus", "sigma_theta_minus", "tau_plus", "tau_minus")
LINEAR = (*PRIMARY, "u_s", "u_n", *STRESSES)
FIELDS = (*LINEAR, "von_mises_plus", "von_mises_minus")
ODD = np.array([name in ("u_theta", "N_stheta", "M_stheta", "Q_theta") for name in PRIMARY])


def sources(field: int) -> list[int]:
    """Which of `PRIMARY` one of `FIELDS` is made from."""
    if field < 14:
        return [field] if field < 12 else [0, 2]
    return [4 + (field - 14) // 2, 7 + (field - 14) // 2] if field < 20 else list(range(4, 10))


def interpolate(coefficients: Array, element: Array, x: Array) -> Array:
    """Legendre coefficients [..., ring, degree] to values [..., point]."""
    table = legendre.polynomials(x, coefficients.shape[-1])
    runs = np.flatnonzero(np.diff(element, prepend=-1, append=-1)).tolist()
    if coefficients[..., 0, :].size > 1000 and 2 * len(runs) < len(x):
        rows = coefficients.reshape(-1, *coefficients.shape[-2:])
        found = np.empty((len(rows), len(x)))
        for first, last in pairwise(runs):
            found[:, first:last] = rows[:, element[first]] @ table[first:last].T
        return found.reshape(*coefficients.shape[:-2], len(x))
    found = np.empty((*coefficients.shape[:-2], len(x)))
    step = max(1, 2**21 // max(1, coefficients[..., 0, :].size))
    for first in range(0, len(x), step):
        own = slice(first, first + step)
        found[..., own] = np.einsum("...pk,pk->...p", coefficients[..., element[own], :], table[own])
    return found


@dataclass(frozen=True)
class Geometry:
    """What a result keeps of its mesh: r, z, dr, dz and the thickness, as Legendre coefficients."""

    model: Model
    plan: Plan
    coefficients: Array

    @staticmethod
    def of(grid: Grid) -> Geometry:
        values = np.array([*grid.meridian[:4], grid.wall.thickness])
        return Geometry(grid.model, grid.plan, values @ legendre.fit(len(grid.x)).T)

    def samples(self, count: int) -> tuple[Array, Array]:
        """`count` points of every ring, its ends among them, and closer together toward the ends."""
        x = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
        return np.repeat(np.arange(len(self.plan)), count), np.tile(x, len(self.plan))

    def same_points(self, other: Geometry, element: Array, x: Array) -> tuple[Array, Array]:
        """Points of another mesh's rings, as points of this one."""
        plan = other.plan
        s, nudge = plan.start[element] + x * plan.length[element], (0.5 - x) * 1e-6 * plan.length[element]
        found, fraction = np.empty_like(element), np.empty_like(x)
        for i in range(len(plan.rings)):
            own = plan.segment[element] == i
            found[own], fraction[own] = self.plan.find(i, s[own], nudge[own])
        return found, fraction


def with_stresses(primary: Array, dr: Array, dz: Array, h: Array) -> list[Array]:
    """`PRIMARY` to `LINEAR`. On the two faces, sigma = N / h +- 6 M / h^2."""
    u_r, _, u_z = primary[:3]
    faces = [primary[4 + i] / h + side * 6 * primary[7 + i] / h**2 for i in range(3) for side in (1, -1)]
    return [*primary, dr * u_r + dz * u_z, dz * u_r - dr * u_z, *faces]


def all_fields(primary: Array, dr: Array, dz: Array, h: Array) -> list[Array]:
    """`PRIMARY` to `FIELDS`, with von Mises' sqrt(a^2 - a b + b^2 + 3 tau^2) on each face."""
    linear = with_stresses(primary, dr, dz, h)
    faces = (linear[14 + side :: 2] for side in (0, 1))
    return linear + [np.sqrt(a * a - a * b + b * b + 3 * tau * tau) for a, b, tau in faces]


def all_errors(primary: Array, h: Array | float) -> Array:
    """Bounds on the errors of `FIELDS`, from those of `PRIMARY`."""
    along = np.hypot(primary[0], primary[2])
    a, b, tau = (primary[4 + i] / h + 6 * primary[7 + i] / h**2 for i in range(3))
    return np.array([*primary, along, along, a, a, b, b, tau, tau, *[a + b + 3**0.5 * tau] * 2])
