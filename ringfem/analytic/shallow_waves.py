"""The plane waves that add up to the Green's function of a shallow shell.

A wave along (cos theta, sin theta) depends on rho = x cos theta + y sin theta alone and feels the curvature
kappa = k2 cos^2 theta + k1 sin^2 theta. With a^4 = E h kappa^2 / D, a unit force gives

    w(x, y) = 1 / (2 pi^2 D) * integral over 0 < theta < pi of g(a rho) / a^2,
    g(x) = integral over t > 0 of t cos(x t) / (t^4 + 1).

Here lengths are in units of l = (D / (E h k^2))^(1/4) and curvatures in units of k, the larger of |k1| and |k2|, so
that a^2 = |kappa|. Points are complex numbers x + i y.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from elements.values import Array

__all__: list[str] = []

# The series loses a factor e^x to cancellation; beyond this argument the Laplace integral has converged.
_SERIES_LIMIT = 4.0
_SERIES_TERMS = 9
_ROOT = complex(-1, 1) / math.sqrt(2)
_STEP = 1 / 40


@cache
def _series_coefficients(order: int) -> tuple[int, Array, int, Array, Array]:
    """He and Lin's series, differentiated `order` times, without negative powers and without its constant:

    g(x) - pi/4 = sum of (-1)^m [pi/4 x^(4m) / (4m)! + x^(4m+2) (ln x - psi(4m+3)) / (4m+2)!].

    Returns the lowest power and the coefficients in x^4 of the first sum, then the same for ln x and for psi.
    """
    m = range(_SERIES_TERMS)[::-1]
    plain = [-math.pi / 4 * (-1) ** i / math.factorial(4 * i + 4 - order) for i in m]
    logs = np.array([(-1) ** i / math.factorial(4 * i + 2 - order) for i in m])
    psi = [sum(1 / j for j in range(1, 4 * i + 3 - order)) - np.euler_gamma for i in m]
    return 4 - order, np.array(plain), 2 - order, logs, logs * psi


@cache
def _laguerre() -> tuple[Array, Array]:
    from scipy.special import roots_laguerre

    nodes, weights = roots_laguerre(140)
    return nodes[nodes < 45], weights[nodes < 45]


class Profile:
    """The derivatives of g at given arguments; a negative order is an integral from zero."""

    def __init__(self, x: Array) -> None:
        self.sign, self.size = np.sign(x), np.maximum(np.abs(x), 1e-60)
        self.near = self.size <= _SERIES_LIMIT
        self.small, self.large = self.size[self.near], self.size[~self.near]
        self.log, self.fourth = np.log(self.small), (self.small**2) ** 2
        self.ripple = math.pi / 2 * np.exp(_ROOT * self.large)
        nodes, weights = _laguerre()
        moments = weights[:, None] * nodes[:, None] ** np.arange(4)
        self.laplace = (1 / (1 + np.outer(self.large**-4.0, nodes**4))) @ moments

    def _far(self, order: int) -> Array:
        """g = pi/2 Re exp(x e^(3 pi i/4)) - integral of s exp(-x s) / (s^4 + 1): the path turned on to t = i s."""
        x = self.large
        if order >= -1:
            return (_ROOT**order * self.ripple).real - (-1) ** order * self.laplace[:, order + 1] / x ** (order + 2)
        # These two integrate the wave's own equation, g'''' + g = -1 / x^2.
        log = np.log(x) + np.euler_gamma
        return (log if order == -2 else x * (log - 1)) - self._far(order + 4)

    def __call__(self, order: int, relative: bool = False) -> Array:
        """Orders -3 to 2 of g, or of g - g(0) if `relative`."""
        first, plain, second, logs, psi = _series_coefficients(order)
        x, fourth = self.small, self.fourth
        near = x**first * np.polyval(plain, fourth)
        near += x**second * (self.log * np.polyval(logs, fourth) - np.polyval(psi, fourth))
        far = self._far(order)
        if order <= 0 and relative:
            far -= math.pi / 4 * power(self.large, -order)
        elif order <= 0:
            near += math.pi / 4 * power(x, -order)
        result = np.empty_like(self.size)
        result[self.near], result[~self.near] = near, far
        return result * self.sign if order % 2 else result


def power(x: Array, n: int) -> Array:
    """The n-th integral of 1."""
    return x**n / math.factorial(n)


@cache
def _tanh_sinh() -> tuple[Array, Array]:
    """Nodes and weights on (0, 1) that crowd to both ends, where the integrands have logarithms and thin layers."""
    t = _STEP * np.arange(-round(3.1 / _STEP), round(3.1 / _STEP) + 1)
    u = math.pi / 2 * np.sinh(t)
    return 1 / (1 + np.exp(-2 * u)), _STEP * math.pi / 4 * np.cosh(t) / np.cosh(u) ** 2


def along(direction: Array, z: Array | complex) -> Array:
    """The component of `z` along a unit `direction`."""
    return direction.real * np.real(z) + direction.imag * np.imag(z)


@dataclass(frozen=True)
class Waves:
    """The waves of one surface. Rows of every result: u, v, w, N_x, N_y, N_xy, M_x, M_y, M_xy, Q_x, Q_y."""

    k1: float
    k2: float
    nu: float

    @property
    def relative(self) -> bool:
        """Whether some wave feels no curvature, so that an infinite translation must be taken out."""
        return self.k1 * self.k2 <= 0

    @property
    def softest(self) -> float:
        """The angle, 0 to pi/2, at which |kappa| is least."""
        if self.relative:
            return math.atan2(math.sqrt(abs(self.k2)), math.sqrt(abs(self.k1)))
        return 0.0 if abs(self.k2) <= abs(self.k1) else math.pi / 2

    def directions(self, *points: Array) -> tuple[Array, Array]:
        """Unit directions and weights for half a turn, in pieces that end where rho = 0 or |kappa| is least."""
        soft = [self.softest, -self.softest] if self.k1 * self.k2 < 0 else [self.softest]
        cuts = [np.angle(z) + math.pi / 2 for z in points] + [np.full(len(points[0]), angle) for angle in soft]
        ends = np.sort(np.stack(cuts, axis=1) % math.pi, axis=1)
        spans = np.diff(ends, axis=1, append=ends[:, :1] + math.pi)[:, :, None]
        nodes, weights = _tanh_sinh()
        theta = (ends[:, :, None] + spans * nodes).reshape(len(ends), -1)
        return np.exp(1j * theta), (spans * weights).reshape(theta.shape) / (2 * math.pi**2)

    def fields(self, direction: Array, rho: Array, order: int) -> Array:
        """Every field of each wave, differentiated `order` times (-2 to 1) along rho.

        Terms in 1/rho and 1/rho^2 are left out. They are those of a flat plate, and are added in closed form.
        """
        c, s, k1, k2, nu = direction.real, direction.imag, self.k1, self.k2, self.nu
        cc, ss, cs = c * c, s * s, c * s
        kappa = k2 * cc + k1 * ss
        a = np.sqrt(np.maximum(np.abs(kappa), 1e-40))
        g = Profile(a * rho)
        deflection, slide = g(order), g(order - 1)
        stretch = -kappa * deflection * a ** (order - 2)
        # g(0) is only a constant of integration here, and a huge one where a is small.
        bend = -(g(order + 2, relative=True) if order < 1 else -g(order - 2)) * a**order
        shear = slide * a ** (order + 1)
        if self.relative:
            deflection, slide = g(order, relative=True), g(order - 1, relative=True)
        slide = slide * a ** (order - 3)
        u = c * (k1 * (1 + ss) - k2 * ss + nu * kappa) * slide
        v = s * (k2 * (1 + cc) - k1 * cc + nu * kappa) * slide
        if self.relative:
            # Taking out g(0) took the strain under the load with it, and that is no rigid motion.
            N_x, N_y = self._forces_under_load()
            u += 4 * math.pi * (N_x - nu * N_y) * c * power(rho, 1 - order)
            v += 4 * math.pi * (N_y - nu * N_x) * s * power(rho, 1 - order)
        forces = ss * stretch, cc * stretch, -cs * stretch
        moments = (cc + nu * ss) * bend, (ss + nu * cc) * bend, (1 - nu) * cs * bend
        return np.stack([u, v, deflection * a ** (order - 2), *forces, *moments, c * shear, s * shear])

    def _forces_under_load(self) -> tuple[float, float]:
        """N_x, N_y = -1/(8 pi) * integral of sign(kappa) (sin^2, cos^2), for k1 k2 <= 0."""
        angle, scale = self.softest, -math.copysign(1 / (8 * math.pi), self.k1 - self.k2)
        even, odd = math.pi / 2 - 2 * angle, math.sin(2 * angle)
        return scale * (even + odd), scale * (even - odd)

    def mean_fields(self, direction: Array, first: Array, last: Array, order: int) -> Array:
        """The mean of `fields` over first < rho < last: a difference of its integral, unless that would cancel."""
        middle, half = (first + last) / 2, (last - first) / 2
        close = np.abs(half) <= 0.01 * np.abs(middle)
        mean = self.fields(direction, last, order - 1) - self.fields(direction, first, order - 1)
        mean /= np.where(close, 1, 2 * half)
        nodes, weights = np.polynomial.legendre.leggauss(3)
        rho = middle[close][:, None] + half[close][:, None] * nodes
        mean[:, close] = self.fields(direction[close][:, None], rho, order) @ (weights / 2)
        return mean

    def force(self, z: Array) -> Array:
        """At `z` from a unit force."""
        direction, weights = self.directions(z)
        result = (self.fields(direction, along(direction, z[:, None]), 0) * weights).sum(axis=-1)
        result[9:] += _parts(-1 / (2 * math.pi * np.where(z == 0, 1, z).conj()))
        result[6:8, z == 0], result[8:, z == 0] = np.inf, np.nan
        return result

    def couple(self, z: Array, arm: complex) -> Array:
        """At `z` from a unit couple: minus the derivative of `force` along the unit vector `arm`."""
        direction, weights = self.directions(z)
        waves = self.fields(direction, along(direction, z[:, None]), 1)
        result = -(waves * weights * along(direction, arm)).sum(axis=-1)
        # The plate has w = r^2 ln r / (8 pi), so laplacian(w) = ln r / (2 pi), and
        # w_xx - w_yy + 2 i w_xy = z / (4 pi conj(z)).
        safe = np.where(z == 0, 1, z)
        mean = (1 + self.nu) * (arm / safe).real / (4 * math.pi)
        skew = (1 - self.nu) * (arm - safe * np.conj(arm) / safe.conj()) / (8 * math.pi * safe.conj())
        result[6:9] += [mean + skew.real, mean - skew.real, skew.imag]
        result[9:] += _parts(-np.conj(arm / safe**2) / (2 * math.pi))
        result[6:, z == 0] = np.nan
        return result

    def _side(self, start: Array, end: Array, order: int) -> tuple[Array, Array]:
        direction, weights = self.directions(start, end)
        mean = self.mean_fields(direction, along(direction, start[:, None]), along(direction, end[:, None]), order)
        return direction, mean * weights * np.abs(start - end)[:, None]

    def line(self, start: Array, end: Array) -> Array:
        """From a unit load per length on a straight line. `start` and `end` lead from its ends to the point."""
        result = self._side(start, end, 0)[1].sum(axis=-1)
        tangent = (start - end) / np.abs(start - end)
        at_end = (start == 0) | (end == 0)
        log = np.log(np.where(at_end, 1, start) / np.where(at_end, 1, end))
        # On the line itself the shear jumps; the mean of its two sides is given.
        log = np.where(np.abs(log.imag) > math.pi - 1e-12, log.real, log)
        result[9:] += _parts(-np.conj(log / tangent) / (2 * math.pi))
        result[9:, at_end] = np.nan
        return result

    def side(self, start: Array, end: Array) -> Array:
        """The share of one side of a polygon, taken counter-clockwise, under unit pressure.

        By the divergence theorem a wave's integral over the area is -(direction . normal) times its first integral
        in rho, taken round the outline.
        """
        tangent = (start - end) / np.abs(start - end)
        direction, waves = self._side(start, end, -1)
        result = -(waves * along(direction, -1j * tangent[:, None])).sum(axis=-1)
        first, last = (z * np.log(np.where(z == 0, 1, z)) - z for z in (start / tangent, end / tangent))
        result[9:] += _parts(-1j * tangent * (first - last).real / (2 * math.pi))
        return result


def _parts(z: Array) -> Array:
    return np.stack([z.real, z.imag])
