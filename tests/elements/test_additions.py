"""A new element, load or curve is one class, written outside the package."""

from dataclasses import dataclass

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from support import sanders
from support.compare import assert_close, misfit
from support.models import ARC, CONE, DENSITY, NU, STEEL, E, H, clamp, unit_pressure
from support.quiet import coarse_mesh

import ringfem as rf
from elements.curve import Curve
from elements.ring import ELEMENTS, Ring
from fem.load import LOADS, PatternedLoad


@pytest.fixture(autouse=True)
def forget_the_additions():
    before = dict(ELEMENTS), dict(LOADS)
    yield
    for registry, known in zip((ELEMENTS, LOADS), before, strict=True):
        for name in set(registry) - set(known):
            del registry[name]


@coarse_mesh
def test_a_new_element():
    class Quadratic(Ring):
        """For a straight meridian: u_n is cubic, and u_s and u_theta each have a bubble."""

        name = "quadratic"
        interior = (2, 2)

        def kinematics(self, inside, ends, length, x):
            t, unit = Polynomial([0, 1]), np.eye(10)
            dr, dz, scale = inside.dr[:, :1, None], inside.dz[:, :1, None], length[:, None, None]

            def field(shapes, shares, derivative):
                terms = zip(shapes, shares, strict=True)
                return sum(shape.deriv(derivative)(x)[:, None] * share for shape, share in terms) / scale**derivative

            plane = 1 - t, t * (1 - t), t
            cubic = (1 - t) ** 2 * (1 + 2 * t), t * (1 - t) ** 2, t * t * (3 - 2 * t), t * t * (t - 1)
            along = dr * unit[0] + dz * unit[2], unit[4], dr * unit[6] + dz * unit[8]
            across = dz * unit[0] - dr * unit[2], -scale * unit[3], dz * unit[6] - dr * unit[8], -scale * unit[9]
            (u, du), (v, dv) = ([field(plane, shares, k) for k in (0, 1)] for shares in (along, unit[[1, 5, 7]]))
            w, dw, ddw = (field(cubic, across, k) for k in range(3))
            rows = self.blank(length, x)
            rows[:7] = dr * u + dz * w, v, dz * u - dr * w, -dw, du, dv, -ddw
            return rows

    def model(count):
        wall = CONE.segment(element="quadratic", elements=count)
        return rf.Model([wall], [rf.Clamped(CONE.start)], [rf.Pressure(1, harmonic=3)])

    exact = [CONE.part(load=unit_pressure)], [clamp(CONE.start)], 3
    assert_close(misfit(rf.static(model(None)), sanders.solve(*exact), 3))
    found = np.array([rf.modes(model(count), 3).frequencies[0] for count in (12, 24)])
    coarse, fine = found / sanders.frequency(*exact, found[1]) - 1
    assert np.log2(coarse / fine) == pytest.approx(4, abs=0.25)


def test_a_new_load():
    @dataclass(frozen=True, kw_only=True)
    class Spin(PatternedLoad):
        type = "spin"
        speed: float
        segments: tuple[str, ...] | None = None

        def _traction(self, segment, wall):
            return (wall.mass * self.speed**2 * wall.r)[..., None] * [1, 0, 0]

    # The spinning disc: both stresses at its centre are (3 + nu) rho omega^2 a^2 / 8.
    disc = rf.Segment(rf.Line((0, 0), (2, 0)), H, STEEL)
    centre = rf.static(rf.Model([disc], loads=[Spin(speed=30)])).at((0, 0))
    assert (centre.N_s, centre.N_theta) == pytest.approx([H * (3 + NU) * DENSITY * 900 * 4 / 8] * 2, rel=1e-6)

    result = rf.static(rf.Model([ARC.segment()], [rf.Clamped(ARC.start)], [Spin(speed=30, harmonic=2, theta=15)]))
    part = ARC.part(load=lambda p: DENSITY * H * 900 * p.r * np.array([p.dr, 0 * p.r, p.dz]))
    assert_close(misfit(result, sanders.solve([part], [clamp(ARC.start)], 2), 2, turned=15))


def test_a_new_curve():
    @dataclass(frozen=True)
    class Catenary(Curve):
        start = (2.0, 0.0)
        end = (2 * np.cosh(1), 2.0)

        def _trace(self, t):
            return 2 * np.cosh(t) + 2j * t, 2 * np.sinh(t) + 2j, 2 * np.cosh(t) + 0j

    model = rf.Model([rf.Segment(Catenary(), H, STEEL)], [rf.Clamped((2, 0))], [rf.Pressure(1, harmonic=2)])
    part = sanders.Part(lambda t: 2 * np.cosh(t) + 2j * t, H, E, NU, load=unit_pressure)
    assert_close(misfit(rf.static(model), sanders.solve([part], [clamp((2, 0))], 2), 2))
