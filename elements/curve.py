"""A meridian, measured by its arc length."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from elements import values
from elements.errors import InputError
from elements.legendre import gauss
from elements.values import Array, Point


class Meridian(NamedTuple):
    """Points of a curve. The tangent is (dr, dz) and the normal (dz, -dr); curvature is positive in a left turn."""

    r: Array
    z: Array
    dr: Array
    dz: Array
    curvature: Array


class Curve(ABC):
    """A smooth meridian from `start` to `end`.

    A new shape is a frozen dataclass that gives `_trace`; arc length and searching come from here.
    """

    shape: ClassVar[str]
    start: Point
    end: Point

    @abstractmethod
    def _trace(self, t: Array) -> tuple[Array, Array, Array]:
        """r + i z and its first two derivatives, for a parameter t that runs from 0 to 1."""

    def _corners(self) -> tuple[float, ...]:
        """Parameters at which the curvature jumps."""
        return ()

    def _knots(self) -> tuple[float, ...]:
        """Parameters at which the slope of the curvature jumps."""
        return ()

    def _check_ends(self) -> None:
        values.check(self, values.point, "start", "end")
        if self.start == self.end:
            raise InputError(
                f"start and end are both {values.shown_point(self.start)}; draw a closed loop as two segments or more"
            )

    def _length_between(self, a: Array, b: Array) -> Array:
        x, weights = gauss(6)
        return (np.abs(self._trace(a[..., None] + (b - a)[..., None] * x)[1]) @ weights) * (b - a)

    @cached_property
    def _stations(self) -> tuple[Array, Array]:
        t = np.array(sorted({*(i / 128 for i in range(129)), *self._corners(), *self._knots()}))
        return t, np.concatenate([[0.0], np.cumsum(self._length_between(t[:-1], t[1:]))])

    def _parameter(self, s: Array) -> Array:
        stations, lengths = self._stations
        panel = np.clip(np.searchsorted(lengths, s) - 1, 0, len(lengths) - 2)
        t = np.asarray(np.interp(s, lengths, stations))
        for _ in range(20):
            excess = lengths[panel] + self._length_between(stations[panel], t) - s
            t = t - excess / np.abs(self._trace(t)[1])
            # Newton's step squares this error.
            if np.abs(excess).max(initial=0.0) <= 1e-9 * lengths[-1]:
                break
        return t

    @property
    def length(self) -> float:
        return float(self._stations[1][-1])

    def at(self, s: Array | float) -> Meridian:
        """The curve at distances `s` from its start."""
        x, first, second = self._trace(self._parameter(np.asarray(s, dtype=float)))
        speed = np.abs(first)
        return Meridian(x.real, x.imag, first.real / speed, first.imag / speed, (second / first).imag / speed)

    @property
    def corners(self) -> Array:
        """Distances at which the curvature jumps."""
        return np.interp(self._corners(), *self._stations)

    @property
    def knots(self) -> Array:
        """Distances at which the slope of the curvature jumps."""
        return np.interp(self._knots(), *self._stations)

    @cached_property
    def outline(self) -> tuple[Array, Meridian]:
        """Distances and points, close enough together to stand for the curve in a search."""
        s = np.linspace(0.0, self.length, 129 + 2 * len(self._knots()))
        return s, self.at(s)

    def nearest(self, at: Point) -> tuple[float, float]:
        """The distance along the curve of its point nearest to `at`, and the gap between the two."""
        if at == self.start or at == self.end:
            return (0.0 if at == self.start else self.length), 0.0
        stations, outline = self.outline
        s = float(stations[np.argmin(np.hypot(outline.r - at[0], outline.z - at[1]))])
        for _ in range(20):
            p = self.at(s)
            gap_r, gap_z = at[0] - p.r, at[1] - p.z
            step = np.clip(gap_r * p.dr + gap_z * p.dz, -stations[1], stations[1])
            before, s = s, float(np.clip(s + step, 0.0, self.length))
            if abs(s - before) <= 1e-14 * self.length:
                break
        return s, float(np.hypot(gap_r, gap_z))

    def crossings(self, along: str, levels: Array) -> Array:
        """Distances at which the coordinate `along` (r, z or s) passes any of `levels`."""
        if along == "s":
            return levels[(levels > 0) & (levels < self.length)]
        stations, outline = self.outline
        above = getattr(outline, along) > levels[:, None]
        level, panel = np.nonzero(above[:, 1:] != above[:, :-1])
        low, high = stations[panel], stations[panel + 1]
        s = (low + high) / 2
        for _ in range(60):
            p = self.at(s)
            excess, slope = getattr(p, along) - levels[level], getattr(p, "d" + along)
            if np.abs(excess).max(initial=0.0) <= 1e-13 * self.length:
                break
            before = (excess > 0) == above[level, panel]
            low, high = np.where(before, s, low), np.where(before, high, s)
            newton = s - excess / np.where(slope == 0, 1e-30, slope)
            s = np.where((newton >= low) & (newton <= high), newton, (low + high) / 2)
        return s
