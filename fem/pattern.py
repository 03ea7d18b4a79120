"""How a load varies round the circle.

Throughout the solver a harmonic is a complex amplitude A. An even quantity (u_r, N_s, pressure) is
Re(A exp(i n theta)); an odd one (u_theta, N_stheta, f_theta) is Im(A exp(i n theta)). So a real A is the usual cosine
family, and the constant twist of harmonic 0 has an imaginary A.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from elements import profile, values
from elements.errors import InputError
from elements.values import Array, Rows
from fem import limits


def series(name: str, given: Any) -> tuple[float, ...]:
    terms = tuple(values.number(f"a term of {name}", term) for term in values.items(name, given))
    if not 0 < len(terms) <= limits.HARMONIC + 1:
        raise InputError(f"{name} must list from 1 to {limits.HARMONIC + 1:,} coefficients, starting at harmonic 0")
    if name == "sin" and terms[0] != 0:
        raise InputError("sin starts at harmonic 0, as cos does, so its first term must be 0; put a 0 in front")
    return terms


def curve(name: str, given: Any) -> Rows | Callable[..., Any]:
    if callable(given):
        return given
    rows = values.rows(name, given, "[angle, coefficient]")
    first, last = rows[0][0], rows[-1][0]
    if (first, last) != (0, 180) and abs(last - first - 360) > 1e-9:
        raise InputError(
            f"{name} covers {first:g} to {last:g} degrees; give 0 to 180, which is mirrored, or a full 360 with the "
            "first angle repeated at the end"
        )
    return rows


def full_circle(around: Rows | Callable[..., Any]) -> Array:
    """Angles and coefficients of a polygon once round the circle."""
    if not callable(around):
        rows = np.array(around)
        return np.vstack([rows[::-1] * [-1, 1], rows]).T if rows[-1, 0] - rows[0, 0] == 180 else rows.T

    def coefficient(theta: Array) -> Array:
        return profile.call("around", around, theta=theta)

    rough = profile.rough_places(coefficient, -180.0, 180.0)
    theta = np.sort(np.concatenate([np.linspace(-180, 180, 2881), rough - 1e-9, rough + 1e-9]))
    return np.array([theta, coefficient(theta)])


def polygon_amplitudes(polygon: Array, n: Array) -> Array:
    """The exact Fourier amplitudes of a polygon, (1 / pi) times the integral of f exp(-i n theta), halved for n = 0.

    By parts, each side gives its rise times sinc(n width / 2) exp(-i n middle) / (i pi n); so does the closing step.
    """
    theta, f = np.radians(polygon[0]), polygon[1]
    width, rise = np.append(np.diff(theta), 0.0), np.append(np.diff(f), f[0] - f[-1])
    k = n[:, None]
    waves = (np.sinc(k * width / (2 * np.pi)) * np.exp(-1j * k * (theta + width / 2))) @ rise
    mean = width[:-1] @ (f[1:] + f[:-1]) / (4 * np.pi)
    return np.where(n == 0, mean, waves / (1j * np.pi * np.maximum(n, 1)))


def finite_series(function: Callable[..., Any]) -> Array | None:
    """The amplitudes of a function of the angle, if they die out to round-off."""
    theta = np.arange(8192) * (360 / 8192)
    amplitudes = np.fft.rfft(profile.call("around", function, theta=(theta + 180) % 360 - 180)) / 4096
    amplitudes[0] /= 2
    size = np.abs(amplitudes)
    last = np.flatnonzero(size > 1e-13 * size.max()).max(initial=0)
    return amplitudes[: last + 1] if last < 256 else None
