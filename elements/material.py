"""The material of a wall, a ring beam or a column."""

from __future__ import annotations

from dataclasses import dataclass, field

from elements import values
from elements.errors import InputError


@dataclass(frozen=True)
class Material:
    """Isotropic and linear elastic.

    `density` is mass per volume and `expansion` is strain per degree. Either may be left out until an analysis or a
    load needs it.
    """

    E: float
    nu: float
    density: float | None = None
    expansion: float | None = None
    name: str | None = field(default=None, kw_only=True, compare=False)

    def __post_init__(self) -> None:
        values.check(self, values.positive, "E")
        values.check(self, values.number, "nu", "expansion")
        values.check(self, values.not_negative, "density")
        values.check(self, values.text, "name")
        if not -1 < self.nu <= 0.5:
            raise InputError(f"nu must lie above -1 and no higher than 0.5, not {self.nu:g}")

    @property
    def G(self) -> float:
        """The shear modulus, E / (2 (1 + nu))."""
        return self.E / (2 * (1 + self.nu))


def material(name: str, value: object) -> Material:
    if not isinstance(value, Material):
        raise InputError(f"{name} must be a Material, not {values.shown(value)}")
    return value
