"""Linear buckling against closed forms and converged values."""

import numpy as np
import pytest
from dynamics.navier import NU, STEEL, Cylinder, E
from dynamics.structures import EI, LINE_MASS, H, L, R, plate, sphere, tube, wall
from scipy.optimize import brentq
from scipy.special import jn_zeros, jv
from support.models import tower

import ringfem as rf

THRUST = rf.RingLoad((R, L), f_z=-1 / (2 * np.pi * R))
GREENHILL = 9 / 4 * brentq(lambda x: jv(-1 / 3, x), 1, 3) ** 2 * EI / L**3  # weight per length


def test_the_tower_under_its_own_weight():
    found = rf.buckling(tower([rf.Gravity(386.09)]))
    assert (found.factor, found[0].harmonic) == (pytest.approx(18.05, rel=5e-3), 7)
    assert (np.diff(found.factors) >= 0).all() and found.errors.max() <= 1e-4
    assert "imperfections lower" in found.notes[0] and "rules out a lower factor" in found.search


def test_a_cylinder_under_axial_load():
    edges = [rf.Hinged((1000, 0)), rf.Diaphragm((1000, 1000), f_z=-1)]
    factor = rf.buckling(rf.Model([wall((1000, 0), (1000, 1000), 1)], edges), tolerance=1e-3).factor
    assert factor == pytest.approx(120.64, rel=5e-3)
    assert factor == pytest.approx(E / 1000 / np.sqrt(3 * (1 - NU**2)), rel=5e-3)


def test_eulers_column():
    found = rf.buckling(tube([THRUST]))
    assert (found.factor, found[0].harmonic) == (pytest.approx(np.pi**2 * EI / (2 * L) ** 2, rel=1e-3), 1)
    shape = found[0].along(s=np.linspace(0, L, 9))
    assert shape.u_r == pytest.approx(1 - np.cos(np.pi * shape.z / (2 * L)), abs=0.02)
    assert rf.buckling(tube([THRUST]), harmonics=[1], per_harmonic=2).factors[1] == pytest.approx(
        9 * found.factor, rel=5e-3
    )


def test_greenhills_column_under_its_own_weight():
    exact = GREENHILL / LINE_MASS
    assert rf.buckling(tube([rf.Gravity(9810)]), harmonics=[1]).factor == pytest.approx(exact / 9810, rel=1e-3)


def test_a_long_tube_under_outer_pressure():
    """Pressure that kept its direction would give 4 D / R^3."""
    shell = Cylinder(R, L, H, pressure=-1.0)
    found = rf.buckling(shell.model())
    assert (found.factor, found[0].harmonic) == (pytest.approx(3 * shell.D / R**3, rel=1e-3), 2)


def test_a_tendons_pull_keeps_its_direction():
    band = [wall((R, 0), (R, 10), H)], [rf.Sliding((R, 0)), rf.Sliding((R, 10))]
    with pytest.warns(rf.RingfemWarning, match="a tendon's own tension"):
        dead = rf.buckling(rf.Model(*band, [rf.Tendon(per_length=R)]), harmonics=[2])
    assert dead.factor == pytest.approx(4 * Cylinder(R, 10, H).D / R**3, rel=1e-3)


def test_a_thin_sphere():
    classical = 2 * E * (5 / 1000) ** 2 / np.sqrt(3 * (1 - NU**2))
    assert rf.buckling(sphere(5, [rf.Pressure(-1)]), tolerance=1e-3).factor == pytest.approx(classical, rel=0.02)


def test_a_heated_clamped_plate():
    """N = j^2 D / a^2, where j is the first zero of the Bessel function of order n + 1."""
    found = rf.buckling(plate([rf.Temperature(uniform=1)]), harmonics=range(3))
    zeros = np.array([jn_zeros(n + 1, 1)[0] for n in range(3)])
    assert found.factors == pytest.approx(zeros**2 * 1e-4 / (12 * (1 + NU) * STEEL.expansion), rel=1e-4)


@pytest.mark.parametrize(
    "shell",
    [
        Cylinder(1000, 2000, 2, pressure=-0.01),
        Cylinder(1000, 100, 1, pressure=-0.01, tension=-5),
        Cylinder(1000, 700, 10, pressure=0.2, tension=-1000),
    ],
    ids=["side pressure", "short, pressure all round", "axial load and inner pressure"],
)
def test_the_search_finds_the_least_factor_of_the_closed_form(shell):
    found = rf.buckling(shell.model())
    factor, n = min((shell.factors(n, 30)[0], n) for n in range(100))
    assert (found.factor, found[0].harmonic) == (pytest.approx(factor, rel=1e-4), n)
    for shape in found[:5]:
        assert abs(shape.factor / shell.factors(shape.harmonic)[0] - 1) <= 2 * shape.error + 1e-10


def test_a_combination_is_buckled_as_a_whole():
    loads = [rf.Pressure(-0.01, case="vacuum"), rf.Gravity(9810, case="weight")]
    model = tube(loads, 500, combinations=[rf.Combination("both", {"vacuum": 2, "weight": 3e3})])
    summed = tube([rf.Pressure(-0.02), rf.Gravity(3e3 * 9810)], 500)
    assert rf.buckling(model, "both", harmonics=[3]).factor == pytest.approx(
        rf.buckling(summed, harmonics=[3]).factor, rel=1e-6
    )
    with pytest.raises(rf.InputError, match=r"name the load `case`.*vacuum"):
        rf.buckling(model)


def test_a_coarse_mesh_states_its_error_and_warns():
    shell = Cylinder(1000, 2000, 2, pressure=-0.01)
    with pytest.warns(rf.RingfemWarning, match="miss the tolerance; the buckling factor"):
        (shape,) = rf.buckling(shell.model(elements=1), harmonics=[9])
    assert shape.error == pytest.approx(shape.factor / shell.factors(9)[0] - 1, rel=0.01)


def test_a_shell_in_tension_does_not_buckle():
    with pytest.raises(rf.AnalysisError, match="'inside' does not buckle"):
        rf.buckling(sphere(5, [rf.Pressure(1, case="inside")]))


def test_inner_pressure_buckles_a_tube_with_no_end_thrust():
    """As a pipe between expansion joints: the wall is nowhere in compression, but p pi R^2 reaches Euler's load."""
    euler = np.pi**2 * EI / L**2 / (np.pi * R**2)
    assert rf.buckling(Cylinder(R, L, H, pressure=1).model()).factor == pytest.approx(euler, rel=1e-3)
    with pytest.raises(rf.AnalysisError, match="past buckling: harmonic 1"):
        rf.modes(Cylinder(R, L, H, pressure=1.01 * euler).model(), [2], prestress="default")


def test_liquid_in_a_standpipe_buckles_it_as_its_own_weight_would():
    """The wall carries none of that weight; the pressure alone does it."""
    found = rf.buckling(tube([rf.Hydrostatic(L, 1e-5)]))
    assert found.factor == pytest.approx(GREENHILL / (1e-5 * np.pi * R**2), rel=1e-3)


def test_a_ring_beam_under_a_load_of_fixed_direction():
    at, wisp = (1000, 0), rf.Segment(rf.Line((1000, 0), (1000, 50)), 5, rf.Material(E=1e-7 * E, nu=NU))
    ring = rf.RingBeam(at, STEEL, width=10, depth=20)
    found = rf.buckling(rf.Model([wisp], [rf.Sliding(at)], [rf.RingLoad(at, f_r=-1)], rings=[ring]), harmonics=[2])
    assert found.factor == pytest.approx(4 * E * 20 * 10**3 / 12 / 1000**3, rel=1e-3)
