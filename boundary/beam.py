"""A straight Euler-Bernoulli beam element. Each end has three displacements and three rotations; x is its axis."""

from __future__ import annotations

import numpy as np

from elements.values import Array

_STRETCH = np.array([[1.0, -1], [-1, 1]])
_BAR_MASS = np.array([[2.0, 1], [1, 2]]) / 6
_BEND = np.array([[12.0, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_SLOPE = np.array([[36.0, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
_SWAY_MASS = np.array([[156.0, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420


def _matrix(length: float, axial: Array, torsion: Array, along_y: Array, along_z: Array) -> Array:
    matrix = np.zeros((12, 12))
    matrix[0::6, 0::6], matrix[3::6, 3::6] = axial, torsion
    for unknowns, part, lever in (([1, 5, 7, 11], along_y, length), ([2, 4, 8, 10], along_z, -length)):
        scale = np.array([1, lever, 1, lever])
        matrix[np.ix_(unknowns, unknowns)] = part * np.outer(scale, scale)
    return matrix


def stiffness(length: float, EA: float, GJ: float, EI_y: float, EI_z: float) -> Array:
    bend = _BEND / length**3
    return _matrix(length, EA / length * _STRETCH, GJ / length * _STRETCH, EI_z * bend, EI_y * bend)


def mass(length: float, per_length: float, polar: float) -> Array:
    sway = per_length * _SWAY_MASS
    return length * _matrix(length, per_length * _BAR_MASS, polar * _BAR_MASS, sway, sway)


def geometric_stiffness(length: float) -> Array:
    """For a unit tension."""
    return _matrix(length, 0 * _STRETCH, 0 * _STRETCH, _SLOPE, _SLOPE) / length
