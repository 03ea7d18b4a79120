"""One mode of vibration or of buckling, and a list of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from elements.errors import InputError
from elements.values import Array
from fem.display import Displayed
from fem.eigenpairs import Pairs
from fem.fields import Geometry
from fem.inertia import RigidInertia, circle_integral
from fem.model import Model
from fem.recovery import Recovery
from fem.series import Series
from fem.surface import SeriesSurface, Values
from fem.system import System

DIRECTIONS = ("horizontal", "vertical", "rocking", "torsion")


class Shared:
    """What the modes of one mesh have in common, each made when it is first needed."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.inertia = cache(lambda n: RigidInertia(system, n))

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry.of(self.system.grid)

    @cached_property
    def recovery(self) -> Recovery:
        return Recovery(self.system.grid)


class Shape(SeriesSurface):
    """A mode in its cosine form. For a `harmonic` above 0, the same turned by a quarter wave is a mode too.

    `order` counts from 1 within the harmonic, and `error` is the estimated relative error of its frequency or factor.
    """

    def __init__(self, shared: Shared, harmonic: int, order: int, value: float, vector: Array, error: float) -> None:
        self._shared, self._value, self._raw, self._extremes = shared, value, vector, {}
        self.harmonic, self.order, self.error = harmonic, order, error
        self.multiplicity = 2 if harmonic else 1
        # Whether most of the strain energy is in the columns' bending between their ends.
        self.in_columns = False
        if len(own := (attachments := shared.system.attachments).own) and attachments.colonnade is not None:
            count = attachments.colonnade.count
            self.in_columns = bool((vector[own] ** 2).sum() * count / (2 * math.pi) > value / 2)
            self.multiplicity -= self.in_columns and 2 * harmonic == count

    @property
    def _geometry(self) -> Geometry:  # type: ignore[override]
        return self._shared.geometry

    def _largest(self, vector: Array) -> float:
        """The largest displacement at a Gauss point, with its sign. Of two equal ones, the first."""
        grid = self._shared.system.grid
        moved = (grid.kinematics[:3] @ vector[grid.unknowns]).ravel()
        return float(moved[np.argmax(np.abs(moved) >= (1 - 1e-6) * np.abs(moved).max())]) or 1.0

    @cached_property
    def _vector(self) -> Array:
        return self._raw * (np.sign(self._largest(self._raw)) / math.sqrt(circle_integral(self.harmonic)))

    def _recover(self, vector: Array) -> Series:
        system, n = self._shared.system, np.array([self.harmonic])
        grid, local = system.grid, vector[system.grid.unknowns]
        load = None if system.attachments.prestress else self._value * grid.inertia[..., None] * grid.motion(local, n)
        fields = self._shared.recovery(n, vector, grid.strain(local, n) * (self._value != 0), load)
        return Series(n, np.array([1 + 1j * (self.harmonic == 0)]), np.zeros(1), fields)

    @cached_property
    def _series(self) -> Series:
        return self._recover(self._vector)


class Mode(Shape):
    """A mode of vibration. The integral of its mass times its displacement squared, over the whole shell, is one."""

    @property
    def frequency(self) -> float:
        return math.sqrt(self._value) / (2 * math.pi)

    @property
    def period(self) -> float:
        return 1 / self.frequency if self._value else math.inf

    @property
    def rigid(self) -> bool:
        return self._value == 0

    @cached_property
    def twisting(self) -> bool:
        """Whether this is a mode of harmonic 0 that turns the circles about the axis."""
        if self.harmonic:
            return False
        grid = self._shared.system.grid
        moved = np.abs(grid.kinematics[:3] @ self._raw[grid.unknowns]).max(axis=(1, 2, 3))
        return bool(moved[1] > max(moved[0], moved[2]))

    @cached_property
    def _shares(self) -> tuple[Array, Array]:
        factors, fractions = np.zeros((2, 4))
        if self.harmonic < 2:
            inertia, own = self._shared.inertia(self.harmonic), [0, 2] if self.harmonic else [1, 3]
            found = circle_integral(self.harmonic) * self._vector[:, 0] @ inertia.forces
            factors[own] = found * (found**2 > 1e-24 * inertia.totals)
            fractions[own] = factors[own] ** 2 / inertia.totals
        return factors + 0.0, fractions

    @property
    def participation(self) -> Values:
        """The participation factors: along x, along z, about y at the base, and about z."""
        return Values(dict(zip(DIRECTIONS, self._shares[0].tolist(), strict=True)))

    @property
    def effective_mass(self) -> Values:
        """Their squares, as fractions of the total mass or moment of inertia."""
        return Values(dict(zip(DIRECTIONS, self._shares[1].tolist(), strict=True)))

    def __repr__(self) -> str:
        return f"<Mode of harmonic {self.harmonic}, order {self.order}; frequency {self.frequency:.6g}>"


class BucklingMode(Shape):
    """The shape that buckles at `factor` times the load, scaled to a largest displacement of about one."""

    @property
    def factor(self) -> float:
        return self._value

    @cached_property
    def _vector(self) -> Array:
        vector = self._raw.copy()
        self._shared.system.remove_rigid(self.harmonic, vector)
        return vector / self._largest(vector)

    def __repr__(self) -> str:
        return f"<BucklingMode of harmonic {self.harmonic}, order {self.order}; factor {self.factor:.6g}>"


S = TypeVar("S", bound=Shape)


def shapes_of(kind: type[S], found: list[Pairs], power: float) -> list[S]:
    """The modes in rising order. What is reported is the eigenvalue to this `power`."""
    shared: dict[System, Shared] = {}
    shapes = []
    for pairs in found:
        if pairs.system not in shared:
            shared[pairs.system] = Shared(pairs.system)
        rigid = [(0.0, vector, 0.0) for vector in pairs.rigid.T]
        flexible = sorted(
            zip(pairs.values.tolist(), pairs.vectors.T, pairs.errors.tolist(), strict=True), key=lambda row: row[0]
        )
        for order, (value, vector, error) in enumerate(rigid + flexible, 1):
            error = power * error + 1e-12 * (value != 0)
            shapes.append(kind(shared[pairs.system], pairs.n, order, value, vector[:, None], error))
    return sorted(shapes, key=lambda shape: (shape._value, shape.harmonic))


class ShapeList(Displayed, Sequence[S], Generic[S]):
    """Modes in rising order. `search` says which harmonics the program searched, and why it stopped there."""

    def __init__(
        self, model: Model, shapes: list[S], search: str | None, warnings: list[str], notes: list[str]
    ) -> None:
        self.model, self._shapes, self.search = model, shapes, search
        self.warnings, self.notes = tuple(dict.fromkeys(warnings)), tuple(notes)

    def __getitem__(self, index: Any) -> Any:
        return self._shapes[index]

    def __len__(self) -> int:
        return len(self._shapes)

    @property
    def harmonics(self) -> Array:
        return np.array([shape.harmonic for shape in self._shapes], int)

    @property
    def errors(self) -> Array:
        return np.array([shape.error for shape in self._shapes])

    def mode(self, harmonic: int, order: int = 1) -> S:
        for shape in self._shapes:
            if (shape.harmonic, shape.order) == (harmonic, order):
                return shape
        raise InputError(f"this result has no mode of harmonic {harmonic}, order {order}; ask the analysis for it")
