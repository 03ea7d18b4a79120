"""Mass-normalised, orthogonal shapes, and their resultants."""

import numpy as np
import pytest
from support import sanders
from support.compare import amplitudes, assert_close, misfit
from support.models import ARC, CYLINDER, DENSITY, STEEL, H, arc, clamp

import ringfem as rf


@pytest.mark.parametrize("element", ["hermite", "cone"])
@pytest.mark.parametrize("n", [0, 1, 3])
def test_shapes_are_orthonormal_in_the_mass_rigid_ones_too(element, n):
    dome = arc((0, 0), 2, 0, 90)
    masses = [rf.AddedMass(per_area=1e-4), rf.AddedMass(at=dome.start, per_length=2e-4)]
    modes = rf.modes(rf.Model([dome.segment((0.08, 0.04), element=element)], masses=masses), n, 5)
    x, weights = np.polynomial.legendre.leggauss(60)
    s = np.append(np.pi * (x + 1) / 2, 0)
    mass = np.append((DENSITY * (0.06 - 0.02 * x) + 1e-4) * weights * np.pi / 2, 2e-4) * 2 * np.cos(s / 2)
    shapes = np.array([[amplitudes(mode, None, s, n)[k] for k in ("u_r", "u_theta", "u_z")] for mode in modes])
    products = np.einsum("aip,bip,p->ab", shapes, shapes, mass) * np.pi * (1 if n else 2)
    assert products == pytest.approx(np.eye(5), abs=2e-4)
    assert [mode.rigid for mode in modes] == [n < 2] * 2 + [False] * 3


def test_twisting_modes_of_a_tube():
    modes = rf.modes(rf.Model([CYLINDER.segment(0.01)], [rf.Clamped(CYLINDER.start)]), 0, 1)
    assert modes[0].twisting
    assert modes[0].frequency == pytest.approx(np.sqrt(STEEL.G / DENSITY) / 8, rel=1e-4)
    along = modes[0].along(theta=70)
    mass = DENSITY * 0.01 * 8 * np.pi
    assert along.u_theta == pytest.approx(np.sqrt(2 / mass) * np.sin(np.pi * along.z / 4), abs=1e-3 / np.sqrt(mass))
    assert modes[0].effective_mass.torsion == pytest.approx(8 / np.pi**2, rel=1e-4)


@pytest.mark.parametrize("element", ["hermite", "thick"])
def test_a_mode_has_the_resultants_of_the_shell_at_resonance(element):
    model = rf.Model([ARC.segment(element=element)], [rf.Clamped(ARC.start)])
    mode = rf.modes(model, 3, tolerance=1e-8)[0]
    driven = sanders.Circle(ARC.end, (1,), (mode.at(ARC.end).u_z, 0, 0, 0))
    exact = sanders.solve(
        [ARC.part(shear=element == "thick")], [clamp(ARC.start), driven], 3, 2 * np.pi * mode.frequency
    )
    assert_close(misfit(mode, exact, 3, ["segment 1"]))


@pytest.mark.parametrize("n", [0, 1, 4])
def test_added_mass_foundation_and_springs_in_vibration(n):
    masses = [rf.AddedMass(per_area=3e-4), rf.AddedMass(at=ARC.end, per_length=5e-4)]
    edge = rf.Elastic(ARC.start, frame="local", k_s=4e3, k_theta=2e3, k_n=500, k_rotation=7)
    modes = rf.modes(rf.Model([ARC.segment(foundation=300)], [edge], masses=masses), n, 2)
    circles = [sanders.Circle(ARC.start, springs=(4e3, 2e3, 500, 7), along=ARC.tangent(0))]
    circles += [sanders.Circle(ARC.end, mass=5e-4)]
    for found in modes.frequencies:
        exact = sanders.frequency([ARC.part(added=3e-4, foundation=300)], circles, n, found)
        assert found == pytest.approx(exact, rel=1e-4)
    area = 2 * np.pi * 2 * (np.radians(50) + 2 * (np.sin(np.radians(60)) - np.sin(np.radians(10))))
    assert modes.total_mass == pytest.approx((DENSITY * H + 3e-4) * area + 5e-4 * 4 * np.pi, rel=1e-9)
