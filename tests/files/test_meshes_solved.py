"""What the solver makes of meridians that came from meshes and from rounded points."""

import math
from dataclasses import replace

import numpy as np
import pytest
from files.mesh_samples import MESHES, write_lines

import ringfem as rf

pytestmark = pytest.mark.filterwarnings("error::ringfem.RingfemWarning")

EXAMPLES = MESHES.parent / "examples"
CONCRETE = rf.Material(E=30e9, nu=0.2, density=2500)


def frequencies(model):
    return rf.modes(model, harmonics=range(11), per_harmonic=3).frequencies


def standing(curves, thickness, *loads):
    segments = [rf.Segment(curve, thickness, CONCRETE) for curve in curves]
    return rf.Model(segments, edges=[rf.Clamped(curves[0].start)], loads=loads)


def test_the_tower_that_gmsh_meshed():
    meshed = rf.load(EXAMPLES / "tower_from_mesh.toml")
    exact = replace(meshed.segments[0], shape=rf.Hyperbola((2187, 0), (1476, 5397), throat=(1398, 4210.32)))
    found = frequencies(meshed)
    assert found == pytest.approx(frequencies(replace(meshed, segments=[exact])), rel=5e-4)
    # From a separate spline solution of Sanders' equations.
    assert found[:3] == pytest.approx([1.10169, 1.12846, 1.19455], rel=5e-4)


def test_the_vessel_carries_its_pressure_as_a_membrane():
    result = rf.static(rf.load(EXAMPLES / "vessel_from_mesh.toml"))
    wall, bottom = result.at((1000, 1500)), result.at((0, -1000))
    assert (wall.N_theta, wall.N_s, bottom.N_s) == pytest.approx((500, 250, 250), rel=1e-3)


def test_the_tank_is_the_one_drawn_by_hand():
    meshed = rf.load(EXAMPLES / "tank_from_mesh.toml")
    lines = [rf.Line((0, 0), (10, 0)), rf.Line((10, 0), (10, 4)), rf.Line((10, 4), (10, 8))]
    assert [segment.shape for segment in meshed.segments] == lines
    # Far from the wall, the soil alone carries the water.
    assert rf.static(meshed).at((0, 0)).u_z == pytest.approx(-8 * 9.81 / 1e5, rel=0.02)


def radius(z):
    return 35 * np.sqrt(1 + (z / 90) ** 2)


@pytest.fixture(scope="module")
def tower():
    """The exact tower, and 131 of its points to the millimetre."""
    z = np.linspace(-100, 30, 131)
    exact = rf.Hyperbola((radius(-100), -100), (radius(30), 30), throat=(35, 0))
    return exact, np.column_stack([radius(z), z]).round(3)


def test_a_rounded_tower_has_the_right_frequencies(tower):
    exact, points = tower
    found = frequencies(standing([rf.Spline(points, 0.001)], 0.2))
    assert found == pytest.approx(frequencies(standing([exact], 0.2)), rel=5e-4)


def membrane_forces(z, weight):
    """N_s from the weight above z, and N_theta from equilibrium along the normal."""
    above = np.linspace(z, 30, 2001)
    slope = (35 / 90) ** 2 * above / radius(above)
    ring = radius(above) * np.hypot(1, slope)
    r, secant = radius(z), math.hypot(1, slope[0])
    n_s = -weight * np.mean((ring[1:] + ring[:-1]) / 2) * (30 - z) * secant / r
    return n_s, r * (weight * slope[0] + n_s * 35**4 / 90**2 / r**3 / secant**2)


def test_a_rounded_tower_has_the_right_membrane_forces(tower, tmp_path):
    _, points = tower
    path = write_lines(tmp_path / "a.msh", points)
    expected = np.array([membrane_forces(z, 2500 * 9.81 * 0.2) for z in points[20:111:5, 1]])

    def errors(curves):
        result = rf.static(standing(curves, 0.2, rf.Gravity(9.81)))
        found = [(p.N_s, p.N_theta) for p in map(result.at, map(tuple, points[20:111:5]))]
        return np.abs(found - expected).max(axis=0) / np.abs(expected).max(axis=0)

    assert errors([rf.Spline(points, 0.001)]).max() < 0.005
    assert errors(rf.read_meridian(path, smoothing=0.001)).max() < 0.005
    # A millimetre is only the sixth digit of this mesh, which is smoothed unasked.
    assert errors(rf.read_meridian(path)).max() < 0.005
    with pytest.warns(rf.RingfemWarning, match=r"give smoothing = 0\.001"):
        assert errors([rf.Spline(points)])[1] > 0.005


def test_a_rounded_dome_has_the_right_membrane_forces():
    phi = np.linspace(1.2, 0, 60)
    points = (20 * np.column_stack([np.sin(phi), np.cos(phi)])).round(3)
    result = rf.static(standing([rf.Spline(points, 0.001)], 0.08, rf.Pressure(1000)))
    found = [(p.N_s, p.N_theta) for p in map(result.at, map(tuple, points[19::5]))]
    assert np.array(found) == pytest.approx(1000 * 20 / 2, rel=0.005)
