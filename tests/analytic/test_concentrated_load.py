import numpy as np
import pytest

from elements.errors import InputError, RingfemWarning
from elements.material import Material
from ringfem.analytic import (
    ConcentratedLoadWall,
    Course,
    SteppedWall,
    UniformWall,
    concentrated_load_table,
    uniform_wall_table,
)

CASES = [(base, top) for base in ("hinged", "clamped") for top in ("hinged", "free")]
SECTION = {"radius": 10, "thickness": 0.3, "material": Material(3e7, 0.0)}
BETA = (3 / 3**2) ** 0.25


def exact(wall):
    return SteppedWall(radius=10, courses=[Course(wall.height, 0.3, wall.material)], base=wall.base, top=wall.top)


def test_table_1_1_to_one_unit_of_its_last_digit():
    table = uniform_wall_table(4, base="hinged", top="hinged")
    computed = [0, 2828, 4875, 5919, 6076, 5587, 4698, 3599, 2414, 1207, 0], [0, 81, 100, 87, 63, 38, 20, 8, 2, 1, 0]
    quoted = [0, 2828, 4875, 5919, 6076, 5587, 4697, 3598, 2414, 1207, 0], [0, 81, 100, 87, 63, 38, 19, 7, 1, 0, 0]
    ours = np.round(1e4 * np.array([table["Kt"], table["Km"]]))
    assert ours[0].tolist() == computed[0]
    assert np.abs(ours - computed).max() <= 1
    assert np.abs(ours - quoted).max() <= 1


def test_hinged_ends_follow_formulas_2_1_and_2_6():
    def wave(a, x):
        return np.exp(-a - x) * ((np.cos(a) + np.sin(a)) * np.sin(x) - (np.cos(a) - np.sin(a)) * np.cos(x))

    x, a = np.linspace(0, 3, 11)[:, None], 3 * (np.arange(10) + 0.5) / 10
    d = np.abs(x - a)
    expected = (np.exp(-d) * (np.cos(d) - np.sin(d)) + wave(a, x) + wave(3 - a, 3 - x)) / (4 * 3)
    table = concentrated_load_table(3, "M_s", base="hinged", top="hinged")
    np.testing.assert_allclose(table.rows[:, 2:], expected, atol=1e-14)
    assert table.columns[2:] == tuple(f"0.{i}5" for i in range(10))


@pytest.mark.parametrize(("number", "base", "top"), [(i, *CASES[j]) for i, j in ((1, 0), (2, 1), (3, 3), (4, 2))])
@pytest.mark.parametrize("field", ["M_s", "N_theta"])
def test_the_eight_tables_are_influence_lines_of_a_long_wall(number, base, top, field):
    H = 16 / BETA
    wall = exact(UniformWall(height=H, base=base, top=top, **SECTION))
    lines = [getattr(wall.solve(rings=[[(i + 0.5) * H / 10, 1]]).at(np.linspace(0, H, 11)), field) for i in range(10)]
    table = concentrated_load_table(16, field, base=base, top=top)
    ours = table.rows[:, 2:].T * (H if field == "M_s" else 10 / H)
    np.testing.assert_allclose(ours, lines, atol=1e-6 * np.abs(lines).max())
    assert f"K{number}{'M' if field == 'M_s' else 'T'}" in table.title


@pytest.mark.filterwarnings("ignore::elements.errors.RingfemWarning")
def test_the_stated_accuracy_holds_and_is_not_vacuous():
    random, used = np.random.default_rng(7), []
    for i in range(120):
        H, count = 2.5 * 8 ** random.random() / BETA, int(random.choice([5, 10, 30, 200]))
        strips = count if i % 5 else [0, *np.sort(random.uniform(0, H, count)), H]
        wall = ConcentratedLoadWall(height=H, base=CASES[i % 4][0], top=CASES[i % 4][1], strips=strips, **SECTION)
        rows = np.column_stack([np.sort(random.uniform(0, H, 4)), random.normal(size=4)])
        loads = [{"level": random.uniform(0.3, 1.2) * H, "unit_weight": 1}, {"pressure": rows}, {"rings": rows}][i % 3]
        ours, true, z = wall.solve(**loads), exact(wall).solve(**loads), np.linspace(0, H, 801)
        triples = zip(ours.accuracy.items(), ours.at(z), true.at(z), strict=True)
        used.append([abs(a - b).max() / abs(b).max() / stated for (_, stated), a, b in triples if b.any()])
    assert np.max(used) <= 1
    assert np.median(used, axis=0).min() > 0.15


@pytest.mark.filterwarnings("ignore::elements.errors.RingfemWarning")
@pytest.mark.parametrize(("base", "top"), CASES)
@pytest.mark.parametrize("band", [(0, 0.003), (0, 0.03), (7.997, 8), (7.97, 8)])
def test_the_stated_accuracy_holds_for_a_narrow_load_at_an_end(base, top, band):
    wall = ConcentratedLoadWall(height=8, base=base, top=top, strips=80, **SECTION)
    ours, true = (method.solve(pressure=[[z, 1] for z in band]) for method in (wall, exact(wall)))
    z = 4 - 4 * np.cos(np.linspace(0, np.pi, 801))
    for (name, stated), a, b in zip(ours.accuracy.items(), ours.at(z), true.at(z), strict=True):
        assert abs(a - b).max() <= stated * abs(b).max(), name


@pytest.mark.parametrize(("base", "top"), CASES)
def test_errors_fall_as_the_square_of_the_strip_length(base, top):
    errors, H, z = [], 20 / BETA, np.linspace(0, 20 / BETA, 1601)
    loads = {"level": H, "unit_weight": 10, "N_s": [[0, -400], [H, 0]]}
    for strips in (100, 200):
        section = {**SECTION, "material": Material(3e7, 0.2)}
        wall = ConcentratedLoadWall(height=H, base=base, top=top, strips=strips, **section)
        solution = wall.solve(**loads)
        errors.append(abs(solution.at(z).M_s - exact(wall).solve(**loads).at(z).M_s).max())
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.05)
    assert solution.accuracy["M_s"] < 0.01


def test_a_steep_ramp_is_a_step():
    wall = UniformWall(height=8, **SECTION)
    step, ramp = (wall.solve(pressure=[[0, 5], [3, 5], [3 + gap, 1], [8, 1]]).at([0, 2.9, 5]).M_s for gap in (0, 3e-11))
    np.testing.assert_allclose(ramp, step, rtol=1e-9)


def test_limits_are_named():
    with pytest.raises(InputError, match=r"beta H = 2\.4 is below this method's limit of 2\.5"):
        ConcentratedLoadWall(height=2.4 / BETA, **SECTION)
    with pytest.raises(InputError, match=r"limit of 0\.2"):
        UniformWall(height=0.1, **SECTION)
    with pytest.raises(InputError, match="unknown top 'clamped'"):
        ConcentratedLoadWall(height=8, top="clamped", **SECTION)
    with pytest.raises(InputError, match="rise from 0 to 8"):
        ConcentratedLoadWall(height=8, strips=[0, 3, 7], **SECTION)
    with pytest.warns(RingfemWarning, match="limit of 10%.*give more strips"):
        ConcentratedLoadWall(height=15 / BETA, **SECTION).solve(pressure=1)
    with pytest.warns(RingfemWarning, match="ends still feel each other"):
        ConcentratedLoadWall(height=2.5 / BETA, strips=100, **SECTION).solve(pressure=1)
