"""A uniform Euler-Bernoulli cantilever and a fixed-free bar in closed form. Nothing here comes from ringfem."""

import numpy as np
from scipy.optimize import brentq


def bending(count):
    """For each mode: b = beta L, the share of the mass, its lever over L, and participation times tip deflection.

    With cos b cosh b = -1 and s = (cos b + cosh b) / (sin b + sinh b), they are b, (2 s / b)^2, 1 / (s b), +-4 s / b.
    """
    ends = np.pi * np.arange(count + 1)
    b = np.array([brentq(lambda x: np.cos(x) + 1 / np.cosh(x), low, low + np.pi) for low in ends[:-1]])
    s = (np.cos(b) + np.cosh(b)) / (np.sin(b) + np.sinh(b))
    return b, (2 * s / b) ** 2, 1 / (s * b), 4 * s / b * (-1) ** np.arange(count)


def stretching(count):
    """For each mode: omega L / c, and the share of the mass."""
    b = np.pi * (np.arange(count) + 0.5)
    return b, 2 / b**2


def combined(peaks, omega, damping=None):
    """SRSS of the rows; or, with `damping`, CQC with the correlation under white noise found by quadrature."""
    peaks, rho = np.asarray(peaks), np.eye(len(omega))
    if damping:
        w = np.geomspace(1e-4 * min(omega), 1e2 * max(omega), 4000)[:, None]
        response = np.sqrt(w) / (omega**2 - w**2 + 2j * damping * omega * w)
        rho = (response.conj().T @ response).real
        rho /= np.sqrt(np.outer(rho.diagonal(), rho.diagonal()))
    return np.sqrt(np.abs(np.einsum("i...,ij,j...->...", peaks, rho, peaks)))
