"""The inertia of the whole structure in its rigid motions, which measures how much of it a mode moves."""

from __future__ import annotations

import numpy as np

from elements import strains
from elements.form import Form
from elements.values import Array
from fem import rigid
from fem.model import Model
from fem.system import System


def circle_integral(n: int) -> float:
    """What turns a quantity per radian into its total."""
    return np.pi if n else 2 * np.pi


def base_level(model: Model) -> float:
    """The height that rocking and overturning are taken about: the lowest point of the structure."""
    return float(min([model._layout.boxes[:, 1].min(), *(columns.ground[1] for columns in model.columns)]))


class RigidInertia:
    """The loads, per radian, of a unit acceleration in each of the two rigid motions of harmonic 0 or 1.

    `spread` goes with `Grid.motion`, `nodal` with the attachments, and `forces` is both on all unknowns. `totals` are
    the mass, and the moment of inertia about the axis (n = 0) or about a line across the base (n = 1).
    """

    def __init__(self, system: System, n: int) -> None:
        grid, attachments, base = system.grid, system.attachments, base_level(system.model)
        rows, both = np.zeros((10, *grid.area.shape, 2)), np.full(2, n)
        rows[:4] = np.moveaxis(rigid.motions(n, grid.wall.r, grid.wall.z - base), 2, 0)
        moved = Form(strains.velocities(grid.wall, rows, grid.shears))(np.tile(np.eye(2), (len(grid.plan), 1, 1)), both)
        self.spread = moved * grid.inertia[..., None]
        nodes = attachments.nodes
        on_nodes = rigid.motions(n, grid.node_r[nodes], grid.node_z[nodes] - base)
        self.nodal = attachments.matrices("mass", n) @ on_nodes
        own = on_nodes.swapaxes(1, 2) @ self.nodal
        self.forces = grid.assemble(grid.motion.transposed(self.spread, both))
        self.pull: Array | None = None
        if (colonnade := attachments.colonnade) is not None:
            # The feet move with the ground, so the columns' share is not their mass matrix times the head's motion.
            self.pull = colonnade.rigid_fields(n, base)
            self.nodal[-1] = colonnade.pull_load(n, colonnade.following(n), self.pull)
            own[-1] = colonnade.pull_load(n, self.pull, self.pull)
            self.forces[attachments.own] = colonnade.pull_load(n, attachments.own_shapes(n), self.pull)
        np.add.at(self.forces, 4 * nodes[:, None] + np.arange(4), self.nodal)
        whole = circle_integral(n) * (moved.reshape(-1, 2).T @ self.spread.reshape(-1, 2) + own.sum(axis=0))
        self.totals, self.mass_and_lever = whole.diagonal(), whole[0]
