"""Sanders' strains of a shell of revolution, as polynomials in the harmonic n."""

from __future__ import annotations

import numpy as np

from elements.values import Array
from elements.wall import Wall

# What an element supplies at a point. With U = (u_r, u_z): stretch = t . U', and rotation = -n . U' + gamma_s.
KINEMATICS = (
    *("u_r", "u_theta", "u_z", "rotation", "stretch", "u_theta'", "rotation'"),
    *("gamma_s", "gamma_theta", "gamma_theta'"),
)
# u_n strains the foundation. Thin rings stop before the two transverse shears.
STRAINS = ("e_s", "e_theta", "gamma", "k_s", "k_theta", "twist", "u_n", "gamma_s", "gamma_theta")


def _parts(wall: Wall, kinematics: Array) -> tuple[Array, ...]:
    """1 / r, dr, dz, u_s and u_n, shaped to go with a row of `kinematics`."""
    dr, dz = wall.dr[..., None], wall.dz[..., None]
    u_r, _, u_z = kinematics[:3]
    return 1 / wall.r[..., None], dr, dz, dr * u_r + dz * u_z, dz * u_r - dr * u_z


def strains(wall: Wall, kinematics: Array, count: int) -> Array:
    """B[ring, point, strain, power, column] with strain = sum of n^power B; `kinematics` is [row, ring, point, column].

    With u = u_s, v = u_theta, w = u_n, b = rotation, c = dr/ds, k1 the curvature and k2 = (dz/ds) / r:

        e_s     = t . U'                     k_s     = b'
        e_theta = (u_r + n v) / r            k_theta = (n a + c b) / r
        gamma   = v' - (c v + n u) / r       twist   = a' - (c a + n b) / r + (k2 - k1) omega

    where a = k2 v + n w / r + gamma_theta tilts the normal round the circle, and omega = (v' + (c v + n u) / r) / 2
    spins the surface about it. The term in omega is Sanders': with it no rigid motion strains the shell.
    """
    u_r, v, _, b, stretch, dv, db, gamma_s, gamma_theta, d_gamma_theta = kinematics
    over_r, dr, dz, u, w = _parts(wall, kinematics)
    k1, k2, flare = wall.curvature[..., None], dz * over_r, dr * over_r
    skew, gamma, u_over_r = (3 * k2 - k1) / 2, dv - flare * v, u * over_r
    B = np.zeros((*wall.r.shape, count, 3, kinematics.shape[-1]), kinematics.dtype)
    B[:, :, 0, 0] = stretch
    B[:, :, 1, 0], B[:, :, 1, 1] = u_r * over_r, v * over_r
    B[:, :, 2, 0], B[:, :, 2, 1] = gamma, -u_over_r
    B[:, :, 3, 0] = db
    B[:, :, 4, 0], B[:, :, 4, 1], B[:, :, 4, 2] = flare * b, (k2 * v + gamma_theta) * over_r, w * over_r**2
    B[:, :, 5, 0] = skew * gamma + d_gamma_theta - flare * gamma_theta
    B[:, :, 5, 1] = (gamma_s - 2 * b - 2 * flare * w) * over_r + (k1 + k2) / 2 * u_over_r
    if count > 6:
        B[:, :, 6, 0] = w
    if count > 7:
        B[:, :, 7, 0], B[:, :, 8, 0] = gamma_s, gamma_theta
    return B


def velocities(wall: Wall, kinematics: Array, rotary: bool) -> Array:
    """Laid out as `strains`: u_r, u_theta, u_z and, with `rotary`, the two tilts of the normal."""
    motion = np.zeros((*wall.r.shape, 5 if rotary else 3, 2 if rotary else 1, kinematics.shape[-1]), kinematics.dtype)
    for i in range(4 if rotary else 3):
        motion[:, :, i, 0] = kinematics[i]
    if rotary:
        over_r, _, dz, _, w = _parts(wall, kinematics)
        motion[:, :, 4, 0], motion[:, :, 4, 1] = dz * over_r * kinematics[1] + kinematics[8], w * over_r
    return motion


def gradients(wall: Wall, kinematics: Array) -> Array:
    """Laid out as `strains`: the components along s, theta and n of dU/ds, of dU/(r dtheta), and of U itself."""
    u_r, v, _, b, stretch, dv, _, gamma_s = kinematics[:8]
    over_r, dr, dz, u, w = _parts(wall, kinematics)
    slope = np.zeros((*wall.r.shape, 9, 2, kinematics.shape[-1]))
    for i, row in enumerate((stretch, dv, gamma_s - b, -dr * v * over_r, u_r * over_r, -dz * v * over_r, u, v, w)):
        slope[:, :, i, 0] = row
    slope[:, :, 3, 1], slope[:, :, 4, 1], slope[:, :, 5, 1] = -u * over_r, v * over_r, -w * over_r
    return slope
