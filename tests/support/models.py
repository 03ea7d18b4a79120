"""Standard models, and meridians described twice: for ringfem, and as a formula for `support.sanders`."""

from typing import NamedTuple

import numpy as np

import ringfem as rf
from support import sanders

E, NU, DENSITY, EXPANSION = 2e5, 0.3, 8e-3, 1e-5
STEEL = rf.Material(E=E, nu=NU, density=DENSITY, expansion=EXPANSION)
H = 0.05


class Meridian(NamedTuple):
    shape: object
    curve: object

    @property
    def start(self):
        return self.shape.start

    @property
    def end(self):
        return self.shape.end

    def point(self, t):
        return point(self.curve(t))

    def tangent(self, t):
        chord = self.curve(t + 1e-6) - self.curve(t - 1e-6)
        return point(chord / abs(chord))

    def segment(self, thickness=H, **keys):
        return rf.Segment(self.shape, thickness, STEEL, **keys)

    def part(self, h=H, between=(0, 1), **keys):
        first, last = between
        keys.setdefault("strips", 16 if keys.get("shear") else 5)
        return sanders.Part(lambda t: self.curve(first + (last - first) * t), h, E, NU, DENSITY, **keys)


def point(x):
    return round(float(x.real), 13) + 0.0, round(float(x.imag), 13) + 0.0


def line(start, end):
    return Meridian(rf.Line(start, end), sanders.line(start, end))


def arc(center, radius, first, last):
    curve = sanders.ellipse(center, radius, radius, first, last)
    return Meridian(rf.Arc(point(curve(0)), point(curve(1)), through=point(curve(0.5))), curve)


def ellipse(center, a, b, first, last):
    curve = sanders.ellipse(center, a, b, first, last)
    return Meridian(rf.Ellipse(point(curve(0)), point(curve(1)), center), curve)


def _hyperbola(t):
    return np.sqrt(4 + 0.8 * (3 * t - 2) ** 2) + 1j * (3 * t - 2)


def _parabola(t):
    return 3 - 2 * t - 0.2j * (3 - 2 * t) ** 2


CYLINDER, CONE, PLATE = line((2, 0), (2, 2)), line((3, 0), (2, 1.5)), line((3, 0), (1.5, 0))
ARC = arc((1, 0), 2, 10, 60)
MERIDIANS = {
    "cylinder": CYLINDER,
    "cone": CONE,
    "plate": PLATE,
    "arc": ARC,
    "ellipse": ellipse((0, 0), 3, 2, -15, 60),
    "hyperbola": Meridian(rf.Hyperbola(point(_hyperbola(0)), point(_hyperbola(1)), throat=(2, 0)), _hyperbola),
    "parabola": Meridian(rf.Parabola(point(_parabola(0)), point(_parabola(1)), vertex=(0, 0)), _parabola),
}


def unit_pressure(place):
    return 0, 0, 1


def clamp(at):
    return sanders.Circle(at, (1, 2, 3, 4, 5))


def tower(loads=(), **keys):
    """The cooling tower of Gould, Sen and Suryoutomo, in lbf, in and s."""
    concrete = rf.Material(E=4e6, nu=1 / 6, density=0.225e-3)
    shape = rf.Hyperbola((2187.0, 0.0), (1476.0, 5397.0), throat=(1398.0, 4210.32))
    return rf.Model([rf.Segment(shape, 12.0, concrete, name="shell", **keys)], [rf.Clamped(shape.start)], loads)


def stepped_tank(**keys):
    """A wall of two courses after Xia, Yu, Li and Zeng, in kN and m."""
    concrete = rf.Material(E=3e7, nu=0.2)
    lower = rf.Segment(rf.Line((4, 0), (4, 4)), 0.4, concrete, name="lower", **keys)
    upper = rf.Segment(rf.Line((4, 4), (4, 8)), 0.3, concrete, name="upper", **keys)
    loads = [
        rf.Pressure(6e4, segments="lower"),
        rf.Hydrostatic(8, 1e4, segments="upper"),
        rf.RingLoad((4, 4), f_r=-5e4),
    ]
    return rf.Model([lower, upper], [rf.Clamped((4, 0))], loads)
