"""A meridian through given points, and what a row of points shows of its noise and its corners."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from elements import values
from elements.curve import Curve
from elements.errors import InputError, warn
from elements.values import Array, Point, shown_point

MOST_POINTS = 20_000
_MOST_KNOTS = 200  # of a smoothed spline
_STEP = math.sqrt(12)  # a rounding step, in standard deviations of the error that it leaves
# A false curvature k changes the hoop force by k R N_s. Beyond this k R, the points need smoothing.
_RIPPLE = 0.005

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
        _splines: tuple[Any, Any, Any]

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
        if chords.min() <= 1e-12 * chords.sum():
            raise InputError(f"point {np.argmin(chords) + 2} repeats the one before it; remove it")
        if self.smoothing and self.smoothing > 0.02 * chords.sum():
            raise InputError(
                f"smoothing = {self.smoothing:g} is too much for a curve {chords.sum():.4g} long; give the rounding "
                "step of the coordinates, in their own unit"
            )
        scatter, given = noise(x), self.smoothing or 0.0
        # Someone who gives the standard deviation in place of the step gets the same curve.
        deviation = max(given / _STEP, min(scatter / _STEP, given))
        spline, t = _fit(x, deviation, (False, False))
        if any(poles := _poles(x, t, spline, max(scatter / _STEP, deviation), bool(given))):
            spline, t = _fit(x, deviation, poles)
        values.store(self, _splines=(spline, spline.derivative(), spline.derivative(2)))
        self._review(x, t, scatter)

    def _trace(self, t: Array) -> tuple[Array, Array, Array]:
        x, first, second = (_value(spline, t) for spline in self._splines)
        return x, first, second

    def _knots(self) -> tuple[float, ...]:
        spline = self._splines[0]
        return tuple(spline.t[spline.k + 1 : -spline.k - 1].tolist())

    def _review(self, x: Array, t: Array, scatter: float) -> None:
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
        if len(sharp):
            i = sharp[np.argmax(np.abs(turn[sharp - 1]))]
            warn(
                f"{name} has a corner of {abs(math.degrees(turn[i - 1])):.3g} degrees at point {i + 1}, "
                f"{shown_point(self.points[i])}, which it rounds off; check the point, or end the segment there and "
                "start another"
            )
        elif astray.max() > 0.35 or _crosses_itself(x):
            i = int(np.argmax(astray))
            where = f"swings wide between points {i + 1} and {i + 2}" if astray[i] > 0.35 else "crosses itself"
            warn(f"{name} {where}; check the order of the points, and space them more evenly")
        elif self.smoothing != 0 and scatter > 4 * given and _ripple(x, scatter) > _RIPPLE:
            warn(
                f"{name} has points that are rounded or scattered by about {scatter:g}, which spoils its curvature "
                f"and so the forces; give smoothing = {scatter:g}"
            )
        elif len(jump):
            warn(
                f"{name} has a jump in curvature at point {jump[0] + 1}, {shown_point(self.points[jump[0]])}, round "
                "which it ripples; end the segment there and start another"
            )


def turns(x: Array) -> Array:
    """The angle through which the chords turn at each inner point of the row x = r + i z."""
    chords = np.diff(x)
    return np.angle(chords[1:] / chords[:-1])


def curvatures(x: Array) -> Array:
    """The curvature of the circle through each inner point and its two neighbours."""
    return 2 * np.sin(turns(x)) / np.maximum(np.abs(x[2:] - x[:-2]), 1e-100)


def breaks(x: Array, error: float) -> tuple[Array, Array]:
    """The points that are evident corners, and those at which the curvature evidently jumps.

    There the curvature changes far more than it does just before and after, and than errors of size `error` explain.
    """
    chords, turn, k = np.abs(np.diff(x)), np.abs(turns(x)), curvatures(x)
    span, short = (chords[1:] + chords[:-1]) / 2, np.minimum(chords[1:], chords[:-1])
    blur = 4 * max(error, 1e-6 * np.abs(x).max()) / short
    beside = np.maximum(np.append(turn[1:], 0), np.append(0, turn[:-1]))
    sharp = (turn - blur > math.radians(100)) | ((turn - blur > 0.3 + 4 * beside) & (len(x) > 4))
    jump = np.zeros(len(k), dtype=bool)
    if len(k) >= 5:
        far_left, left, own, right, far_right = sliding_window_view(k, 5).T
        usual = 4 * (np.abs(left - far_left) + np.abs(right - far_right)) + (blur / span)[2:-2]
        largest = np.maximum(np.abs(left), np.abs(right))
        spike = np.abs(own - (left + right) / 2) - np.abs(left - right) / 2
        sharp[2:-2] |= (spike > usual + 0.1 * largest) & (spike * span[2:-2] > 2e-3)
        jump[2:-2] = np.abs(left - right) > usual + 0.3 * largest + 0.05 / np.abs(x.real).max()
    return np.flatnonzero(sharp) + 1, np.flatnonzero(jump & ~sharp) + 1


def _differences(x: Array, order: int) -> Array:
    """Divided differences across the curve, scaled so that independent errors keep their standard deviation."""
    rows = sliding_window_view(x, order + 1)
    rows = rows[rows[:, -1] != rows[:, 0]]
    chord = rows[:, -1:] - rows[:, :1]
    local = (rows - rows[:, :1]) / chord
    usable = (np.diff(local.real) > 1e-9).all(axis=1)
    u = local.real[usable]
    weights = 1 / (u[:, :, None] - u[:, None, :] + np.eye(order + 1)).prod(axis=2)
    return np.abs((weights * (local.imag * np.abs(chord))[usable]).sum(axis=1)) / np.linalg.norm(weights, axis=1)


def noise(x: Array) -> float:
    """The rounding step that would explain the roughness of the points; zero if they show none.

    Differences of a smooth curve shrink as their order rises. Those of noise do not.
    """
    if len(x) < 12:
        return 0.0
    size, chords, k = np.abs(x).max(), np.abs(np.diff(x)), curvatures(x)
    change = np.abs(np.diff(k)) * chords[1:-1] ** 2
    sixth, eighth = (d[d > 1e-12 * size] for d in (_differences(x, 6), _differences(x, 8)))
    if len(eighth) < 4 or not len(sixth) or (change > 1e-11 * size).sum() < 9:
        return 0.0
    deviation = float(np.median(eighth)) / 0.6745
    both = np.concatenate([x.real[1:-1], x.imag[1:-1]])
    for step in 10.0 ** np.arange(math.floor(math.log10(np.median(chords) / 2)), math.log10(size) - 10, -1):
        if np.abs(both / step - np.round(both / step)).max() < 1e-4:
            if step / 30 < deviation < step * 0.7:
                return float(f"{step:.0e}")
            break
    # Exact lines and arcs with corners between them are rough too, but only here and there.
    patchy = (change < 0.01 * deviation).mean() > 0.15 or np.quantile(sixth, 0.25) < 0.05 * deviation
    wavering = (np.diff(np.sign(np.diff(k))) != 0).sum() >= 5 or deviation < 1e-4 * np.median(chords)
    if np.median(eighth) < 0.4 * np.median(sixth) or not wavering or (patchy and deviation > 3e-6 * size):
        return 0.0
    return float(f"{1.2 * _STEP * deviation:.0e}")


def _ripple(x: Array, scatter: float) -> float:
    """The false curvature that errors put in a curve through every point, times the radius of the shell."""
    chords = np.abs(np.diff(x))
    return float(2 * scatter * np.abs(x.real).max() / np.quantile(chords[1:] * chords[:-1], 0.25))


def _crosses_itself(x: Array) -> bool:
    x = np.append(x[: -1 : len(x) // 300 + 1], x[-1])
    side = np.sign(((x - x[:-1, None]) * np.diff(x).conj()[:, None]).imag.round(12))
    apart = side[:, 1:] * side[:, :-1] < 0
    return bool(np.triu(apart & apart.T, 2).any())


def _value(spline: Any, t: Array) -> Array:
    both = spline(t)
    return both[..., 0] + 1j * both[..., 1]


def _fit(x: Array, deviation: float, poles: Poles) -> tuple[Any, Array]:
    """A B-spline of [r, z] whose parameter is close to the fraction of the arc length, and the points' parameters."""
    chords = np.abs(np.diff(x))
    k = np.pad(curvatures(x), 1, "edge")
    # An arc is longer than its chord; to neglect that would make unevenly spaced points look rough.
    excess = np.minimum(np.maximum(k[1:] * k[:-1], 0) * chords**2, 1) / 24
    t = np.append(0.0, np.cumsum(chords * (1 + excess)))
    t /= t[-1]
    smoothed = _smooth(x, t, deviation, poles) if deviation and len(x) > 4 else None
    return smoothed or (_interpolate(x, t, poles), t)


def _clamped(inner: Array, degree: int) -> Array:
    return np.concatenate([np.zeros(degree + 1), inner, np.ones(degree + 1)])


def _interpolate(x: Array, t: Array, poles: Poles) -> Any:
    """Cubic, or quintic where the points are smooth enough to gain by it. At a pole, r is odd and z is even."""
    from scipy.interpolate import BSpline, make_interp_spline

    if len(x) == 3 and not any(poles):
        return make_interp_spline(t, np.column_stack([x.real, x.imag]), 2)
    degree = 3
    if len(x) >= 8 and len(sixth := _differences(x, 6)) and len(fourth := _differences(x, 4)):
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


def _smooth(x: Array, t: Array, deviation: float, poles: Poles) -> tuple[Any, Array] | None:
    """The least-squares spline with just enough knots to come within the errors; None if it needs every point."""
    degree, inner, count = 3, np.empty(0), len(x)
    while True:
        for _ in range(3):
            spline = _least_squares(x, t, _clamped(inner, degree), degree, poles)
            first = _value(spline.derivative(), t)
            gap = (x - _value(spline, t)) / first
            t = np.concatenate([[0.0], np.clip(t + gap.real, 0, 1)[1:-1], [1.0]])
        misfit = (gap.imag * np.abs(first) / deviation) ** 2
        free = count - len(spline.c)
        if misfit.sum() <= 1.05 * free + 2 * math.sqrt(2 * free) and misfit.max() <= 25:
            break
        if free <= 2:
            return None
        if degree < 5:
            degree += 1
            continue
        span = np.searchsorted(inner, t)
        held = np.bincount(span)
        excess = np.where(held >= 4, np.bincount(span, misfit) - 0.5 * held, -np.inf)
        if len(inner) >= _MOST_KNOTS or np.isinf(excess.max()):
            return None
        worst = np.argsort(-excess)[: min(1 + len(inner) // 4, free - 2)]
        inner = np.sort(np.append(inner, [np.median(t[span == i]) for i in worst if held[i] >= 4]))
    # The ends are rounded too. To force the fit through them would bend it there, so the whole curve is eased over.
    along = sliding_window_view(spline.t[1:-1], degree).mean(axis=1)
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
        doubt = 3 * deviation / abs(row[1] - row[0])
        turn = np.abs(turns(row[:4])).max()
        if smoothed and len(spline.c) < len(x):
            basis = BSpline.design_matrix(t, spline.t, spline.k)
            slope = BSpline(spline.t, np.eye(len(spline.c)), spline.k)(t[end], 1) / abs(first)
            doubt = deviation * math.sqrt(slope @ np.linalg.pinv((basis.T @ basis).toarray()) @ slope)
            turn = np.abs(turns(_value(spline, (t[::-1] if end else t)[:4]))).max()
        # A fit that stops at the level of the errors leaves a bias of a few times their own effect.
        found.append(bool(abs(first.imag / first) <= min(1e-4 + 0.2 * turn + 8 * doubt, 0.2)))
    return found[0], found[1]
