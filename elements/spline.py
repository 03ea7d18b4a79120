"""A meridian through given points."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from elements import values
from elements.curve import Curve
from elements.errors import InputError
from elements.values import Array, Point


@dataclass(frozen=True)
class Spline(Curve):
    """A cubic spline through `points`, by chord length."""

    shape: ClassVar[str] = "spline"
    points: tuple[Point, ...]

    if TYPE_CHECKING:
        _spline: Any

    def __post_init__(self) -> None:
        from scipy.interpolate import CubicSpline

        rows = values.items("points", self.points)
        points = tuple(values.point(f"point {i}", row) for i, row in enumerate(rows, 1))
        if len(points) < 3:
            raise InputError("a spline needs at least three points; use a line for two")
        values.store(self, points=points, start=points[0], end=points[-1])
        self._check_ends()
        x = np.array(points) @ [1, 1j]
        t = np.concatenate([[0.0], np.cumsum(np.abs(np.diff(x)))])
        if np.diff(t).min() == 0:
            raise InputError(f"point {np.argmin(np.diff(t)) + 2} repeats the one before it; remove it")
        values.store(self, _spline=CubicSpline(t / t[-1], x))

    def _trace(self, t: Array) -> tuple[Array, Array, Array]:
        return self._spline(t), self._spline(t, 1), self._spline(t, 2)

    def _knots(self) -> tuple[float, ...]:
        return tuple(self._spline.x[1:-1])
