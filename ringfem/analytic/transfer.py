"""Initial parameters and transfer matrices for a Timoshenko beam on a Winkler foundation.

The state y = (w, rotation, M, Q) at the end of a piece is T y0 + g. Multiplying the T of a long beam together loses
a digit for every 1.15 of beta L. So the beam is cut into pieces over which nothing grows by more than e^2, and the
initial parameters y0 of all pieces are solved for at once, as one banded system.

T and g are summed as power series. For a uniform piece these are the products of cosh, sinh, cos and sin of Xia, Yu,
Li and Zeng; the series also hold where those fail: a taper, no foundation, and real or repeated roots.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from elements.errors import InputError
from elements.values import Array

from .wall import TALLEST
from .wall_edge import WallEdge
from .wall_loads import Profile, interval, merged
from .wall_solution import State, subdivided

# With a growth of e^2 and a change in thickness of 15% to a piece, 28 terms reach round-off.
_GROWTH, _TAPER, _TERMS = 2.0, 1.15, 28
# The places in y of each displacement and of the force that works on it.
_PAIRS = ((0, 3), (1, 2))


@dataclass(frozen=True, eq=False)
class Strip:
    """Pieces between `borders`, with the properties at the start of each.

    Along a piece the thickness is t = 1 + taper (z - start) times that at its start. `rigidity` follows t^3,
    `slip` (1 / shear stiffness) follows 1 / t, `hoop` follows t, and `foundation` is constant.
    """

    borders: Array
    rigidity: Array
    slip: Array
    hoop: Array
    foundation: Array
    taper: Array

    def cut(self, borders: Array) -> Strip:
        i = interval(self.borders, (borders[:-1] + borders[1:]) / 2)
        t = 1 + self.taper[i] * (borders[:-1] - self.borders[i])
        return Strip(
            borders, self.rigidity[i] * t**3, self.slip[i] / t, self.hoop[i] * t, self.foundation[i], self.taper[i] / t
        )

    @property
    def rate(self) -> Array:
        """A bound on the roots of r^4 - (k / C) r^2 + k / D = 0."""
        k = self.hoop + self.foundation
        return np.maximum((k / self.rigidity) ** 0.25, np.sqrt(k * self.slip))

    def refined(self, *marks: Iterable[float]) -> Strip:
        """Cut at the marks, and into pieces short enough for the series."""
        tapers = []
        for start, length, taper in zip(self.borders, np.diff(self.borders), self.taper, strict=False):
            if taper:
                count = int(abs(np.log1p(taper * length)) / np.log(_TAPER)) + 1
                tapers.append(start + (np.geomspace(1, 1 + taper * length, count + 1)[1:-1] - 1) / taper)
        strip = self.cut(merged(self.borders[-1], self.borders, *marks, *tapers))
        growth = strip.rate * np.diff(strip.borders)
        if growth.sum() > 1.5 * TALLEST:
            raise InputError(
                f"beta H = {growth.sum() / 2**0.5:.3g} is above the limit of {TALLEST:,.0f}; check the units"
            )
        return strip.cut(subdivided(strip.borders, growth / _GROWTH))

    def series(self, initial: Array, p: Array | float = 0.0, slope: Array | float = 0.0) -> Iterator[Array]:
        """The coefficients of y in powers of (z - start) / length, from y0 with pieces along its last axis."""
        length = np.diff(self.borders)
        taper = self.taper * length
        term, before = initial, 0.0
        Q_t = M_t = M_t2 = M_t3 = 0.0  # Q / t, M / t, M / t^2 and M / t^3
        for n in range(_TERMS):
            yield term
            w, rotation, M, Q = term
            Q_t = Q - taper * Q_t
            M_t = M - taper * M_t
            M_t2 = M_t - taper * M_t2
            M_t3 = M_t2 - taper * M_t3
            load = p if n == 0 else slope * length if n == 1 else 0.0
            push = (self.hoop + self.foundation) * w + self.hoop * taper * before - load
            term = np.stack([self.slip * Q_t - rotation, M_t3 / self.rigidity, Q, push]) * (length / (n + 1))
            before = w

    def matrices(self) -> Array:
        """T of every piece, shaped (pieces, 4, 4)."""
        unit = np.repeat(np.eye(4)[:, :, None], len(self.rigidity), axis=2)
        return np.moveaxis(sum(self.series(unit), np.zeros(1)), 2, 0)


def solve_strip(
    strip: Strip, pressure: Profile, points: Array, edges: Iterable[tuple[float, WallEdge]]
) -> tuple[State, Array]:
    """The state along a strip, and a grid for its peaks. `points` are rows [z, force, moment]."""
    edges = list(edges)
    strip = strip.refined(pressure.borders, points[:, 0], [z for z, _ in edges])
    nodes, length = strip.borders, np.diff(strip.borders)
    middle = nodes[:-1] + length / 2
    p, slope = pressure.line(nodes[:-1], middle)

    force, spring = np.zeros((2, len(nodes), 2))
    given = np.full((len(nodes), 2), np.nan)
    np.add.at(force, np.searchsorted(middle, points[:, 0]), points[:, 1:])
    for z, edge in edges:
        node = np.searchsorted(middle, z)
        for pair, (displacement, load, stiffness) in enumerate(edge._pairs):
            given[node, pair] = np.nan if displacement is None else displacement
            force[node, pair] += load
            spring[node, pair] = stiffness
    held = (np.isfinite(given) | (spring > 0)).sum(axis=0)
    if not (strip.hoop + strip.foundation).any() and (held[0] < 1 or held.sum() < 2):
        raise InputError("without a foundation the beam is free to move; clamp it, or support it at two places")

    from_load = sum(strip.series(np.zeros((4, len(length))), p, slope), np.zeros(1)).T
    coefficients = np.array(list(strip.series(_initial_parameters(strip, from_load, force, spring, given).T, p, slope)))

    def state(z: Array, inside: Array) -> Array:
        i = interval(nodes, inside)
        t = (z - nodes[i]) / length[i]
        y = np.zeros((4, *np.shape(z)))
        for term in coefficients[::-1]:
            y = y * t + term[:, i]
        return y

    return state, subdivided(nodes, 4 if len(nodes) > 16 else 16)


def _initial_parameters(strip: Strip, from_load: Array, force: Array, spring: Array, given: Array) -> Array:
    """y0 of every piece, from four equations at each inner node and two at each end.

    For each pair the displacement d is continuous, and is either given or in equilibrium:
    F(above) - F(below) - spring d = -force.
    """
    from scipy.linalg import solve_banded

    count = len(from_load)
    below, above = np.zeros((2, count + 1, 4, 4))
    right = np.zeros((count + 1, 4))
    for pair, (d, F) in enumerate(_PAIRS):
        free = np.isnan(given[:, pair])
        on_d = np.where(free, -spring[:, pair], 1.0)
        above[:, pair, d], below[:, pair, d] = 1, -1
        above[:, 2 + pair, F], below[:, 2 + pair, F] = 1.0 * free, -1.0 * free
        above[:-1, 2 + pair, d], below[-1, 2 + pair, d] = on_d[:-1], on_d[-1]
        right[:, 2 + pair] = np.where(free, -force[:, pair], given[:, pair])
    right[1:] -= np.einsum("nij,nj->ni", below[1:], from_load)

    # Pivoting needs the four unknowns of a piece, and then the rows, to be of like size in any units.
    reach = 1 / np.maximum(strip.rate, 1 / strip.borders[-1])
    shear = 1 / (reach**3 / strip.rigidity + reach * strip.slip)
    size = np.stack([np.ones(count), 1 / reach, shear * reach, shear], axis=1)
    blocks = np.zeros((count + 1, 4, 8))
    blocks[1:, :, :4] = below[1:] @ strip.matrices() * size[:, None]
    blocks[:-1, :, 4:] = above[:-1] * size[:, None]
    used = np.ones((count + 1, 4), dtype=bool)
    used[[0, -1], :2] = False
    rows, right = blocks[used], right[used]
    largest = np.abs(rows).max(axis=1)

    row, slot = np.nonzero(rows)
    column = 4 * (np.nonzero(used)[0][row] - 1) + slot
    band = np.zeros((11, 4 * count))
    band[5 + row - column, column] = rows[row, slot] / largest[row]
    return solve_banded((5, 5), band, right / largest).reshape(count, 4) * size
