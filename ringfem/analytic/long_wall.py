"""Long walls with a free top, uniform or tapered (Calculation of long-wall circular tanks, part 1).

The base is cut, and its moment M1 and shear Q1 follow from two equations of the force method. With S = 1 / beta at
the base, H1 = H h1 / (h1 - h2), a = 1 - 1.25 S / H1, b = 1 - 0.25 S / H1, and displacements times D:

    (S / a) M1 + (S^2 / 2a) Q1 = (S^4 / 4) (q1 h2 / h1 - q2) / H
    (S^2 / 2a) M1 + (b S^3 / 2a) Q1 = (S^4 / 4) q1
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from elements import values
from elements.errors import InputError, RingfemWarning
from elements.values import Array

from .stepped_wall import Course, SteppedWall, end_thicknesses
from .wall import ThinWall, check_length
from .wall_edge import WallEdge
from .wall_loads import Loads, numbers
from .wall_solution import Solution, WallFields
from .waves import Bed

SHORTEST = 2.6
THINNEST_TOP = 0.25
BASES = ("clamped", "hinged")

# The error in each field, as a pressure, per unit of each of `_error_sources`. Measured against the exact wall.
_ERRORS = {
    "u_r": (2.5, 0.6, 1.3),
    "rotation": (3.5, 0.6, 2.6),
    "N_theta": (2.5, 0.6, 1.3),
    "M_s": (0.65, 0.32, 0.7),
    "Q_s": (0.8, 0.32, 0.65),
}

# The last source acts at the top, where a thin wall gives way more: by these powers of h1 / h2.
_TOP_POWERS = {"u_r": 2, "rotation": 2.5, "N_theta": 1, "M_s": 0, "Q_s": 0.5}


@dataclass(frozen=True, eq=False)
class Handbook:
    """The handbook's formulas with S as the unit of length. `length` is H / S and `ratio` is h2 / h1."""

    length: Any
    ratio: Any = 1.0
    clamped: bool = True
    m: float = 1.0
    q1: float = 1.0
    q2: float = 0.0

    @property
    def taper(self) -> Any:
        """S / H1."""
        return (1 - self.ratio) / self.length

    @property
    def a(self) -> Any:
        return 1 - 1.25 * self.taper

    @property
    def b(self) -> Any:
        return 1 - 0.25 * self.taper

    @property
    def tilt(self) -> Any:
        """The base rotation of the cut wall, times E h1 S / R^2: (q1 h2 / h1 - q2) S / H."""
        return (self.q1 * self.ratio - self.q2) / self.length

    @property
    def M1(self) -> Any:
        """Formula 1-9, or zero at a hinge."""
        return self.clamped * (self.b * self.tilt - self.q1) * self.a / (4 * self.b - 2)

    @property
    def Q1(self) -> Any:
        """Formula 1-10, or 1-21 at a hinge."""
        if self.clamped:
            return (self.q1 - self.tilt / 2) * self.a / (2 * self.b - 1)
        return self.m * self.q1 * self.a / (2 * self.b)

    def fields(self, x: Any) -> Array:
        """(N_theta / R, rotation E h1 S / R^2, M_s / S^2, Q_s / S) at x = z / S: formulas 1-5 and 1-6.

        The handbook gives no rotation. It is that of the cut wall, plus the wave that has the edge forces' rotation
        and curvature at the base.
        """
        cos, sin = np.exp(-x) * np.cos(x), np.exp(-x) * np.sin(x)
        M1, Q1, a = self.M1, self.Q1, self.a
        q = self.q1 + (self.q2 - self.q1) * x / self.length
        turn = -(4 * M1 + 2 * Q1) / a
        return np.array(
            [
                q - self.m * self.q1 * cos + 2 * M1 / a * sin,
                self.tilt / (1 - self.taper * x) ** 2 + turn * cos + (turn + 4 * M1) * sin,
                M1 * cos + (M1 + Q1) * sin,
                Q1 * cos - (2 * M1 + Q1) * sin,
            ]
        )


def check_taper(ratio: float) -> float:
    if not THINNEST_TOP * (1 - 1e-9) <= ratio <= 1:
        raise InputError(
            f"the top is {ratio:.4g} times as thick as the base, outside this method's limits of {THINNEST_TOP} to 1; "
            "the transfer matrices (SteppedWall) take any taper"
        )
    return ratio


def check_base(base: Any, m: Any) -> float:
    values.choice("base", base, BASES)
    if not 0 <= (m := values.number("m", m)) <= 1:
        raise InputError(f"m must lie between 0 (the base slides freely) and 1 (it is held), not {m:g}")
    if base == "clamped" and m != 1:
        raise InputError(f"m = {m:g} is for a base that turns and slides; choose the hinged base, or leave out m")
    return float(m)


@dataclass(frozen=True, kw_only=True)
class LongWall(ThinWall):
    """A wall whose free top is too far away to affect its base, under a pressure that is linear from base to top.

    `thickness` is a number or [at bottom, at top]. `base` is "clamped" or "hinged". A hinged base may slide: it moves
    1 - m times as far as a free one would. It needs H / S >= 2.6, and a top 0.25 to 1 times as thick as the base.
    """

    thickness: float | tuple[float, float]
    base: str = "clamped"
    m: float = 1.0

    def __post_init__(self) -> None:
        h1, h2 = end_thicknesses(self.thickness)
        check_taper(h2 / h1)
        values.store(self, thickness=h1 if h1 == h2 else (h1, h2), m=check_base(self.base, self.m))
        self._check(h1, "H/S", SHORTEST)

    @property
    def S(self) -> float:
        """1 / beta at the base: 0.76 sqrt(h R) when nu = 0."""
        return 1 / self.beta

    @property
    def _base_thickness(self) -> float:
        return end_thicknesses(self.thickness)[0]

    def _handbook(self, loads: Loads) -> Handbook:
        p = self._net_pressure(loads)
        q1, q2 = p.start[0], p.end[-1]
        line, given = q1 + (q2 - q1) * p.borders / self.height, np.append(p.start, p.end)
        if len(loads.rings) or np.abs(given - np.append(line[:-1], line[1:])).max() > 1e-9 * np.abs(given).max():
            raise InputError(
                "the long-wall formulas take only a pressure that is one straight line from base to top, so no rings "
                "and no liquid level below the top; use SteppedWall"
            )
        h1, h2 = end_thicknesses(self.thickness)
        return Handbook(self.height / self.S, h2 / h1, self.base == "clamped", self.m, q1, q2)

    def _solve(self, loads: Loads) -> Solution[WallFields]:
        book, S, k = self._handbook(loads), self.S, self._hoop
        Eh = self.material.E * self._base_thickness

        def state(z: Array, inside: Array) -> Array:
            hoop, rotation, M, Q = book.fields(z / S)
            return np.array([hoop / (k * (1 - book.taper * z / S)), rotation / (k * S), M * S**2, Q * S])

        grid = Bed(self.beta, k).grid(self.height, loads.N_s.borders)
        return self._solution(state, grid, loads, lambda z, inside: (Eh * (1 - book.taper * z / S), self.material.nu))

    def _exact(self, loads: Loads) -> Solution[WallFields]:
        slide = (1 - self.m) * self._handbook(loads).q1 / self._hoop
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RingfemWarning)  # This wall has warned of its own thickness.
            wall = SteppedWall(
                radius=self.radius,
                courses=[Course(self.height, self.thickness, self.material)],
                base=self.base if self.base == "clamped" else WallEdge(u_r=slide),
            )
        return wall._solve(loads)

    def _error_sources(self, loads: Loads) -> Array:
        """What the method leaves out, each as a pressure.

        With A the amplitude of the wave from the base: its remainder at the top, A exp(-H / S); its change of shape
        in a taper, A S / H1; and the moment that the membrane state of a taper needs, |tilt| (S / H1).
        """
        book = self._handbook(loads)
        wave = np.hypot(book.m * book.q1, 2 * book.M1 / book.a)
        return np.array([wave * np.exp(-book.length), wave * book.taper, abs(book.tilt) * book.taper])

    def _rated(self, solution: Solution[WallFields], loads: Loads) -> Solution[WallFields]:
        sources, (h1, h2) = self._error_sources(loads), end_thicknesses(self.thickness)
        errors = {name: float(sources * (1, 1, (h1 / h2) ** n) @ _ERRORS[name]) for name, n in _TOP_POWERS.items()}
        advice = f"at H/S = {self.height / self.S:.3g} the wall is too short or too tapered: use SteppedWall"
        return self._with_accuracy(solution, self._exact(loads), errors, advice)


class TaperFactors(NamedTuple):
    """The handbook's tables 6 to 12. A triangular load is a liquid up to the top, a rectangular one a pressure p.

    `psi_*` turns the clamped base moment of a uniform wall as thick as the base into that of the tapered one.
    `Km_*` gives the moment at z = 1.5 S, near its positive peak, as Km q1 H^2. `K_*` gives the hoop force,
    q R - q1 R e^-x (cos x + K sin x). `a_over_b` turns the moments of a hinged uniform wall into the tapered one's.
    """

    psi_triangular: Array
    Km_triangular: Array
    K_triangular: Array
    psi_rectangular: Array
    Km_rectangular: Array
    K_rectangular: Array
    a_over_b: Array


def taper_factors(H_over_S: Any, thickness_ratio: Any) -> TaperFactors:
    """For H / S at the base and h2 / h1, numbers or arrays that broadcast."""
    length, ratio = numbers("H_over_S", H_over_S), numbers("thickness_ratio", thickness_ratio)
    try:
        length, ratio = np.broadcast_arrays(length, ratio)
    except ValueError:
        raise InputError(f"H_over_S {length.shape} and thickness_ratio {ratio.shape} do not broadcast") from None
    for one_length, one_ratio in zip(length.flat, ratio.flat, strict=True):
        check_length("H/S", one_length, SHORTEST)
        check_taper(one_ratio)
    factors = []
    for q2 in (0.0, 1.0):
        book = Handbook(length, ratio, q2=q2)
        factors += [book.M1 / Handbook(length, q2=q2).M1, book.fields(1.5)[2] / length**2, -2 * book.M1 / book.a]
    return TaperFactors._make([*factors, book.a / book.b])
