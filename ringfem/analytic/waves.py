"""Bending of a uniform thin beam on an elastic foundation, as a sum of fading waves.

D w'''' + k w = p has the solution k w = p + sum of Re(c exp((i - 1) beta |z - a|)) where p is linear. One wave
leaves each place a at which the load is not smooth, in each direction, and one leaves each end. No term grows, so no
digits are lost on a long beam.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from elements.values import Array

from .wall_edge import WallEdge
from .wall_loads import Profile, merged
from .wall_solution import State, subdivided

_ROOT = -1 + 1j


def running_sum(amplitudes: Array, gaps: Array) -> Array:
    """At each source, the sum of its own amplitude and of those before it, each faded by exp(gap) on every step."""
    total = amplitudes.tolist()
    for i, factor in enumerate(np.exp(gaps).tolist()):
        total[i + 1] += total[i] * factor
    return np.array(total)


@dataclass(frozen=True)
class Bed:
    """A beam by its beta = (k / (4 D))^(1/4) and its foundation modulus k."""

    beta: float
    k: float

    def wave(self, amplitude: Array | complex, distance: Array | float, direction: int) -> Array:
        """(w, rotation, M, Q) = (w, -w', -D w'', -D w''') at a distance along a wave that runs up (1) or down (-1)."""
        rate = direction * self.beta * _ROOT
        D = self.k / (4 * self.beta**4)
        w = amplitude * np.exp(_ROOT * self.beta * np.maximum(distance, 0)) / self.k
        return np.multiply.outer([1, -rate, -D * rate**2, -D * rate**3], w).real

    def infinite(self, points: Array, pressure: Profile | None = None) -> State:
        """The infinite beam under rows [z, force, moment], and a pressure that runs on straight past its ends.

        A force P gives k w = (P beta / 2) e^-x (cos x + sin x) with x = beta |z - a|, and a moment m gives
        k w = -m beta^2 e^-x sin x above it. The waves from a step or a kink in the pressure make w smooth there.
        """
        at, force, moment = points.T
        even, odd = (1 - 1j) * self.beta * force / 2, 1j * self.beta**2 * moment
        if pressure is not None:
            # The waves from the two kinks of a very steep ramp would cancel to noise: make it level.
            slope = np.where(self.beta * np.diff(pressure.borders) < 1e-7, 0, pressure.slope)
            start = pressure.start + (pressure.slope - slope) * np.diff(pressure.borders) / 2
            pressure = Profile(pressure.borders, start, slope)
            at = np.append(at, pressure.borders[1:-1])
            even = np.append(even, (1 + 1j) * np.diff(slope) / (4 * self.beta))
            odd = np.append(odd, (pressure.end[:-1] - start[1:]) / 2)
        order = np.argsort(at)
        at, even, odd = at[order], even[order], odd[order]
        gaps = _ROOT * self.beta * np.diff(at)
        up = np.append(0, running_sum(even + odd, gaps))
        down = np.append(running_sum((even - odd)[::-1], gaps[::-1])[::-1], 0)
        places = np.concatenate([[0.0], at, [0.0]])

        def state(z: Array, inside: Array) -> Array:
            i = np.searchsorted(at, inside, side="right")
            y = self.wave(up[i], z - places[i], 1) + self.wave(down[i], places[i + 1] - z, -1)
            if pressure is not None:
                p, rise = pressure.line(z, inside)
                y[0] += p / self.k
                y[1] -= rise / self.k
            return y

        return state

    def edge_amplitudes(self, loaded: State, ends: list[tuple[float, WallEdge]], coupled: bool) -> Array:
        """The waves that leave the first end upward and the second, if any, downward, so that their conditions hold.

        Unless `coupled`, each end is solved as that of a semi-infinite beam, blind to the wave from the other.
        """
        count = len(ends)
        matrix, right = np.zeros((count, 2, count, 2)), np.zeros((count, 2))
        for i, (z, edge) in enumerate(ends):
            outward = 2 * i - 1
            rows = np.zeros((2, 4))
            for pair, (given, load, spring) in enumerate(edge._pairs):
                if given is None:
                    rows[pair, [pair, 3 - pair]], right[i, pair] = (spring, outward), load
                else:
                    rows[pair, pair], right[i, pair] = 1, given
            right[i] -= rows @ loaded(np.array(z), np.array(outward * np.inf))
            for j, (origin, _) in enumerate(ends):
                if coupled or i == j:
                    matrix[i, :, j] = rows @ self.wave(np.array([1, 1j]), abs(z - origin), 1 - 2 * j)
        square = matrix.reshape(2 * count, 2 * count)
        size = np.abs(square).max(axis=1)
        return np.linalg.solve(square / size[:, None], right.ravel() / size).reshape(count, 2) @ np.array([1, 1j])

    def finite(self, loaded: State, amplitudes: Array, length: float) -> State:
        """The infinite beam and the waves from both ends."""

        def state(z: Array, inside: Array) -> Array:
            return loaded(z, inside) + self.wave(amplitudes[0], z, 1) + self.wave(amplitudes[1], length - z, -1)

        return state

    def grid(self, length: float, *marks: Array) -> Array:
        """Places close enough for no wave to turn twice between two of them."""
        borders = merged(length, *marks)
        return subdivided(borders, np.diff(borders) * max(3 * self.beta, 64 / length))
