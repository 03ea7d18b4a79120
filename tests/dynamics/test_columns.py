"""Columns against a space frame and hand formulas."""

from functools import cache

import numpy as np
import pytest
from dynamics import cantilever
from dynamics.frame import COLUMN, DENSITY, HEIGHT, LINE_MASS, NU, SPRINGS, TOP, E, G, Stand

import ringfem as rf

HEADS, CONCRETE = (TOP, HEIGHT), rf.Material(E=E, nu=NU, density=DENSITY)
ELASTIC = dict(zip(SPRINGS, (2e4, 5e4, 3e5, 2e3, 5e3, 1e3), strict=True))
PAIRS = [(pattern, footing) for pattern in ("vertical", "V", "X") for footing in ("fixed", "pinned", "elastic")]
EACH_ONCE = [("vertical", "pinned"), ("V", "elastic"), ("X", "fixed")]
near_half = pytest.mark.filterwarnings("ignore:.*half the column count")


@cache
def stand(pattern, footing):
    return Stand(pattern, footing, ELASTIC if footing == "elastic" else {})


def at_ends(columns):
    return np.array([getattr(columns, name)[:, [0, -1]] for name in columns.fields])


def assert_forces(columns, exact, tolerance):
    """Against the largest force or moment. Under weight the moments all but vanish, so 2 cm times N serves."""
    found = at_ends(columns)
    assert np.abs(found - exact)[:3].max() < tolerance * np.abs(exact[:3]).max()
    assert np.abs(found - exact)[3:].max() < tolerance * max(np.abs(exact[3:]).max(), 0.02 * np.abs(exact[0]).max())


def paired(found):
    return np.repeat(found.frequencies, [mode.multiplicity for mode in found])


def drum(loads=(), material=CONCRETE, **keys):
    """A wall on upright columns."""
    keys = {"ground": (TOP, 0), "count": 12, "diameter": 0.4, **keys}
    wall = rf.Segment(rf.Line(HEADS, (TOP, 8)), 0.2, material)
    return rf.Model([wall], loads=loads, columns=[rf.Columns(HEADS, CONCRETE, **keys)])


@pytest.mark.parametrize(("pattern", "footing"), PAIRS)
def test_frequencies_are_those_of_a_frame(pattern, footing):
    frame = stand(pattern, footing)
    found = rf.modes(frame.model(), range(5), lowest=4)
    assert paired(found) == pytest.approx(frame.modes(8)[0][: len(paired(found))], rel=1e-3)
    length = sum(member.length for column in frame.columns for member in column)
    assert found.total_mass == pytest.approx(2 * np.pi * TOP * LINE_MASS + DENSITY * COLUMN["area"] * length)


@pytest.mark.parametrize(("pattern", "footing"), EACH_ONCE)
@pytest.mark.filterwarnings("ignore:.*of 'ring 1' may be off")
def test_column_forces_are_those_of_a_frame(pattern, footing):
    frame, turn = stand(pattern, footing), np.radians(20)
    loads = [rf.Gravity(G, case="weight"), rf.Acceleration(2, theta=20, case="sway")]
    loads += [rf.RingLoad(HEADS, f_r=10, f_theta=5, f_z=30, harmonic=n, case=str(n)) for n in (0, 3, 6, 10)]
    found = rf.static(frame.model(loads), tolerance=1e-2)
    for case, pull in (("weight", [0, 0, -G]), ("sway", [2 * np.cos(turn), 2 * np.sin(turn), 0])):
        assert_forces(found[case].columns, frame.column_forces(frame.everywhere(pull)), 2e-3)
        assert found[case].imbalance < 1e-9
    # The frame's ring is a polygon, which tells on short waves.
    for n, tolerance in ((0, 2e-3), (3, 2e-3), (6, 1e-2), (10, 2e-2)):
        cos, sin = np.cos(n * frame.angles), np.sin(n * frame.angles) if n else 1
        exact = frame.column_forces(frame.everywhere([0, 0, 0]), frame.on_ring(10 * cos, 5 * sin, 30 * cos))
        assert_forces(found[str(n)].columns, exact, tolerance)


@pytest.mark.parametrize(("pattern", "footing"), EACH_ONCE[1:])
def test_the_spectrum_is_that_of_a_frame(pattern, footing):
    frame, table = stand(pattern, footing), np.array([[0, 2], [0.03, 2], [0.1, 5], [0.2, 5], [3, 1]])
    found = rf.spectrum(frame.model(), horizontal=table, vertical=table, tolerance=1e-2)
    frequencies, shapes = frame.modes(50)
    assert frequencies[-1] > 33
    x, _, z = frame.points.T
    tilt = np.column_stack([z, 0 * x, -x, 0 * x, 1 + 0 * x, 0 * x]).ravel()
    for part, direction in ((found.horizontal, [1, 0, 0]), (found.vertical, [0, 0, 1])):
        ground = frame.everywhere(direction)
        factors = shapes @ frame.M @ ground
        own = (frequencies < 33) & (np.abs(factors) > 1e-6)
        moved = shapes[own] * factors[own, None]
        pulls = [*moved * np.interp(1 / frequencies[own], *table.T)[:, None], table[0, 1] * (ground - moved.sum(0))]
        totals, forces = (
            np.hypot(cantilever.combined(rows[:-1], frequencies[own], 0.05), rows[-1])
            for rows in (pulls @ frame.M @ np.column_stack([ground, tilt]), list(map(frame.column_forces, pulls)))
        )
        assert [part.base_shear + part.vertical_force, part.overturning_moment] == pytest.approx(totals, 1e-3, 1e-3)
        assert_forces(part.columns, forces, 3e-3)


@pytest.mark.filterwarnings("ignore:.*own modes are too few")
def test_effective_masses_take_in_the_columns():
    found = rf.modes(drum(footing="elastic", **dict.fromkeys(SPRINGS, 1e3)), [0, 1], 15, tolerance=1e-2)
    assert [sums[-1] for sums in found.running_mass.values()] == pytest.approx([1] * 4, abs=1e-4)


def test_weight_lowers_the_frequencies_as_in_a_frame():
    frame = stand("vertical", "fixed")
    found = paired(rf.modes(frame.model([rf.Gravity(G)]), range(4), prestress="default"))
    assert found == pytest.approx(frame.modes(7, frame.everywhere([0, 0, -G]))[0], rel=1e-3)
    assert found[0] < 0.95 * frame.modes(1)[0][0]


@pytest.mark.parametrize(("footing", "sway"), [("fixed", 12), ("pinned", 3)])
def test_a_rigid_drum_sways_on_its_columns_as_by_hand(footing, sway):
    """Each column resists with 12 E I / L^3, or 3 E I / L^3 if pinned. A tilt of the drum is held by E A / L."""
    model = drum([rf.RingLoad(HEADS, f_r=1, f_theta=-1, harmonic=1)], rf.Material(E=1e5 * E, nu=NU), footing=footing)
    found, shear = rf.static(model, tolerance=0.1), 2 * np.pi * TOP
    EI, EA = 12 * E * np.pi * 0.4**4 / 64, 12 * E * np.pi * 0.4**2 / 4
    lever, bending = (HEIGHT / 2, EI / HEIGHT) if footing == "fixed" else (HEIGHT, 0)
    tilt = shear * lever / (EA / HEIGHT * TOP**2 / 2 + bending)
    assert found.at((TOP, 8)).u_r == pytest.approx(shear * HEIGHT**3 / (sway * EI) + tilt * (lever + 4), rel=1e-3)
    axial = -tilt * TOP * EA / (12 * HEIGHT) * np.cos(np.radians(found.columns.theta))
    assert found.columns.N[:, 0] == pytest.approx(axial, abs=1e-3 * axial.max())


def test_the_feet_carry_the_whole_load_under_a_real_wall():
    loads = [rf.Gravity(G), rf.Pressure(-3, cos=[0.2, 0.5, 1, 0.4], theta=25), rf.RingLoad((TOP, 8), f_theta=2)]
    found = rf.static(drum(loads, theta=7), tolerance=1e-2)
    columns, c, s = found.columns, *(f(np.radians(found.columns.theta)) for f in (np.cos, np.sin))

    def turned(r, theta, z):
        return np.column_stack([r[:, -1] * c - theta[:, -1] * s, r[:, -1] * s + theta[:, -1] * c, z[:, -1]])

    forces = turned(columns.V_r, columns.V_theta, columns.N)
    moments = turned(columns.M_r, columns.M_theta, columns.T) + np.cross(TOP * np.column_stack([c, s, 0 * c]), forces)
    weight = G * DENSITY * (2 * np.pi * TOP * 4 * 0.2 + 12 * np.pi * 0.04 * HEIGHT)
    F_x, F_y = -1.5 * np.pi * TOP * 4 * np.array([np.cos(np.radians(25)), np.sin(np.radians(25))])
    exact = np.array([F_x, F_y, -weight, -6 * F_y, 6 * F_x, 4 * np.pi * TOP**2])
    assert np.append(forces.sum(axis=0), moments.sum(axis=0)) == pytest.approx(exact, rel=1e-6)
    assert list(found.reactions.values()) == pytest.approx(-exact, rel=1e-6)


def test_the_wall_gives_above_each_head_as_a_half_plane_does():
    """Under narrow heads of width b, the give per force grows as 2 / (pi E h) log(1 / b)."""
    rigid = {"area": 1e3, "I_r": 1e-6, "I_theta": 1e-6, "J": 1e-6, "diameter": None}
    sinking = []
    for width in (0.2, 0.05):
        model = drum([rf.RingLoad((TOP, 8), f_z=-1)], head_width=width, **rigid)
        sinking.append(-rf.static(model, tolerance=0.1).at((TOP, 8)).u_z)
    force = 2 * np.pi * TOP / 12
    assert sinking[1] - sinking[0] == pytest.approx(force * 2 / (np.pi * E * 0.2) * np.log(4), rel=0.02)


def test_harmonics_near_half_the_count_warn():
    with pytest.warns(rf.RingfemWarning, match="from 5 up are near or past half the column count of 12"):
        rf.modes(stand("vertical", "fixed").model(), [2, 5])


@near_half
def test_the_columns_own_modes_are_listed():
    frame = stand("V", "pinned")
    found = rf.modes(frame.model(), below=30)
    exact = frame.modes(40)[0]
    assert paired(found) == pytest.approx(exact[exact < 30], rel=4e-3)


def test_a_slender_column_vibrates_as_a_clamped_beam():
    own = 4.7300408**2 / (2 * np.pi * HEIGHT**2) * np.sqrt(E / DENSITY) * 0.03 / 4
    found = rf.modes(drum(diameter=0.03), [3], 3)
    assert [mode.in_columns for mode in found] == [True, True, False]
    assert found.frequencies[:2] == pytest.approx(own, rel=3e-3)


@pytest.mark.parametrize(("pattern", "footing"), EACH_ONCE)
def test_the_buckling_load_is_that_of_a_frame(pattern, footing):
    frame = stand(pattern, footing)
    found = rf.buckling(frame.model([rf.Gravity(G)]))
    assert found.factor == pytest.approx(frame.buckling(frame.everywhere([0, 0, -G])), rel=1e-3)
    assert found[0].in_columns == (pattern != "vertical")
    with pytest.raises(rf.AnalysisError, match="past buckling"):
        rf.modes(frame.model([rf.Gravity(1.002 * found.factor * G)]), [1], prestress="default")


def test_buckling_does_not_depend_on_where_a_rigid_ring_is_attached():
    rigid, factors = rf.Material(E=1e3 * E, nu=NU), []
    for drop in (0, 2):
        at = (TOP, HEIGHT + drop)
        model = rf.Model(
            [rf.Segment(rf.Line(at, (TOP, 7)), 0.2, rigid)],
            loads=[rf.RingLoad((TOP, 7), f_z=-1)],
            rings=[rf.RingBeam(at, rigid, width=0.5, depth=0.5, offset=(0, -drop))],
            columns=[rf.Columns(at, CONCRETE, ground=(TOP, 0), count=12, diameter=0.5, footing="elastic", k_z=100)],
        )
        factors.append(rf.buckling(model, harmonics=[1]).factor)
    assert factors[1] == pytest.approx(factors[0], rel=2e-4)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"width": 0.3}, "give one section"),
        ({"count": 100}, "do not fit round the circle"),
        ({"ground": (TOP, 5)}, "must lie below"),
        ({"k_z": 1e5}, "its springs go together"),
        ({"footing": "elastic"}, "its springs go together"),
        ({"pattern": "W"}, "vertical"),
    ],
)
def test_bad_columns_are_refused(keys, message):
    with pytest.raises(rf.InputError, match=message):
        drum(**keys)
