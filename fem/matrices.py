"""K and M of one harmonic as SciPy matrices, for scripts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from elements import values
from elements.values import Array
from fem import limits
from fem.analysis import colonnade_of, tolerance_of
from fem.attachments import Attachments
from fem.inertia import circle_integral
from fem.model import Model
from fem.plan import bare_plan, chosen_plan, degree_for, graded, is_chosen
from fem.reduction import Reduction
from fem.system import System


class Unknown(NamedTuple):
    """What an unknown is, and the place of its circle, or of the middle of its ring."""

    name: str
    r: float
    z: float


@dataclass(frozen=True, repr=False, eq=False)
class Matrices:
    """`K` and `M` act on the free unknowns q, and are integrated round the whole circle.

    `T` gives every unknown as T q; `labels` names those, and `free_labels` the free ones. `K_all` and `M_all` act on
    every unknown, so K = T' K_all T. Ring i has the matrices `element_K[i]` and `element_M[i]` on the unknowns
    `element_unknowns[i]`.
    """

    harmonic: int
    K: Any
    M: Any
    T: Any
    K_all: Any
    M_all: Any
    labels: tuple[Unknown, ...]
    free_labels: tuple[Unknown, ...]
    element_K: tuple[Array, ...]
    element_M: tuple[Array, ...]
    element_unknowns: tuple[Array, ...]

    def __repr__(self) -> str:
        return (
            f"<Matrices of harmonic {self.harmonic}; {len(self.element_K)} elements, {self.K.shape[0]} free unknowns>"
        )


def _system(model: Model, n: int, count: int, tolerance: float) -> System:
    """The user's mesh; where the program chooses, one that holds the `count` lowest modes to the tolerance."""
    attachments = Attachments(model, colonnade_of(model))
    parts = model._parts.values()
    if any(part.elements is None for part in model.segments) and all(part.material.density for part in parts):
        from fem.eigenproblem import Eigenproblem

        problem = Eigenproblem(attachments, 2 * tolerance)
        return problem.as_chosen(problem.converged([n], count))[0].system
    plan = graded(model, bare_plan(model, (), degree_for(tolerance)), n, 1.2)
    pieces = np.array([8 if is_chosen(part) else 1 for part in model.segments])[plan.segment]
    return System(attachments, chosen_plan(model, plan.split(pieces)))


def matrices(model: Model, harmonic: int, *, modes: int = 10, tolerance: float | None = None) -> Matrices:
    """Stiffness and mass of one harmonic. Where no `elements` are given, the mesh suits the lowest so many `modes`.

    A material with no density adds no mass, and the mesh is then only graded to the bending length.
    """
    from scipy.sparse import coo_array

    tolerance, n = tolerance_of(model, tolerance), values.whole("harmonic", harmonic, 0, limits.HARMONIC)
    system = _system(model, n, values.whole("modes", modes, 1, limits.MODES_PER_HARMONIC), tolerance)
    grid, reduction = system.grid, Reduction(system.grid, n)
    kept = np.flatnonzero(reduction.weight)
    T = coo_array((reduction.weight[kept], (kept, reduction.column[kept])), (grid.size, reduction.size)).tocsr()
    sizes, attachments = (~grid.padding).sum(axis=1), system.attachments

    def assembled(blocks: Array, unknowns: Array) -> Any:
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
        return coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), (grid.size, grid.size)).tocsr()

    whole, free, each = [], [], []
    for kind in ("stiffness", "mass"):
        powers = system.ring_matrices(kind)
        rings = circle_integral(n) * np.tensordot(float(n) ** np.arange(len(powers)), powers, 1)
        rings = (rings + rings.swapaxes(1, 2)) / 2
        whole.append(assembled(rings, grid.unknowns))
        for blocks, where in zip(attachments.blocks(kind, n), attachments.unknowns, strict=True):
            whole[-1] += assembled(circle_integral(n) * blocks, where % grid.size)
        reduced = T.T @ whole[-1] @ T
        free.append(((reduced + reduced.T) / 2).tocsr())
        each.append(tuple(ring[:size, :size] for ring, size in zip(rings, sizes, strict=True)))
    labels = tuple(Unknown(*row) for row in grid.labels())
    # A free unknown that moves a circle along a slope is neither u_r nor u_z.
    slanted = np.abs(reduction.weight) < 1 - 1e-12
    free_labels = tuple(labels[i]._replace(name="u_r and u_z") if slanted[i] else labels[i] for i in reduction.free)
    unknowns = tuple(row[:size] for row, size in zip(grid.unknowns, sizes, strict=True))
    return Matrices(n, free[0], free[1], T, whole[0], whole[1], labels, free_labels, each[0], each[1], unknowns)
