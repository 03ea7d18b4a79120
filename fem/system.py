"""K(n), M(n) and the geometric stiffness of one mesh, per radian, and the solution of K u = f."""

from __future__ import annotations

from functools import cached_property
from itertools import groupby

import numpy as np

from elements.errors import AnalysisError
from elements.form import Form
from elements.values import Array
from fem import banded, rigid
from fem.attachments import Attachments
from fem.grid import Grid
from fem.plan import Plan
from fem.reduction import Reduction


class System:
    """A `kind` of matrix is "stiffness", "mass" or "geometric". Each column of a vector has its harmonic in `n`."""

    def __init__(self, attachments: Attachments, plan: Plan) -> None:
        self.model, self.attachments = attachments.model, attachments
        self.grid = Grid(self.model, plan, len(attachments.own))
        self.loose = attachments.loose
        self._has_pole = any(circle.at[0] == 0 for circle in self.model._layout.circles)
        self._reductions: dict[tuple[int, bool], Reduction] = {}
        self._matrices: dict[str, Array] = {}
        self._bands: dict[tuple[str, Reduction], Array] = {}

    def family(self, n: int) -> int:
        """Harmonics of one family have the same constraints."""
        return n if n < 2 and (self._has_pole or self.loose[n][1]) else 2

    def reduction(self, n: int, coarse: bool = False) -> Reduction:
        key = self.family(n), coarse
        if key not in self._reductions:
            loose = self._loose_nodes(n) if n < 2 and self.loose[n][1] else None
            self._reductions[key] = Reduction(self.grid, key[0], loose, coarse)
        return self._reductions[key]

    def _loose_nodes(self, n: int) -> Array:
        return rigid.motions(n, self.grid.node_r, self.grid.node_z) @ self.loose[n][0]

    def rigid_vectors(self, n: int) -> Array:
        """The rigid motions that the supports leave free, on all unknowns."""
        count = len(self.loose[n][1]) if n < 2 else 0
        given = np.zeros((self.grid.size, count))
        if not count:
            return given
        given[: 4 * self.grid.node_count] = self._loose_nodes(n).reshape(-1, count)
        return self.solve(np.full(count, n), 0 * given, given)[0]

    def remove_rigid(self, n: int, vectors: Array) -> None:
        """Take out the free rigid motions, so that the mean of each over the wall's area is zero."""
        loose, grid = self.rigid_vectors(n), self.grid
        if loose.size:
            shapes = grid.kinematics[:3] @ loose[grid.unknowns]
            weighted = (shapes * grid.area[..., None]).reshape(-1, loose.shape[1]).T
            moved = (grid.kinematics[:3] @ vectors[grid.unknowns]).reshape(-1, vectors.shape[1])
            vectors -= loose @ np.linalg.solve(weighted @ shapes.reshape(-1, loose.shape[1]), weighted @ moved)

    @cached_property
    def _mass(self) -> tuple[Form, Form]:
        return self.grid.motion, Form(self.grid.motion.rows * self.grid.inertia[..., None, None])

    @cached_property
    def _geometric(self) -> tuple[Form, Form]:
        assert self.attachments.prestress is not None
        return self.attachments.prestress.forms(self.grid)

    def forms(self, kind: str) -> tuple[Form, Form]:
        """The matrix is the first transposed times the second."""
        if kind == "stiffness":
            return self.grid.strain, self.grid.strain
        return self._mass if kind == "mass" else self._geometric

    def ring_matrices(self, kind: str) -> Array:
        """[power of n, ring, unknown, unknown]: one integration serves every harmonic."""
        if kind not in self._matrices:
            self._matrices[kind] = Form.matrices(*self.forms(kind))
        return self._matrices[kind]

    def band(self, kind: str, n: int, reduction: Reduction) -> Array:
        """The matrix on the free unknowns, in LAPACK's lower band storage."""
        if (kind, reduction) not in self._bands:
            self._bands[kind, reduction] = reduction.bands(self.ring_matrices(kind))
        powers = self._bands[kind, reduction]
        flat = np.array([float(n) ** k for k in range(len(powers))]) @ powers
        for unknowns, matrices in zip(self.attachments.unknowns, self.attachments.blocks(kind, n), strict=True):
            reduction.add_blocks(flat, unknowns, matrices)
        return flat.reshape(reduction.size, reduction.width).T

    def times(self, kind: str, vectors: Array, n: Array) -> Array:
        """The matrix times `vectors`, by way of the strains: the assembled matrix loses twice as many digits."""
        left, right = self.forms(kind)
        forces = self.grid.assemble(left.transposed(right(vectors[self.grid.unknowns], n), n))
        self.attachments.add_forces(forces, kind, vectors, n)
        return forces

    def energy(self, kind: str, vectors: Array, n: Array) -> Array:
        """x . matrix x for each column."""
        (left, right), local = self.forms(kind), vectors[self.grid.unknowns]
        values = left(local, n)
        found = np.einsum("epcw,epcw->w", values, values if left is right else right(local, n))
        if len(self.attachments.nodes):
            forces = np.zeros_like(vectors)
            self.attachments.add_forces(forces, kind, vectors, n)
            found += np.einsum("iw,iw->w", vectors, forces)
        return found

    def internal_forces(self, vectors: Array, strains: Array, n: Array) -> Array:
        forces = self.grid.assemble(self.grid.strain.transposed(strains, n))
        self.attachments.add_forces(forces, "stiffness", vectors, n)
        return forces

    def solve(
        self, n: Array, forces: Array, given: Array | None = None, heat: Array | None = None, coarse: bool = False
    ) -> tuple[Array, Array]:
        """Displacements and weighted elastic strains, for columns of one family in order of harmonic.

        The condition of K grows as the fourth power of the element count, so its Cholesky factor only steers
        conjugate gradients. The strains are summed step by step and never taken from the final displacements, whose
        rounding would upset their equilibrium.
        """
        grid, reduction = self.grid, self.reduction(int(n[0]), coarse)
        factors, first = [], 0
        for harmonic, run in groupby(n.tolist()):
            own = slice(first, first := first + len(list(run)))
            factors.append((own, banded.nearby_cholesky(self.band("stiffness", harmonic, reduction))))
        vectors = np.zeros_like(forces) if given is None else given.copy()
        strains = np.zeros((*grid.area.shape, grid.strain_count, len(n)))
        if given is not None or heat is not None:
            strains = grid.strain(vectors[grid.unknowns], n) - (0 if heat is None else heat)
            forces = forces - self.internal_forces(vectors, strains, n)
        residual = reduction.reduce(forces)
        direction, before, start = 0 * residual, np.ones(len(n)), None
        for _ in range(300):
            steered = np.hstack([banded.solve(factor, residual[:, own]) for own, factor in factors])
            energy = np.einsum("iw,iw->w", residual, steered)
            start = energy if start is None else start
            stored = np.einsum("epcw,epcw->w", strains, strains)
            busy = energy > 1e-22 * np.clip(stored, 1e-8 * start, start)
            if not busy.any():
                return vectors, strains
            direction = (steered + direction * (energy / before)) * busy
            step = reduction.expand(direction)
            step_strains = grid.strain(step[grid.unknowns], n)
            pushed = reduction.reduce(self.internal_forces(step, step_strains, n))
            length = busy * energy / np.where(busy, np.einsum("iw,iw->w", direction, pushed), 1.0)
            vectors += length * step
            strains += length * step_strains
            residual -= length * pushed
            before = np.where(busy, energy, 1.0)
        raise AnalysisError(
            f"harmonic {n[np.argmax(busy)]} is lost in round-off on {len(grid.plan):,} elements; use fewer elements, "
            "or bring the stiffnesses of the parts and of their supports closer together"
        )
