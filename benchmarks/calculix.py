"""Running CalculiX and reading what it prints, and its decks for a tower with a clamped base."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from towers import Array, Tower

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBER_OF_CPUS", "CCX_NPROC_EQUATION_SOLVER"), "1"
)

# Nodes in CalculiX's order, as steps round the circle and up. The normal of such a face points outward.
_CORNERS = ((0, 0), (2, 0), (2, 2), (0, 2))
_FACE = (*_CORNERS, (1, 0), (2, 1), (1, 2), (0, 1))
# The same for a brick, with the step through the wall.
BRICK = (
    *((*corner, layer) for layer in (0, 2) for corner in _CORNERS),
    *((*side, layer) for layer in (0, 2) for side in _FACE[4:]),
    *((*corner, 1) for corner in _CORNERS),
)


@dataclass(frozen=True)
class Run:
    """What CalculiX printed to its .dat file, and the wall time of its process."""

    printed: str
    seconds: float

    def tables(self, heading: str) -> list[Array]:
        """The rows of numbers that follow each line holding `heading`."""
        found = []
        for part in self.printed.split(heading)[1:]:
            block = re.search(r"(?:^ +\d+ +-?\d.*\n)+", part, re.MULTILINE)
            if block is None:
                raise SystemExit(f"CalculiX printed no numbers under {heading!r}")
            rows = [re.findall(r"(?<!\S)-?\d\S*", line) for line in block[0].splitlines()]
            found.append(np.array(rows, dtype=float))
        return found

    def frequencies(self) -> list[Array]:
        """In cycles per unit time: one array, or one for each harmonic of a sector."""
        return [table[:, -2] for table in self.tables("E I G E N V A L U E   O U T P U T")]


def program() -> str:
    if (found := shutil.which("ccx")) is None:
        raise SystemExit("this benchmark needs CalculiX as `ccx`; on Debian, apt-get install calculix-ccx")
    return found


def version() -> str:
    return "CalculiX " + subprocess.run([program(), "-v"], capture_output=True, text=True).stdout.split()[-1]


def run(deck: Iterable[str]) -> Run:
    """Run a deck on one thread in a new folder. Writing the deck and reading the results are not timed."""
    command = [program(), "-i", "tower"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tower.inp").write_text("\n".join(deck) + "\n")
        start = time.perf_counter()
        done = subprocess.run(command, cwd=folder, env=os.environ | ONE_THREAD, capture_output=True, text=True)
        seconds = time.perf_counter() - start
        if done.returncode or "*ERROR" in done.stdout:
            raise SystemExit(f"CalculiX failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
        return Run(Path(folder, "tower.dat").read_text(), seconds)


def with_midpoints(levels: Array) -> Array:
    return np.interp(np.arange(2 * len(levels) - 1) / 2, np.arange(len(levels)), levels)


def node_card(number: int, r: Array | float, theta: float, z: Array | float) -> str:
    return f"{number}, {r * np.cos(theta):.12e}, {r * np.sin(theta):.12e}, {z:.12e}"


def brick_cards(number: int, nodes: list[int]) -> list[str]:
    """A line holds 16 fields at most."""
    return [", ".join(map(str, (number, *nodes[:15]))) + ",", ", ".join(map(str, nodes[15:]))]


def material_cards(tower: Tower) -> list[str]:
    return ["*MATERIAL, NAME=WALL", "*ELASTIC", f"{tower.E}, {tower.nu}", "*DENSITY", f"{tower.density}"]


def sector_modes(tower: Tower, levels: Array, last_harmonic: int, per_harmonic: int, degrees: float) -> list[str]:
    """One column of C3D20R bricks with cyclic symmetry. CalculiX lists each of its modes twice."""
    z = with_midpoints(levels)
    bricks = [[(i, 2 * row + j, k) for i, j, k in BRICK] for row in range(len(levels) - 1)]
    numbers = {node: number for number, node in enumerate(sorted({node for brick in bricks for node in brick}), 1)}
    deck = ["*NODE"]
    for (i, j, k), number in numbers.items():
        r, height = tower.in_wall(z[j], k - 1)
        deck.append(node_card(number, r, np.radians(i * degrees / 2), height))
    deck.append("*ELEMENT, TYPE=C3D20R, ELSET=WALL")
    for number, brick in enumerate(bricks, 1):
        deck += brick_cards(number, [numbers[node] for node in brick])
    for name, side in (("FIRST", 0), ("SECOND", 2)):
        deck += [f"*SURFACE, NAME={name}, TYPE=NODE", *(f"{n}" for (i, _, _), n in numbers.items() if i == side)]
    return [
        *deck,
        *material_cards(tower),
        "*SOLID SECTION, ELSET=WALL, MATERIAL=WALL",
        "*BOUNDARY",
        # The dependent side is held through its tie.
        *(f"{number}, 1, 3" for (i, j, _), number in numbers.items() if j == 0 and i > 0),
        "*TIE, NAME=CUT, CYCLIC SYMMETRY",
        "FIRST, SECOND",
        f"*CYCLIC SYMMETRY MODEL, N={round(360 / degrees)}, NGRAPH=1, TIE=CUT",
        "0, 0, 0, 0, 0, 1",
        "*STEP",
        "*FREQUENCY",
        f"{2 * per_harmonic}",
        f"*SELECT CYCLIC SYMMETRY MODES, NMIN=0, NMAX={last_harmonic}",
        "*END STEP",
    ]


class Shell:
    """The whole surface in S8R shells: `around` equal elements in each row, between the heights `levels`."""

    def __init__(self, tower: Tower, levels: Array, around: int) -> None:
        self.tower = tower
        rows, steps = range(len(levels) - 1), 2 * around
        faces = [[(2 * b + j, (2 * a + i) % steps) for i, j in _FACE] for b in rows for a in range(around)]
        nodes = sorted({node for face in faces for node in face})
        index = {node: i for i, node in enumerate(nodes)}
        self.faces = np.array([[index[node] for node in face] for face in faces])
        self.z = with_midpoints(levels)[[j for j, _ in nodes]]
        self.theta = np.array([i for _, i in nodes]) * np.pi / around

    def _deck(self) -> list[str]:
        tower = self.tower
        (thickness,) = {h for _, h in tower.thickness}
        places = zip(tower.meridian(self.z)[0], self.theta, self.z, strict=True)
        return [
            "*NODE, NSET=NODES",
            *(node_card(number, *place) for number, place in enumerate(places, 1)),
            "*ELEMENT, TYPE=S8R, ELSET=WALL",
            *(", ".join(map(str, (number, *face))) for number, face in enumerate(self.faces + 1, 1)),
            *material_cards(tower),
            "*SHELL SECTION, ELSET=WALL, MATERIAL=WALL",
            f"{thickness}",
            "*BOUNDARY",
            *(f"{i + 1}, 1, 6" for i in np.flatnonzero(self.z == tower.base[1])),
        ]

    def modes(self, count: int) -> list[str]:
        return [*self._deck(), "*STEP", "*FREQUENCY", f"{count}", "*END STEP"]

    def _wind_forces(self) -> Array:
        """Consistent nodal forces. *DLOAD would press on a face of the wall, whose area is not the middle surface's."""
        x, weights = np.polynomial.legendre.leggauss(3)
        a, b = (grid.ravel() for grid in np.meshgrid(x, x))
        node_a, node_b = np.transpose(_FACE) - 1.0
        powers = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (2, 1), (1, 2))
        shapes = np.linalg.solve([node_a**i * node_b**j for i, j in powers], [a**i * b**j for i, j in powers])
        low, high = self.z[self.faces[:, :1]], self.z[self.faces[:, 3:4]]
        step = self.theta[1]
        z, theta = low + (high - low) * (b + 1) / 2, self.theta[self.faces[:, 4:5]] + a * step
        r, slope = self.tower.meridian(z)
        load = self.tower.wind(z, theta) * r * step * (high - low) / 2 * np.outer(weights, weights).ravel()
        forces = np.zeros((len(self.z), 3))
        np.add.at(forces, self.faces, shapes @ (load[..., None] * np.stack([np.cos(theta), np.sin(theta), -slope], -1)))
        return forces

    def wind(self) -> list[str]:
        return [
            *self._deck(),
            "*STEP",
            "*STATIC",
            "*CLOAD",
            *(f"{node + 1}, {axis + 1}, {force:.10e}" for (node, axis), force in np.ndenumerate(self._wind_forces())),
            "*NODE PRINT, NSET=NODES",
            "U",
            "*EL PRINT, ELSET=WALL, GLOBAL=YES",
            "S, COORD",
            "*END STEP",
        ]
