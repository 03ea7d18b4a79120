"""A cylinder between diaphragms, whose modes are single waves both ways. Only `Cylinder.model` uses ringfem.

With k = m pi / L: u = U cos(k z) cos(n theta), v = V sin(k z) sin(n theta), w = W sin(k z) cos(n theta).
"""

from dataclasses import dataclass

import numpy as np

import ringfem as rf

E, NU, DENSITY = 2e5, 0.3, 7.8e-9
STEEL = rf.Material(E=E, nu=NU, density=DENSITY, expansion=1.2e-5)


@dataclass(frozen=True)
class Cylinder:
    """`pressure` is outward and follows the wall; `tension` is axial, per length of the circle."""

    R: float
    L: float
    h: float
    pressure: float = 0.0
    tension: float = 0.0

    @property
    def D(self):
        return E * self.h**3 / (12 * (1 - NU**2))

    def model(self, **keys):
        """The diaphragms swell with the wall, so that the prestress is the same everywhere."""
        R, L = self.R, self.L
        swell = R * (self.pressure * R - NU * self.tension) / (E * self.h)
        edges = [rf.Diaphragm((R, z), u_r=swell, f_z=sign * self.tension) for z, sign in ((0, -1), (L, 1))]
        loads = [rf.Pressure(self.pressure)] if self.pressure else []
        return rf.Model([rf.Segment(rf.Line((R, 0), (R, L)), self.h, STEEL, **keys)], edges, loads)

    def _matrices(self, n, waves):
        """Sanders' strain energy, and the second-order work of the prestress, as [m, 3, 3] on (U, V, W)."""
        R, k, (U, V, W) = self.R, np.pi / self.L * np.arange(waves)[:, None], np.eye(3)

        def product(a, b):
            a, b = a + 0 * k, b + 0 * k
            return (a[:, :, None] * b[:, None] + b[:, :, None] * a[:, None]) / 2

        def squares(*rows):
            return sum(product(row, row) for row in rows)

        def energy(along, around, shear):
            return squares(along, around) + 2 * NU * product(along, around) + (1 - NU) / 2 * squares(shear)

        stretch = energy(-k * U, (n * V + W) / R, k * V - n * U / R)
        bend = energy(k**2 * W, n * (n * W + V) / R**2, (2 * n * k * W + 1.5 * k * V + 0.5 * n * U / R) / R)
        volume = (squares(V, W) + 2 * n * product(V, W)) / R - 2 * product(k * U, W)
        hoop = squares(n * U, n * V + W, V + n * W) / R
        stress = self.tension * squares(k * U, k * V, k * W) + self.pressure * (hoop - volume)
        return self.D * (12 / self.h**2 * stretch + bend), stress

    def frequencies(self, n, waves=60):
        """Those of harmonic n, rising. With m = 0 there is only U, which for n = 0 is a rigid slide."""
        K = sum(self._matrices(n, waves))
        squares = np.append(np.linalg.eigvalsh(K[1:]), K[0, 0, 0])
        return np.sqrt(np.sort(squares) / (DENSITY * self.h)) / (2 * np.pi)

    def spectrum(self, harmonics):
        """Rising (frequency, harmonic), by brute force."""
        return sorted((f, n) for n in range(harmonics) for f in self.frequencies(n).tolist())

    def factors(self, n, waves=120):
        K, stress = self._matrices(n, waves)
        inverse = np.linalg.eigvals(np.linalg.solve(K[1:], -stress[1:])).real
        return np.sort(1 / inverse[inverse > 0])
