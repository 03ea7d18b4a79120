"""The columns of one bay, when every bay moves as the one before it, shifted in phase."""

from __future__ import annotations

import math
from functools import cached_property, lru_cache

import numpy as np

from boundary import beam
from boundary.columns import FOOTING_SPRINGS, Columns
from elements.values import Array, Point

COLUMN_FORCES = ("N", "V_r", "V_theta", "T", "M_r", "M_theta")
# A node has U_r, V, U_z, psi_r, psi_theta and psi_z. The odd ones vary as sin(n theta) = Re(-i exp(i n theta)).
PARITY = np.array([1, -1j, 1, -1j, 1, -1j])
_HEAD, _GROUND, _FOOTING, _CROSSING = range(4)
_ELEMENTS = 8  # in each column
_MIDDLE = _ELEMENTS // 2


def cylindrical_axes(angle: Array | float) -> Array:
    """Rows e_r, e_theta and e_z."""
    c, s = np.cos(angle), np.sin(angle)
    return np.moveaxis(np.array([[c, s, 0 * c], [-s, c, 0 * c], [0 * c, 0 * c, 1 + 0 * c]]), (0, 1), (-2, -1))


class Cell:
    """A node at the angle phi from the head moves by its amplitude times exp(i n phi), in its own cylindrical axes.

    Unknowns 0 to 5 are the head and 6 to 11 the ground. A column's own axes are: up along it, outward, and round.
    """

    def __init__(self, columns: Columns, head: Point) -> None:
        self.columns = columns
        self.legs = (0,) if columns.pattern == "vertical" else (-1, 1)
        self.elements = _ELEMENTS * len(self.legs)
        self.reach = 2 * math.pi / columns.count * (1 if columns.pattern == "X" else 0.5)
        springs = [getattr(columns, key) for key in FOOTING_SPRINGS]
        if columns.footing == "pinned":
            springs[3:] = [0.0] * 3
        crossing = head[0] / (head[0] + columns.ground[0]) if columns.pattern == "X" else 0.5
        fractions = np.interp(np.arange(_ELEMENTS + 1), [0, _MIDDLE, _ELEMENTS], [0, crossing, 1])
        places = np.zeros((4 + _ELEMENTS * len(self.legs), 2))
        nodes, angles, turns, lengths, self.leg_axes, self.feet = [], [], [], [], [], []
        for k, leg in enumerate(self.legs):
            top = np.array([head[0], 0, head[1]])
            foot = columns.ground[0] * cylindrical_axes(leg * self.reach)[0] + [0, 0, columns.ground[1]]
            points = top + fractions[:, None] * (foot - top)
            angle = np.arctan2(points[:, 1], points[:, 0])
            along = (top - foot) / np.linalg.norm(top - foot)
            outward = cylindrical_axes(leg * self.reach / 2)[0]
            outward = outward - (outward @ along) * along
            outward /= np.linalg.norm(outward)
            self.leg_axes.append(own := np.array([along, outward, np.cross(along, outward)]))
            self.feet.append(foot)
            line = [_HEAD, *range(4 + k, 4 + k + len(self.legs) * (_ELEMENTS - 1), len(self.legs)), _FOOTING]
            line[_MIDDLE] = _CROSSING if columns.pattern == "X" else line[_MIDDLE]
            places[line] = np.column_stack([np.hypot(points[:, 0], points[:, 1]), points[:, 2]])
            for i in range(_ELEMENTS):
                # An element runs upward, from its lower node.
                nodes.append([line[i + 1], line[i]])
                angles.append(angle[[i + 1, i]])
                turn = np.zeros((12, 12))
                for block, end in enumerate((i + 1, i + 1, i, i)):
                    turn[3 * block : 3 * block + 3, 3 * block : 3 * block + 3] = own @ cylindrical_axes(angle[end]).T
                turns.append(turn * np.tile(PARITY, 2))
                lengths.append(float(np.linalg.norm(points[i + 1] - points[i])))
        unknowns = (6 * np.array(nodes)[:, :, None] + np.arange(6)).reshape(-1, 12)
        for i, spring in enumerate(springs):
            if spring is None:
                unknowns[unknowns == 6 * _FOOTING + i] = 6 * _GROUND + i
        self.numbers = np.union1d(unknowns, np.arange(12))
        pick = unknowns[:, :, None] == self.numbers
        self._turn, self._pick, self._angles = np.array(turns), pick, np.repeat(angles, 6, axis=1)
        self._springs = np.zeros((len(self.numbers),) * 2)
        for i, spring in enumerate(springs):
            link = 1.0 * (self.numbers == 6 * _FOOTING + i) - (self.numbers == 6 * _GROUND + i)
            self._springs += (spring or 0.0) * np.outer(link, link)
        area, I_r, I_theta, J = columns.section
        E, density = columns.material.E, columns.material.density or 0.0
        self._k = np.array([beam.stiffness(L, E * area, columns.material.G * J, E * I_r, E * I_theta) for L in lengths])
        self._m = np.array([beam.mass(L, density * area, density * (I_r + I_theta)) for L in lengths])
        self._g = np.array([beam.geometric_stiffness(L) for L in lengths])
        places[_GROUND] = places[_FOOTING]
        self.r, self.z = places[self.numbers // 6].T  # of each unknown's node
        self._parts = lru_cache(64)(self._bloch)

    def _bloch(self, n: int) -> tuple[Array, Array, Array]:
        spread = (self._turn * np.exp(1j * n * self._angles)[:, None]) @ self._pick
        K = self._assemble(spread, self._k) + self._springs
        inner = np.linalg.inv(K[12:, 12:])
        return spread, np.vstack([np.eye(12), -inner @ K[12:, :12]]), inner

    @staticmethod
    def _assemble(spread: Array, matrices: Array) -> Array:
        size = spread.shape[-1]
        return spread.reshape(-1, size).conj().T @ (matrices @ spread).reshape(-1, size)

    def shapes(self, n: int) -> Array:
        """The static shapes for unit motions of the head, then of the ground."""
        return self._parts(n)[1]

    def matrix(self, kind: str, n: int, shapes: Array, tension: Array | None = None) -> Array:
        """The "stiffness", "mass" or "geometric" matrix of `shapes`; `tension` is that of each element.

        It is real, for the bay and each shape are their own mirror images.
        """
        spread = self._parts(n)[0] @ shapes
        if kind == "stiffness":
            return (self._assemble(spread, self._k) + shapes.conj().T @ self._springs @ shapes).real
        if kind == "mass":
            return self._assemble(spread, self._m).real
        assert tension is not None
        return self._assemble(spread, self._g * tension[:, None, None]).real

    @cached_property
    def _mirrored(self) -> Array:
        """A basis of the inner unknowns in which the two legs move as mirror images: sums, and i times differences."""
        basis = np.eye(len(self.numbers) - 12, dtype=complex)
        node = self.numbers[12:] // 6
        for a in np.flatnonzero((node > _CROSSING) & (node % 2 == 0)) if len(self.legs) == 2 else ():
            basis[np.ix_([a, a + 6], [a, a + 6])] = np.array([[1, 1j], [1, -1j]]) / 2**0.5
        return basis

    def held_shapes(self, n: int) -> Array:
        """Every shape with the head held, each of unit stiffness and none coupled to another."""
        basis = self._mirrored
        inner = basis @ np.linalg.cholesky((basis.conj().T @ self._parts(n)[2] @ basis).real)
        return np.vstack([np.zeros((12, len(inner))), inner])

    def head_force(self, ends: Array) -> Array:
        """The force along r, theta and z on one head, from the end forces [element, force] of its columns."""
        return -np.einsum("li,lij->j", ends[::_ELEMENTS, 6:9], self.leg_axes)

    def field(self, six: Array) -> Array:
        """Six amplitudes, the same at every node or given for each unknown's node, as a vector on the unknowns."""
        return six[self.numbers % 6] if len(six) == 6 else six[np.arange(len(six)), self.numbers % 6]

    def respond(
        self, n: int, head: Array, ground: Array, pull: Array, sway: tuple[Array, Array] | None = None
    ) -> tuple[Array, Array]:
        """The force of the columns on the shell, and the end forces of each element in its own axes.

        `pull` is a force per mass on every unknown. `sway` is the tension of each element, and the motion of every
        unknown that it acts through. All but the tension have one column for each case.
        """
        spread, shapes, inner = self._parts(n)
        weight = self._m @ (spread @ pull)
        if sway is not None:
            weight -= (self._g * sway[0][:, None, None]) @ (spread @ sway[1])
        load = (spread.conj().swapaxes(1, 2) @ weight).sum(axis=0)
        motion = shapes @ np.vstack([head, ground])
        motion[12:] += inner @ load[12:]
        ends = self._k @ (spread @ motion) - weight
        return -(spread[:, :, :6].conj().swapaxes(1, 2) @ ends).sum(axis=0), ends

    @property
    def places(self) -> tuple[str, ...]:
        crossing = ("above crossing", "below crossing") if self.columns.pattern == "X" else ()
        return "head", *crossing, "foot"

    def section_forces(self, ends: Array) -> Array:
        """[..., element, end force, case] to `COLUMN_FORCES` on upward faces: [..., leg, place, force, case]."""
        ends = ends.reshape(*ends.shape[:-3], len(self.legs), _ELEMENTS, 12, ends.shape[-1])
        crossing = [-ends[..., _MIDDLE - 1, :6, :], ends[..., _MIDDLE, 6:, :]] if self.columns.pattern == "X" else []
        return np.stack([ends[..., 0, 6:, :], *crossing, -ends[..., -1, :6, :]], axis=-3)
