"""The constraint map from free unknowns to all unknowns, and banded matrices on the free ones."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from boundary.edges import axes
from boundary.poles import pole_conditions
from elements.ring import SHARED
from elements.values import Array
from fem.grid import Gather, Grid


def held_directions(grid: Grid) -> dict[int, Array]:
    """For each node with an edge, the directions that it holds, as orthonormal rows over `SHARED`."""
    layout, found = grid.model._layout, {}
    for i, edge in enumerate(grid.model.edges):
        circle = layout.circle_of["edges", i]
        found[circle] = axes(edge.frame, layout.tangent(circle, edge))[np.array(edge.held)]
    return found


class Reduction:
    """Unknown i is `weight[i]` times the free unknown `column[i]`. A held one has weight 0 and the column `size`.

    `loose` are nodal values of the rigid motions that the supports leave free; one unknown is pinned for each.
    `coarse` also holds the two highest degrees, which leaves the solution that errors are judged against.
    """

    def __init__(self, grid: Grid, n: int, loose: Array | None = None, coarse: bool = False) -> None:
        self.grid = grid
        self._block_places: dict[bytes, tuple[Array, Array, Array]] = {}
        self._leader, self.weight = np.arange(grid.size), np.ones(grid.size)
        held = held_directions(grid)
        for node, directions in held.items():
            self._hold_edge(4 * node, directions)
        for node, arrivals in enumerate(grid.arrivals):
            if grid.node_r[node] == 0:
                self._close_pole(node, n)
            elif grid.shears:
                self._join_shear(node, arrivals, held.get(node, np.zeros((0, 4))))
        if coarse:
            self.weight[grid.unknowns[grid.margin < 2]] = 0
        if loose is not None:
            self._pin(loose)
        self.weight *= self.weight[self._leader] != 0
        leads = (self._leader == np.arange(grid.size)) & (self.weight != 0)
        self.free = grid.order[leads[grid.order]]
        self.size = len(self.free)
        column = np.full(grid.size, self.size)
        column[self.free] = np.arange(self.size)
        self.column = np.where(self.weight != 0, column[self._leader], self.size)

    def _hold_edge(self, first: int, directions: Array) -> None:
        free = np.eye(4) - directions.T @ directions
        self.weight[first : first + 4] = np.diag(free) > 1e-24
        if abs(free[0, 0] + free[2, 2] - 1) < 0.5:
            # One direction of the meridian plane is free: u_r and u_z follow a single unknown.
            lead = 0 if free[0, 0] > free[2, 2] else 2
            self._leader[[first, first + 2]] = first + lead
            self.weight[[first, first + 2]] = free[lead, ::2] / np.sqrt(free[lead, lead])
        elif free[0, 0] + free[2, 2] < 0.5:
            self.weight[[first, first + 2]] = 0

    def _close_pole(self, node: int, n: int) -> None:
        for element, end, named in self.grid.arrivals[node]:
            unknown = named | {name: 4 * node + i for i, name in enumerate(SHARED)}
            zero, ties = pole_conditions(n, self.grid.ends.dr[element, end], self.grid.ends.dz[element, end])
            self.weight[[unknown[name] for name in zero if name in unknown]] = 0
            for name, other, factor in ties:
                if name in unknown:
                    self._leader[unknown[name]], self.weight[unknown[name]] = unknown[other], factor

    def _join_shear(self, node: int, arrivals: list[tuple[int, int, dict[str, int]]], held: Array) -> None:
        """gamma_theta tilts the normal along the circle. It runs on through a smooth joint and is free at a free edge.

        A kink, a branch, a thin neighbour, a ring beam or a support across the wall keeps the normal square to the
        circle, which holds it at zero.
        """
        ends, layout = self.grid.ends, self.grid.model._layout
        own = [named["gamma_theta"] for _, _, named in arrivals if "gamma_theta" in named]
        tangents = np.array([(ends.dr[element, end], ends.dz[element, end]) for element, end, _ in arrivals])
        across = np.linalg.norm(held @ [tangents[0, 1], 0, -tangents[0, 0], 0]) > 0.999
        ringed = any(key == "rings" and circle == node for (key, _), circle in layout.circle_of.items())
        leaving = tangents * [[1 - 2 * end] for _, end, _ in arrivals]
        kinked = len(arrivals) > 2 or (len(arrivals) == 2 and leaving[0] @ leaving[1] > -0.866)
        if across or ringed or kinked or len(own) < len(arrivals):
            self.weight[own] = 0
        elif len(own) == 2:
            self._leader[own[1]], self.weight[own[1]] = own[0], np.sign(tangents[0] @ tangents[1])

    def _pin(self, loose: Array) -> None:
        moved = (loose * [[1], [1], [1], [0]] * (self.grid.node_r > 0)[:, None, None]).reshape(-1, loose.shape[-1])
        moved = moved * (self.weight[: len(moved), None] != 0)
        for k in range(moved.shape[1]):
            pin = np.argmax(np.abs(moved[:, k]))
            moved = moved - np.outer(moved[:, k], moved[pin] / moved[pin, k])
            self.weight[self._leader[pin]] = 0

    @cached_property
    def _gather(self) -> Gather:
        return Gather(self.column, self.size)

    def reduce(self, forces: Array) -> Array:
        return self._gather(forces * self.weight[:, None])

    def expand(self, free: Array) -> Array:
        if not self.size:
            return np.zeros((self.grid.size, free.shape[1]))
        return free.take(self.column, axis=0, mode="clip") * self.weight[:, None]

    @cached_property
    def _columns(self) -> Array:
        return np.where(self.grid.padding, self.size, self.column[self.grid.unknowns])

    @cached_property
    def width(self) -> int:
        """The number of diagonals, from the main one down."""
        top = np.where(self._columns < self.size, self._columns, 0).max(axis=1)
        return max(
            1 + int((top - self._columns.min(axis=1)).max(initial=0)), self.grid.extra + 4 * bool(self.grid.extra)
        )

    def _places(self, columns: Array, unknowns: Array) -> tuple[Array, Array, Array]:
        row, column, weight = columns[:, :, None], columns[:, None, :], self.weight[unknowns]
        used = np.flatnonzero((row >= column) & (row < self.size))
        place = column * (self.width - 1) + row
        return used, place.ravel()[used], (weight[:, :, None] * weight[:, None, :]).ravel()[used]

    @cached_property
    def _ring_places(self) -> tuple[Array, Array, Array]:
        return self._places(self._columns, self.grid.unknowns)

    def bands(self, matrices: Array) -> Array:
        """[power, ring, unknown, unknown] assembled: for each power, a flat band in the order [column, diagonal]."""
        used, place, weight = self._ring_places
        return np.array([np.bincount(place, part.ravel()[used] * weight, self.size * self.width) for part in matrices])

    def add_blocks(self, band: Array, unknowns: Array, matrices: Array) -> None:
        """Add a matrix on each row of `unknowns` to a flat band."""
        if (key := unknowns.tobytes()) not in self._block_places:
            self._block_places[key] = self._places(self.column[unknowns], unknowns)
        used, place, weight = self._block_places[key]
        np.add.at(band, place, matrices.ravel()[used] * weight)

    @cached_property
    def square(self) -> Array:
        """Indices that turn a flat band, with one zero after it, into the full symmetric matrix."""
        k = np.arange(self.size)
        gap = np.abs(k[:, None] - k)
        return np.where(gap < self.width, np.minimum(k[:, None], k) * self.width + gap, self.size * self.width)
