"""What hangs on nodal circles: springs, ring beams, line masses and columns, as 4 by 4 matrices per radian."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from boundary.edges import axes
from elements.values import Array
from fem import rigid
from fem.model import Model

if TYPE_CHECKING:
    from fem.colonnade import Colonnade
    from fem.prestress import Prestress


def edge_springs(model: Model) -> dict[int, Array]:
    """The springs of each circle that has an edge."""
    layout, found = model._layout, {}
    for i, edge in enumerate(model.edges):
        circle = layout.circle_of["edges", i]
        if circle not in found:
            directions = axes(edge.frame, layout.tangent(circle, edge))
            found[circle] = layout.circles[circle].at[0] * directions.T * edge.springs @ directions
    return found


class Attachments:
    """`nodes` lists a circle for each attachment, and `matrices` gives theirs in the same order.

    In statics, the columns act on harmonics below `coupled_from`, and as loads above it. With no `coupled_from`, they
    have unknowns of their own: `own`, which count back from the end of all unknowns.
    """

    def __init__(
        self,
        model: Model,
        colonnade: Colonnade | None = None,
        prestress: Prestress | None = None,
        coupled_from: float = np.inf,
    ) -> None:
        self.model, self.colonnade, self.prestress, self.coupled_from = model, colonnade, prestress, coupled_from
        circle_of, zero = model._layout.circle_of, np.zeros((4, 4))
        fixed = [(node, spring, zero) for node, spring in edge_springs(model).items() if spring.any()]
        for i, mass in enumerate(model.masses):
            if mass.at is not None:
                node = circle_of["masses", i]
                per_radian = model._layout.circles[node].at[0] * (mass.per_length or 0.0)
                fixed.append((node, zero, per_radian * np.diag([1.0, 1.0, 1.0, 0.0])))
        self._fixed = {
            "stiffness": [spring for _, spring, _ in fixed],
            "mass": [mass for _, _, mass in fixed],
            "geometric": [zero] * len(fixed),
        }
        self.rings = slice(len(fixed), len(fixed) + len(model.rings))
        rings = [circle_of["rings", i] for i in range(len(model.rings))]
        self.nodes = np.array([node for node, _, _ in fixed] + rings + ([colonnade.node] if colonnade else []), int)
        # The rigid motions of harmonics 0 and 1 that nothing resists.
        self.loose = [rigid.free_motions(model, n) for n in (0, 1)]
        self.own = np.arange(-colonnade.OWN_SHAPES if colonnade and coupled_from == np.inf else 0, 0)
        # The unknowns of each of `blocks`.
        self.unknowns = [4 * self.nodes[:, None] + np.arange(4)] if len(self.nodes) else []
        self.unknowns += [np.append(self.unknowns[0][-1], self.own)[None]] if len(self.own) else []
        self._tension = prestress.column_forces if prestress else None
        self.matrices, self.own_shapes, self.blocks = (
            cache(self._matrices),
            cache(self._own_shapes),
            cache(self._blocks),
        )

    def _matrices(self, kind: str, n: int) -> Array:
        """`kind` is "stiffness", "mass" or "geometric"."""
        found = list(self._fixed[kind])
        for i, ring in enumerate(self.model.rings):
            if kind == "geometric":
                assert self.prestress is not None
                found.append(ring.geometric_stiffness(n, self.prestress.ring_forces[i], self.prestress.ring_loads[i]))
            else:
                found.append(ring.mass(n) if kind == "mass" else np.add(*ring.stiffness(n)))
        if self.colonnade is not None:
            found.append(self.colonnade.matrix(kind, n, self._tension) if n < self.coupled_from else np.zeros((4, 4)))
        return np.array(found).reshape(-1, 4, 4)

    def _own_shapes(self, n: int) -> Array:
        assert self.colonnade is not None
        return self.colonnade.own_shapes(n, self._tension)

    def _blocks(self, kind: str, n: int) -> list[Array]:
        """`matrices`, and then what the columns' own unknowns add."""
        found = [self.matrices(kind, n)] if len(self.nodes) else []
        if self.colonnade is not None and len(self.own):
            found.append(self.colonnade.own_matrix(kind, n, self.own_shapes(n), self._tension)[None])
        return found

    def own_eigenvalue(self, n: int, buckling: bool) -> float:
        """The columns' lowest eigenvalue while the circle stands still; zero if they have buckled."""

        def block(kind: str) -> Array:
            return self.blocks(kind, n)[-1][0, 4:, 4:]

        stiffness = block("stiffness")[0, 0]
        squeeze = -np.linalg.eigvalsh(block("geometric"))[0] if self.prestress else 0.0
        load = squeeze if buckling else np.linalg.eigvalsh(block("mass"))[-1]
        return max(stiffness - max(squeeze, 0.0) * (not buckling), 0.0) / load if load > 0 else np.inf

    def add_forces(self, forces: Array, kind: str, vectors: Array, n: Array) -> None:
        """Add the attachments' matrices times `vectors` to `forces`."""
        for i, unknowns in enumerate(self.unknowns):
            matrices = np.array([self.blocks(kind, k)[i] for k in n.tolist()])
            np.add.at(forces, unknowns, np.einsum("waij,ajw->aiw", matrices, vectors[unknowns]))
