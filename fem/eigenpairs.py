"""The modes of one mesh: found from its matrices, sharpened by its strains, and each with an estimate of its error."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from boundary.poles import FLAT
from elements.errors import AnalysisError, InputError
from elements.values import Array
from fem import banded, limits
from fem.pencil import Pencil
from fem.system import System


@dataclass
class Pairs:
    """Rising eigenvalues of one harmonic. The first `wanted` were asked for; one more shows what comes next."""

    system: System
    n: int
    wanted: int
    values: Array
    vectors: Array  # on all unknowns, with x A x = 1 per radian
    rigid: Array  # the same for the rigid motions
    shares: Array  # each ring's part in the relative error of each eigenvalue: [ring, mode]
    errors: Array

    def keep(self, count: int) -> None:
        self.wanted, self.values, self.errors = len(self.values[:count]), self.values[:count], self.errors[:count]
        self.vectors, self.shares = self.vectors[:, :count], self.shares[:, :count]


class EigenSolver:
    """K x = lambda A x. In vibration A is the mass, and K takes in any prestress; in buckling A is minus K_G."""

    def __init__(
        self, system: System, buckling: bool = False, cap: float = np.inf, prove: bool = True, aim: float = 0.0
    ) -> None:
        # An eigenvalue errs by the square of the residual, but a shape by the residual over the gap to the next mode.
        self._residual = max(1e-11, 1e-4 * aim)
        self.system, self.grid, self.buckling, self.cap, self.prove = system, system.grid, buckling, cap, prove
        self.prestressed = system.attachments.prestress is not None and not buckling
        self._tips = ((self.grid.node_r[self.grid.nodes] == 0) & (np.abs(self.grid.ends.dz) > FLAT)).any(axis=1)

    def _other(self, vectors: Array, n: Array) -> Array:
        return -self.system.times("geometric", vectors, n) if self.buckling else self.system.times("mass", vectors, n)

    def _stiffness(self, vectors: Array, n: Array) -> Array:
        found = self.system.times("stiffness", vectors, n)
        return found + self.system.times("geometric", vectors, n) if self.prestressed else found

    def _rigid(self, n: int) -> tuple[Array, Array]:
        """Mass-normalised rigid modes, and the mass times them."""
        vectors = self.system.rigid_vectors(n)
        if self.buckling or not vectors.size:
            return vectors[:, :0], vectors[:, :0]
        inertia = self._other(vectors, np.full(vectors.shape[1], n))
        scale = np.linalg.inv(np.linalg.cholesky(vectors.T @ inertia)).T
        return vectors @ scale, inertia @ scale

    def pencil(self, n: int, inertia: Array | None = None) -> Pencil:
        system, reduction = self.system, self.system.reduction(n)
        stiffness = system.band("stiffness", n, reduction)
        if self.prestressed:
            stiffness = stiffness + system.band("geometric", n, reduction)
        other = -system.band("geometric", n, reduction) if self.buckling else system.band("mass", n, reduction)
        inertia = self._rigid(n)[1] if inertia is None else inertia
        rigid = reduction.reduce(inertia) if inertia.size else np.zeros((reduction.size, 0))
        return Pencil(reduction, stiffness, other, rigid, self.cap, self._residual)

    def __call__(self, counts: dict[int, int | None], below: float = np.inf) -> list[Pairs]:
        """For each harmonic, that count of flexible modes or, for None, all whose eigenvalue is `below` a value."""
        found: list[Pairs] = []
        batch: list[tuple[Pairs, Array]] = []
        for n, count in counts.items():
            rigid, inertia = self._rigid(n)
            pencil = self.pencil(n, inertia)
            pencil.near = float(found[-1].values[:1].sum()) if found else 0.0
            count = pencil.count_below(below) if count is None else count
            if count > limits.MODES_PER_HARMONIC:
                raise InputError(
                    f"harmonic {n} has over {limits.MODES_PER_HARMONIC:,} such modes, the limit; ask for fewer"
                )
            values, vectors = pencil.lowest(count + 1, self.prove, in_a_run=len(counts) > 16)
            found.append(Pairs(self.system, n, count, values, pencil.reduction.expand(vectors), rigid, values, values))
            batch.append((found[-1], inertia))
            if len(found) == len(counts) or sum(pairs.vectors.size for pairs, _ in batch) > 2**17:
                self._finish(batch)
                batch = []
        return found

    def _energies(self, vectors: Array, n: Array) -> tuple[Array, Array]:
        """x K x and x A x."""
        system = self.system
        stiffness = system.energy("stiffness", vectors, n)
        if self.buckling:
            return stiffness, -system.energy("geometric", vectors, n)
        if self.prestressed:
            stiffness = stiffness + system.energy("geometric", vectors, n)
        return stiffness, system.energy("mass", vectors, n)

    def _finish(self, batch: list[tuple[Pairs, Array]], polish: bool = True) -> None:
        """Replace each eigenvalue by its Rayleigh quotient, and estimate its error.

        The estimate is the strain energy of the mode's two highest degrees. It bounds the error of a ring two degrees
        lower, and so is well above that of the ring itself.
        """
        grid, sizes = self.grid, [len(pairs.values) for pairs, _ in batch]
        vectors, n = np.hstack([pairs.vectors for pairs, _ in batch]), np.repeat([pairs.n for pairs, _ in batch], sizes)
        if not len(n):
            for pairs, _ in batch:
                pairs.shares = np.zeros((len(grid.plan), 0))
            return
        stiffness, other = self._energies(vectors, n)
        top = grid.strain(vectors[grid.unknowns] * (grid.margin < 2)[..., None], n)
        shares = np.einsum("epcw,epcw->ew", top, top)
        if self._tips.any():
            # A wave at the tip of a cone is not smooth, so higher degrees add more there than the last two suggest.
            shares[self._tips] *= np.where(n > 0, 10, 1)
        first = 0
        for (pairs, inertia), size in zip(batch, sizes, strict=True):
            own = slice(first, first := first + size)
            norm = other[own]
            if inertia.size:
                norm = norm - ((inertia.T @ pairs.vectors) ** 2).sum(axis=0)
            values = stiffness[own] / norm
            if polish and not np.abs(values / pairs.values - 1).max(initial=0) <= 1e-6:
                self._polish(pairs, inertia)
                self._finish([(pairs, inertia)], polish=False)
                continue
            if inertia.size:
                pairs.vectors = pairs.vectors - pairs.rigid @ (inertia.T @ pairs.vectors)
            pairs.values, pairs.vectors = values, pairs.vectors / np.sqrt(np.abs(norm))
            pairs.shares = shares[:, own] / np.abs(stiffness[own])
            pairs.errors = pairs.shares.sum(axis=0)

    def _polish(self, pairs: Pairs, inertia: Array) -> None:
        """Where round-off has blurred the matrices, improve the vectors against the strains, by block descent."""
        reduction, count = self.system.reduction(pairs.n), len(pairs.values)
        pencil = self.pencil(pairs.n, inertia)
        factor = banded.nearby_cholesky(pencil.stiffness)
        basis, before = pairs.vectors, np.inf
        for _ in range(100):
            n = np.full(basis.shape[1], pairs.n)
            pushed, other = self._stiffness(basis, n), self._other(basis, n) - inertia @ (inertia.T @ basis)
            strains = self.grid.strain(basis[self.grid.unknowns], n).reshape(-1, len(n))
            rest = np.zeros_like(basis)
            self.system.attachments.add_forces(rest, "stiffness", basis, n)
            rest += self.system.times("geometric", basis, n) if self.prestressed else 0
            gram = strains.T @ strains + basis.T @ rest
            scale = 1 / np.sqrt(np.abs(gram.diagonal()) + 1e-300)
            sizes, turn = np.linalg.eigh(gram * np.outer(scale, scale))
            turn = scale[:, None] * turn[:, sizes > 1e-10] / np.sqrt(sizes[sizes > 1e-10])
            inverse, mix = np.linalg.eigh(turn.T @ (basis.T @ other) @ turn)
            inverse, mix = inverse[::-1][:count], turn @ mix[:, ::-1][:, :count]
            if len(inverse) < count or inverse[-1] <= 0:
                break
            pairs.values, pairs.vectors = 1 / inverse, basis @ mix
            # The small eigenproblem rounds each 1 / lambda to a fraction of the largest.
            noise = np.maximum(1e-10, 1e-14 * pairs.values / pairs.values[0])
            if (np.abs(pairs.values / before - 1) < noise)[: max(pairs.wanted, 1)].all():
                return
            step = banded.solve(factor, reduction.reduce(other @ mix / inverse - pushed @ mix))
            last = [basis[:, count:] @ mix[count:]] if len(n) > count else []
            basis, before = np.hstack([pairs.vectors, reduction.expand(step), *last]), pairs.values
        raise AnalysisError(
            f"the modes of harmonic {pairs.n} are lost in round-off on {len(self.grid.plan):,} elements; use fewer"
        )
