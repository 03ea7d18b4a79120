"""The static response of one mesh to columns of loads: fields, support reactions, ring forces and totals."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from elements.errors import AnalysisError
from elements.values import Array
from fem import rigid
from fem.attachments import edge_springs
from fem.recovery import Recovery
from fem.reduction import held_directions
from fem.system import System


@dataclass
class Response:
    """Each array has one row for each column of loads."""

    fields: Array  # Legendre coefficients: [field, ring, degree]
    supports: Array  # per length of each circle with an edge: [circle, 4]
    rings: Array  # [ring beam, force]
    circles: Array  # the displacements of the layout's circles: [circle, 4]
    # The work per radian in the two rigid motions, for harmonics 0 and 1: of the loads, of the supports, and the sum
    # of the magnitudes of all their parts.
    work: Array

    @staticmethod
    def joined(parts: list[Response]) -> Response:
        return Response(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def take(self, which: Array) -> Response:
        return Response(*(array[which] for array in vars(self).values()))


def ring_forces(system: System, n: Array, vectors: Array, heat: Array | None = None) -> Array:
    found = np.zeros((len(n), len(system.model.rings), 5))
    nodes = system.attachments.nodes[system.attachments.rings]
    for i, (ring, node) in enumerate(zip(system.model.rings, nodes, strict=True)):
        found[:, i] = ring.forces(n, vectors[4 * node : 4 * node + 4].T, 0.0 if heat is None else heat[i])
    return found


class Responder:
    def __init__(self, system: System) -> None:
        self.system, self.grid, self.model = system, system.grid, system.model
        self.recovery = Recovery(system.grid)
        self._held, self._springs = held_directions(system.grid), edge_springs(system.model)
        self._circles = len(system.model._layout.circles)
        self._ring_nodes = system.attachments.nodes[system.attachments.rings]

    def _nodal(self, vectors: Array) -> Array:
        return vectors[: 4 * self._circles].reshape(self._circles, 4, -1)

    def solve(self, n: Array, loads: dict[str, Array], coarse: bool = False) -> tuple[Array, ...]:
        """The load on the wall and on all unknowns, the displacements and the strains.

        `loads` are the arrays of `Loading`, and may have two more:
        "heads" [circle, 4] are the forces of the columns, and "geometric" [unknown] those of a prestress.
        """
        grid, system = self.grid, self.system
        spread = np.zeros((*grid.area.shape, grid.motion.components, len(n)))
        if "traction" in loads:
            spread[:, :, : loads["traction"].shape[2]] = loads["traction"]
        forces = grid.assemble(grid.motion.transposed(spread, n))
        nodal, given = self._nodal(forces), None
        nodal += loads["line"] + loads.get("spring", 0) + loads.get("heads", 0)
        for i, ring in enumerate(self.model.rings if "ring_heat" in loads else ()):
            nodal[self._ring_nodes[i]] += np.add(*ring.thermal_load(n, loads["ring_heat"][i])).T
        if "given" in loads:
            given = np.zeros_like(forces)
            self._nodal(given)[:] = loads["given"]
        if "geometric" in loads:
            forces += loads["geometric"]
        return spread, forces, *system.solve(n, forces, given, loads.get("heat"), coarse)

    def __call__(self, n: Array, loads: dict[str, Array], coarse: bool = False) -> Response:
        grid, system = self.grid, self.system
        spread, forces, vectors, strain = self.solve(n, loads, coarse)
        system.remove_rigid(int(n[0]), vectors)
        moved, supports = self._nodal(vectors), np.zeros((self._circles, 4, len(n)))
        unbalanced = self._nodal(system.internal_forces(vectors, strain, n) - forces)
        for node, held in self._held.items():
            supports[node] = held.T @ held @ unbalanced[node] - self._springs[node] @ moved[node]
        supports += loads.get("spring", 0)
        work = np.zeros((len(n), 3, 2))
        for w in np.flatnonzero(n < 2):
            column = {name: array[..., w] for name, array in loads.items()}
            work[w] = self._work(int(n[w]), column, supports[..., w], moved[..., w], strain[..., w])
        edges = list(self._held)
        return Response(
            self.recovery(n, vectors, strain, None if "geometric" in loads else spread),
            (supports[edges] / grid.node_r[edges, None, None]).transpose(2, 0, 1),
            ring_forces(system, n, vectors, loads.get("ring_heat")),
            moved.transpose(2, 0, 1).copy(),
            work,
        )

    def _work(self, n: int, loads: dict[str, Array], supports: Array, moved: Array, strain: Array) -> Array:
        grid, wall = self.grid, self.grid.wall
        on_wall = rigid.motions(n, wall.r, wall.z)[:, :, :3]
        on_circles = rigid.motions(n, grid.node_r[: self._circles], grid.node_z[: self._circles])
        applied, resisted = [loads["line"][..., None] * on_circles], [supports[..., None] * on_circles]
        if "traction" in loads:
            applied.append(loads["traction"][:, :, :3, None] * on_wall)
        if grid.strain_count > 6:
            push = -(grid.law[..., 6, 6] * strain[..., 6])[..., None]
            resisted.append(push * (wall.dz[..., None] * on_wall[:, :, 0] - wall.dr[..., None] * on_wall[:, :, 2]))
        for i, (ring, node) in enumerate(zip(self.model.rings, self._ring_nodes, strict=True)):
            if ring.rock:
                heated = ring.thermal_load(n, loads["ring_heat"][i] if "ring_heat" in loads else 0.0)[1]
                resisted.append((heated - ring.stiffness(n)[1] @ moved[node])[:, None] * on_circles[node])
        first, second = (np.concatenate([part.reshape(-1, 2) for part in parts]) for parts in (applied, resisted))
        return np.array([first.sum(axis=0), second.sum(axis=0), np.abs(first).sum(axis=0) + np.abs(second).sum(axis=0)])

    def check_balance(self, n: Array, loads: dict[str, Array], names: list[str]) -> None:
        """Refuse a load that does work in a motion that nothing resists."""
        grid, size = self.grid, self.model._layout.size
        for w in np.flatnonzero(n < 2):
            combinations, motions = self.system.loose[n[w]]
            if not motions:
                continue
            parts = [(loads["line"][..., w], grid.node_r[: self._circles], grid.node_z[: self._circles])]
            if "traction" in loads:
                parts.append((loads["traction"][..., w], grid.wall.r, grid.wall.z))
            work, whole = np.zeros((2, len(motions)))
            for force, r, z in parts:
                moved = (rigid.motions(n[w], r, z) @ combinations)[..., : force.shape[-1], :]
                done = (force[..., None] * moved).reshape(-1, len(motions))
                work += done.sum(axis=0)
                whole += np.abs(done).sum(axis=0) + 1e-4 * (np.abs(force) / [1, 1, 1, size][: force.shape[-1]]).sum()
            for motion, share in zip(motions, np.abs(work) / np.maximum(whole, 1e-300), strict=True):
                if share > 1e-5:
                    raise AnalysisError(
                        f"load case {names[w]!r}: the structure is free to {motion}, and the load drives that rigid "
                        f"motion ({100 * share:.3g}% of it is unbalanced); add an edge or a spring that holds it, or "
                        "balance the load"
                    )
