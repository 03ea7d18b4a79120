"""A meridian through given points, or close to them if they are rounded."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from elements import values
from elements.curve import Curve
from elements.errors import InputError, warn
from elements.roughness import STEP, breaks, crosses_itself, curvatures, differences, noise, ripple, turns
from elements.values import Array, Point, shown_point

MOST_POINTS = 20_000
_MOST_KNOTS = 200  # of a smoothed spline
# A false curvature k changes the hoop force by k R N_s. Beyond this k R, the points need smoothing.
_RIPPLE = 0.002
_ASTRAY = 0.15  # radians by which the tangent may leave a chord, beyond what the turn at its ends explains

Poles = tuple[bool, bool]


@dataclass(frozen=True)
class Spline(Curve):
    """A smooth curve through `points`.

    `smoothing` is a length: the step to which the coordinates are rounded, or the size of their errors. The curve is
    then a simple one that passes about that close to the points, and through the first and the last.
    """

    shape: ClassVar[str] = "spline"
    points: tuple[Point, ...]
    smoothing: float | None = None

    if TYPE_CHECKING:
        _splines: tuple[Any, Any, Any] = field(init=False)

    def __post_init__(self) -> None:
        rows = values.items("points", self.points)
        if len(rows) > MOST_POINTS:
            raise InputError(f"{len(rows):,} points are beyond the limit of {MOST_POINTS:,} for a spline; give fewer")
        points = tuple(values.point(f"point {i}", row) for i, row in enumerate(rows, 1))
        if len(points) < 3:
            raise InputError("a spline needs at least three points; use a line for two")
        values.store(self, points=points, start=points[0], end=points[-1])
        values.check(self, values.not_negative, "smoothing")
        self._check_ends()
        x = np.array(points) @ [1, 1j]
        chords = np.abs(np.diff(x))
        distinct = np.append(True, chords > 1e-12 * chords.sum())
        if not distinct.all() and not (self.smoothing and distinct.sum() > 4):
            raise InputError(f"point {np.argmin(distinct) + 1} repeats the one before it; remove it")
        x, numbers = x[distinct], np.flatnonzero(distinct) + 1
        if self.smoothing and self.smoothing > 0.02 * chords.sum():
            raise InputError(
                f"smoothing = {self.smoothing:g} is too much for a curve {chords.sum():.4g} long; give the rounding "
                "step of the coordinates, in their own unit"
            )
        scatter, given = noise(x), self.smoothing or 0.0
        # Someone who gives the standard deviation in place of the step gets the same curve.
        deviation = max(given / STEP, min(scatter / STEP, given))
        spline, t = _fit(x, deviation, (False, False))
        if any(poles := _poles(x, t, spline, max(scatter / STEP, deviation), bool(given))):
            spline, t = _fit(x, deviation, poles)
        values.store(self, _splines=(spline, spline.derivative(), spline.derivative(2)))
        self._review(x, t, scatter, numbers)

    def _trace(self, t: Array) -> tuple[Array, Array, Array]:
        x, first, second = (_value(spline, t) for spline in self._splines)
        return x, first, second

    def _knots(self) -> tuple[float, ...]:
        spline = self._splines[0]
        return tuple(spline.t[spline.k + 1 : -spline.k - 1].tolist())

    def _doubt(self) -> float:
        """The mean change in curvature, against its mean size, when every other point is left out."""
        x = np.array(self.points) @ [1, 1j]
        some = np.append(x[:-2:2], x[-1])
        if len(some) < 3:
            return math.inf
        t = np.linspace(0, 1, 101)
        level = self._trace(t[[0, -1]])[1].imag == 0
        poles = (bool(level[0] and x[0].real == 0), bool(level[1] and x[-1].real == 0))
        coarse = _fit(some, (self.smoothing or 0) / STEP, poles)[0]
        full, half = (
            (_value(spline.derivative(2), t) / first).imag / np.abs(first)
            for spline in (self._splines[0], coarse)
            for first in [_value(spline.derivative(), t)]
        )
        return float(np.abs(full - half).mean() / max(np.abs(full).mean(), 0.1 / x.real.max()))

    def _review(self, x: Array, t: Array, scatter: float, numbers: Array) -> None:
        """Warn of the first thing found that makes the curve differ from what its points stand for."""
        name = f"the spline from {shown_point(self.start)} to {shown_point(self.end)}"
        chords, given = np.diff(x), self.smoothing or 0.0
        error = max(scatter, given)
        turn = turns(x)
        first = self._trace(t[:-1, None] + np.diff(t)[:, None] * np.linspace(0, 1, 7))[1]
        astray = np.abs(np.angle(first / chords[:, None])).max(axis=1) - 4 * error / np.abs(chords)
        # On a circle the tangent leaves a chord by half the turn at its ends.
        astray -= np.maximum(np.abs(np.append(turn, 0)), np.abs(np.append(0, turn)))
        sharp, jump = breaks(x, error)

        def named(i: int) -> str:
            return f"point {numbers[i]}, {shown_point(self.points[numbers[i] - 1])}"

        if len(sharp):
            i = sharp[np.argmax(np.abs(turn[sharp - 1]))]
            warn(
                f"{name} has a corner of {abs(math.degrees(turn[i - 1])):.3g} degrees at {named(i)}, which it "
                "rounds off; check the point, or end the segment there and start another"
            )
        elif astray.max() > _ASTRAY or crosses_itself(x):
            i = int(np.argmax(astray))
            where = f"swings wide after {named(i)}" if astray[i] > _ASTRAY else "crosses itself"
            warn(f"{name} {where}; check the order of the points, and space them more evenly")
        elif self.smoothing != 0 and scatter > 4 * given and ripple(x, scatter) > _RIPPLE:
            warn(
                f"{name} has points that are rounded or scattered by about {scatter:g}, which spoils its curvature "
                f"and so the forces; give smoothing = {scatter:g}"
            )
        elif len(jump):
            warn(
                f"{name} has a jump in curvature at {named(jump[0])}, round which it ripples; end the segment there "
                "and start another"
            )


def _value(spline: Any, t: Array) -> Array:
    both = spline(t)
    return both[..., 0] + 1j * both[..., 1]


def _fit(x: Array, deviation: float, poles: Poles) -> tuple[Any, Array]:
    """A B-spline of [r, z] whose parameter is close to the fraction of the arc length, and the points' parameters."""
    t = _fractions(x)
    if deviation and len(x) > 4:
        # Errors lengthen short chords at random, so the length is measured along longer ones.
        count = min(max(np.abs(np.diff(x)).sum() / (300 * deviation), 24), len(x))
        some = np.unique(np.searchsorted(t, np.linspace(0, 1, int(count)))) if count < len(x) else np.arange(len(x))
        if smoothed := _smooth(x, np.interp(t, t[some], _fractions(x[some])), deviation, poles):
            return smoothed
    return _interpolate(x, t, poles), t


def _fractions(x: Array) -> Array:
    chords = np.abs(np.diff(x))
    k = np.pad(curvatures(x), 1, "edge")
    # An arc is longer than its chord; to neglect that would make unevenly spaced points look rough.
    excess = np.minimum(np.maximum(k[1:] * k[:-1], 0) * chords**2, 1) / 24
    t = np.append(0.0, np.cumsum(chords * (1 + excess)))
    return t / t[-1]


def _clamped(inner: Array, degree: int) -> Array:
    return np.concatenate([np.zeros(degree + 1), inner, np.ones(degree + 1)])


def _interpolate(x: Array, t: Array, poles: Poles) -> Any:
    """Cubic, or quintic where the points are smooth enough to gain by it. At a pole, r is odd and z is even."""
    from scipy.interpolate import BSpline, make_interp_spline

    if len(x) == 3 and not any(poles):
        return make_interp_spline(t, np.column_stack([x.real, x.imag]), 2)
    degree = 3
    if len(x) >= 8 and len(sixth := differences(x, 6)) and len(fourth := differences(x, 4)):
        degree = 5 if sixth.max() < 0.4 * fourth.max() else 3
    half = degree // 2
    knots = _clamped(t[1 if poles[0] else half + 1 : -1 if poles[1] else -half - 1], degree)
    columns = []
    for y, lowest in ((x.real, 2), (x.imag, 1)):
        ends = [[(order, 0.0) for order in range(lowest, degree, 2)] if pole else None for pole in poles]
        columns.append(make_interp_spline(t, y, degree, knots, ends if any(poles) else None).c)
    return BSpline(knots, _pinned(np.column_stack(columns), x, poles), degree)


def _pinned(control: Array, x: Array, poles: Poles) -> Array:
    """Clear the round-off from the ends, and from the slope at a pole."""
    for end, inner in ((0, 1), (-1, -2)):
        control[end] = x[end].real, x[end].imag
        if poles[end]:
            control[inner, 1] = x[end].imag
    return control


def _refinements(x: Array, start: Array, deviation: float, poles: Poles) -> Iterator[tuple[Any, Array, Array]]:
    """Least-squares splines of rising freedom, each with the points' parameters and squared misses in deviations."""
    degree, inner = 3, np.empty(0)
    while True:
        t = start
        for _ in range(2):
            spline = _least_squares(x, t, _clamped(inner, degree), degree, poles)
            first = _value(spline.derivative(), t)
            gap = (x - _value(spline, t)) / first
            t = np.concatenate([[0.0], np.clip(t + gap.real, 0, 1)[1:-1], [1.0]])
        misfit = (gap.imag * np.abs(first) / deviation) ** 2
        yield spline, t, misfit
        spare = len(x) - len(spline.c) - 2
        span = np.searchsorted(inner, t)
        held = np.bincount(span)
        if spare <= 0 or len(inner) >= _MOST_KNOTS or held.max() < 4:
            return
        if degree < 5:
            degree += 1
            continue
        excess = np.where(held >= 4, np.bincount(span, misfit) - 0.5 * held, -np.inf)
        worst = np.argsort(-excess)[: min(1 + len(inner) // 4, spare)]
        inner = np.unique(np.append(inner, [np.median(t[span == i]) for i in worst if held[i] >= 4]))


def _smooth(x: Array, t: Array, deviation: float, poles: Poles) -> tuple[Any, Array] | None:
    """The simplest spline within the errors that more freedom does not plainly better; None if it needs every point."""
    spline, least, patience = None, math.inf, 0
    for trial, at, misfit in _refinements(x, t, deviation, poles):
        free = len(x) - len(trial.c)
        # On pure noise a further unknown takes about 1 off the misfit; more where close points round alike.
        cost = misfit.sum() + (8 + 0.005 * len(x)) * len(trial.c)
        # The size of the errors is itself a guess, so twice that size is let pass if nothing does better.
        excess = misfit.sum() / (1.2 * free + 3 * math.sqrt(2 * free))
        if excess <= 4 and misfit.max() <= 36 * max(excess, 1) and cost < least:
            spline, t, least, patience = trial, at, cost, 3 if excess <= 1 else 8
        elif spline is not None and (patience := patience - 1) == 0:
            break
    if spline is None:
        return None
    # The ends are rounded too. To force the fit through them would bend it there, so the whole curve is eased over.
    along = sliding_window_view(spline.t[1:-1], spline.k).mean(axis=1)
    level = np.interp(along, [along[int(poles[0])], along[-1 - poles[1]]], [0, 1])
    first_gap, last_gap = x[[0, -1]] - _value(spline, np.array([0.0, 1.0]))
    spline.c[:, 0] += first_gap.real * (1 - along) + last_gap.real * along
    spline.c[:, 1] += first_gap.imag * (1 - level) + last_gap.imag * level
    _pinned(spline.c, x, poles)
    return spline, t


def _least_squares(x: Array, t: Array, knots: Array, degree: int, poles: Poles) -> Any:
    from scipy.interpolate import BSpline

    basis = BSpline.design_matrix(t, knots, degree)
    normal, right = (basis.T @ basis).toarray(), basis.T @ (x - x[0])
    count = len(normal)
    # A level end has its two last control points at one height.
    tie = np.eye(count)[:, int(poles[0]) : count - poles[1]]
    tie[0, 0] = tie[-1, -1] = 1
    r = np.linalg.lstsq(normal, right.real, rcond=None)[0]
    z = tie @ np.linalg.lstsq(tie.T @ normal @ tie, tie.T @ right.imag, rcond=None)[0]
    return BSpline(knots, np.column_stack([r + x[0].real, z + x[0].imag]), degree)


def _poles(x: Array, t: Array, spline: Any, deviation: float, smoothed: bool) -> Poles:
    """Which ends lie on the axis with a slope that the spacing and the errors of the points cannot tell from zero."""
    from scipy.interpolate import BSpline

    found = []
    for end, row in ((0, x), (-1, x[::-1])):
        if row[0].real != 0:
            found.append(False)
            continue
        first = complex(_value(spline.derivative(), t[end]))
        doubt = 12 * deviation / abs(row[1] - row[0])
        near = row[:5]
        if smoothed and len(spline.c) < len(x):
            basis = BSpline.design_matrix(t, spline.t, spline.k)
            slope = BSpline(spline.t, np.eye(len(spline.c)), spline.k)(t[end], 1) / abs(first)
            error = deviation * math.sqrt(slope @ np.linalg.pinv((basis.T @ basis).toarray()) @ slope)
            # A fit that stops at the level of the errors leaves a bias of a few times their own effect.
            doubt = (7 + 0.2 * math.sqrt(len(x))) * error
            near = _value(spline, (t[::-1] if end else t)[:5])
        doubt += 1e-4 + 0.5 * np.abs(turns(near)).max() ** 2
        found.append(bool(abs(first.imag / first) <= min(doubt, 0.25)))
    return found[0], found[1]
