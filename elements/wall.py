"""The wall at a set of points: its geometry and its elastic law."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from elements.values import Array

SHEAR_FACTOR = 5 / 6


@dataclass(frozen=True)
class Wall:
    """Arrays of one shape. `mass` is per unit area; `foundation` is a Winkler modulus along the normal."""

    s: Array
    r: Array
    z: Array
    dr: Array
    dz: Array
    curvature: Array
    thickness: Array
    E: Array
    nu: Array
    mass: Array
    rotary_inertia: Array
    foundation: Array

    def __getitem__(self, rings: slice | Array) -> Wall:
        return Wall(*(array[rings] for array in vars(self).values()))

    @staticmethod
    def joined(parts: list[Wall]) -> Wall:
        if len(parts) == 1:
            return parts[0]
        return Wall(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def law_root(self, count: int) -> Array:
        """The first `count` rows and columns of C, where C^T C takes `strains.STRAINS` to their resultants.

        N_s = K (e_s + nu e_theta), N_stheta = G h gamma, with K = E h / (1 - nu^2); the moments follow the same law
        times h^2 / 12; Q = 5/6 G h times the transverse shear strain. Row 6 is the foundation.
        """
        stretch = np.sqrt(self.E * self.thickness)
        plane, shear = stretch / np.sqrt(1 - self.nu**2), stretch / np.sqrt(2 * (1 + self.nu))
        root = np.zeros((*self.r.shape, 9, 9))
        root[..., 0, 0], root[..., 0, 1], root[..., 1, 1], root[..., 2, 2] = plane, self.nu * plane, stretch, shear
        root[..., 3:6, 3:6] = root[..., :3, :3] * (self.thickness / 12**0.5)[..., None, None]
        root[..., 6, 6] = np.sqrt(self.foundation)
        root[..., 7, 7] = root[..., 8, 8] = shear * SHEAR_FACTOR**0.5
        return root[..., :count, :count]
