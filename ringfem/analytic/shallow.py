"""The unbounded shallow shell under normal loads, after He and Lin."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from elements import values
from elements.errors import InputError, warn
from elements.material import Material, material
from elements.values import Array, Point
from ringfem.analytic.shallow_waves import Waves

__all__ = ["ShallowField", "ShallowShell"]

_THICKEST = 1 / 20
_STEEPEST = 0.8  # the edge slope of a parabola whose rise is a fifth of its span
_LEAST_RATIO = 1e-8
_FARTHEST = 1e4
_BATCH = 16  # pairs of point and load at a time: their waves stay in the processor's cache


def _row(index: int, doc: str) -> Any:
    def read(self: ShallowField) -> Array:
        if self.relative and index < 3:
            warn(
                "on an unbounded cylinder or saddle (k1 k2 <= 0) displacements exist only up to a rigid motion: "
                "w is taken as zero under each force, so use differences between points. Forces and moments are "
                "not affected"
            )
        return self._rows[index]

    return property(read, doc=doc)


@dataclass(frozen=True, eq=False)
class ShallowField:
    """Displacements and resultants at the points `x`, `y`. Fields at the same points add, and scale by a number.

    If `relative`, the displacements hold only up to a rigid motion, and reading one warns.
    """

    x: Array
    y: Array
    relative: bool
    _rows: Array = field(repr=False)

    u = _row(0, "Displacement along the surface, in the direction of x.")
    v = _row(1, "Displacement along the surface, in the direction of y.")
    w = _row(2, "Displacement along the normal, toward +z.")
    N_x = _row(3, "Membrane force along x, tension positive.")
    N_y = _row(4, "Membrane force along y, tension positive.")
    N_xy = _row(5, "Membrane shear.")
    M_x = _row(6, "-D (w_xx + nu w_yy): positive with the +z face in tension.")
    M_y = _row(7, "-D (w_yy + nu w_xx).")
    M_xy = _row(8, "-D (1 - nu) w_xy.")
    Q_x = _row(9, "Shear along +z on the face that looks along +x.")
    Q_y = _row(10, "Shear along +z on the face that looks along +y.")

    __array_ufunc__ = None  # so that a NumPy number times a field comes to __rmul__

    def __add__(self, other: ShallowField) -> ShallowField:
        if not isinstance(other, ShallowField):
            return NotImplemented
        if not (np.array_equal(self.x, other.x) and np.array_equal(self.y, other.y)):
            raise InputError("these two fields are at different points; give both loads the same x and y")
        with np.errstate(invalid="ignore"):
            return ShallowField(self.x, self.y, self.relative or other.relative, self._rows + other._rows)

    def __mul__(self, factor: float) -> ShallowField:
        factor = values.number("the factor on a field", factor)
        return ShallowField(self.x, self.y, self.relative, self._rows * factor if factor else np.zeros_like(self._rows))

    __rmul__ = __mul__

    def __sub__(self, other: ShallowField) -> ShallowField:
        return self + other * -1


@dataclass(frozen=True)
class ShallowShell:
    """The surface z = (k1 x^2 + k2 y^2) / 2, without edges, in the theory of Donnell, Mushtari and Vlasov.

        D del^8 phi + E h (k2 d^2/dx^2 + k1 d^2/dy^2)^2 phi = p,    w = del^4 phi

    Loads and `w` are positive along +z: toward the centre of a positive curvature, so downward on a dome. The surface
    is elliptic for k1 k2 > 0, a cylinder for k1 k2 = 0 and a saddle for k1 k2 < 0. `x` and `y` are numbers or arrays
    that broadcast together.
    """

    k1: float
    k2: float
    thickness: float
    material: Material

    def __post_init__(self) -> None:
        values.check(self, values.number, "k1", "k2")
        values.check(self, values.positive, "thickness")
        values.check(self, material, "material")
        if self._curvature < 1e-60:
            raise InputError("k1 and k2 are both zero, and a flat plate without edges carries no load; curve one")
        if 0 < min(abs(self.k1), abs(self.k2)) < _LEAST_RATIO * self._curvature:
            raise InputError(
                f"one of k1 = {self.k1:g} and k2 = {self.k2:g} is less than {_LEAST_RATIO:g} of the other; "
                "give it as 0, for a cylinder"
            )
        if self.thickness * self._curvature > _THICKEST * (1 + 1e-9):
            warn(
                f"the shell's least radius is {1 / (self.thickness * self._curvature):.3g} times its thickness; "
                f"thin-shell theory needs at least {1 / _THICKEST:g}"
            )

    @property
    def _curvature(self) -> float:
        return max(abs(self.k1), abs(self.k2))

    @property
    def _waves(self) -> Waves:
        return Waves(self.k1 / self._curvature, self.k2 / self._curvature, self.material.nu)

    @property
    def D(self) -> float:
        """The bending stiffness, E h^3 / (12 (1 - nu^2))."""
        return self.material.E * self.thickness**3 / (12 * (1 - self.material.nu**2))

    @property
    def length(self) -> float:
        """The scale of the bending zone, l = (D / (E h k^2))^(1/4), with k the larger of |k1| and |k2|."""
        return math.sqrt(self.thickness / self._curvature) / (12 * (1 - self.material.nu**2)) ** 0.25

    def point_load(self, x: ArrayLike, y: ArrayLike, *, force: float = 1.0, at: Point = (0.0, 0.0)) -> ShallowField:
        """The Green's function: the field of a normal force, of unit size and at the origin unless given.

        Under the force `M_x` and `M_y` are infinite, and `M_xy`, `Q_x` and `Q_y` have no value (NaN).
        """
        return self._sum(x, y, self._waves.force, [[_place("at", at)]], [values.number("force", force)])

    def point_couple(
        self, x: ArrayLike, y: ArrayLike, *, moment: float = 1.0, direction: float = 0.0, at: Point = (0.0, 0.0)
    ) -> ShallowField:
        """The field of a couple: a force along +z just ahead of `at`, and its opposite just behind.

        "Ahead" is `direction` degrees from the x axis toward the y axis. Under the couple the moments and shears have
        no value (NaN).
        """
        arm = complex(np.exp(1j * math.radians(values.number("direction", direction))))
        size = values.number("moment", moment) / self.length
        return self._sum(x, y, lambda z: self._waves.couple(z, arm), [[_place("at", at)]], [size])

    def line_load(self, x: ArrayLike, y: ArrayLike, *, start: Point, end: Point, load: float = 1.0) -> ShallowField:
        """The field of a uniform `load` per length, on a line that is straight in plan.

        On the line the shear is the mean of its two sides; at the line's ends it has no value (NaN).
        """
        ends = [_place("start", start), _place("end", end)]
        if abs(ends[0] - ends[1]) < 1e-6 * self.length:
            raise InputError("start and end of the line load are the same point, or nearly; use point_load")
        return self._sum(x, y, self._waves.line, [ends], [values.number("load", load) * self.length])

    def patch_load(self, x: ArrayLike, y: ArrayLike, *, corners: ArrayLike, pressure: float = 1.0) -> ShallowField:
        """The field of a uniform `pressure` on a polygon, whose `corners` [x, y] run round it in either sense."""
        points = np.array([_place(f"corner {i}", p) for i, p in enumerate(values.items("corners", corners), 1)])
        points = points[points != np.roll(points, 1)]
        size = values.number("pressure", pressure) * self.length**2 * _sense(points, self.length)
        return self._sum(x, y, self._waves.side, np.stack([points, np.roll(points, -1)], 1), [size] * len(points))

    def distributed_load(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        x_edges: ArrayLike,
        y_edges: ArrayLike,
        pressure: ArrayLike | Callable[[Array, Array], ArrayLike],
    ) -> ShallowField:
        """The field of a pressure that is uniform on each cell of a rectangular grid.

        `pressure[i, j]` acts between `x_edges[i : i + 2]` and `y_edges[j : j + 2]`. A function `pressure(x, y)` is
        read at the cells' centres, with an error that falls as the square of the cell size.
        """
        xs, ys = _edges("x_edges", x_edges), _edges("y_edges", y_edges)
        nodes = xs[:, None] + 1j * ys
        centres = (nodes[1:, 1:] + nodes[:-1, :-1]) / 2
        cells = _numbers("pressure", pressure(centres.real, centres.imag) if callable(pressure) else pressure)
        if cells.shape not in ((), centres.shape):
            raise InputError(
                f"pressure has the shape {cells.shape}; give one number, or one for each cell, {centres.shape}"
            )
        # A side that two cells share carries the difference of their pressures.
        cells = np.pad(np.broadcast_to(cells, centres.shape), 1)
        jumps = np.append(np.diff(cells[1:-1], axis=1), -np.diff(cells[:, 1:-1], axis=0))
        sides = np.stack([np.append(nodes[:-1], nodes[:, :-1]), np.append(nodes[1:], nodes[:, 1:])], axis=1)
        return self._sum(x, y, self._waves.side, sides, jumps * self.length**2)

    def _sum(
        self, x: ArrayLike, y: ArrayLike, unit: Callable[..., Array], places: ArrayLike, sizes: ArrayLike
    ) -> ShallowField:
        """Superpose loads. Each has a row of `places` and a size; `unit` takes the offsets from those places."""
        x, y = _numbers("x", x), _numbers("y", y)
        try:
            x, y = np.broadcast_arrays(x, y)
        except ValueError:
            raise InputError(f"x has the shape {x.shape} and y {y.shape}; give arrays that match") from None
        points, sizes, l = (x + 1j * y).ravel(), np.asarray(sizes), self.length
        places, sizes = np.asarray(places)[sizes != 0], sizes[sizes != 0]
        self._check_reach(np.append(points, places))
        rows = np.zeros((len(points), 11))
        pairs = len(points) * len(sizes)
        for first in range(0, pairs, _BATCH):
            point, load = np.divmod(np.arange(first, min(first + _BATCH, pairs)), len(sizes))
            offsets = (points[point] - places[load].T) / l
            # An offset of round-off size, as linspace leaves, must not pass for a point beside the load.
            offsets[np.abs(offsets) <= 1e-14] = 0
            np.add.at(rows, point, (unit(*offsets) * sizes[load]).T)
        w, k = l**2 / self.D, self._curvature
        rows *= np.repeat([w * k * l, w, 1 / (k * l**2), 1, 1 / l], [2, 1, 3, 3, 2])
        return ShallowField(x, y, self._waves.relative, rows.T.reshape(11, *x.shape))

    def _check_reach(self, points: Array) -> None:
        if not len(points):
            return
        if (reach := max(np.ptp(points.real), np.ptp(points.imag))) > _FARTHEST * self.length:
            raise InputError(
                f"the points and loads lie {reach:.3g} apart, beyond the limit of {_FARTHEST:g} bending lengths "
                f"({_FARTHEST * self.length:.3g}); check that x, y, k1, k2 and thickness use one unit of length"
            )
        slopes = np.hypot(self.k1 * points.real, self.k2 * points.imag)
        if slopes.max() > _STEEPEST:
            worst = points[slopes.argmax()]
            warn(
                f"the surface's slope at {values.shown_point((worst.real, worst.imag))} is {slopes.max():.3g}, beyond "
                f"the limit of {_STEEPEST:g} for a shallow shell; values there solve the shallow equations only"
            )


def _place(name: str, value: object) -> complex:
    return complex(*values.pair(name, value, "[x, y]"))


def _numbers(name: str, value: Any) -> Array:
    try:
        array = np.asarray(value)
    except ValueError:
        array = np.asarray(None)
    if array.dtype.kind not in "iuf" or not np.isfinite(array).all():
        raise InputError(f"{name} must be a finite number or an array of them, not {values.shown(value)}")
    return array.astype(float)


def _edges(name: str, value: object) -> Array:
    edges = _numbers(name, value)
    if edges.ndim != 1 or len(edges) < 2 or (np.diff(edges) <= 0).any():
        raise InputError(f"{name} must be a list of two or more rising numbers, not {values.shown(value)}")
    return edges


def _sense(corners: Array, length: float) -> float:
    """1 for a polygon drawn counter-clockwise and -1 for one drawn clockwise."""
    if len(corners) < 3:
        raise InputError("corners must hold at least three different points [x, y]")
    start = corners - corners[0]
    end = np.roll(start, -1)
    tolerance = 1e-12 * np.abs(start).max() ** 2
    first, last = (((end - start).conj()[:, None] * (z - start[:, None])).imag for z in (start, end))
    straddles = (np.minimum(first, last) < -tolerance) & (np.maximum(first, last) > tolerance)
    if (straddles & straddles.T).any():
        raise InputError("the sides of the patch cross; list its corners in order round the outline")
    area = (start.conj() * end).imag.sum() / 2
    if abs(area) < max(tolerance, 1e-10 * length**2):
        raise InputError("the corners of the patch enclose no area, or nearly none; use line_load or point_load")
    return math.copysign(1, area)
