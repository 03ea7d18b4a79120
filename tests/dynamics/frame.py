"""A ring on columns as a plain space frame in x, y and z. Only `Stand.model` uses ringfem.

The ring is a polygon of straight beams, with its mass at the corners. No symmetry is used.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial
from scipy import sparse
from scipy.sparse.linalg import eigsh, splu

import ringfem as rf

E, NU, DENSITY, G = 3e7, 0.2, 2.5, 9.81
TOP, GROUND, HEIGHT, LINE_MASS = 5.0, 6.0, 4.0, 20.0
COLUMN = {"area": 0.06, "I_r": 2e-4, "I_theta": 4.5e-4, "J": 4.7e-4}
RING = {"area": 0.5, "I_r": 0.04, "I_z": 0.01, "J": 0.03}
SPRINGS = ("k_r", "k_theta", "k_z", "k_rotation_r", "k_rotation_theta", "k_rotation_z")
PIECES, SIDES = 8, 12  # of a column, and of the ring in one bay

_CUBICS = [Polynomial(c) for c in ([1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1])]
_LINES = [Polynomial(c) for c in ([1, -1], [0, 1])]
BAR, BEND = (
    [np.array([[(a.deriv(k) * b.deriv(k)).integ()(1) for a in shapes] for b in shapes]) for k in range(3)]
    for shapes in (_LINES, _CUBICS)
)


def _beam(L, axial, twist, sway_y, sway_z):
    matrix = np.zeros((12, 12))
    y, z = np.array([1, L, 1, L]), np.array([1, -L, 1, -L])
    matrix[np.ix_([0, 6], [0, 6])], matrix[np.ix_([3, 9], [3, 9])] = axial, twist
    matrix[np.ix_([1, 5, 7, 11], [1, 5, 7, 11])] = sway_y * np.outer(y, y)
    matrix[np.ix_([2, 4, 8, 10], [2, 4, 8, 10])] = sway_z * np.outer(z, z)
    return matrix


def _place(r, angle, z=0.0):
    return np.array([r * np.cos(angle), r * np.sin(angle), z])


class Member:
    """Its own x runs from `start` to `end`, and its y is as near to `outward` as can be."""

    def __init__(self, nodes, start, end, outward, section, density):
        area, I_y, I_z, J = section.values()
        L = self.length = np.linalg.norm(end - start)
        x = (end - start) / L
        z = np.cross(x, outward) / np.linalg.norm(np.cross(x, outward))
        self.turn = np.kron(np.eye(4), [x, np.cross(z, x), z])
        self.unknowns = (6 * np.array(nodes)[:, None] + np.arange(6)).ravel()
        bend, sway = BEND[2] / L**3, area * BEND[0]
        self.k = E * _beam(L, area / L * BAR[1], J / (2 + 2 * NU) / L * BAR[1], I_z * bend, I_y * bend)
        self.m = density * L * _beam(L, area * BAR[0], (I_y + I_z) * BAR[0], sway, sway)

    @property
    def g(self):
        return _beam(self.length, 0, 0, BEND[1], BEND[1]) / self.length

    def forces(self, moved, pulled):
        return self.k @ self.turn @ moved[self.unknowns] - self.m @ self.turn @ pulled[self.unknowns]


@dataclass
class Stand:
    pattern: str = "vertical"
    footing: str = "fixed"
    springs: dict = field(default_factory=dict)
    count: int = 12
    density: float = DENSITY

    def model(self, loads=(), **keys):
        """The shell that carries the ring is a wisp, which adds nothing."""
        at, wisp = (TOP, HEIGHT), rf.Material(E=1e-6 * E, nu=NU, density=0)
        keys |= {"count": self.count, "pattern": self.pattern, "footing": self.footing, **COLUMN, **self.springs}
        material = rf.Material(E=E, nu=NU, density=self.density)
        return rf.Model(
            [rf.Segment(rf.Line(at, (TOP, HEIGHT + 0.5)), 0.1, wisp)],
            loads=loads,
            rings=[rf.RingBeam(at, rf.Material(E=E, nu=NU, density=0), **RING)],
            masses=[rf.AddedMass(at=at, per_length=LINE_MASS)],
            columns=[rf.Columns(at, material, ground=(GROUND, 0), head_width=0.05, **keys)],
        )

    def __post_init__(self):
        self._numbers, self.points, self.ring, self.columns = {}, [], [], []
        self.angles = 2 * np.pi * np.arange(self.count * SIDES) / (self.count * SIDES)
        corners = [_place(TOP, angle, HEIGHT) for angle in self.angles]
        for a, b in pairwise([*corners, corners[0]]):
            self.ring.append(self._member(a, b, (a + b) * [1, 1, 0], RING, 0.0))
        reaches = {"vertical": [0], "V": [-0.5, 0.5], "X": [-1, 1]}[self.pattern]
        # Where two legs of an X cross, both have a node.
        middle = TOP / (TOP + GROUND) if self.pattern == "X" else 0.5
        cuts = np.interp(np.linspace(0, 2, PIECES + 1), [0, 1, 2], [1, middle, 0])
        for angle in self.angles[::SIDES]:
            for turn in 2 * np.pi / self.count * np.array(reaches):
                head, foot = _place(TOP, angle, HEIGHT), _place(GROUND, angle + turn)
                line, outward = head + cuts[:, None] * (foot - head), _place(1, angle + turn / 2)
                self.columns.append([self._member(a, b, outward, COLUMN, self.density) for a, b in pairwise(line)])
        self.points = np.array(self.points)
        self.members = self.ring + [member for column in self.columns for member in column]
        self.share = 2 * np.pi * TOP / len(corners)
        lumped = np.zeros((len(self.points), 6))
        lumped[: len(corners), :3] = LINE_MASS * self.share
        self.M = self._assembled([member.m for member in self.members]) + sparse.diags(lumped.ravel())
        self._support()

    def _member(self, start, end, *rest):
        nodes = []
        for point in (start, end):
            if (key := tuple(point.round(8) + 0.0)) not in self._numbers:
                self._numbers[key] = len(self.points)
                self.points.append(point)
            nodes.append(self._numbers[key])
        return Member(nodes, start, end, *rest)

    def _assembled(self, matrices):
        turns, unknowns = (np.array([getattr(m, key) for m in self.members]) for key in ("turn", "unknowns"))
        blocks = turns.swapaxes(1, 2) @ np.array(matrices) @ turns
        places = np.repeat(unknowns, 12, axis=1).ravel(), np.tile(unknowns, 12).ravel()
        return sparse.csr_matrix((blocks.ravel(), places))

    def _support(self):
        """Each footing has unknowns along r, theta and z."""
        own = [self.springs.get(key, np.inf) for key in SPRINGS]
        own[3:] = [0, 0, 0] if self.footing == "pinned" else own[3:]
        turns, springs = [], []
        for x, y, z in self.points:
            c, s = np.array([x, y]) / np.hypot(x, y)
            turns.append(np.kron(np.eye(2), [[c, -s, 0], [s, c, 0], [0, 0, 1]]))
            springs += own if abs(z) < 1e-9 else [0] * 6
        free = np.isfinite(springs)
        self.T = sparse.block_diag([sparse.coo_matrix(turn) for turn in turns], "csc")[:, free]
        whole = self._assembled([member.k for member in self.members])
        self.K = (self.T.T @ whole @ self.T + sparse.diags(np.array(springs, float)[free])).tocsc()

    def everywhere(self, vector):
        return np.tile([*vector, 0, 0, 0], len(self.points)).astype(float)

    def on_ring(self, f_r=0.0, f_theta=0.0, f_z=0.0):
        """Nodal forces from forces per length, each a number or an array over `angles`."""
        c, s, forces = np.cos(self.angles), np.sin(self.angles), np.zeros((len(self.points), 6))
        forces[: len(c), :3] = self.share * np.column_stack([f_r * c - f_theta * s, f_r * s + f_theta * c, f_z + 0 * c])
        return forces.ravel()

    def solve(self, pulled, forces=0.0):
        """The displacements under a force per mass and nodal forces."""
        return self.T @ splu(self.K).solve(self.T.T @ (self.M @ pulled + forces))

    def column_forces(self, pulled, forces=0.0):
        """N, V_r, V_theta, T, M_r and M_theta on faces that look up: [force, column, head or foot]."""
        moved = self.solve(pulled, forces)
        ends = [[line[-1].forces(moved, pulled)[6:], -line[0].forces(moved, pulled)[:6]] for line in self.columns]
        return np.moveaxis(np.array(ends), -1, 0)

    def geometric(self, pulled):
        moved = self.solve(pulled)
        ends = [member.forces(moved, pulled) for member in self.members]
        blocks = [member.g * (f[6] - f[0]) / 2 for member, f in zip(self.members, ends, strict=True)]
        return self.T.T @ self._assembled(blocks) @ self.T

    def modes(self, count, pulled=None):
        """Frequencies, and shapes of unit mass as rows; prestressed by the force per mass `pulled`."""
        K = self.K if pulled is None else self.K + self.geometric(pulled)
        squares, shapes = eigsh(K, count, self.T.T @ self.M @ self.T, sigma=0, v0=self._start)
        return np.sqrt(squares) / (2 * np.pi), (self.T @ shapes).T

    def buckling(self, pulled):
        return 1 / eigsh(-self.geometric(pulled), 1, self.K, which="LA", v0=self._start, ncv=60, tol=1e-6)[0].max()

    @cached_property
    def _start(self):
        return np.random.default_rng(0).normal(size=self.K.shape[0])
