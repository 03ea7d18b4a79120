"""The states of stress that add up to the solution for a spherical dome.

phi is the angle from the pole, ' is d/dphi, and L = d^2/dphi^2 + cot(phi) d/dphi - cot(phi)^2. The shear Q and the
rotation b obey Meissner's equations, in which 0 marks the membrane state:

    Q = D / R^2 (L - nu) b            N_s = N_s0 - Q cot(phi)       M_s = -D / R (b' + nu b cot(phi))
    E h (b - b0) = -(L + nu) Q        N_theta = N_theta0 - Q'       M_theta = -D / R (b cot(phi) + nu b')
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from elements.values import Array

__all__: list[str] = []

FIELDS = ("u_r", "u_z", "rotation", "N_s", "N_theta", "M_s", "M_theta", "Q_s")


@dataclass(frozen=True)
class Sphere:
    """A cap whose edge is at `edge` radians from the pole. A state has one row for each of `FIELDS`."""

    R: float
    h: float
    E: float
    nu: float
    edge: float

    @property
    def D(self) -> float:
        return self.E * self.h**3 / (12 * (1 - self.nu**2))

    @property
    def decay(self) -> float:
        """lambda = (3 (1 - nu^2) R^2 / h^2)^(1/4): the edge effect dies as exp(-lambda angle)."""
        return (3 * (1 - self.nu**2)) ** 0.25 * math.sqrt(self.R / self.h)

    def _stretched(self, phi: Array, N_s: Array, N_theta: Array, slip: Array) -> Array:
        """The state of given membrane forces, with slip' = (N_s - N_theta) / sin(phi). u_z lacks its constant."""
        scale = self.R / (self.E * self.h)
        hoop = scale * (N_theta - self.nu * N_s)
        u_z = hoop * np.cos(phi) - scale * (1 + self.nu) * slip
        zero = np.zeros_like(phi)
        return np.stack([hoop * np.sin(phi), u_z, zero, N_s + zero, N_theta + zero, zero, zero, zero])

    def _bent(self, phi: Array, shape: Array, slope: Array, over_sin: Array, shear: complex, turn: complex) -> Array:
        """The state with Q = shear * shape and b = turn * shape, given also shape' and shape / sin(phi)."""
        cot = over_sin * np.cos(phi)
        state = self._stretched(phi, -shear * cot, -shear * slope, shear * over_sin)
        moment = -self.D / self.R * turn
        state[2], state[7] = turn * shape, shear * shape
        state[5], state[6] = moment * (slope + self.nu * cot), moment * (cot + self.nu * slope)
        return state

    def loaded(self, phi: Array, weight: float, plan: float, pressure: float, strain: float) -> Array:
        """The membrane state of the loads, with the slight bending that its own rotation causes.

        N_s = -weight R / (1 + cos) - plan R / 2 + pressure R / 2
        N_theta = weight R (1 / (1 + cos) - cos) - plan R cos(2 phi) / 2 + pressure R / 2
        E h b0 = weight R (2 + nu) sin + plan R (3 + nu) sin cos

        L sin = -sin and L (sin cos) = -5 sin cos, so each term of b0 has an exact particular solution.
        """
        R, nu, sin, cos = self.R, self.nu, np.sin(phi), np.cos(phi)
        N_s = R * (-weight / (1 + cos) + (pressure - plan) / 2)
        N_theta = R * (weight * (1 / (1 + cos) - cos) + (pressure - plan * np.cos(2 * phi)) / 2)
        state = self._stretched(phi, N_s, N_theta, R * (weight * (np.log1p(cos) - 1 / (1 + cos)) + plan * cos))
        state[:2] += R * strain * np.stack([sin, cos])
        for size, eigenvalue, over_sin, slope in (
            (weight * (2 + nu), -1, np.ones_like(phi), cos),
            (plan * (3 + nu), -5, cos, np.cos(2 * phi)),
        ):
            turn = size * R / (self.E * self.h + self.D / R**2 * (eigenvalue**2 - nu**2))
            state += self._bent(phi, over_sin * sin, slope, over_sin, self.D / R**2 * (eigenvalue - nu) * turn, turn)
        return state

    def bessel(self, phi: Array) -> Array:
        """The edge effect Q = sqrt(phi / sin(phi)) J1(k phi), whose real and imaginary parts are two states.

        It solves L Q = i mu Q, mu^2 = 4 lambda^4 - nu^2, with k^2 = 1 - i mu, once 1 / sin^2 is replaced by
        1 / phi^2 + 1 / 3. That is exact at the pole, so it serves flat domes as well as deep ones.
        """
        from scipy.special import jve

        mu = math.sqrt(4 * self.decay**4 - self.nu**2)
        k = np.sqrt(1 - 1j * mu)
        at = np.maximum(phi, 1e-12 * self.edge)
        scale = np.sqrt(at / np.sin(at)) * np.exp(abs(k.imag) * (at - self.edge))
        shape = scale * jve(1, k * at)
        slope = scale * k * jve(0, k * at) - shape * (1 / at + 1 / np.tan(at)) / 2
        over_sin = shape / np.sin(at)
        return self._bent(phi, over_sin * np.sin(phi), slope, over_sin, 1, -(1j * mu + self.nu) / (self.E * self.h))

    def geckeler(self, phi: Array) -> Array:
        """The edge effect of Zhang and Shi's equation 2.1, Q = exp((1 + i) lambda (phi - edge)), from L = d^2/dphi^2.

        As in their formulas, the meridian's curvature alone gives M_s.
        """
        root = (1 + 1j) * self.decay
        shape = np.exp(root * (phi - self.edge))
        # The wave is all but gone at the pole, but not zero, and must not be divided by sin(0).
        over_sin = shape / np.sin(np.maximum(phi, 1 / self.decay))
        turn = -(root**2) / (self.E * self.h)
        state = self._bent(phi, shape, root * shape, over_sin, 1, turn)
        state[5] = -self.D / self.R * turn * root * shape
        return state
