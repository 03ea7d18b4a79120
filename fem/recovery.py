"""Displacements and resultants at the Gauss points, with the forces on each section taken from equilibrium."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from elements import legendre, strains
from elements.form import Form
from elements.values import Array
from fem.grid import Grid

DISPLACEMENTS = ("u_r", "u_theta", "u_z", "rotation")
RESULTANTS = ("N_s", "N_theta", "N_stheta", "M_s", "M_theta", "M_stheta", "Q_s", "Q_theta")


class Recovery:
    """Virtual work on the part of a ring between its first circle and a section gives the four forces there:

        F(s) . v(s) = F(0) . v(0) + integral of (resultants . strains(v) - load . v) r ds

    The four motions v neither stretch nor bend the meridian: u_r = 1, u_theta = r, u_z = 1, and a turn of the
    meridian about the first circle. F(0) is the ring's end force. So N_s, M_s and Q_s need no derivative.
    """

    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        wall = grid.wall
        self._run, self._rise = wall.r - grid.ends.r[:, :1], wall.z - grid.ends.z[:, :1]
        self._at_pole = (grid.node_r[grid.nodes] == 0).any(axis=1)
        self._shears = np.array([ring.shears for ring in grid.plan.rings])[grid.plan.segment]

    @cached_property
    def _tests(self) -> tuple[Form, Form]:
        grid, wall = self.grid, self.grid.wall
        rows = np.zeros((10, *wall.r.shape, 4))
        rows[0, ..., 0], rows[1, ..., 1], rows[5, ..., 1], rows[2, ..., 2] = 1, wall.r, wall.dr, 1
        rows[0, ..., 3], rows[2, ..., 3], rows[3, ..., 3] = -self._rise, self._run, 1
        return grid.weighted_strains(rows), Form(strains.velocities(wall, rows, grid.shears))

    def _section_forces(self, n: Array, strain: Array, load: Array) -> tuple[Array, ...]:
        """f_r, f_theta, f_z and the moment, per length, on the face that looks along +s."""
        grid, ends = self.grid, self.grid.ends
        nodal = (grid.strain.transposed(strain, n) - grid.motion.transposed(load, n))[:, :8]
        first, last = -nodal[:, :4], nodal[:, 4:].copy()
        first[:, 1] *= ends.r[:, :1]
        last[:, 1] *= ends.r[:, 1:]
        last[:, 3] += np.diff(ends.r) * last[:, 2] - np.diff(ends.z) * last[:, 0]
        work = self._tests[0].point_work(strain, n) - self._tests[1].point_work(load, n)
        running = legendre.running_integral(len(grid.x)) / grid.gauss_weights
        total = (running @ work.reshape(*work.shape[:2], -1)).reshape(work.shape) + first[:, None]
        # On a curved ring the motions are not quite among its shapes; the small misfit is shared between both ends.
        total += grid.x[:, None, None] * (last - first - work.sum(axis=1))[:, None]
        r = grid.wall.r[..., None]
        f_r, f_theta, f_z, moment = np.moveaxis(total, 2, 0) / r
        return f_r, f_theta / r, f_z, moment + self._rise[..., None] * f_r - self._run[..., None] * f_z

    def _slope(self, values: Array) -> Array:
        count = len(self.grid.x)
        matrix = legendre.polynomials(self.grid.x, count) @ legendre.derivative(count) @ legendre.fit(count)
        return matrix @ values / self.grid.length[:, None, None]

    def _twist_slope(self, twisting: Array) -> Array:
        """On facets the twist is a sawtooth about its true value, so its slope is taken from one facet to the next."""
        grid, slope, first = self.grid, self._slope(twisting), 0
        faceted = np.abs(grid.wall.dr - grid.meridian.dr) + np.abs(grid.wall.dz - grid.meridian.dz) > 1e-9
        for span in grid.plan.spans if faceted.any() else ():
            own = slice(first, first := first + len(span.nodes) - 1)
            if len(span.nodes) > 3 and faceted[own].any():
                middle = grid.plan.start[own] + grid.plan.length[own] / 2
                mean = np.gradient(grid.gauss_weights @ twisting[own], middle, axis=0, edge_order=2)
                offset = grid.plan.length[own, None, None] * (grid.x[:, None] - 0.5)
                slope[own] = mean[:, None] + offset * np.gradient(mean, middle, axis=0)[:, None]
        return slope

    def __call__(self, n: Array, vectors: Array, strain: Array, load: Array | None) -> Array:
        """Legendre coefficients of `DISPLACEMENTS` and `RESULTANTS`, as [column, field, ring, degree].

        `load` goes with `Grid.motion` and is weighted by area. Without it, and in a ring that touches a pole, the
        resultants come from the elastic law and the shears from the moments:

            Q_s = M_s' + (c (M_s - M_theta) + n M_stheta) / r      Q_theta = M_stheta' + (2 c M_stheta - n M_theta) / r
        """
        grid, wall, true = self.grid, self.grid.wall, self.grid.meridian
        fields = np.empty((12, *wall.r.shape, len(n)))
        np.matmul(grid.kinematics[:4], vectors[grid.unknowns], out=fields[:4])
        direct = np.moveaxis(grid.law.swapaxes(2, 3) @ strain, 2, 0) / grid.area[..., None]
        fields[4:10] = direct[:6]
        N_s, N_theta, N_stheta, M_s, M_theta, twisting, Q_s, Q_theta = fields[4:]
        r, c, nu = wall.r[..., None], wall.dr[..., None], wall.nu[..., None]
        plain = self._at_pole | (load is None)
        if plain.any():
            Q_s[:] = self._slope(M_s) + (c * (M_s - M_theta) + n * twisting) / r
            if grid.shears:
                Q_s[self._shears] = direct[7][self._shears]
        if load is not None:
            f_r, f_theta, f_z, moment = self._section_forces(n, strain, load)
            dr, dz, where = true.dr[..., None], true.dz[..., None], ~plain[:, None, None]
            skew = (3 * wall.dz / wall.r - wall.curvature)[..., None] / 2
            # Sanders' twist holds the membrane shear strain, which equilibrium gives better than the shapes do.
            give = wall.thickness[..., None] ** 2 / 12 * skew
            np.copyto(twisting, (twisting + give * (f_theta - direct[2])) / (1 + give * skew), where=where)
            np.copyto(N_s, dr * f_r + dz * f_z, where=where)
            np.copyto(N_stheta, f_theta - skew * twisting, where=where)
            np.copyto(M_s, moment, where=where)
            np.copyto(Q_s, dz * f_r - dr * f_z - n * twisting / r, where=where)
            N_theta += nu * (N_s - direct[0])
            M_theta += nu * (M_s - direct[3])
        Q_theta[:] = self._twist_slope(twisting) + (2 * c * twisting - n * M_theta) / r
        if grid.shears:
            Q_theta[self._shears] = direct[8][self._shears]
        return np.ascontiguousarray(fields.transpose(3, 0, 1, 2)) @ legendre.fit(len(grid.x)).T
