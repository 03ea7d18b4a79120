"""What the solver asks of a ring element."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np

from elements.curve import Meridian
from elements.values import Array

ELEMENTS: dict[str, type[Ring]] = {}
# Every ring that reaches a circle shares these with the others there.
SHARED = ("u_r", "u_theta", "u_z", "rotation")


class Ring(ABC):
    """A family of ring elements. Its unknowns run: the first circle, the interior, the second circle.

    A circle has `SHARED` and then `strain_unknowns`. Neighbours in a smooth run share those too, but at a joint, a
    step, a ring load or a support each side has its own. A subclass with a `name` is known to models by it.
    """

    name: ClassVar[str]
    strain_unknowns: ClassVar[tuple[str, ...]] = ()
    degrees: ClassVar[range] = range(3, 4)
    # The degree when a segment gives only a count of elements.
    usual_degree: ClassVar[int] = 3
    shears: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            ELEMENTS[cls.name] = cls

    def __init__(self, degree: int) -> None:
        self.degree = degree

    @property
    def interior(self) -> tuple[int, ...]:
        """The polynomial degree of each interior unknown. Dropping the highest must leave a ring of lower degree."""
        return ()

    @cached_property
    def size(self) -> int:
        return 2 * (len(SHARED) + len(self.strain_unknowns)) + len(self.interior)

    def geometry(self, inside: Meridian, ends: Meridian, length: Array, x: Array) -> tuple[Meridian, Array]:
        """The rings' own surface and length, given the meridian at the fractions `x` and at both ends of each."""
        return inside, length

    @abstractmethod
    def kinematics(self, inside: Meridian, ends: Meridian, length: Array, x: Array) -> Array:
        """The rows of `strains.KINEMATICS` for each unknown, as [row, ring, point, unknown]."""

    def blank(self, length: Array, x: Array) -> Array:
        return np.zeros((10, len(length), len(x), self.size))
