import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad, solve_bvp

from elements.errors import InputError, RingfemWarning
from elements.material import Material
from ringfem.analytic import Course, SteppedWall, UniformWall, WallEdge

CONCRETE = Material(E=3e7, nu=0.2)
BETA = (3 * 0.96) ** 0.25 / np.sqrt(10 * 0.3)
EDGES = [
    "clamped",
    "hinged",
    "guided",
    "free",
    WallEdge(u_r=2e-4, k_rotation=5e4, moment=3),
    WallEdge(rotation=-1e-4, k_r=2e5, f_r=20),
]


def wall(*courses, **options):
    return SteppedWall(**{"radius": 10, "courses": [Course(*c) for c in courses], "material": CONCRETE, **options})


def assert_same(ours, other, tolerance):
    for a, b in zip(ours, other, strict=True):
        np.testing.assert_allclose(a, b, rtol=0, atol=tolerance * np.abs(b).max())


@pytest.mark.parametrize(
    ("shear", "converged"),
    [(False, [0.077089, 0.055099, 59464.1, 29184.5]), (True, [0.077523, 0.049957, 55901.0, 26833.7])],
)
def test_stepped_tank_gives_every_digit_of_the_converged_rows(shear, converged):
    tank = wall((4, 0.4), (4, 0.3), radius=4, shear=shear)
    solution = tank.solve(pressure=[[0, 6e4], [4, 6e4], [4, 4e4], [8, 0]], rings=[[4, -5e4]])
    peaks = [solution.peak(field) for field in ("u_r", "rotation", "Q_s", "M_s")]
    assert [round(abs(p.value), n) for p, n in zip(peaks, (6, 6, 1, 1), strict=True)] == converged
    assert peaks[3].at == 0
    assert peaks[3].value < 0 < peaks[2].value


@pytest.mark.parametrize("beta_H", [0.2, 1, 6, 1000])
@pytest.mark.parametrize("i", range(6))
def test_agrees_with_the_closed_form_for_every_load_and_edge(beta_H, i):
    H = beta_H / BETA
    ends = {"base": EDGES[i], "top": EDGES[(i + 2) % 6]}
    loads = {
        "pressure": [[0.1 * H, 30], [0.4 * H, -20], [0.4 * H, 50], [0.9 * H, 10]],
        "level": 0.7 * H,
        "unit_weight": 40 / H,
        "rings": [[0, 4, 2], [0.3 * H, -25, 6], [H, 7, -3]],
        "N_s": [[0, -300], [0.5 * H, -200], [0.5 * H, -90], [H, -20]],
    }
    ours = wall((0.25 * H, 0.3), (0.75 * H, 0.3), **ends).solve(**loads)
    closed = UniformWall(radius=10, height=H, thickness=0.3, material=CONCRETE, **ends).solve(**loads)
    for side in ("above", "below"):
        z = np.linspace(0, H, 2001)
        assert_same(ours.at(z, side), closed.at(z, side), ours.accuracy["M_s"] / 10)
    assert ours.peak("M_s").value == pytest.approx(closed.peak("M_s").value, rel=1e-8)


def test_keeps_its_digits_at_beta_H_20000():
    H = 2e4 / BETA
    base = wall((H, 0.3)).solve(level=H, unit_weight=10).at(0)
    assert base.M_s == pytest.approx(-10 * (H - 1 / BETA) / (2 * BETA**2), rel=1e-11)


@pytest.mark.parametrize("shear", [False, True])
@pytest.mark.parametrize("foundation", [0, 4e5, 3e8])
def test_taper_foundation_and_axial_force_against_collocation(shear, foundation):
    """With shear, the stiffest foundation makes the roots real."""
    H, R, E, nu = 1.5, 4, 3e7, 0.2

    def slopes(z, y):
        w, rotation, M, Q = y
        h = 0.4 - 0.2 * z
        hoop = h * w / R + nu * (-500 + 200 * z)
        slip = shear * 2.4 * Q / (5 / 6 * h)
        return [slip - rotation, M * 12 * (1 - nu**2) / h**3, Q, hoop / R + foundation / E * w - 50 * (H - z)]

    z = np.linspace(0, H, 301)
    fit = solve_bvp(slopes, lambda a, b: [a[0], a[1], b[2], b[3] - 8], z, np.zeros((4, 301)), tol=1e-6, max_nodes=9999)
    w, rotation, M, Q = fit.sol(z)
    ours = wall((H, (0.4, 0.1), None, foundation), radius=R, shear=shear, top=WallEdge(f_r=8))
    at = ours.solve(level=H, unit_weight=50, N_s=[[0, -500], [H, -200]]).at(z)
    N_s = -500 + 200 * z
    assert_same(at, [w / E, rotation / E, N_s, (0.4 - 0.2 * z) * w / R + nu * N_s, M, nu * M, Q], 1e-6)


def test_signs_of_edge_loads_and_jumps():
    top = WallEdge(f_r=3, moment=2)
    solution = wall((6, 0.3), base=WallEdge(f_r=5, moment=7), top=top).solve(rings=[[3, 11, 13]])
    np.testing.assert_allclose(solution.at([0, 6]).Q_s, [-5, 3])
    np.testing.assert_allclose(solution.at([0, 6]).M_s, [-7, 2])
    assert solution.at(3, "below").Q_s - solution.at(3).Q_s == pytest.approx(11)
    assert solution.at(3, "below").M_s - solution.at(3).M_s == pytest.approx(13)
    # A counter-clockwise moment on the top turns it counter-clockwise, which is inward.
    turned = wall((6, 0.3), top=WallEdge(moment=1)).solve().at(6)
    assert turned.u_r < 0 < turned.rotation


def test_a_free_wall_swells_under_its_weight_without_hoop_force():
    steel = Material(2e8, 0.3)
    at = wall((5, 0.02, steel), base="free").solve(N_s=[[0, -100], [5, 0]]).at([0, 2.5])
    np.testing.assert_allclose(at.u_r, 0.3 * np.array([100, 50]) * 10 / (2e8 * 0.02))
    np.testing.assert_allclose(at.N_theta, 0, atol=1e-9)


def test_each_course_has_its_own_material_and_a_step_is_found_despite_round_off():
    solution = wall((0.1, 0.3), (0.2, 0.3), (9, 0.1, Material(6e7, 0.3))).solve(pressure=10, N_s=-40)
    below, above = solution.at(0.3, "below"), solution.at(0.3)
    assert below.N_theta == pytest.approx(3e7 * 0.3 * below.u_r / 10 - 0.2 * 40)
    assert above.N_theta == pytest.approx(6e7 * 0.1 * below.u_r / 10 - 0.3 * 40)
    assert solution.at(9.3).u_r == pytest.approx((10 + 0.3 * 40 / 10) * 100 / 6e6, rel=1e-4)


def test_stiffening_ring_on_a_long_wall():
    """The ring takes P from p / k - P beta / (2 k) = P / k_r."""
    k, k_r = 3e7 * 0.3 / 100, 5e5
    solution = wall((80, 0.3), supports=[(40, WallEdge(k_r=k_r))]).solve(pressure=10)
    assert solution.at(40).M_s == pytest.approx(-10 / (BETA / 2 + k / k_r) / (4 * BETA))
    held = wall((80, 0.3), supports=[(40, "hinged")]).solve(pressure=10)
    assert held.at(40).M_s == pytest.approx(-10 / (2 * BETA**2))


courses = st.lists(
    st.tuples(st.floats(0.01, 6), st.tuples(st.floats(0.05, 0.9), st.floats(0.05, 0.9))), min_size=1, max_size=5
)


@given(courses, st.booleans(), st.floats(0, 1), st.floats(0, 1))
def test_reciprocity(courses, shear, a, b):
    tank = wall(*courses, shear=shear, base=WallEdge(k_r=1e5, k_rotation=1e4))
    a, b = a * tank.height, b * tank.height
    force, moment = tank.solve(rings=[[a, 1]]), tank.solve(rings=[[b, 0, 1]])
    assert force.at(b).rotation == pytest.approx(moment.at(a).u_r, abs=1e-9 * abs(moment.peak("rotation").value))


@given(courses, st.booleans())
def test_hoops_and_base_carry_the_load(courses, shear):
    tank = wall(*courses, shear=shear)
    solution = tank.solve(level=tank.height, unit_weight=10)
    borders = np.cumsum([0, *(c[0] for c in courses)])
    x, weights = np.polynomial.legendre.leggauss(40)
    z = borders[:-1, None] + np.outer(np.diff(borders), x + 1) / 2
    hoops = np.diff(borders) / 2 @ solution.at(z).N_theta @ weights / 10
    assert hoops + solution.at(0).Q_s == pytest.approx(5 * tank.height**2, rel=1e-7)


@given(courses, st.sampled_from(["u_r", "rotation", "N_theta", "M_s", "Q_s"]))
def test_no_sample_passes_a_peak(courses, field):
    tank = wall(*courses)
    solution = tank.solve(pressure=10, rings=[[tank.height / 3, -30, 4]])
    samples = getattr(solution.at(np.linspace(0, tank.height, 3000)), field)
    slack = 1e-11 * np.abs(samples).max()
    assert solution.minimum(field).value - slack <= samples.min()
    assert solution.maximum(field).value + slack >= samples.max()
    value, z = solution.peak(field)
    assert min(abs(getattr(solution.at(z, side), field) - value) for side in ("above", "below")) <= 1e3 * slack


@pytest.mark.parametrize("scale", [1e-6, 1e3, 1e9])
def test_the_unit_of_length_does_not_matter(scale):
    def moments(c):
        courses = [Course(3 * c, 0.5 * c), Course(1e-7 * c, 0.05 * c), Course(5 * c, (0.3 * c, 0.1 * c))]
        tank = SteppedWall(radius=10 * c, courses=courses, material=Material(3e7 / c**2, 0.2), shear=True)
        return tank.solve(level=7 * c, unit_weight=10 / c**3).at(np.linspace(0, 8, 20) * c).M_s

    assert_same([moments(scale)], [moments(1)], 1e-11)


def test_a_pressure_is_the_sum_of_its_ring_loads():
    tank = wall((2, 0.4), (3, 0.2), shear=True)
    total = quad(lambda z: (z - 1) * tank.solve(rings=[[z, 1]]).at(0).M_s, 1, 2)[0]
    assert tank.solve(pressure=[[1, 0], [2, 1]]).at(0).M_s == pytest.approx(total)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: wall(), "at least one Course"),
        (lambda: wall((4, 0.3), material=None), "course 1 has no material"),
        (lambda: wall(courses=[(4, 0.3)]), "course 1 must be a Course"),
        (lambda: wall((4, -0.3)), "thickness must be greater than zero"),
        (lambda: wall((4, 300)), "reaches the axis"),
        (lambda: wall((4, 0.3), base="clampd"), "did you mean 'clamped'"),
        (lambda: wall((4, 0.3), supports=[(4, "hinged")]), "already an end"),
        (lambda: wall((4e6, 0.3)).solve(pressure=1), "limit of 100,000"),
        (lambda: WallEdge(u_r=0, k_r=5), "k_r has no effect"),
        (lambda: wall((4, 0.3)).solve(level=3), "both level and unit_weight"),
        (lambda: wall((4, 0.3)).solve(rings=[[5, 1]]), "rings: the place = 5 lies outside 0 to 4"),
        (lambda: wall((4, 0.3)).solve(rings=[2, 1]), "row 1 of rings"),
        (lambda: wall((4, 0.3)).solve(pressure=[[0, 1], [6, 0]]), "pressure: the place = 6"),
        (lambda: wall((4, 0.3)).solve().at([1, float("nan")]), "finite"),
        (lambda: wall((4, 0.3)).solve().at(4.1), "z = 4.1 lies outside"),
        (lambda: wall((4, 0.3)).solve().peak("Ms"), "did you mean 'M_s'"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_a_thick_wall_warns():
    with pytest.warns(RingfemWarning, match="limit of 0.1 for thin walls"):
        wall((4, 1.5))
    with pytest.warns(RingfemWarning, match="limit of 0.2"):
        wall((4, 2.5), shear=True)
