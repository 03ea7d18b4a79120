"""Beams on a Winkler foundation: infinite, semi-infinite, and finite with shear.

`foundation` is the force per unit length of beam for a unit deflection: the bed's modulus times the beam's width.
The signs are a wall's, with x for z and w for u_r.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from elements import values
from elements.errors import InputError
from elements.values import Array

from .transfer import Strip, solve_strip
from .wall import EXACT
from .wall_edge import WallEdge, edge, inner_supports
from .wall_loads import Profile, numbers, point_loads
from .wall_solution import BeamFields, Solution
from .waves import Bed


@dataclass(frozen=True, kw_only=True)
class InfiniteBeam:
    """A thin beam without ends. Under a force P, with t = beta |x - at|:

    w = (P beta / 2 k) e^-t (cos t + sin t)        M = (P / 4 beta) e^-t (cos t - sin t)
    """

    EI: float
    foundation: float

    def __post_init__(self) -> None:
        values.check(self, values.positive, "EI", "foundation")

    @property
    def beta(self) -> float:
        """(k / (4 EI))^(1/4)."""
        return float((self.foundation / (4 * self.EI)) ** 0.25)

    def point_load(self, x: Any, *, at: float = 0.0, force: float = 0.0, moment: float = 0.0) -> BeamFields:
        """The fields at x from a force and a moment at one place. At that place they are those just beyond it."""
        load = [values.number("at", at), values.number("force", force), values.number("moment", moment)]
        return BeamFields(*self._state(Bed(self.beta, self.foundation), numbers("x", x), np.array([load])))

    def _state(self, bed: Bed, x: Array, load: Array) -> Array:
        return bed.infinite(load)(x, x)


@dataclass(frozen=True, kw_only=True)
class SemiInfiniteBeam(InfiniteBeam):
    """A thin beam from x = 0 on: the infinite beam, and one wave that meets the conditions at `start`."""

    start: str | WallEdge = "free"

    def __post_init__(self) -> None:
        super().__post_init__()
        values.check(self, edge, "start")

    def _state(self, bed: Bed, x: Array, load: Array) -> Array:
        if (x < 0).any() or load[0, 0] < 0:
            raise InputError("the beam starts at x = 0; x and at must be zero or more")
        loaded = bed.infinite(load)
        (amplitude,) = bed.edge_amplitudes(loaded, [(0.0, edge("start", self.start))], coupled=False)
        return loaded(x, x) + bed.wave(amplitude, x, 1)


@dataclass(frozen=True, kw_only=True)
class WinklerBeam:
    """A uniform beam of finite length, by transfer matrices.

    `GA` is the shear stiffness, shear factor included; left out, the beam is thin. `foundation` may be zero. `start`
    and `end` are "clamped", "hinged", "guided", "free" or a `WallEdge`, and `supports` are rows (x, edge).
    """

    length: float
    EI: float
    foundation: float
    GA: float | None = None
    start: str | WallEdge = "free"
    end: str | WallEdge = "free"
    supports: Sequence[tuple[float, str | WallEdge]] = ()

    def __post_init__(self) -> None:
        values.check(self, values.positive, "length", "EI", "GA")
        values.check(self, values.not_negative, "foundation")
        values.check(self, edge, "start", "end")
        values.store(self, supports=inner_supports(self.supports, self.length))

    @property
    def _strip(self) -> Strip:
        slip = 0.0 if self.GA is None else 1 / self.GA
        return Strip(np.array([0, self.length]), *np.array([[self.EI], [slip], [0], [self.foundation], [0]]))

    def solve(self, *, load: Any = 0.0, points: Any = ()) -> Solution[BeamFields]:
        """`load` per unit length is a number or rows [x, load]; `points` are rows [x, force] or [x, force, moment]."""
        state, grid = solve_strip(
            self._strip,
            Profile.read("load", load, self.length),
            point_loads("points", points, "x, force", self.length),
            [(x, edge("edge", e)) for x, e in ((0.0, self.start), *self.supports, (self.length, self.end))],
        )
        return Solution(dict.fromkeys(BeamFields._fields, EXACT), lambda x, inside: BeamFields(*state(x, inside)), grid)

    def transfer_matrix(self) -> Array:
        """The 4 x 4 matrix that carries (w, rotation, M, Q) over the whole length, without loads or supports."""
        strip = self._strip
        if (growth := strip.rate[0] * self.length) > 500:
            raise InputError(f"the matrix grows as exp({growth:.3g}), past the limit of exp(500); solve() avoids it")
        return reduce(np.matmul, strip.refined().matrices()[::-1])
