"""The classical conical frustum."""

from __future__ import annotations

import numpy as np

from elements.curve import Meridian
from elements.ring import Ring
from elements.shapes import hermite_shapes
from elements.values import Array


class Cone(Ring):
    """Straight between its two circles: u_s and u_theta are linear, and u_n is a Hermite cubic."""

    name = "cone"

    def geometry(self, inside: Meridian, ends: Meridian, length: Array, x: Array) -> tuple[Meridian, Array]:
        run, rise, ones = np.diff(ends.r), np.diff(ends.z), np.ones_like(x)
        chord = np.hypot(run, rise)
        r, z = ends.r[:, :1] + run * x, ends.z[:, :1] + rise * x
        # The kinks stand for the curvature in every strain but Sanders' twist, so that one is given the true value.
        return Meridian(r, z, run / chord * ones, rise / chord * ones, inside.curvature), chord[:, 0]

    def kinematics(self, inside: Meridian, ends: Meridian, length: Array, x: Array) -> Array:
        dr, dz = inside.dr[:, :1, None], inside.dz[:, :1, None]
        unit, scale = np.eye(8).reshape(2, 4, 8), length[:, None, None]
        u = dr * unit[:, 0] + dz * unit[:, 2]
        w = np.empty((len(length), 4, 8))
        w[:, ::2], w[:, 1::2] = dz * unit[:, 0] - dr * unit[:, 2], -scale * unit[:, 3]
        linear, (value, slope, bend) = np.column_stack([1 - x, x]), hermite_shapes(3, x)
        rows = self.blank(length, x)
        rows[0], rows[2] = dr * (linear @ u) + dz * (value @ w), dz * (linear @ u) - dr * (value @ w)
        rows[1], rows[5] = linear @ unit[:, 1], (unit[1, 1] - unit[0, 1]) / scale
        rows[3], rows[4], rows[6] = -(slope @ w) / scale, np.diff(u, axis=1) / scale, -(bend @ w) / scale**2
        return rows
