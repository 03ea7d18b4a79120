"""Small structures that several of these tests use, in N, mm and s."""

import numpy as np
from dynamics.navier import DENSITY, STEEL, E

import ringfem as rf

R, H, L = 100.0, 2.0, 20_000.0
EI, LINE_MASS = E * np.pi * R**3 * H, DENSITY * 2 * np.pi * R * H


def wall(start, end, thickness, **keys):
    return rf.Segment(rf.Line(start, end), thickness, STEEL, **keys)


def tube(loads=(), length=L, **keys):
    """A slender cantilever."""
    return rf.Model([wall((R, 0), (R, length), H)], [rf.Clamped((R, 0))], loads, **keys)


def sphere(thickness, loads=()):
    return rf.Model([rf.Segment(rf.Arc((0, -1000), (0, 1000), through=(1000, 0)), thickness, STEEL)], loads=loads)


def plate(loads=()):
    return rf.Model([wall((0, 0), (1000, 0), 10)], [rf.Clamped((1000, 0))], loads)
