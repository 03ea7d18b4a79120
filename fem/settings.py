"""What a model asks to have computed, and how accurately."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from itertools import islice
from typing import Any

from elements import values
from elements.errors import InputError
from elements.values import Point, Rows
from fem import limits


def _harmonics(name: str, given: Any) -> tuple[int, ...]:
    listed = islice(given, limits.HARMONIC + 2) if values.is_list(given) else [given]
    harmonics = tuple(values.whole(f"a harmonic in {name}", n, 0, limits.HARMONIC) for n in listed)
    if not harmonics or len(set(harmonics)) < len(harmonics):
        raise InputError(f"{name} must list at least one harmonic, and none twice, not {values.shown(list(harmonics))}")
    return harmonics


def _count(target: object, name: str, most: int) -> None:
    values.check(target, lambda key, value: values.whole(key, value, 1, most), name)


@dataclass(frozen=True)
class Mesh:
    """The relative error to aim for: of each frequency and buckling factor, and of each field against its peak."""

    tolerance: float = 1e-4

    def __post_init__(self) -> None:
        values.check(self, values.positive, "tolerance")
        least, most = limits.TOLERANCES
        if not least <= self.tolerance <= most:
            raise InputError(f"tolerance must lie between {least:g} and {most:g}, not {self.tolerance:g}")


@dataclass(frozen=True, kw_only=True)
class Modes:
    """Which modes to find: `per_harmonic` in each of `harmonics`; the `lowest` so many; or all `below` a frequency.

    With `lowest` or `below`, the program searches the harmonics unless they are listed. `prestress` names an
    axisymmetric load case that acts on the shell as it vibrates.
    """

    harmonics: Iterable[int] | None = None
    per_harmonic: int | None = None
    lowest: int | None = None
    below: float | None = None
    prestress: str | None = None

    def __post_init__(self) -> None:
        values.check(self, _harmonics, "harmonics")
        _count(self, "per_harmonic", limits.MODES_PER_HARMONIC)
        _count(self, "lowest", limits.MODES)
        values.check(self, values.positive, "below")
        values.check(self, values.text, "prestress")
        given = [key for key in ("per_harmonic", "lowest", "below") if getattr(self, key) is not None]
        if len(given) > 1:
            raise InputError(f"give only one of {' and '.join(given)}")
        if self.harmonics is None and given in ([], ["per_harmonic"]):
            raise InputError("say which modes to find: harmonics with per_harmonic, or lowest, or below")
        if (self.per_harmonic or 0) * len(tuple(self.harmonics or ())) > limits.MODES:
            raise InputError(f"harmonics times per_harmonic is beyond the limit of {limits.MODES:,} modes")


@dataclass(frozen=True)
class Buckling:
    """Linear buckling under the axisymmetric `case`.

    The result has the `per_harmonic` lowest factors of each of `harmonics`; left out, the program searches them.
    """

    case: str | None = None
    _: KW_ONLY
    harmonics: Iterable[int] | None = None
    per_harmonic: int = 1

    def __post_init__(self) -> None:
        values.check(self, values.text, "case")
        values.check(self, _harmonics, "harmonics")
        _count(self, "per_harmonic", limits.MODES_PER_HARMONIC)


def _spectrum(name: str, given: Any) -> Rows:
    rows = values.rows(name, given, "[period, acceleration]")
    for row in rows:
        if min(row) < 0:
            raise InputError(f"{name}: the row {values.shown_point(row)} is negative; a spectrum has no sign")
    return rows


@dataclass(frozen=True, kw_only=True)
class Spectrum:
    """A response spectrum: rows of [period, acceleration], `horizontal` (along x), `vertical` or both.

    Accelerations are multiplied by `scale`: g, for a table in units of g. In each direction the program takes the
    lowest `modes`; left out, as many as lie below `rigid_frequency` or hold 90% of the mass, whichever is more, up
    to 100. `missing_mass` adds the rest as a static load at the table's first acceleration. That load and the modes
    above `rigid_frequency` move in step with the ground, and add with their signs. Its default is for seconds.
    """

    horizontal: Rows | None = None
    vertical: Rows | None = None
    scale: float = 1.0
    damping: float = 0.05
    combination: str = "CQC"
    modes: int | None = None
    missing_mass: bool = True
    rigid_frequency: float = 33.0
    prestress: str | None = None

    def __post_init__(self) -> None:
        values.check(self, _spectrum, "horizontal", "vertical")
        values.check(self, values.positive, "scale", "damping", "rigid_frequency")
        values.check(self, values.flag, "missing_mass")
        values.check(self, values.text, "prestress")
        values.choice("combination", self.combination, ("CQC", "SRSS"))
        _count(self, "modes", limits.MODES_PER_HARMONIC)
        if self.horizontal is None and self.vertical is None:
            raise InputError("a spectrum needs a horizontal or a vertical table of [period, acceleration]")
        if self.damping >= 1:
            raise InputError(f"damping is a fraction of critical, such as 0.05, not {self.damping:g}")


@dataclass(frozen=True)
class Probe:
    """A named point at which every result is reported. `segment` picks the side at a joint."""

    name: str
    at: Point
    theta: float = 0.0
    segment: str | None = None

    def __post_init__(self) -> None:
        values.check(self, values.text, "name", "segment")
        values.check(self, values.point, "at")
        values.check(self, values.number, "theta")


class _Factors(dict[str, float]):
    """A table that can be part of a frozen, hashable model."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


@dataclass(frozen=True)
class Combination:
    """The sum of load cases, each times its factor."""

    name: str
    factors: Mapping[str, float]

    def __post_init__(self) -> None:
        values.check(self, values.text, "name")
        if not isinstance(self.factors, Mapping) or not self.factors:
            raise InputError(f"factors must be a table such as {{weight = 1.35}}, not {values.shown(self.factors)}")
        factors = {values.text("a case", k): values.number(f"the factor of {k!r}", v) for k, v in self.factors.items()}
        values.store(self, factors=_Factors(factors))


@dataclass(frozen=True)
class Envelope:
    """The least and the greatest of each result over `cases`, which may be combinations too."""

    name: str
    cases: tuple[str, ...]

    def __post_init__(self) -> None:
        values.check(self, values.text, "name")
        values.store(self, cases=tuple(values.text("a case", case) for case in values.items("cases", self.cases)))
        if not self.cases:
            raise InputError("cases must name at least one load case or combination")
