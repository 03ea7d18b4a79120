"""Vibration under an axisymmetric load, and the loads that are refused."""

from dataclasses import replace

import numpy as np
import pytest
from dynamics.navier import DENSITY, NU, STEEL, Cylinder, E
from dynamics.structures import EI, L, R, plate, sphere, tube, wall
from scipy.optimize import brentq
from scipy.special import iv, jv
from support.models import tower
from support.quiet import coarse_mesh

import ringfem as rf


@pytest.mark.parametrize(("pressure", "tension"), [(0.5, 250), (0.5, 0), (-0.01, -5), (0, -300)])
def test_a_pressurised_cylinder_matches_the_closed_form(pressure, tension):
    shell = Cylinder(1000, 2000, 2, pressure, tension)
    found = rf.modes(shell.model(), [1, 2, 5, 9, 20], 3, prestress="default")
    exact = [shell.frequencies(mode.harmonic)[mode.order - 1] for mode in found]
    assert found.frequencies == pytest.approx(exact, rel=1e-5)
    assert "prestress of load case 'default'" in found.notes[0]


def test_short_waves_match_the_shallow_shell_formula():
    """rho h w^2 = D q^4 + E h k^4 / (R q^2)^2 + N_s k^2 + N_theta (n / R)^2, with q^2 = k^2 + (n / R)^2."""
    shell, n, k = Cylinder(1000, 2000, 2, 0.5, 250), 30, np.pi / 2000
    q2 = k**2 + (n / 1000) ** 2
    stiffness = shell.D * q2**2 + E * 2 * k**4 / (1000 * q2) ** 2 + 250 * k**2 + 500 * (n / 1000) ** 2
    found = rf.modes(shell.model(), [n], prestress="default")[0].frequency
    assert found == pytest.approx(np.sqrt(stiffness / (DENSITY * 2)) / (2 * np.pi), rel=2e-3)


def test_a_cooled_plate_matches_bessel_functions():
    """w = J0(a r) + c I0(b r), with b^2 - a^2 = N / D and rho h w^2 = D a^2 b^2."""
    D, N = E * 1000 / (12 * (1 - NU**2)), E * 10 * STEEL.expansion * 20 / (1 - NU)

    def other(a):
        return np.sqrt(a * a + N * 1e6 / D)

    a = brentq(lambda a: a * jv(1, a) * iv(0, other(a)) + other(a) * iv(1, other(a)) * jv(0, a), 2.4, 3.9)
    found = rf.modes(plate([rf.Temperature(uniform=-20)]), [0], prestress="default")[0].frequency
    assert found == pytest.approx(a * other(a) / 1e6 * np.sqrt(D / (DENSITY * 10)) / (2 * np.pi), rel=1e-5)


def test_pressure_in_a_closed_tube_does_not_stiffen_it_as_a_beam():
    """The wall's tension, here Euler's load, is undone by the pressure that follows it."""
    cap = rf.Segment(rf.Arc((R, L), (0, L + R), (0, L)), 2, STEEL)
    model = tube([rf.Pressure(np.pi * EI / (2 * L * R) ** 2)])
    model = model.replace(segments=[*model.segments, cap])
    assert rf.modes(model, [1], prestress="default").frequencies == pytest.approx(
        rf.modes(model, [1]).frequencies, rel=1e-4
    )


def test_a_free_sphere_under_pressure_keeps_its_rigid_and_its_equal_modes():
    found = rf.modes(sphere(5, [rf.Pressure(1)]), lowest=7, prestress="default")
    assert sum(mode.multiplicity for mode in found if mode.rigid) == 6
    assert sorted(found.harmonics[4:]) == [0, 1, 2]
    assert found.frequencies[4:] == pytest.approx(found[4].frequency, rel=1e-6)


def test_the_squared_frequency_of_a_cylinder_falls_in_a_line_to_zero_at_the_buckling_load():
    shell = Cylinder(1000, 2000, 2, pressure=-0.01)
    critical = rf.buckling(shell.model())[0]
    unloaded = rf.modes(shell.model(), [critical.harmonic])[0].frequency
    for share in (0.5, 0.9999):
        model = replace(shell, pressure=shell.pressure * share * critical.factor).model()
        found = rf.modes(model, [critical.harmonic], prestress="default")[0].frequency
        assert (found / unloaded) ** 2 == pytest.approx(1 - share, rel=1e-3)


@coarse_mesh
def test_the_towers_lowest_frequency_falls_to_zero_at_the_buckling_load():
    critical = 386.09 * rf.buckling(tower([rf.Gravity(386.09)]), harmonics=[7]).factor
    near, nearer = (
        rf.modes(tower([rf.Gravity(share * critical)]), lowest=1, prestress="default", tolerance=1e-3)[0]
        for share in (0.99, 0.9999)
    )
    assert near.harmonic == nearer.harmonic == 7
    assert nearer.frequency == pytest.approx(near.frequency / 10, rel=0.02)
    # Harmonic 1 alone is asked for, and is stable.
    with pytest.raises(rf.AnalysisError, match=r"'heavy' is past buckling: harmonic 7 buckles at 0\.999"):
        rf.modes(tower([rf.Gravity(1.001 * critical, case="heavy")]), [1], prestress="heavy")


ANALYSES = {
    "modes": lambda model, case: rf.modes(model, [2], prestress=case),
    "buckling": lambda model, case: rf.buckling(model, case),
    "spectrum": lambda model, case: rf.spectrum(model, horizontal=[[0, 1], [9, 1]], prestress=case),
}
UNEVEN = [
    rf.Pressure(1e-3, harmonic=2, case="bad"),
    rf.Pressure(1e-3, cos=[1, 0.01], case="bad"),
    rf.Pressure(1e-3, around=[[0, 1], [180, 0.9]], case="bad"),
    rf.Acceleration(1, case="bad"),
    rf.PointLoad((R, 500), F_z=-1, case="bad"),
    rf.Settlement((R, 0), u_z=1e-3, harmonic=3, case="bad"),
]


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)
def test_unfit_cases_are_refused_by_name(analysis):
    for load in UNEVEN:
        with pytest.raises(rf.InputError, match=f"'bad' is not axisymmetric: .*{load.type}"):
            analysis(tube([rf.Gravity(9810, case="bad"), load], 500), "bad")
    with pytest.raises(rf.InputError, match="'torque' twists the shell"):
        analysis(tube([rf.RingLoad((R, 500), f_theta=1, case="torque")], 500), "torque")
    with pytest.raises(rf.InputError, match=r"wieght.*weight"):
        analysis(tube([rf.Gravity(9810, case="weight")], 500), "wieght")


def test_uneven_edge_values_are_refused_by_name():
    model = rf.Model([wall((R, 0), (R, 500), 2)], [rf.Clamped((R, 0)), rf.Free((R, 500), f_z=-1, harmonic=1)])
    with pytest.raises(rf.InputError, match="'default' is not axisymmetric: edge"):
        rf.buckling(model)


def test_another_case_may_be_uneven():
    weight = rf.Gravity(9810, case="weight")
    alone, beside = (rf.modes(tube(loads), [1], prestress="weight") for loads in ([weight], [weight, *UNEVEN[:4]]))
    assert beside.frequencies == pytest.approx(alone.frequencies, rel=1e-6)
    assert alone[0].frequency < 0.97 * rf.modes(tube([weight]), [1])[0].frequency
