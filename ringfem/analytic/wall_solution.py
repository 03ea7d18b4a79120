"""The answer of a wall or beam method: fields at any place, and their peaks."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from elements import values
from elements.values import Array

from .wall_loads import SAME, heights

# (places, a point inside the smooth piece meant for each) -> deflection, rotation, moment and shear, stacked.
State = Callable[[Array, Array], Array]


class WallFields(NamedTuple):
    """Each has the shape of the heights asked for. `M_s` is positive with the outer face in tension."""

    u_r: Array
    rotation: Array
    N_s: Array
    N_theta: Array
    M_s: Array
    M_theta: Array
    Q_s: Array


class BeamFields(NamedTuple):
    """`w` is along the load, `rotation` is -dw/dx in a thin beam, `M` is positive under a load and `Q` = dM/dx."""

    w: Array
    rotation: Array
    M: Array
    Q: Array


class Peak(NamedTuple):
    """An extreme value, with its sign, and its distance from the base."""

    value: float
    at: float


Fields = TypeVar("Fields", WallFields, BeamFields)


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Generic[Fields]):
    """A solved wall or beam.

    `accuracy` gives, for each field, how far it may lie from the exact solution of the wall's equation anywhere
    along it, as a fraction of that solution's peak.
    """

    accuracy: Mapping[str, float]
    _fields: Callable[[Array, Array], Fields]
    # Every jump is at one of these places, and no field turns twice between two of them.
    _grid: Array

    def __repr__(self) -> str:
        return f"<Solution from 0 to {self._grid[-1]:g}: {', '.join(self.accuracy)}>"

    def at(self, z: Any, side: str = "above") -> Fields:
        """All fields at a height or an array of them. `side` is "above" or "below", and matters where one jumps."""
        height = self._grid[-1]
        z = heights("z", z, height)
        nudge = 2 * SAME * height
        above = values.choice("side", side, ("above", "below")) == "above"
        return self._fields(z, np.clip(z + (nudge if above else -nudge), nudge, height - nudge))

    def maximum(self, field: str) -> Peak:
        """The highest value of a field."""
        return self._extreme(field, 1.0)

    def minimum(self, field: str) -> Peak:
        """The lowest value of a field."""
        return self._extreme(field, -1.0)

    def peak(self, field: str) -> Peak:
        """The value of largest magnitude."""
        return max(self.maximum(field), self.minimum(field), key=lambda peak: abs(peak.value))

    def _extreme(self, field: str, sign: float) -> Peak:
        """Halve the cells of the grid for as long as their curvature could hide a better value."""
        values.choice("field", field, self.accuracy)
        low, high = self._grid[:-1], self._grid[1:]
        best, where, noise = -np.inf, 0.0, 0.0
        while low.size:
            middle = (low + high) / 2
            z = np.stack([low, middle, high], axis=1)
            f = sign * getattr(self._fields(z, np.broadcast_to(middle[:, None], z.shape)), field)
            noise = max(noise, 1e-14 * np.abs(f).max())
            if f.max() > best:
                best, where = f.max(), z.flat[f.argmax()]
            bend = np.abs(f[:, 0] - 2 * f[:, 1] + f[:, 2])
            (hopeful,) = np.nonzero((f.max(axis=1) + bend > best + noise) & (high - low > SAME * self._grid[-1]))
            if hopeful.size > len(self._grid):  # A field that is all round-off never gets smooth.
                break
            low, high = np.append(low[hopeful], middle[hopeful]), np.append(middle[hopeful], high[hopeful])
        return Peak(float(sign * best) + 0.0, float(where))


def subdivided(borders: Array, counts: Any) -> Array:
    """`borders` with each interval cut into its count of equal parts."""
    counts = np.broadcast_to(np.maximum(np.ceil(counts), 1).astype(int), len(borders) - 1)
    part = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.append(np.repeat(borders[:-1], counts) + part * np.repeat(np.diff(borders) / counts, counts), borders[-1])
