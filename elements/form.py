"""A linear map from the unknowns of many rings to values at their Gauss points, as a polynomial in the harmonic."""

from __future__ import annotations

import numpy as np

from elements.values import Array


class Form:
    """`rows` is [ring, point, component, power, unknown]. Each column of a vector has its own harmonic in `n`."""

    def __init__(self, rows: Array) -> None:
        self.rows = np.ascontiguousarray(rows)
        self.rings, self.points, self.components, self.powers, self.unknowns = rows.shape
        self._flat = self.rows.reshape(self.rings, -1, self.powers * self.unknowns)

    def _powers(self, n: Array) -> Array:
        return (n.astype(float) ** np.arange(self.powers)[:, None])[:, None]

    def _horner(self, terms: Array, n: Array) -> Array:
        total, factor = terms[..., -1, :, :], n.astype(float)
        for power in range(self.powers - 2, -1, -1):
            total = total * factor + terms[..., power, :, :]
        return total

    def __call__(self, local: Array, n: Array) -> Array:
        """[ring, unknown, column] to [ring, point, component, column]."""
        if self.powers > 1:
            local = (local[:, None] * self._powers(n)).reshape(self.rings, -1, len(n))
        return (self._flat @ local).reshape(self.rings, self.points, self.components, len(n))

    def transposed(self, values: Array, n: Array) -> Array:
        """The work of `values` on each unknown, as [ring, unknown, column]."""
        work = self._flat.swapaxes(1, 2) @ values.reshape(self.rings, -1, len(n))
        if self.powers == 1:
            return work
        return self._horner(work.reshape(self.rings, self.powers, -1, len(n)), n)

    def point_work(self, values: Array, n: Array) -> Array:
        """As `transposed`, before the sum over points: [ring, point, unknown, column]."""
        work = self.rows.reshape(self.rings, self.points, self.components, -1).swapaxes(2, 3) @ values
        return self._horner(work.reshape(self.rings, self.points, self.powers, -1, len(n)), n)

    def matrices(self, other: Form) -> Array:
        """This form transposed times `other`, by powers of n: [power, ring, unknown, unknown]."""
        size = self.unknowns
        blocks = (self._flat.swapaxes(1, 2) @ other._flat).reshape(self.rings, self.powers, size, self.powers, size)
        found = np.zeros((2 * self.powers - 1, self.rings, size, size))
        for i in range(self.powers):
            for j in range(self.powers):
                found[i + j] += blocks[:, i, :, j]
        return found
