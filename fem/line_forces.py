"""Results on circles and in columns: support reactions, the forces of ring beams, and column forces."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from boundary.column_cell import COLUMN_FORCES
from boundary.ring_beam import RING_FORCES
from elements import values
from elements.values import Array, Point
from fem.display import Displayed
from fem.model import Model
from fem.series import Series
from fem.surface import Named, Values, angles

if TYPE_CHECKING:
    from fem.colonnade import Colonnade

SUPPORT_FORCES = ("f_r", "f_theta", "f_z", "moment")


def odd_forces(names: tuple[str, ...]) -> Array:
    return np.array([name in ("f_theta", "T") for name in names])


class CircleForces(Displayed):
    """Results that vary round the circle `circle`; `fields` names them. Angles are in degrees."""

    def __init__(self, circle: Point, fields: tuple[str, ...], series: Series) -> None:
        self.circle, self.fields, self._series = circle, fields, series

    def _values(self, theta: Array) -> Array:
        return self._series.at(theta, odd_forces(self.fields))

    def _angles(self) -> Array:
        return self._series.angles(128, 2048)

    def _all_round(self) -> Array:
        return self._series.all_round(self._angles(), odd_forces(self.fields))

    @cached_property
    def _survey(self) -> tuple[Array, dict[str, Any]]:
        """The values at `_angles`, and the extremes found so far."""
        return self._all_round(), {}

    def _unsettled(self) -> tuple[str, float]:
        """The field whose series has settled least, and its error as a fraction of its peak."""
        rest = np.abs(self._series.rest.all_round(self._angles(), odd_forces(self.fields))).max(axis=1)
        peaks = np.abs(self._survey[0]).max(axis=1)
        shares = rest / np.maximum(peaks, 1e-6 * peaks.max() + 1e-300)
        return self.fields[int(np.argmax(shares))], float(shares.max())

    def at(self, theta: Any = 0.0) -> Values:
        found = zip(self.fields, self._values(angles(theta)) + 0.0, strict=True)
        return Values({name: row if values.is_list(theta) else float(row[0]) for name, row in found})

    def extremes(self, field: str) -> tuple[tuple[float, float], tuple[float, float]]:
        """The least and the greatest value, each as (value, angle)."""
        k, theta, found = self.fields.index(values.choice("field", field, self.fields)), self._angles(), []
        coarse, known = self._survey
        for sign in () if field in known else (-1, 1):
            height, turn = sign * coarse[k], theta[1 % len(theta)]
            tops = np.flatnonzero((height >= np.roll(height, 1)) & (height >= np.roll(height, -1)))
            best = theta[tops[np.argsort(-np.round(height[tops] / (np.abs(height).max() or 1), 10), kind="stable")[:8]]]
            for _ in range(4):
                grid = best[:, None] + turn * np.array([0, 1, -1, 2, -2, 3, -3, 4, -4]) / 4
                local = sign * self._values(grid.ravel())[k].reshape(grid.shape)
                best, turn = grid[np.arange(len(grid)), local.argmax(axis=1)], turn / 4
            top = local.max(axis=1)
            i = np.argmax(top >= top.max() - 1e-10 * abs(top.max()))
            found.append((float(sign * top[i]) + 0.0, 180 - (180 - float(best[i])) % 360))
        return known.setdefault(field, tuple(found))

    def __repr__(self) -> str:
        return f"<{', '.join(self.fields)} round the circle {values.shown_point(self.circle)}>"


def ring_results(model: Model, series: Series) -> dict[str, CircleForces]:
    """`series` has the amplitudes [wave, ring beam, force]."""
    named = enumerate(zip(model.ring_names, model.rings, strict=True))
    return Named(
        (key, CircleForces(ring.at, RING_FORCES, series.of(series.amplitudes[:, i]))) for i, (key, ring) in named
    )


def support_results(model: Model, series: Series) -> dict[str, CircleForces]:
    """`series` has a row for each circle with an edge. Those that hold nothing are left out."""
    first: dict[int, int] = {}
    for i in range(len(model.edges)):
        first.setdefault(model._layout.circle_of["edges", i], i)
    found: dict[str, CircleForces] = Named()
    for k, i in enumerate(first.values()):
        if any((edge := model.edges[i]).held) or edge.springs.any():
            name = edge.name if edge.name and edge.name not in found else f"edge {i + 1}"
            found[name] = CircleForces(edge.at, SUPPORT_FORCES, series.of(series.amplitudes[:, k]))
    return found


@dataclass(frozen=True, repr=False, eq=False)
class ColumnForces(Displayed):
    """Each force is an array [column, place], on the section that looks up the column; N is positive in tension.

    A column hangs from the head at the angle `theta`, and its `leg` runs down toward smaller angles (-1), larger
    angles (1) or neither (0). Its own axes are: up along it, outward (r), and round the circle (theta).
    """

    theta: Array
    leg: Array
    places: tuple[str, ...]
    N: Array
    V_r: Array
    V_theta: Array
    T: Array
    M_r: Array
    M_theta: Array

    fields = COLUMN_FORCES

    @staticmethod
    def of(colonnade: Colonnade, sections: Array) -> ColumnForces:
        """From [head, leg, place, force]."""
        legs, forces = colonnade.cell.legs, sections.reshape(-1, *sections.shape[2:]) + 0.0
        theta = np.repeat(colonnade.columns.theta + 360 * np.arange(colonnade.count) / colonnade.count, len(legs))
        return ColumnForces(theta, np.tile(legs, colonnade.count), colonnade.cell.places, *np.moveaxis(forces, -1, 0))

    @staticmethod
    def from_ends(colonnade: Colonnade, ends: Array) -> ColumnForces:
        return ColumnForces.of(colonnade, colonnade.cell.section_forces(ends[..., None])[..., 0])

    def __repr__(self) -> str:
        return f"<Forces in {len(self.theta)} columns; N from {self.N.min():.6g} to {self.N.max():.6g}>"
