"""Meridians with an equation: line, arc, ellipse, hyperbola and parabola."""

from __future__ import annotations

import cmath
import math
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from elements import values
from elements.curve import Curve
from elements.errors import InputError
from elements.values import Array, Point, shown_point

# A point typed to four digits misses its curve by less than this fraction; the curve is then moved to meet it.
_ROUNDING = 1e-3


@dataclass(frozen=True)
class Line(Curve):
    """A cylinder, a cone or a flat plate."""

    shape: ClassVar[str] = "line"
    start: Point
    end: Point

    def __post_init__(self) -> None:
        self._check_ends()

    def _trace(self, t: Array) -> tuple[Array, Array, Array]:
        chord = np.full(np.shape(t), complex(*self.end) - complex(*self.start))
        return complex(*self.start) + chord * t, chord, 0 * chord

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    def _parameter(self, s: Array) -> Array:
        return s / self.length


def _short_sweep(start: complex, end: complex, center: complex, on_axis: bool) -> float:
    """The angle from `start` to `end` round `center`. A half turn from pole to pole keeps to r > 0."""
    sweep = cmath.phase((end - center) / (start - center))
    if math.pi - abs(sweep) > 1e-6:
        return sweep
    if not on_axis:
        raise InputError("a half turn has no short way round; draw two quarters, or give an arc a point `through`")
    return math.copysign(math.pi, end.imag - start.imag)


class _Turn(Curve):
    """r + i z = center + a cos(angle) + i b sin(angle)."""

    if TYPE_CHECKING:
        _turn: tuple[complex, float, float, float, float]

    def _trace(self, t: Array) -> tuple[Array, Array, Array]:
        center, a, b, first, sweep = self._turn
        cos, sin = np.cos(first + sweep * t), np.sin(first + sweep * t)
        radius = a * cos + 1j * b * sin
        return center + radius, sweep * (1j * b * cos - a * sin), -(sweep**2) * radius


@dataclass(frozen=True)
class Arc(_Turn):
    """A circular arc: the short way round `center`, or `through` a third point."""

    shape: ClassVar[str] = "arc"
    start: Point
    end: Point
    center: Point | None = None
    _: KW_ONLY
    through: Point | None = None

    def __post_init__(self) -> None:
        self._check_ends()
        values.check(self, values.pair, "center")
        values.check(self, values.point, "through")
        start, end = complex(*self.start), complex(*self.end)
        if self.through is not None and self.center is None:
            ratio = (complex(*self.through) - start) / (end - start)
            if abs(ratio.imag) < 1e-7:
                raise InputError(f"through = {shown_point(self.through)} is in line with start and end; use a line")
            center = start + (end - start) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
            sweep = cmath.phase((end - center) / (start - center)) % math.tau - (math.tau if ratio.imag > 0 else 0)
        elif self.center is not None and self.through is None:
            center = self._true_center(start, end, complex(*self.center))
            sweep = _short_sweep(start, end, center, start.real == end.real == 0)
        else:
            raise InputError("an arc needs either center or through, and not both")
        radius = abs(start - center)
        values.store(self, _turn=(center, radius, radius, cmath.phase(start - center), sweep))

    @staticmethod
    def _true_center(start: complex, end: complex, center: complex) -> complex:
        first, second = abs(start - center), abs(end - center)
        if abs(first - second) > _ROUNDING * min(first, abs(end - start)):
            raise InputError(
                f"start is {first:.7g} from center and end is {second:.7g}; make the two equal, or give `through`"
            )
        chord = end - start
        # A sphere's centre stays on the axis, so that its pole stays smooth.
        way = 1j if center.real == 0 and 0 in (start.real, end.real) and chord.imag != 0 else chord
        return center + way * (((start + end) / 2 - center) / chord).real / (way / chord).real

    @property
    def length(self) -> float:
        return abs(self._turn[1] * self._turn[4])

    def _parameter(self, s: Array) -> Array:
        return s / self.length


@dataclass(frozen=True)
class Ellipse(_Turn):
    """The short way round an ellipse whose axes lie along r and z.

    The two ends fix `semi_axes` = [along r, along z], unless they mirror each other.
    """

    shape: ClassVar[str] = "ellipse"
    start: Point
    end: Point
    center: Point
    _: KW_ONLY
    semi_axes: Point | None = None

    def __post_init__(self) -> None:
        self._check_ends()
        values.check(self, values.pair, "center", "semi_axes")
        ends = np.array([self.start, self.end]) - self.center
        squares = ends**2
        size = squares.max(axis=0)
        fixed = abs(np.linalg.det(squares)) > 1e-4 * size.prod()
        if self.semi_axes is not None:
            inverse = np.array([values.positive("semi_axes", x) for x in self.semi_axes]) ** -2
            if np.abs(squares @ inverse - 1).max() > 2 * _ROUNDING:
                raise InputError(f"start and end do not both lie on the ellipse of semi_axes {list(self.semi_axes)}")
            inverse = inverse * (1 + np.linalg.lstsq(squares * inverse, 1 - squares @ inverse, rcond=1e-9)[0])
        elif not fixed:
            raise InputError("start and end mirror each other, so they do not fix the ellipse; give semi_axes")
        else:
            inverse = np.linalg.solve(squares, np.ones(2))
        if inverse.min() <= 0:
            raise InputError(f"no ellipse round center = {shown_point(self.center)} passes through both start and end")
        a, b = inverse**-0.5
        start, end = (complex(r / a, z / b) for r, z in ends)
        sweep = _short_sweep(start, end, 0, self.start[0] == self.end[0] == 0)
        values.store(self, _turn=(complex(*self.center), a, b, cmath.phase(start), sweep))


class _Bow(Curve):
    """A curve on which some measure g of one coordinate is g0 + k x^2, with x the other coordinate from the apex."""

    if TYPE_CHECKING:
        _bow: tuple[float, float, float, float, float]

    def _fit(self, apex: str, x: Point, g: Point, g0: float, allowance: float) -> None:
        """Each side of the apex takes k from its own end. Two ends on one side must agree on it."""
        if x[0] == x[1]:
            raise InputError(f"start and end are equally far along from the {apex}, on one side; move one of them")
        if x[0] * x[1] < 0:
            k = [(g[0] - g0) / x[0] ** 2, (g[1] - g0) / x[1] ** 2]
        else:
            k = [(g[1] - g[0]) / (x[1] ** 2 - x[0] ** 2)] * 2
            near, far = (0, 1) if abs(x[0]) < abs(x[1]) else (1, 0)
            if abs(g0 + (g[far] - g0) * (x[near] / x[far]) ** 2 - g[near]) > allowance:
                raise InputError(
                    f"start and end lie on one side of the {apex} but not on one {self.shape} through it; "
                    f"correct {('start', 'end')[near]} or the {apex}"
                )
            g0 = g[0] - k[0] * x[0] ** 2
        values.store(self, _bow=(x[0], x[1] - x[0], g0, *k))

    def _measure(self, t: Array) -> tuple[Array, Array, Array, Array]:
        """x, then g and its two derivatives."""
        first, run, g0, k_start, k_end = self._bow
        x = first + run * t
        k = np.where(x * first > 0, k_start, k_end)
        return x, g0 + k * x * x, 2 * k * run * x, 2 * k * run * run

    def _corners(self) -> tuple[float, ...]:
        first, run, _, k_start, k_end = self._bow
        return (-first / run,) if abs(k_start - k_end) > 1e-9 * abs(k_start) else ()


@dataclass(frozen=True)
class Hyperbola(_Bow):
    """r^2 = a^2 + k (z - z0)^2, with `throat` = [a, z0]. Each side of the throat takes k from its own end."""

    shape: ClassVar[str] = "hyperbola"
    start: Point
    end: Point
    _: KW_ONLY
    throat: Point

    def __post_init__(self) -> None:
        self._check_ends()
        values.check(self, values.point, "throat")
        a, level = self.throat
        if not 0 < a <= min(self.start[0], self.end[0]):
            raise InputError(f"throat = {shown_point(self.throat)} needs a radius above zero and within both ends'")
        x = (self.start[1] - level, self.end[1] - level)
        self._fit("throat", x, (self.start[0] ** 2, self.end[0] ** 2), a * a, 2 * _ROUNDING * a * a)

    def _trace(self, t: Array) -> tuple[Array, Array, Array]:
        x, square, slope, bend = self._measure(t)
        r = np.sqrt(square)
        dr = slope / (2 * r)
        return r + 1j * (x + self.throat[1]), dr + 1j * self._bow[1], (bend / 2 - dr * dr) / r + 0j


@dataclass(frozen=True)
class Parabola(_Bow):
    """z = z0 + k (r - r0)^2 round `vertex` = [r0, z0]; with `axis = "r"`, r = r0 + k (z - z0)^2.

    Each side of the vertex takes k from its own end. Left out, the vertex is the end that lies on the axis.
    """

    shape: ClassVar[str] = "parabola"
    start: Point
    end: Point
    _: KW_ONLY
    vertex: Point | None = None
    axis: str = "z"

    def __post_init__(self) -> None:
        self._check_ends()
        values.check(self, values.pair, "vertex")
        along = "rz".index(values.choice("axis", self.axis, ("z", "r")))
        vertex = self.vertex or min(self.start, self.end)
        if self.vertex is None and vertex[0] != 0:
            raise InputError("a parabola with no end on the axis needs a vertex = [r, z]")
        x = (self.start[1 - along] - vertex[1 - along], self.end[1 - along] - vertex[1 - along])
        allowance = _ROUNDING * math.dist(self.start, self.end)
        self._fit("vertex", x, (self.start[along], self.end[along]), vertex[along], allowance)

    def _trace(self, t: Array) -> tuple[Array, Array, Array]:
        _, height, slope, bend = self._measure(t)
        up, across = (1j, 1) if self.axis == "z" else (1 + 0j, 1j)
        run = self._bow[1]
        return up * height + across * (self.start[self.axis == "r"] + run * t), up * slope + across * run, up * bend
