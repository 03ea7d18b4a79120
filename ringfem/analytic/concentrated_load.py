"""The concentrated-load method (Zhang and Zhang, chapter 2)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from elements import values
from elements.errors import InputError
from elements.values import Array

from .uniform_wall import UniformWall
from .wall_loads import Loads, heights, interval
from .wall_solution import Solution, WallFields
from .waves import running_sum

SHORTEST = 2.5
BASES, TOPS = ("clamped", "hinged"), ("free", "hinged")
MOST_STRIPS = 100_000

# The error in each field, as a pressure, per unit of each of `_error_sources`. Measured against the exact wall.
_ERRORS = {
    "u_r": (0.0, 0.25, 1.7, 2.5),
    "rotation": (0.0, 0.4, 3.6, 3.5),
    "N_theta": (0.0, 0.25, 1.7, 2.5),
    "M_s": (0.0, 0.3, 0.5, 1.25),
    "Q_s": (1.1, 0.05, 1.0, 1.75),
}


@dataclass(frozen=True, kw_only=True)
class ConcentratedLoadWall(UniformWall):
    """A uniform wall as one infinite and two semi-infinite beams, neither of which feels the other's end.

    The pressure on each strip becomes one ring load at its middle. `strips` is a count of equal strips, or the
    heights of their borders from the base to the top. `base` is "clamped" or "hinged" and `top` is "free" or "hinged".
    It needs beta H >= 2.5.
    """

    strips: int | Sequence[float] = 10

    def __post_init__(self) -> None:
        values.check(self, values.positive, "thickness")
        values.choice("base", self.base, BASES)
        values.choice("top", self.top, TOPS)
        self._check(self.thickness, "beta H", SHORTEST)
        if not values.is_list(self.strips):
            values.store(self, strips=values.whole("strips", self.strips, 1, MOST_STRIPS))
            return
        z = heights("strips: the border", self.strips, self.height)
        if z.ndim != 1 or len(z) < 2 or z[0] > 0 or z[-1] < (1 - 1e-9) * self.height or (np.diff(z) <= 0).any():
            raise InputError(
                f"strips must be a count, or borders that rise from 0 to {self.height:g}, "
                f"not {values.shown(self.strips)}"
            )
        values.store(self, strips=(*z[:-1].tolist(), self.height))

    @property
    def _borders(self) -> Array:
        return np.linspace(0, self.height, self.strips + 1) if isinstance(self.strips, int) else np.array(self.strips)

    def _strips(self, loads: Loads) -> tuple[Array, Array, Array, Array]:
        """For each strip its middle, its load, that load's moment about the middle, and |load| on its heavier half."""
        borders = self._borders
        middles = (borders[:-1] + borders[1:]) / 2
        p = self._net_pressure(loads).cut(borders, middles)
        length = np.diff(p.borders)
        z = p.borders[:-1] + length / 2
        strip, count = interval(borders, z), len(middles)
        force = (p.start + p.end) / 2 * length
        moment = force * (z - middles[strip]) + p.slope * length**3 / 12
        gross = (np.abs(p.start) + np.abs(p.end)) / 2 * length
        halves = np.bincount(2 * strip + (z > middles[strip]), gross, 2 * count).reshape(count, 2)
        return middles, np.bincount(strip, force, count), np.bincount(strip, moment, count), halves.max(axis=1)

    def _lumped(self, loads: Loads) -> Loads:
        middles, forces, _, _ = self._strips(loads)
        return replace(loads, rings=np.vstack([loads.rings, np.column_stack([middles, forces, 0 * forces])]))

    def _solve(self, loads: Loads) -> Solution[WallFields]:
        lumped = self._lumped(loads)
        return self._between_ends(self._bed.infinite(lumped.rings), lumped, coupled=False)

    def _error_sources(self, loads: Loads) -> Array:
        """What the method leaves out, each as a pressure.

        With P the load on the heavier half of a strip of length s, and m the strip's moment about its middle:
        the saw-tooth of the shear, max(beta P); the ripple of the moment, max(beta^2 P s); the loads' shift,
        max over z of the sum of beta^2 |m| exp(-beta |z - middle|); and the waves that reach the far ends,
        exp(-beta H) times the sum of their amplitudes.
        """
        beta, bed = self.beta, self._bed
        middles, _, moments, halves = self._strips(loads)
        shift, gaps = beta**2 * np.abs(moments), -beta * np.diff(middles)
        shift = running_sum(shift, gaps) + running_sum(shift[::-1], gaps[::-1])[::-1] - shift
        waves = bed.edge_amplitudes(bed.infinite(self._lumped(loads).rings), self._ends, coupled=False)
        ripple = beta**2 * halves * np.diff(self._borders)
        return np.array(
            [beta * halves.max(), ripple.max(), shift.max(), np.exp(-beta * self.height) * np.abs(waves).sum()]
        )

    def _rated(self, solution: Solution[WallFields], loads: Loads) -> Solution[WallFields]:
        sources = self._error_sources(loads)
        if np.argmax(sources * _ERRORS["M_s"]) == len(sources) - 1:
            advice = f"at beta H = {self.beta * self.height:.3g} the two ends still feel each other: use UniformWall"
        else:
            longest = self.beta * np.diff(self._borders).max()
            advice = f"a strip is {longest:.2g} / beta long: give more strips, or use UniformWall"
        errors = {name: float(sources @ weights) for name, weights in _ERRORS.items()}
        return self._with_accuracy(solution, super()._solve(loads), errors, advice)
