"""A ring of columns joined to the shell, with the shell's local give above each head.

N heads cannot tell harmonic n from n + k N, so their forces load all of those. The shell is flexible in each, and
those flexibilities stand in series with the columns. Each head is spread over its width, which makes their sum finite.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from boundary.column_cell import PARITY, Cell
from boundary.ring_beam import section_motion
from elements.values import Array
from fem import limits, rigid
from fem.attachments import Attachments
from fem.model import Model
from fem.plan import bare_plan, graded
from fem.system import System

_MIRROR = np.array([1, -1, 1, -1, 1, -1])


class Colonnade:
    # The columns follow the circle as they would under a static load, and bend further in so many shapes of their own.
    OWN_SHAPES = 24

    def __init__(self, model: Model) -> None:
        layout, (self.columns,) = model._layout, model.columns
        self.name = self.columns.name or "columns 1"
        self.node = layout.circle_of["columns", 0]
        self.r, z = layout.circles[self.node].at
        # The ring beam whose centroid the heads meet.
        self.ring = next((i for i in range(len(model.rings)) if layout.circle_of["rings", i] == self.node), None)
        self._offset = (0.0, 0.0) if self.ring is None else model.rings[self.ring].offset
        self.cell = Cell(self.columns, (self.r + self._offset[0], z + self._offset[1]))
        self.count = self.columns.count
        self.angles = math.radians(self.columns.theta) + 2 * np.pi * np.arange(self.count) / self.count
        self._per_radian = self.count / (2 * np.pi)
        # The harmonic that resolves one head.
        self.highest = max(4 * self.count, math.ceil(30 * self.r / self.columns.spread))
        # Where a series of the heads' forces may end. Its error is judged from three quarters of it.
        self.last_harmonic = max(512, 8 * self.count, min(4 * self.highest // 3, limits.SERIES))
        self._tabulate(model)
        self._series, self.head_motion = cache(self._in_series), cache(self._head_motion)
        self.stiffness = cache(lambda n: self.cell.matrix("stiffness", n, self.cell.shapes(n)[:, :6]))

    def _weights(self, m: Array) -> Array:
        """The mean of a wave over a head, sin(x) / x, and its mean slope, 3 (sin x - x cos x) / x^3."""
        x = np.where(np.abs(m) > 1, m * self.columns.spread / (2 * self.r), 1.0)
        mean = np.sin(x) / x
        slope = np.where(np.abs(x) < 1e-2, 1 - x * x / 10, 3 * (mean - np.cos(x)) / x**2)
        # Rigid motions must pass whole, or the column forces would not balance the load.
        return np.where(np.abs(m)[..., None] > 1, np.stack([mean, mean, mean, slope, mean, slope], axis=-1), 1.0)

    def coupling(self, m: Array | int) -> Array:
        """The six motions of a head for each of the four of the circle."""
        return self._weights(np.asarray(m))[..., None] * section_motion(self.r, self._offset, m)

    def _tabulate(self, model: Model) -> None:
        """The bare shell's flexibility at the heads, and the mass that moves with it, over a range of harmonics."""
        self._waves = np.unique(np.geomspace(max(2, self.count // 2), self.highest + self.count, 48).round()).astype(
            int
        )
        plan = graded(model, bare_plan(model, (), 8), self.count // 2, 4.0, {self.node: 4 * self.r / self.highest})
        system, n = System(Attachments(model), plan), np.repeat(self._waves, 4)
        own = slice(4 * self.node, 4 * self.node + 4)
        forces = np.zeros((system.grid.size, len(n)))
        forces[own] = np.tile(np.eye(4), len(self._waves))
        vectors = system.solve(n, forces)[0]
        shapes, inertia = (x.T.reshape(len(self._waves), 4, -1) for x in (vectors, system.times("mass", vectors, n)))
        motion = section_motion(self.r, self._offset, self._waves)
        self._tables = [
            motion @ part @ motion.swapaxes(1, 2) for part in (shapes[..., own], shapes @ inertia.swapaxes(1, 2))
        ]

    def _summed(self, table: Array, m: Array) -> Array:
        """The sum of a table over the signed harmonics `m`. Its entries are near powers of m, hence the logs."""
        size = np.sqrt(np.maximum(np.einsum("wii->wi", table), 1e-200))
        at = np.interp(np.log(np.abs(m)), np.log(self._waves), np.arange(len(self._waves)))
        low = np.minimum(at.astype(int), len(self._waves) - 2)
        part = (at - low)[:, None]
        scale = (
            size[low] ** (1 - part) * size[low + 1] ** part * self._weights(m) * np.where(m[:, None] < 0, _MIRROR, 1)
        )
        shape = table / (size[:, :, None] * size[:, None])
        shape = shape[low] * (1 - part[..., None]) + shape[low + 1] * part[..., None]
        return np.einsum("wi,wij,wj->ij", scale, shape, scale)

    def _in_series(self, n: int, whole: bool = False) -> tuple[Array, Array, Array]:
        """F, the give per head force; (1 + C F)^-1, with C the columns' stiffness; and the mass of the give.

        The give sums the harmonics shorter than n. With `whole` it takes in n as well.
        """
        m = n % self.count + self.count * np.arange(-(self.highest // self.count) - 1, self.highest // self.count + 1)
        m = m[(np.abs(m) >= n + (not whole)) & (np.abs(m) <= self.highest)]
        give, mass = (self._summed(table, m) for table in self._tables)
        give = give * self._per_radian
        relief = np.linalg.inv(np.eye(6) + self.stiffness(n) @ give)
        return give, relief, mass * self._per_radian**2

    def _head_motion(self, n: int) -> tuple[Array, Array]:
        """The motion of a head and the force on it, for each of the four motions of harmonic n of the circle."""
        give, relief, _ = self._series(n)
        force = relief @ self.stiffness(n) @ self.coupling(n)
        return self.coupling(n) - give @ force, force

    def matrix(self, kind: str, n: int, tension: Array | None = None) -> Array:
        """What the columns add to the circle in harmonic n, per radian."""
        if kind == "stiffness":
            found = self._per_radian * self.coupling(n).T @ self.head_motion(n)[1]
        else:
            found = self._per_radian * self.cell.matrix(kind, n, self.following(n), tension)
            found += self.give_mass(n) if kind == "mass" else 0
        return (found + found.T) / 2

    def following(self, n: int) -> Array:
        """The shapes of the columns for the four motions of the circle."""
        return self.cell.shapes(n)[:, :6] @ self.head_motion(n)[0]

    def own_shapes(self, n: int, tension: Array | None) -> Array:
        """The columns' softest shapes, in vibration and under `tension`, while harmonic n of the circle stands still.

        Each has unit stiffness, and none is coupled by stiffness to another or to the circle (Craig and Bampton's
        basis). Past half the column count the same shapes would come again, so there they are zero.
        """
        cell = self.cell
        if 2 * n > self.count:
            return np.zeros((len(cell.numbers), self.OWN_SHAPES))
        give, relief, _ = self._series(n)
        # A head still moves with the wall's local give, of flexibility F (1 + C F)^-1.
        sizes, turn = np.linalg.eigh(give @ relief)
        every = np.hstack([cell.held_shapes(n), cell.shapes(n)[:, :6] @ (turn * np.sqrt(np.maximum(sizes, 0)))])
        parts = [cell.matrix("mass", n, every)]
        parts += [] if tension is None else [cell.matrix("geometric", n, every, np.abs(tension))]
        softness = sum(part / (np.trace(part) or 1.0) for part in parts)
        return every @ np.linalg.eigh(softness)[1][:, -self.OWN_SHAPES :]

    def own_matrix(self, kind: str, n: int, own: Array, tension: Array | None) -> Array:
        """What `own` shapes add, per radian, on the four motions of the circle and then on themselves."""
        if kind == "stiffness":
            found = np.eye(4 + self.OWN_SHAPES)
        else:
            found = self.cell.matrix(kind, n, np.hstack([self.following(n), own]), tension)
        found[:4, :4] = 0
        return self._per_radian * found

    def give_mass(self, n: int) -> Array:
        force = self.head_motion(n)[1]
        return force.T @ self._series(n)[2] @ force

    def rigid_fields(self, n: int, base: float) -> Array:
        """The two rigid motions of harmonic n on the cell's unknowns, tilting about the height `base`."""
        cell = self.cell
        six = [
            section_motion(r, (0, 0), n) @ rigid.motions(n, r, z - base) for r, z in zip(cell.r, cell.z, strict=True)
        ]
        return cell.field(np.array(six))

    def pull_load(self, n: int, shapes: Array, pull: Array) -> Array:
        """The load on each of `shapes`, per radian, of forces per mass on the columns."""
        both = self.cell.matrix("mass", n, np.hstack([shapes, pull]))
        return self._per_radian * both[: shapes.shape[1], shapes.shape[1] :]

    def relieved(self, n: int, force: Array, whole: bool = False) -> tuple[Array, Array]:
        """What is left of a force on the shell, found with the heads held, once they give; and that give."""
        give, relief, _ = self._series(n, whole)
        return relief @ force, give @ relief @ force

    def at_heads(self, n: Array | int, amplitudes: Array) -> Array:
        """Complex amplitudes [wave, six], or one [six], summed into values at each head."""
        return (np.exp(1j * np.outer(self.angles, n)) @ (np.atleast_2d(amplitudes) * PARITY)).real

    def amplitude(self, n: Array | int, values: Array) -> Array:
        """The complex amplitudes [wave, six] in harmonics n of values at the heads, each spread over its bay."""
        n = np.atleast_1d(n)
        summed = np.exp(-1j * np.outer(n, self.angles)) @ values * PARITY.conj()
        return summed * np.where(n == 0, 1, 2)[:, None] / self.count

    def line_load(self, n: Array, forces: Array) -> Array:
        """Complex amplitudes [wave, four] of the load per radian on the circle, from forces at the heads."""
        return self._per_radian * np.einsum("wij,wi->wj", self.coupling(n), self.amplitude(n, forces))

    def family(self, n: Array) -> Array:
        """The lowest harmonic that the heads confuse with n."""
        return np.minimum(n % self.count, -n % self.count)
