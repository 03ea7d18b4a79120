"""A whole tower on columns in OpenSees: four-node shells, beams for the lintel and columns, and rigid links."""

from __future__ import annotations

import math
from itertools import count, pairwise

import numpy as np
from towers import Array, Support, Tower, harmonic_of, rows_on_columns

try:
    import openseespy.opensees as ops
except ImportError:
    raise SystemExit("this benchmark needs OpenSeesPy: pip install openseespy") from None

Section = tuple[float, float, float, float]


def version() -> str:
    return f"OpenSees {ops.version()}"


def _rectangle(y: float, z: float) -> Section:
    """A, J, I_y and I_z of a section with these sides along the beam's own axes. J is the usual fit to the series."""
    a, b = max(y, z), min(y, z)
    return y * z, a * b**3 * (1 / 3 - 0.21 * b / a * (1 - (b / a) ** 4 / 12)), y * z**3 / 12, z * y**3 / 12


def _circle(d: float) -> Section:
    return math.pi * d**2 / 4, math.pi * d**4 / 32, math.pi * d**4 / 64, math.pi * d**4 / 64


def _place(r: float, theta: float, z: float) -> Array:
    return np.array([r * math.cos(theta), r * math.sin(theta), z])


class ShellAndBeams:
    """OpenSees holds one model at a time, so a new one replaces the last.

    A bay has 4 `fineness` elements round the circle, and the shell 30 `fineness` rows. Each column meets the lintel
    at a single node.
    """

    def __init__(self, tower: Tower, support: Support, fineness: int) -> None:
        self.tower, self.support, self.fineness = tower, support, fineness
        self._tags = count(1)
        self.theta = np.linspace(0, 2 * np.pi, 4 * fineness * support.count, endpoint=False)
        self.z = rows_on_columns(fineness)
        self.r = tower.meridian(self.z)[0]
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        self.nodes = self._shell()
        self.feet = self._columns(self._lintel()[:: 4 * fineness])
        ops.constraints("Transformation")
        ops.numberer("Plain")
        ops.system("Mumps")
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")

    def _node(self, place: Array) -> int:
        ops.node(tag := next(self._tags), *map(float, place))
        return tag

    def _shell(self) -> list[list[int]]:
        tower = self.tower
        nodes = [[self._node(_place(r, theta, z)) for theta in self.theta] for r, z in zip(self.r, self.z, strict=True)]
        for (lower, upper), h in zip(pairwise(nodes), tower.thickness_at((self.z[1:] + self.z[:-1]) / 2), strict=True):
            section = next(self._tags)
            ops.section("ElasticMembranePlateSection", section, tower.E, tower.nu, float(h), tower.density)
            for i in range(len(lower)):
                ops.element("ASDShellQ4", next(self._tags), lower[i - 1], lower[i], upper[i], upper[i - 1], section)
        return nodes

    def _beam(self, start: int, end: int, section: Section, own_z: Array) -> int:
        (area, J, I_y, I_z), tower, tag = section, self.tower, next(self._tags)
        ops.geomTransf("Linear", tag, *map(float, own_z))
        properties = area, tower.E, tower.E / (2 + 2 * tower.nu), J, I_y, I_z
        ops.element("elasticBeamColumn", tag, start, end, *properties, tag, "-mass", tower.density * area, "-cMass")
        return tag

    def _lintel(self) -> list[int]:
        r, z = np.add(self.tower.base, self.support.offset)
        ring = [self._node(_place(r, theta, z)) for theta in self.theta]
        for i, edge in enumerate(self.nodes[0]):
            ops.rigidLink("beam", ring[i], edge)
            self._beam(ring[i - 1], ring[i], _rectangle(*self.support.lintel), np.array([0, 0, 1]))
        return ring

    def _columns(self, heads: list[int]) -> list[int]:
        """Build the columns, and return the lowest element of each."""
        support, bay = self.support, 2 * math.pi / self.support.count
        sides = support.width or 0.0, support.depth or 0.0
        section = _circle(support.diameter) if support.diameter else _rectangle(*sides)
        (r_foot, z_foot), r_head = support.ground, self.tower.base[0] + support.offset[0]
        # Two legs of an X meet in the plane half-way between their heads, at this share of their length.
        middle = r_head / (r_head + r_foot)
        shares = np.interp(np.arange(1, 4 * self.fineness), (0, 2 * self.fineness, 4 * self.fineness), (0, middle, 1))
        joints: dict[tuple[float, ...], int] = {}

        def joint(place: Array) -> int:
            if (key := tuple(place.round(5))) not in joints:
                joints[key] = self._node(place)
            return joints[key]

        feet = []
        for i, head in enumerate(heads):
            for lean in {"vertical": (0,), "V": (-0.5, 0.5), "X": (-1, 1)}[support.pattern]:
                top, foot = np.array(ops.nodeCoord(head)), _place(r_foot, (i + lean) * bay, z_foot)
                nodes = [head, *(joint(top + share * (foot - top)) for share in shares), self._node(foot)]
                ops.fix(nodes[-1], 1, 1, 1, 1, 1, 1)
                feet.append([self._beam(*ends, section, _place(1, i * bay, 0)) for ends in pairwise(nodes)][-1])
        return feet

    def modes(self, distinct: int) -> list[tuple[int, float]]:
        """The harmonic and frequency of the lowest modes, counting a cosine and sine pair once."""
        found: list[tuple[int, float]] = []
        sampled = self.nodes[:: 3 * self.fineness]
        for mode, eigenvalue in enumerate(ops.eigen(2 * distinct), 1):
            harmonic = harmonic_of(np.array([[ops.nodeEigenvector(node, mode)[:2] for node in row] for row in sampled]))
            frequency = math.sqrt(eigenvalue) / (2 * math.pi)
            if not any(n == harmonic and math.isclose(f, frequency, rel_tol=1e-6) for n, f in found):
                found.append((harmonic, frequency))
        return found[:distinct]

    def wind(self) -> tuple[Array, float]:
        """The axial force of every column, tension positive, and the radial motion of the top on the windward side."""
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        step = self.theta[1]
        # Each corner takes the pressure at the centre of its quarter of the element.
        for j, row in enumerate(self.nodes):
            force = np.zeros((len(row), 3))
            for other in {max(j - 1, 0), min(j + 1, len(self.nodes) - 1)} - {j}:
                dr, dz = self.r[other] - self.r[j], self.z[other] - self.z[j]
                for theta in (self.theta - step / 4, self.theta + step / 4):
                    normal = np.column_stack([dz * np.cos(theta), dz * np.sin(theta), -dr + 0 * theta]) * (other - j)
                    pressure = self.tower.wind(self.z[j] + dz / 4, theta)
                    force += pressure[:, None] * normal * (self.r[j] + dr / 4) * step / 4
            for node, components in zip(row, force.tolist(), strict=True):
                ops.load(node, *components, 0.0, 0.0, 0.0)
        if ops.analyze(1) != 0:
            raise SystemExit("OpenSees could not solve the wind case")
        axial = np.array([ops.eleResponse(foot, "localForce")[6] for foot in self.feet])
        return axial, ops.nodeDisp(self.nodes[-1][0], 1)
