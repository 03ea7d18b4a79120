import numpy as np
import pytest

from elements.errors import InputError, RingfemWarning
from elements.material import Material
from ringfem.analytic import (
    Course,
    LongWall,
    SteppedWall,
    WallEdge,
    decay_table,
    long_wall_table,
    shape_factor_table,
    taper_factors,
    taper_table,
)

MATERIAL = Material(2.6e6, 0.0)
EXAMPLE_1 = {"radius": 12.25, "height": 4.5, "thickness": 0.13, "material": MATERIAL}
EXAMPLE_3 = {"radius": 4.56, "height": 5, "thickness": (0.16, 0.08), "material": MATERIAL}
quiet = pytest.mark.filterwarnings("ignore::elements.errors.RingfemWarning")

# H/S: (Kq, Km at z/S = 0, 1, 1.5, 2, ..., Kt at z/S = 1, 1.5, 2, ...), in units of 0.0001.
TABLE_1 = {
    2.6: (3106, [-455, 139, 158, 117, 66, 28], [2261, 2703, 2114, 741, -1088]),
    2.8: (2933, [-410, 116, 136, 102, 58, 25], [2451, 3054, 2631, 1414, 265]),
    3.0: (2777, [-371, 99, 118, 89, 52, 22], [2615, 3358, 3077, 1998, 447]),
    3.2: (2636, [-336, 85, 104, 79, 46, 20, 4], [2758, 3624, 3468, 2507, 1070, -728]),
    3.4: (2512, [-307, 74, 92, 71, 42, 18, 4], [2881, 3851, 3802, 2945, 1603, 43]),
    3.6: (2392, [-279, 64, 82, 63, 37, 16, 4, -2], [2998, 4067, 4119, 3358, 2108, 637, -892]),
    3.8: (2285, [-255, 56, 73, 57, 34, 15, 4, -2], [3100, 4255, 4395, 3718, 2548, 996, -302]),
    4.0: (2187, [None, 50, 66, 52, 31, 14, 3, -2], [3190, 4422, 4641, 4040, 2940, 1541, 224]),
    4.2: (2097, [-216, 45, 60, 47, 28, 13, 3, -1, -3], [3272, 4574, 4864, 4331, 3297, 2030, 702, -608]),
    4.4: (2014, [-200, 40, 55, 43, 26, 12, 3, -1, -2], [3347, 4712, 5067, 4596, 3620, 2409, 1135, 121]),
    4.6: (1937, [-186, 37, 50, 40, 24, 11, 3, -1, -2, -2], [3415, 4839, 5253, 4839, 3916, 2757, 1533, 326, -839]),
    4.8: (1866, [-172, 33, 46, 36, 22, 10, 3, -1, -2, -2], [3478, 4955, 5423, 5061, 4189, 3076, 1898, 736, -383]),
}
# (H/S, z/S) of the entries of Kt that contradict formula 2-6: two lost signs and three slips.
MISPRINTS = {(2.8, 3.0), (4.4, 4.5), (3.2, 3.5), (3.8, 3.5), (4.0, 3.5)}


def exact(wall, q1):
    slide = (1 - wall.m) * q1 * wall.radius**2 / (wall.material.E * np.max(wall.thickness))
    base = "clamped" if wall.base == "clamped" else WallEdge(u_r=slide)
    return SteppedWall(radius=wall.radius, courses=[Course(wall.height, wall.thickness, wall.material)], base=base)


@pytest.mark.parametrize("length", TABLE_1)
def test_table_1(length):
    """Kt holds z/H, which the handbook takes as z/S times an S/H of four decimals: so its rounding grows with z/S.

    Its column 3.4 is worked with S/H = 0.2947, as its own z/H shows, for 0.2941. Its rows above the top are left out.
    """
    Kq, Km, Kt = TABLE_1[length]
    table = long_wall_table(1 / 0.2947 if length == 3.4 else length)
    x, ours_m, ours_t = table["z/S"], np.round(1e4 * table["Km"]), 1e4 * table["Kt"]
    assert abs(round(1e4 * table["Kq"][0]) - Kq) <= 1
    assert all(abs(a - b) <= 1 for a, b in zip(np.delete(ours_m, 1), Km, strict=False) if b is not None)
    wrong = {(length, x[i]) for i in range(2, len(x)) if abs(ours_t[i] - Kt[i - 2]) > 1 + x[i] / 2}
    assert wrong == {(row, at) for row, at in MISPRINTS if row == length and at <= length}


def test_examples_1_and_2_from_the_tables_at_4_7():
    """The handbook interpolates between 4.6 and 4.8, and rounds to four decimals."""

    def coefficient(base, column, x):
        table = long_wall_table([4.6, 4.8], base=base)
        return table[column][table["z/S"] == x].mean()

    assert coefficient("clamped", "Km", 0) == pytest.approx(-0.0179, abs=1e-4)
    assert round(coefficient("clamped", "Km", 1.5), 4) * 4.5**3 == pytest.approx(0.4374, abs=1e-4)
    assert round(coefficient("clamped", "Kt", 2) * 12.25 * 4.5, 2) == pytest.approx(29.43, abs=0.011)
    assert round(coefficient("hinged", "Km", 1), 4) * 4.5**3 == pytest.approx(0.6378, abs=1e-4)
    assert round(coefficient("hinged", "Kt", 1.5) * 12.25 * 4.5, 2) == pytest.approx(36.65, abs=0.011)


def test_examples_1_and_2_directly():
    rounding = 0.5e-4 * 4.5**3
    clamped, hinged = (LongWall(base=b, **EXAMPLE_1).solve(level=4.5, unit_weight=1) for b in ("clamped", "hinged"))
    S = LongWall(**EXAMPLE_1).S
    assert round(S, 2) == 0.96
    assert clamped.minimum("M_s") == pytest.approx((-1.6311, 0), abs=rounding)
    assert clamped.maximum("M_s").value == pytest.approx(0.4374, abs=rounding)
    assert hinged.at(S).M_s == pytest.approx(0.6378, abs=rounding)
    assert hinged.maximum("M_s").at == pytest.approx(np.pi / 4 * S, rel=1e-6)


@pytest.mark.parametrize(
    ("example", "base", "converged"),
    [
        (EXAMPLE_1, "clamped", [-1.6280, 0.4349, 29.451]),
        (EXAMPLE_1, "hinged", [0, 0.6662, 36.722]),
        (EXAMPLE_3, "clamped", [-0.9339, 0.1724, 16.260]),
    ],
)
def test_transfer_matrices_give_the_converged_examples(example, base, converged):
    solution = exact(LongWall(base=base, **example), 0).solve(level=example["height"], unit_weight=1)
    ours = (
        solution.at(0).M_s.round(4),
        round(solution.maximum("M_s").value, 4),
        round(solution.peak("N_theta").value, 3),
    )
    assert list(ours) == converged


def test_example_3_follows_formula_1_11():
    def formula(S):
        a, b = 1 - 1.25 * S / 10, 1 - 0.25 * S / 10
        return S**3 / 4 * (b * 0.5 - 5 / S) * a / (b - 0.5)

    wall = LongWall(**EXAMPLE_3)
    assert round(formula(0.65), 3) == -0.939
    assert wall.solve(level=5, unit_weight=1).at(0).M_s == pytest.approx(formula(wall.S), rel=1e-12)
    uniform = 0.65**3 / 2 * (1 - 5 / 0.65)
    assert taper_factors(5 / 0.65, 0.5).psi_triangular * uniform == pytest.approx(formula(0.65), rel=1e-12)


def test_taper_factors_follow_formulas_1_15_to_3_17():
    L, ratio = np.array([[3.0], [7.7], [15]]), np.array([0.3, 0.5, 1])
    a, b = 1 - 1.25 * (1 - ratio) / L, 1 - 0.25 * (1 - ratio) / L
    one, two = np.exp(-1.5) * np.cos(1.5), np.exp(-1.5) * np.sin(1.5)
    expected = [
        0.5 * a * (b * ratio - L) / ((b - 0.5) * (1 - L)),
        ((b * ratio - L) * (one + two) + 2 * (L - ratio / 2) * two) * a / (b - 0.5) / (4 * L**3),
        (1 - b * ratio / L) / (2 * b - 1),
        -0.5 * a * ((ratio - 1) * b / L - 1) / (b - 0.5),
        (((ratio - 1) * b / L - 1) * (one + two) + (2 - (ratio - 1) / L) * two) * a / (b - 0.5) / (4 * L**2),
        (1 - b * (ratio - 1) / L) / (2 * b - 1),
        a / b,
    ]
    np.testing.assert_allclose(taper_factors(L, ratio), expected)
    np.testing.assert_allclose(taper_table(L[:, 0], ratio).rows[:, 2:].T, np.reshape(expected, (7, 9)))


@pytest.mark.parametrize(("base", "field"), [("clamped", "M_s"), ("clamped", "Q_s"), ("hinged", "Q_s")])
def test_a_and_b_make_the_edge_forces_right_to_second_order(base, field):
    errors = []
    for H in (20, 40):
        wall = LongWall(radius=10, height=H, thickness=(0.3, 0.15), material=MATERIAL, base=base)
        ours, true = (getattr(w.solve(pressure=1).at(0), field) for w in (wall, exact(wall, 1)))
        errors.append(ours / true - 1)
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.1)


@quiet
def test_the_stated_accuracy_holds_and_is_not_vacuous():
    random, used = np.random.default_rng(11), []
    for i in range(120):
        H, ratio = 3.5 * 5 ** random.random(), random.uniform(0.25, 1) if i % 4 else 1
        base, m = [("clamped", 1), ("hinged", 1), ("hinged", random.random())][i % 3]
        wall = LongWall(radius=10, height=H, thickness=(0.3, 0.3 * ratio), material=Material(3e7, 0.2), base=base, m=m)
        rows = [[0, 1], [H, random.choice([0, 1, random.uniform(-2, 3)])]]
        ours, true, z = wall.solve(pressure=rows), exact(wall, 1).solve(pressure=rows), np.linspace(0, H, 401)
        triples = zip(ours.accuracy.items(), ours.at(z), true.at(z), strict=True)
        used.append([abs(a - b).max() / abs(b).max() / stated for (_, stated), a, b in triples if b.any()])
    assert np.max(used) <= 1
    assert np.median(used, axis=0).min() > 0.3


@pytest.mark.parametrize(("base", "m"), [("clamped", 1), ("hinged", 1), ("hinged", 0.4)])
def test_a_very_long_uniform_wall_is_exact(base, m):
    wall = LongWall(radius=10, height=40, thickness=0.3, material=Material(3e7, 0.2), base=base, m=m)
    loads = {"pressure": 30, "level": 41, "unit_weight": 10, "N_s": [[0, -500], [40, -100]]}
    z = np.linspace(0, 40, 200)
    ours, true = wall.solve(**loads).at(z), exact(wall, 450).solve(**loads).at(z)
    for a, b in zip(ours, true, strict=True):
        np.testing.assert_allclose(a, b, atol=1e-10 * abs(b).max())


def test_a_freely_sliding_base_leaves_only_hoop_force():
    solution = LongWall(base="hinged", m=0, **EXAMPLE_1).solve(level=4.5, unit_weight=1)
    assert solution.peak("M_s").value == 0
    assert solution.peak("N_theta") == pytest.approx((12.25 * 4.5, 0))


@quiet
def test_tables_by_shape_factor_match_the_wall():
    wall = LongWall(**{**EXAMPLE_3, "material": Material(2.6e6, 1 / 6)}, base="hinged", m=0.7)
    options = {"base": "hinged", "m": 0.7, "thickness_ratio": 0.5, "load": 0.25, "sections": 10}
    table = long_wall_table(H2_over_Dt=25 / (9.12 * 0.16), nu=1 / 6, **options)
    at = wall.solve(pressure=[[0, 4], [5, 1]]).at(table["z/H"] * 5)
    np.testing.assert_allclose(
        [table["Km"] * 100, table["Kt"] * 4 * 4.56, table["Kq"] * 20], [at.M_s, at.N_theta, at.Q_s]
    )
    assert shape_factor_table(5 / wall.S, nu=1 / 6)["H^2/(Dt)"] == pytest.approx(25 / (9.12 * 0.16))


def test_decay_functions_as_printed_in_example_3():
    table = decay_table([1, 1.5, 2, 2.5, 3, 3.5])
    np.testing.assert_allclose(table["cos"], [0.1988, 0.0158, -0.0564, -0.0658, -0.0493, -0.0283], atol=1e-4)
    np.testing.assert_allclose(table["sin"], [0.3096, 0.2226, 0.1231, 0.0491, 0.00703, -0.01059], atol=1e-4)


def test_a_short_wall_warns_inside_the_handbooks_range():
    with pytest.warns(RingfemWarning, match="limit of 10%.*H/S = 2.8"):
        LongWall(**{**EXAMPLE_1, "height": 2.685}).solve(level=2.685, unit_weight=1)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: LongWall(**{**EXAMPLE_1, "height": 2}), r"H/S = 2.086 is below this method's limit of 2\.6"),
        (lambda: LongWall(**{**EXAMPLE_1, "thickness": (0.1, 0.2)}), "limits of 0.25 to 1"),
        (lambda: LongWall(m=0.5, **EXAMPLE_1), "choose the hinged base"),
        (lambda: LongWall(base="hinged", m=2, **EXAMPLE_1), "between 0"),
        (lambda: LongWall(**EXAMPLE_1).solve(level=4, unit_weight=1), "one straight line"),
        (lambda: LongWall(**EXAMPLE_1).solve(rings=[[2, 1]]), "no rings"),
        (lambda: long_wall_table(3, H2_over_Dt=3), "not by both"),
        (lambda: long_wall_table(3, nu=0.2), "nu only turns"),
        (lambda: long_wall_table(H2_over_Dt=1), "limit of 2.6"),
        (lambda: taper_factors([3, 4], [0.5, 0.6, 0.7]), "do not broadcast"),
    ],
)
def test_limits_are_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
