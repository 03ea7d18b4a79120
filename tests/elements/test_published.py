"""Published and converged values, all with the mesh that the program chooses."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import iv, jv
from support import sanders
from support.models import DENSITY, NU, E, H, arc, clamp, line, stepped_tank, tower
from support.quiet import point_forces, stout_wall

import ringfem as rf

# Hz, by harmonic: the converged values, then Mei's.
TOWER = {
    0: ((5.08682, 6.55039, 10.0864), (5.084, 6.551, 10.16)),
    1: ((2.70744, 5.72505), (2.705, 5.726)),
    2: ((1.47577, 3.08731), (1.474, 3.088)),
    3: ((1.19455, 1.66905), (1.192, 1.670)),
    4: ((1.10169, 1.30282), (1.103, 1.301)),
    5: ((1.12846, 1.44967), (1.131, 1.453)),
    6: ((1.39768, 1.56304), (1.401, 1.572)),
}


@pytest.mark.parametrize("element", ["hermite", "cone"])
def test_tower_frequencies(element):
    modes = rf.modes(tower(element=element), harmonics=range(7), per_harmonic=3)
    for n, (converged, printed) in TOWER.items():
        found = [modes.mode(n, order + 1).frequency for order in range(len(converged))]
        assert found == pytest.approx(converged, rel=2e-4)
        assert found == pytest.approx(printed, rel=7.5e-3)
    assert [modes.mode(0, order).twisting for order in (1, 2)] == [True, False]


def test_tower_against_the_differential_equations():
    def side(z, r):
        def curve(t):
            height = z + (4210.32 - z) * t
            return np.sqrt(1398**2 + (r**2 - 1398**2) * (1 - t) ** 2) + 1j * height

        return sanders.Part(curve, 12.0, 4e6, 1 / 6, 0.225e-3, strips=12)

    found = rf.modes(tower(), harmonics=4).frequencies[0]
    exact = sanders.frequency([side(0, 2187), side(5397, 1476)], [clamp((2187, 0))], 4, found)
    assert exact == pytest.approx(TOWER[4][0][0], abs=5e-6)
    assert found == pytest.approx(exact, rel=1e-5)


@stout_wall
@pytest.mark.parametrize(
    ("element", "peaks"),
    [
        ("hermite", (0.077089, 0.055099, 59464.1, 29184.5)),
        ("cone", (0.077089, 0.055099, 59464.1, 29184.5)),
        ("thick", (0.077523, 0.049957, 55901.0, 26833.7)),
    ],
)
def test_stepped_tank_peaks(element, peaks):
    result = rf.static(stepped_tank(element=element))
    found = [abs(result.peak(field).value) for field in ("u_r", "rotation", "Q_s", "M_s")]
    assert found == pytest.approx(peaks, rel=2e-4)


@pytest.mark.parametrize("element", ["hermite", "cone"])
@pytest.mark.parametrize(("n", "printed"), [(0, 10.2158), (1, 21.2604), (2, 34.8770)])
def test_clamped_plate_frequencies(element, n, printed):
    plate = line((0, 0), (2, 0))
    found = rf.modes(rf.Model([plate.segment(element=element)], [rf.Clamped(plate.end)]), n).frequencies[0]
    factor = 2 * np.pi * found * 4 * np.sqrt(12 * (1 - NU**2) * DENSITY / E) / H
    root = brentq(lambda x: jv(n, x) * iv(n + 1, x) + iv(n, x) * jv(n + 1, x), printed**0.5 - 0.5, printed**0.5 + 0.5)
    assert factor == pytest.approx(printed, rel=1e-4)
    assert factor == pytest.approx(root**2, rel=1e-4)


def sphere_frequency(degree, h):
    """The lower branch of a thin sphere of radius 1, from the energy of u = U grad(Y), w = W Y."""
    m = degree * (degree + 1)
    shear = m * (m - 1 + NU)
    stretching = np.array([[shear, -(1 + NU) * m], [-(1 + NU) * m, 2 * (1 + NU)]])
    stiffness = stretching + h**2 / 12 * shear * np.array([[1, -1], [-1, 1]])
    lowest = np.linalg.eigvals(stiffness / [[m], [1]]).min()
    return np.sqrt(lowest * E / (DENSITY * (1 - NU**2))) / (2 * np.pi)


def test_free_sphere():
    modes = rf.modes(rf.Model([arc((0, 0), 1, -90, 90).segment(0.01)]), harmonics=range(6), per_harmonic=6)
    assert sum(mode.multiplicity for mode in modes if mode.rigid) == 6
    for n in range(6):
        found = [mode.frequency for mode in modes if mode.harmonic == n and not mode.rigid]
        assert found == pytest.approx([sphere_frequency(max(n, 2) + i, 0.01) for i in range(len(found))], rel=1e-4)


def test_nafems_le9_branched_shell():
    steel, r = rf.Material(E=210e3, nu=0.3), 0.5**0.5
    shapes = {
        "skirt": rf.Line((r, 0), (r, 1)),
        "wall": rf.Line((r, 1), (r, 2)),
        "bottom": rf.Arc((0, r), (r, 1), (0, 1 + r)),
    }
    segments = [rf.Segment(shape, 0.01, steel, name=name) for name, shape in shapes.items()]
    result = rf.static(rf.Model(segments, [rf.Clamped((r, 0))], [rf.Pressure(1, segments=["wall", "bottom"])]))
    stress = result.at((r, 1), segment="wall").sigma_s_plus
    assert stress == pytest.approx(-319.9, rel=0.01)
    assert stress == pytest.approx(-318.6, abs=0.05)


def pinched_cylinder_series(terms=1500, R=300.0, L=600.0, h=3.0, E=3e6, nu=0.3):
    """The deflection under two opposite unit forces, by a double sine series of Sanders' energy."""
    a, n = np.meshgrid(np.arange(1, terms, 2) * np.pi / L, np.arange(0, terms, 2) / R)
    zero = 0 * a
    stretch = np.array([[-a, zero, zero], [zero, n, zero + 1 / R], [-n, a, zero]])
    bend = np.array([[zero, zero, a * a], [zero, n / R, n * n], [n / (2 * R), 1.5 * a / R, 2 * a * n]])
    law = E * h / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    K = sum(k * B.T @ law @ B.T.swapaxes(2, 3) for k, B in ((1, stretch), (h * h / 12, bend)))
    flexibility = (K[..., 0, 0] * K[..., 1, 1] - K[..., 0, 1] ** 2) / np.linalg.det(K)
    return (flexibility * 4 / (np.pi * R * L) / np.where(n.T == 0, 2, 1)).sum()


@point_forces
def test_pinched_cylinder():
    wall = rf.Segment(rf.Line((300, 0), (300, 600)), 3, rf.Material(E=3e6, nu=0.3))
    forces = [rf.PointLoad((300, 300), F_r=-1, theta=theta) for theta in (0, 180)]
    found = -rf.static(rf.Model([wall], [rf.Diaphragm(wall.start), rf.Diaphragm(wall.end)], forces)).at((300, 300)).u_r
    assert found == pytest.approx(1.8248e-5, rel=0.01)
    assert found == pytest.approx(pinched_cylinder_series(600), rel=5e-4)


@point_forces
def test_pinched_hemisphere():
    dome = rf.Segment(rf.Arc((10, 0), (0, 10), (0, 0)), 0.04, rf.Material(E=6.825e7, nu=0.3))
    forces = [rf.PointLoad((10, 0), F_r=4 * (-1) ** k, theta=90 * k) for k in range(4)]
    found = rf.static(rf.Model([dome], loads=forces)).at((10, 0), [0, 90, 180, 270]).u_r
    assert found == pytest.approx([0.185, -0.185, 0.185, -0.185], rel=0.01)


@pytest.mark.parametrize(("element", "waist"), [("hermite", 0.1502913), ("thick", 0.1504662)])
def test_free_hyperboloid(element, waist):
    shape = rf.Hyperbola((2**0.5, -1), (2**0.5, 1), throat=(1, 0))
    wall = rf.Segment(shape, 0.01, rf.Material(E=2.85e4, nu=0.3), element=element)
    result = rf.static(rf.Model([wall], loads=[rf.Pressure(1e4 * 0.01**3, harmonic=2)]))
    assert result.at((1, 0)).u_r == pytest.approx(waist, rel=1e-4)
