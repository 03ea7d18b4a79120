"""The shallow shell against closed forms, its own field equations, and sums of point forces."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special

from elements.errors import InputError, RingfemWarning
from elements.material import Material
from ringfem.analytic.shallow import ShallowShell

pytestmark = pytest.mark.filterwarnings("ignore:on an unbounded cylinder", "ignore:the surface's slope")

E, NU, H = 30e9, 0.2, 0.08
D = E * H**3 / (12 * (1 - NU**2))
NAMES = ("u", "v", "w", "N_x", "N_y", "N_xy", "M_x", "M_y", "M_xy", "Q_x", "Q_y")
SURFACES = {
    "elliptic": (0.1, 0.03),
    "bowl": (-0.02, -0.1),
    "cylinder": (0.1, 0),
    "cylinder along x": (0, -0.1),
    "saddle": (0.1, -0.04),
    "other saddle": (-0.1, 0.1),
}
every_surface = pytest.mark.parametrize("curvatures", SURFACES.values(), ids=SURFACES)


def shell(k1, k2):
    return ShallowShell(k1=k1, k2=k2, thickness=H, material=Material(E=E, nu=NU))


def rows(field):
    return np.array([getattr(field, name) for name in NAMES])


def assert_same(ours, theirs, tolerance):
    """Each field within a fraction of the largest of its kind."""
    for kind in (slice(0, 2), slice(2, 3), slice(3, 6), slice(6, 9), slice(9, 11)):
        assert np.abs(ours[kind] - theirs[kind]).max() <= tolerance * np.abs(theirs[kind]).max(), NAMES[kind]


def gauss(start, end, count):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return start + (end - start) * (nodes + 1) / 2, weights * (end - start) / 2


def assert_field_equations(dome, load, x, y, pressure=0.0, tolerance=1e-6):
    """Equilibrium, the law of the wall and compatibility, by sixth-order differences."""
    step, offsets = 0.02 * math.sqrt(dome.length * math.hypot(x, y)), np.arange(-3, 4)
    f = load(x + step * offsets[:, None], y + step * offsets)
    first = np.array([-1, 9, -45, 0, 45, -9, 1]) / (60 * step)
    second = np.array([2, -27, 270, -490, 270, -27, 2]) / (180 * step**2)
    same = np.eye(7)[3]
    at, dx, dy, dxx, dyy, dxy = (
        (lambda a, left=left, right=right: left @ a @ right)
        for left, right in [(same, same), (first, same), (same, first), (second, same), (same, second), (first, first)]
    )
    equations = [
        [dx(f.N_x), dy(f.N_xy)],
        [dx(f.N_xy), dy(f.N_y)],
        [dx(f.Q_x), dy(f.Q_y), dome.k1 * at(f.N_x), dome.k2 * at(f.N_y), pressure],
        [dx(f.M_x), dy(f.M_xy), -at(f.Q_x)],
        [dx(f.M_xy), dy(f.M_y), -at(f.Q_y)],
        [dx(f.u), -dome.k1 * at(f.w), -at(f.N_x - NU * f.N_y) / (E * H)],
        [dy(f.v), -dome.k2 * at(f.w), -at(f.N_y - NU * f.N_x) / (E * H)],
        [dy(f.u), dx(f.v), -2 * (1 + NU) * at(f.N_xy) / (E * H)],
        [at(f.M_x), D * dxx(f.w), NU * D * dyy(f.w)],
        [at(f.M_y), D * dyy(f.w), NU * D * dxx(f.w)],
        [at(f.M_xy), (1 - NU) * D * dxy(f.w)],
    ]
    for i, terms in enumerate(equations):
        assert abs(sum(terms)) < tolerance * np.abs(terms).max(), i


@pytest.mark.parametrize(("k1", "k2"), [(0.1, 0.1), (0.1, 0.05), (-0.002, -0.1), (0.1, 1e-8)])
def test_deflection_under_the_load(k1, k2):
    expected = math.sqrt(3 * (1 - NU**2)) / (4 * E * H**2 * math.sqrt(k1 * k2))
    assert shell(k1, k2).point_load(0, 0).w == pytest.approx(expected, rel=1e-10, abs=0)


def test_sphere_is_reissners_solution_near_and_far():
    R = 10
    l = (R**2 * H**2 / (12 * (1 - NU**2))) ** 0.25
    x = np.geomspace(1e-6, 20, 40)
    # SciPy's own Kelvin functions lose digits near x = 10.
    turn = np.exp(1j * math.pi / 4)
    k0, k1 = special.kv(0, x * turn), -turn * special.kv(1, x * turn)
    k0, k1 = np.where(x < 5, special.kelvin(x)[1], k0), np.where(x < 5, special.kelvin(x)[3], k1)
    ker, kei, kerp, keip = k0.real, k0.imag, k1.real, k1.imag
    sphere = shell(1 / R, 1 / R)
    slanted, f = sphere.point_load(0.6 * l * x, -0.8 * l * x), sphere.point_load(l * x, 0)
    np.testing.assert_allclose(slanted.w, -(l**2) * kei / (2 * math.pi * D), rtol=1e-6)
    np.testing.assert_allclose(f.M_x, (ker - (1 - NU) * keip / x) / (2 * math.pi), rtol=1e-6, atol=1e-14)
    np.testing.assert_allclose(f.M_y, (NU * ker + (1 - NU) * keip / x) / (2 * math.pi), rtol=1e-6, atol=1e-14)
    np.testing.assert_allclose(f.Q_x, kerp / (2 * math.pi * l), rtol=1e-6)
    radial, clear = -R * (1 / x + kerp) / (2 * math.pi * l**2 * x), x > 1e-3  # the reference cancels nearer in
    np.testing.assert_allclose(f.N_x[clear], radial[clear], rtol=1e-6)
    np.testing.assert_allclose(f.N_y[clear], (R * kei / (2 * math.pi * l**2) - radial)[clear], rtol=1e-6)


def test_far_field_of_an_elliptic_shell_is_its_membrane_state():
    """Stretching the plan into a sphere's gives N_x = -(k1 x^2 - k2 y^2) sqrt(k1 k2) / (2 pi k1 q^2), q = 2 z."""
    k1, k2 = 0.1, 0.03
    x, y = np.array([[60, 900, 4000], [20, 700, 10]]) * shell(k1, k2).length
    f, q = shell(k1, k2).point_load(x, y), k1 * x**2 + k2 * y**2
    scale = -math.sqrt(k1 * k2) / (2 * math.pi * q**2)
    for ours, theirs in [(f.N_x, (k1 * x**2 - k2 * y**2) / k1), (f.N_xy, 2 * x * y)]:
        assert (np.abs(ours / (scale * theirs) - 1) < [1e-3, 1e-6, 1e-6]).all()


@pytest.mark.parametrize("y", [0.0, 0.7, 30.0])
def test_cylinder_against_a_fourier_integral_round_its_arc(y):
    """Each wave cos(m x) is a beam along the generators: D (n^2 + m^2)^4 + E h k^2 n^4 has four poles above."""
    cylinder, x = shell(0.1, 0), 0.4
    c = 1 / cylinder.length**2

    def hoop_moment(root):
        m, total = root**2, 0
        for n2 in np.roots([1, 2 * m**2 + 1j * c, m**4]):
            n = 1j * np.sqrt(-n2)
            # (n^2 + m^2)^2 / ((n^2 + m^2)^4 + c^2 n^4) is the real part of 1 / ((n^2 + m^2)^2 + i c n^2).
            total += 1j * (m**2 + NU * n2) * np.exp(1j * n * y) / (2 * n * (2 * n2 + 2 * m**2 + 1j * c))
        return total.real / math.pi

    head = integrate.quad(lambda t: 2 * t * hoop_moment(t) * math.cos(t * t * x), 0, 3, limit=200, epsabs=1e-12)[0]
    tail = integrate.quad(lambda m: hoop_moment(math.sqrt(m)), 9, np.inf, weight="cos", wvar=x, epsabs=1e-10)[0]
    assert cylinder.point_load(x, y).M_x == pytest.approx(head + tail, rel=1e-6)


@every_surface
@pytest.mark.parametrize("place", [(0.9, 0.5), (-2.0, 3.5), (9.0, -13.0)])
def test_point_force_satisfies_the_field_equations(curvatures, place):
    dome = shell(*curvatures)
    assert_field_equations(dome, dome.point_load, *place)


@every_surface
@pytest.mark.parametrize("radius", [0.01, 1.0, 8.0])
def test_a_circle_round_the_load_carries_it(curvatures, radius):
    """The vertical force and, for a couple, the moment about the y axis."""
    dome, theta = shell(*curvatures), (np.arange(48) + 0.5) * math.pi / 96
    c, s = np.cos(theta), np.sin(theta)
    x, y = radius * c, radius * s

    def tractions(f):
        along_x, along_y = f.N_x * c + f.N_xy * s, f.N_xy * c + f.N_y * s
        return along_x, f.Q_x * c + f.Q_y * s + dome.k1 * x * along_x + dome.k2 * y * along_y

    assert 2 * math.pi * radius * tractions(dome.point_load(x, y))[1].mean() == pytest.approx(-1, rel=1e-8)
    f = dome.point_couple(x, y)
    along_x, vertical = tractions(f)
    turning = x * vertical - (dome.k1 * x**2 + dome.k2 * y**2) / 2 * along_x - f.M_x * c - f.M_xy * s
    assert 2 * math.pi * radius * turning.mean() == pytest.approx(-1, rel=1e-8)


@every_surface
def test_couple_is_two_opposite_forces(curvatures):
    dome, x, y = shell(*curvatures), np.array([0.3, -1.0, 4.0, 0.1]), np.array([0.5, 0.2, -3.0, 2.0])
    centre, arm = np.array([0.1, -0.2]), 1e-4 * np.array([math.cos(0.6), math.sin(0.6)])
    pair = dome.point_load(x, y, at=centre + arm) - dome.point_load(x, y, at=centre - arm)
    couple = dome.point_couple(x, y, moment=3, direction=math.degrees(0.6), at=centre)
    assert_same(rows(couple), rows(pair * (3 / 2e-4)), 1e-6)


@every_surface
def test_line_load_is_a_sum_of_forces(curvatures):
    dome, (t, weights) = shell(*curvatures), gauss(0, 1, 24)
    x, y = np.array([1.5, -0.5, 3.0, 40.0]), np.array([-0.5, 1.0, 1.5, 25.0])  # the third is in line with the load
    forces = rows(dome.point_load(x[:, None] - 2 * t, y[:, None] - t)) @ weights * math.sqrt(5) * 7
    assert_same(rows(dome.line_load(x, y, start=(0, 0), end=(2, 1), load=7)), forces, 1e-8)


def test_shear_jumps_by_the_line_load():
    f = shell(0.1, -0.04).line_load(0.3, [-1e-9, 0, 1e-9], start=(-1, 0), end=(1, 0), load=5)
    np.testing.assert_allclose(f.Q_y, [2.5, 0, -2.5], atol=1e-7)
    np.testing.assert_allclose(f.M_y, f.M_y[1], rtol=1e-7)


def test_long_line_round_a_cylinder_is_the_ring_load():
    beta, y = (3 * (1 - NU**2)) ** 0.25 / math.sqrt(10 * H), np.array([0, 0.3, 1.0, 2.0])
    f = shell(0.1, 0).line_load(0, y, start=(-200, 0), end=(200, 0))
    wave = np.exp(-beta * y) * (np.cos(beta * y) - np.sin(beta * y)) / (4 * beta)
    np.testing.assert_allclose((f.M_y - NU * f.M_x) / (1 - NU**2), wave, atol=1e-8)


@every_surface
def test_patch_is_a_sum_of_forces(curvatures):
    dome, corners = shell(*curvatures), [(0, 0), (0, 1), (1.5, 0)]
    (a, wa), (b, wb) = gauss(0, 1, 9), gauss(0, 1, 9)
    xi, eta, weights = 1.5 * a[:, None], (1 - a[:, None]) * b, 1.5 * np.outer(wa * (1 - a), wb)
    forces = (rows(dome.point_load(2.5 - xi, 1.5 - eta)) * weights).sum(axis=(1, 2))
    assert_same(rows(dome.patch_load(2.5, 1.5, corners=corners, pressure=3)), 3 * forces, 1e-8)


@pytest.mark.parametrize("curvatures", [(0.1, 0.03), (0.1, -0.04)])
def test_patch_carries_its_pressure(curvatures):
    dome, corners = shell(*curvatures), [(0, 0), (1.5, 0), (0, 1)]
    assert_field_equations(dome, lambda x, y: dome.patch_load(x, y, corners=corners, pressure=3), 0.4, 0.3, 3)


def test_wide_patch_on_a_sphere_is_the_membrane_state():
    f = shell(0.1, 0.1).patch_load(0, 0, corners=[(-30, -30), (30, -30), (30, 30), (-30, 30), (-30, -30)])
    assert (f.N_x, f.N_y, f.w * E * H, f.M_x) == pytest.approx((-5, -5, 100, 0), abs=1e-9)


def test_patch_is_continuous_on_its_sides_and_corners():
    dome, corners = shell(0.1, -0.04), [(0, 0), (2, 0), (2, 1), (1, 0.5), (0, 1)]
    x, y = np.array([0, 1, 1, 3]), np.array([0, 0, 0.5, 0])
    on, beside = (rows(dome.patch_load(x + gap, y + gap, corners=corners)) for gap in (0, 1e-10))
    assert_same(on, beside, 1e-7)


def test_grid_is_the_sum_of_its_cells():
    dome, xs, ys, x, y = shell(0.1, 0), [0, 1, 3], [-1, 0, 0.5, 2], [0.5, 4], [0.2, -1]
    grid = dome.distributed_load(x, y, x_edges=xs, y_edges=ys, pressure=lambda x, y: 1 + x - 2 * y)
    total = 0
    for i, j in np.ndindex(2, 3):
        corners = [(xs[i], ys[j]), (xs[i + 1], ys[j]), (xs[i + 1], ys[j + 1]), (xs[i], ys[j + 1])]
        total += rows(dome.patch_load(x, y, corners=corners, pressure=1 + np.mean(corners, axis=0) @ [1, -2]))
    assert_same(rows(grid), total, 1e-10)


@given(st.floats(-1, 1).map(lambda r: round(r, 3)), st.floats(0.05, 20), st.floats(-20, -0.05))
def test_swapping_the_axes_and_turning_the_shell_over(ratio, x, y):
    f = rows(shell(0.1, 0.1 * ratio).point_load(x, y))
    swapped = rows(shell(0.1 * ratio, 0.1).point_load(y, x))[[1, 0, 2, 4, 3, 5, 7, 6, 8, 10, 9]]
    over = rows(shell(-0.1, -0.1 * ratio).point_load(x, y)) * [-1, -1, 1, -1, -1, -1, 1, 1, 1, 1, 1]
    under = np.abs(rows(shell(0.1, 0.1 * ratio).point_load(0.3, 0.2)))
    for other in (swapped, over):
        assert (np.abs(other - f) <= 1e-9 * (under + np.abs(f))).all()


def test_values_under_the_load():
    f = shell(0.1, 0.1).point_load([1 + 2e-16, 2], 0, force=-2, at=(1, 0))
    assert f.M_x[0] == f.M_y[0] == -np.inf
    assert np.isnan([f.M_xy[0], f.Q_x[0], f.Q_y[0]]).all()
    assert f.N_x[0] == pytest.approx(2 * math.sqrt(3 * (1 - NU**2)) / (8 * H))
    assert np.isfinite(rows(f)[:, 1]).all()
    assert not rows(shell(0.1, 0.1).point_load(0, 0, force=0)).any()


def test_shapes_follow_the_points():
    dome = shell(0.1, 0.05)
    assert isinstance(dome.point_load(1, 2).w, float)
    assert dome.point_load([], []).w.shape == (0,)
    grid = np.float64(2) * dome.point_load(np.linspace(-1, 1, 6)[:, None], [0.5, 1, 2])
    assert grid.w[5, 2] == pytest.approx(2 * dome.point_load(1, 2).w, rel=1e-12, abs=0)


def test_warnings_name_the_limit():
    with pytest.warns(RingfemWarning, match="up to a rigid motion"):
        assert shell(0.1, 0).point_load(0, 0).w == pytest.approx(0, abs=1e-25)
    with pytest.warns(RingfemWarning, match=r"limit of 0\.8"):
        shell(0.1, 0.1).point_load(9, 0)
    with pytest.warns(RingfemWarning, match="at least 20"):
        shell(1, 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: shell(0, 0), "flat plate"),
        (lambda s: shell(0.1, 1e-17), "give it as 0"),
        (lambda s: ShallowShell(0.1, 0.1, H, "concrete"), "must be a Material"),
        (lambda s: s.point_load("1", 0), "x must be a finite number"),
        (lambda s: s.point_load(0, [1, np.nan]), "y must be a finite number"),
        (lambda s: s.point_load([1, 2], [1, 2, 3]), "arrays that match"),
        (lambda s: s.point_load(1e6, 0), "bending lengths"),
        (lambda s: s.point_load(1, 0) + s.point_load(2, 0), "different points"),
        (lambda s: s.line_load(1, 0, start=(1, 1), end=(1, 1)), "same point"),
        (lambda s: s.patch_load(1, 0, corners=[]), "three different points"),
        (lambda s: s.patch_load(1, 0, corners=[(0, 0), (1, 1), (2, 2)]), "no area"),
        (lambda s: s.patch_load(1, 0, corners=[(0, 0), (2, 0), (0, 1), (1, 1)]), "cross"),
        (lambda s: s.distributed_load(1, 0, x_edges=[1, 0], y_edges=[0, 1], pressure=1), "x_edges"),
        (lambda s: s.distributed_load(1, 0, x_edges=[0, 1], y_edges=[0, 1], pressure=[1, 2]), "each cell"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call(shell(0.1, 0.05))
