"""A whole tower on vertical columns in CalculiX, with its wall, lintel and columns all in 20-node bricks."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import product

import calculix
import numpy as np
from towers import ON_COLUMNS, Array, G, Support, harmonic_of, rows_on_columns

# A node of a block, by its steps round the circle, up and outward; a brick is two steps each way.
Steps = tuple[int, int, int]
Place = tuple[float, float, float]

# CalculiX seeks the factors nearest to 1, and finds them sooner under this multiple of the weight.
_TRIAL = 5
# The 20 terms of a brick's shape functions: at most one coordinate is squared.
_POWERS = np.array([powers for powers in product(range(3), repeat=3) if powers.count(2) < 2])


def _terms(places: Array) -> Array:
    return (places[..., None, :] ** _POWERS).prod(axis=-1)


_SHAPES = np.linalg.inv(_terms(np.array(calculix.BRICK, float)))


class Bricks:
    """Each part is one brick thick. A bay has 2 `fineness` bricks round the circle, and the wall 30 `fineness` rows.

    A column runs up to the lintel's centroid. Its top face, and the lower face of the wall, follow the lintel's bricks.
    """

    def __init__(self, support: Support, fineness: int) -> None:
        self.support, self.around = support, 2 * fineness * support.count
        self.step = math.pi / self.around
        self.head = np.add(ON_COLUMNS.base, support.offset)
        self.places: list[Place] = []
        self.bricks: list[list[int]] = []
        self.elements: list[str] = []
        self.ties: list[str] = []
        self.feet: list[int] = []
        self._block(self.around, 1, self._in_lintel)
        z = calculix.with_midpoints(rows_on_columns(fineness))
        self.wall, self.levels = self._wall(z), range(0, len(z), 6 * fineness)
        for bay in range(support.count):
            self._column(2 * math.pi * bay / support.count, 8 * fineness)

    def _block(self, around: int, rows: int, place: Callable[[int, int, int], Place]) -> dict[Steps, int]:
        """Add bricks, and return the numbers of their nodes. A block as long as the circle closes on itself."""
        numbers: dict[Steps, int] = {}
        # With reduced integration, a single line of bricks would buckle in modes that strain no Gauss point.
        self.elements.append(f"*ELEMENT, TYPE=C3D20{'R' if min(around, rows) > 1 else ''}, ELSET=WALL")
        for row, column in product(range(rows), range(around)):
            brick = [((2 * column + i) % (2 * self.around), 2 * row + j, k) for i, j, k in calculix.BRICK]
            for steps in brick:
                if steps not in numbers:
                    self.places.append(place(*steps))
                    numbers[steps] = len(self.places)
            self.bricks.append([numbers[steps] for steps in brick])
            self.elements += calculix.brick_cards(len(self.bricks), self.bricks[-1])
        return numbers

    def _in_lintel(self, i: int, j: int, k: int) -> Place:
        r, z = self.head + np.multiply(self.support.lintel, (k - 1, j - 1)) / 2
        return r, i * self.step, z

    def _tie(self, node: int) -> None:
        """Make a node follow the shape functions of the lintel's brick at its angle. Those bricks come first."""
        r, theta, z = self.places[node - 1]
        brick, i = divmod(theta / self.step, 2)
        k, j = 1 + 2 * ((r, z) - self.head) / self.support.lintel
        weights = _terms(np.array([i, j, k])) @ _SHAPES
        terms = zip(self.bricks[int(brick) % self.around], weights, strict=True)
        kept = [(node, -1.0), *(term for term in terms if abs(term[1]) > 1e-10)]
        for axis in 1, 2, 3:
            self.ties += [f"{len(kept)}", *(f"{number}, {axis}, {weight:.12e}" for number, weight in kept)]

    def _wall(self, z: Array) -> dict[Steps, int]:
        def place(i: int, j: int, k: int) -> Place:
            r, height = ON_COLUMNS.in_wall(z[j], k - 1)
            return float(r), i * self.step, float(height)

        numbers = self._block(self.around, len(z) // 2, place)
        for (_, j, _), node in numbers.items():
            if j == 0:
                self._tie(node)
        return numbers

    def _column(self, theta: float, rows: int) -> None:
        width, depth, along = self.support.width, self.support.depth, self.head - self.support.ground
        assert self.support.pattern == "vertical" and width and depth
        outward = np.array([along[1], -along[0]]) / np.hypot(*along)

        def place(i: int, j: int, k: int) -> Place:
            x, z = self.support.ground + along * j / (2 * rows) + outward * (k - 1) * depth / 2
            y = (i - 1) * width / 2
            return math.hypot(x, y), theta + math.atan2(y, x), z

        for (_, j, _), node in self._block(1, rows, place).items():
            if j == 0:
                self.feet.append(node)
            elif j == 2 * rows:
                self._tie(node)

    def buckling(self, count: int) -> dict[int, float]:
        """The lowest factor on the tower's weight in each harmonic that appears among the `count` lowest modes."""
        # A few circles of the wall's outer face are enough to tell the harmonic.
        corners = [self.wall[i, j, 2] for j in self.levels for i in range(0, 2 * self.around, 2)]
        run = calculix.run(
            [
                "*NODE",
                *(calculix.node_card(number, *place) for number, place in enumerate(self.places, 1)),
                *self.elements,
                "*NSET, NSET=CORNERS",
                *map(str, corners),
                *calculix.material_cards(ON_COLUMNS),
                "*SOLID SECTION, ELSET=WALL, MATERIAL=WALL",
                "*EQUATION",
                *self.ties,
                "*BOUNDARY",
                *(f"{node}, 1, 3" for node in self.feet),
                "*STEP",
                "*BUCKLE",
                f"{count}, 1e-3",
                "*DLOAD",
                f"WALL, GRAV, {_TRIAL * G}, 0, 0, -1",
                "*NODE PRINT, NSET=CORNERS",
                "U",
                "*END STEP",
            ]
        )
        found: dict[int, float] = {}
        factors = run.tables("B U C K L I N G   F A C T O R   O U T P U T")[0][:, 1] * _TRIAL
        for factor, table in zip(factors, run.tables("displacements (vx")[-count:], strict=True):
            motion = dict(zip(table[:, 0], table[:, 1:3], strict=True))
            found.setdefault(harmonic_of(np.reshape([motion[node] for node in corners], (-1, self.around, 2))), factor)
        return found
