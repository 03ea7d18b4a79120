"""Gauss points and Legendre series on the unit interval."""

from __future__ import annotations

from functools import cache

import numpy as np

from elements.values import Array


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Points and weights on [0, 1], from the eigenvalues of the Jacobi matrix."""
    k = np.arange(1, count)
    x = np.linalg.eigvalsh(np.diag(k / np.sqrt(4.0 * k * k - 1), -1))
    x = (x - x[::-1]) / 4 + 0.5
    return x, 1 / (polynomials(x, count) ** 2 @ (2 * np.arange(count) + 1))


def polynomials(x: Array, count: int) -> Array:
    """P_0 to P_(count - 1) of 2 x - 1, along a new last axis."""
    y = 2 * x - 1
    table = [np.ones_like(y), y]
    for k in range(1, count - 1):
        table.append(((2 * k + 1) * y * table[k] - k * table[k - 1]) / (k + 1))
    return np.stack(table[:count], axis=-1)


@cache
def fit(count: int) -> Array:
    """The matrix from values at the Gauss points to Legendre coefficients."""
    x, weights = gauss(count)
    return (2 * np.arange(count) + 1)[:, None] * polynomials(x, count).T * weights


@cache
def derivative(count: int) -> Array:
    """d/dx on Legendre coefficients: P_k' is the sum of 2 (2 j + 1) P_j over j = k - 1, k - 3, ..."""
    j, k = np.ogrid[:count, :count]
    return np.where((k > j) & ((k - j) % 2 == 1), 2.0 * (2 * j + 1), 0.0)


@cache
def running_integral(count: int) -> Array:
    """The matrix from values at the Gauss points to their integrals from 0 to each point."""
    x, _ = gauss(count)
    p = polynomials(x, count + 1)
    return np.column_stack([x, (p[:, 2:] - p[:, :-2]) / (4 * np.arange(1, count) + 2)]) @ fit(count)
