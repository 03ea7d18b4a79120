"""What a row of points x = r + i z shows of its corners and of the errors in its coordinates."""

from __future__ import annotations

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from elements.values import Array

STEP = math.sqrt(12)  # a rounding step, in standard deviations of the error that it leaves


def turns(x: Array) -> Array:
    """The angle through which the chords turn at each inner point of the row x = r + i z."""
    chords = np.diff(x)
    return np.angle(chords[1:] * chords[:-1].conj())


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


def differences(x: Array, order: int) -> Array:
    """Divided differences across the curve, scaled so that independent errors keep their standard deviation."""
    rows = sliding_window_view(x, order + 1)
    rows = rows[rows[:, -1] != rows[:, 0]]
    chord = rows[:, -1:] - rows[:, :1]
    local = (rows - rows[:, :1]) / chord
    usable = (np.diff(local.real) > 1e-9).all(axis=1)
    u = local.real[usable]
    weights = 1 / (u[:, :, None] - u[:, None, :] + np.eye(order + 1)).prod(axis=2)
    return np.abs((weights * (local.imag * np.abs(chord))[usable]).sum(axis=1)) / np.linalg.norm(weights, axis=1)


def _last_digit(x: Array, spacing: float) -> float:
    """The power of ten of which all coordinates are multiples; zero if they have ten digits or more."""
    both = np.concatenate([x.real[1:-1], x.imag[1:-1]])
    for power in range(math.floor(math.log10(2 * spacing)), math.floor(math.log10(np.abs(x).max())) - 10, -1):
        if np.abs(both / 10.0**power - np.round(both / 10.0**power)).max() < 1e-4:
            return float(f"1e{power}")
    return 0.0


def _polynomial(x: Array) -> bool:
    """Whether one coordinate is exactly a polynomial of low degree in the other, as round numbers can be."""
    for u, y in ((x.real, x.imag), (x.imag, x.real)):
        basis = np.vander((u - u.mean()) / max(np.ptp(u), 1e-100), min(5, len(x) - 1))
        if np.abs(y - basis @ np.linalg.lstsq(basis, y, rcond=None)[0]).max() <= 1e-11 * np.abs(x).max():
            return True
    return False


def noise(x: Array) -> float:
    """The rounding step that would explain the roughness of the points; zero if they show none.

    Differences of a smooth curve shrink as their order rises. Those of noise do not. Where the points are too few to
    show that, coordinates that stop after four digits or more are taken to be rounded there.
    """
    if len(x) < 5 or _polynomial(x):
        return 0.0
    size, chords, k = np.abs(x).max(), np.abs(np.diff(x)), curvatures(x)
    change = np.abs(np.diff(k)) * chords[1:-1] ** 2
    rough = int((change > 1e-11 * size).sum())
    step = _last_digit(x, float(np.median(chords)))
    presumed = step if rough > 1 and step <= min(1e-3 * size, 0.02 * np.median(chords)) else 0.0
    if len(x) < 12 or rough < 9:
        return presumed
    sixth, eighth = (d[d > 1e-12 * size] for d in (differences(x, 6), differences(x, 8)))
    if len(eighth) < 4 or not len(sixth):
        return step if step > 0.1 * np.median(chords) and len(x) > 100 else presumed
    deviation = float(np.median(eighth)) / 0.6745
    if step / 30 < deviation < step * (1.5 if presumed else 0.7):
        return step
    # Exact lines and arcs with corners between them are rough too, but only here and there.
    patchy = (change < 0.01 * deviation).mean() > 0.15 or np.quantile(sixth, 0.25) < 0.05 * deviation
    wavering = (np.diff(np.sign(np.diff(k, 2))) != 0).sum() >= 5 or deviation < 1e-4 * np.median(chords)
    if np.median(eighth) < 0.4 * np.median(sixth) or not wavering or (patchy and deviation > 3e-6 * size):
        return presumed
    return float(f"{1.2 * STEP * deviation:.0e}")


def ripple(x: Array, scatter: float) -> float:
    """The false curvature that errors put in a curve through every point, times the radius of the shell."""
    chords = np.abs(np.diff(x))
    return float(2 * scatter * np.abs(x.real).max() / np.quantile(chords[1:] * chords[:-1], 0.25))


def crosses_itself(x: Array) -> bool:
    x = np.append(x[: -1 : len(x) // 300 + 1], x[-1])
    side = np.sign(((x - x[:-1, None]) * np.diff(x).conj()[:, None]).imag.round(12))
    apart = side[:, 1:] * side[:, :-1] < 0
    return bool(np.triu(apart & apart.T, 2).any())
