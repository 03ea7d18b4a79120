"""Hierarchical shape functions on the unit interval."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from elements import legendre
from elements.values import Array


def hermite_shapes(degree: int, x: Array) -> Array:
    """[derivative 0 to 2, point, function]: Hermite's four cubics, then one bubble for each degree from 4 up.

    The cubics give value and slope at 0, then at 1. A bubble has neither at either end, and its second derivative is
    a Legendre polynomial, so the bending stiffness of the bubbles is diagonal on a beam.
    """
    return _hermite_shapes(degree, x.tobytes())


@lru_cache(maxsize=64)
def _hermite_shapes(degree: int, points: bytes) -> Array:
    x = np.frombuffer(points)
    cubics = [
        [1 + x * x * (2 * x - 3), x * (1 - x) ** 2, x * x * (3 - 2 * x), x * x * (x - 1)],
        [6 * x * (x - 1), (1 - x) * (1 - 3 * x), 6 * x * (1 - x), x * (3 * x - 2)],
        [12 * x - 6, 6 * x - 4, 6 - 12 * x, 6 * x - 2],
    ]
    p = legendre.polynomials(x, degree + 1)
    once = (p[:, 2:] - p[:, :-2]) / (4 * np.arange(1, degree) + 2)
    twice = (once[:, 2:] - once[:, :-2]) / (4 * np.arange(2, degree - 1) + 2)
    bubbles = np.array([twice, once[:, 1:-1], p[:, 2:-2]]) * np.sqrt(2 * np.arange(2, degree - 1) + 1)
    return np.concatenate([np.swapaxes(cubics, 1, 2), bubbles], axis=2)


def lagrange_shapes(degree: int, x: Array) -> Array:
    """[derivative 0 to 1, point, function]: the values at 0 and at 1, then one bubble for each degree from 2 up."""
    p = legendre.polynomials(x, degree + 1)
    bubbles = (p[:, 2:] - p[:, :-2]) / (4 * np.arange(1, degree) + 2)
    return np.array([np.column_stack([1 - x, x, bubbles]), np.column_stack([-p[:, 0], p[:, :-1]])])
