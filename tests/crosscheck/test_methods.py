"""Which methods `rf.check` applies, what it says of the others, and its verdict."""

from dataclasses import replace

import pytest
from crosscheck import random_models
from crosscheck.plain_models import (
    BASE,
    CONCRETE,
    INSIDE,
    MIDDLE,
    POLE,
    RIM,
    TOP,
    WATER,
    WEIGHT,
    applying,
    arc,
    course,
    dome,
    ring,
    tank,
    warnings_aside,
)

import ringfem as rf

pytestmark = warnings_aside
EXACT, BY_HAND = {"transfer-matrix"}, {"concentrated-load", "long-wall"}
STEEL = rf.Material(E=2e8, nu=0.3, density=7.8)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("draw", [random_models.any_wall, random_models.slender_wall])
def test_a_right_wall_passes(draw, seed):
    result = rf.check(draw(seed))
    assert result.passed
    assert result["transfer-matrix"].difference < 1e-5


@pytest.mark.parametrize("seed", range(12))
def test_a_right_wall_passes_the_methods_of_hand_calculation(seed):
    model, methods = random_models.hand_wall(seed)
    result = rf.check(model)
    assert result.passed
    assert applying(result) >= methods


@pytest.mark.parametrize("seed", range(12))
def test_a_right_dome_passes(seed):
    result = rf.check(random_models.any_dome(seed))
    assert result.passed
    assert applying(result) == {"dome-ring"}


NO_BENDING = {
    "no support": tank(edges=[], loads=[rf.Pressure(50)]),
    "free heating": tank(edges=[rf.Roller(BASE)], loads=[rf.Temperature(uniform=20)]),
    "rigid settlement": tank(loads=[rf.Settlement(BASE, u_z=-0.01)]),
    "heated dome": dome(loads=[rf.Temperature(uniform=20)], rings=[ring(RIM, offset=(0.2, 0.1))]),
    "hemisphere": dome(segments=[arc((20, 0))], edges=[rf.Roller((20, 0))], loads=[rf.Pressure(10)]),
}


@pytest.mark.parametrize("name", NO_BENDING)
def test_round_off_in_a_field_that_vanishes_is_no_failure(name):
    assert rf.check(NO_BENDING[name]).passed


def test_units_and_drawing_direction_change_only_scale_and_signs():
    def checked(m, kN, way):
        ends = (10 * m, 0), (10 * m, 8 * m)
        wall = course(*ends[::way], 0.3 * m, rf.Material(E=3e7 * kN / m**2, nu=0.2))
        water = rf.Hydrostatic(8 * m, 9.81 * kN / m**3, face="inner")
        return rf.check(rf.Model([wall], [rf.Clamped(ends[0])], [water], probes=[rf.Probe("base", ends[0])]))

    metres, millimetres = checked(1, 1, 1), checked(1000, 1000, -1)
    assert metres.passed and millimetres.passed
    for name in EXACT | BY_HAND:
        first, second = metres[name].probes["base"], millimetres[name].probes["base"]
        assert first.M_s == pytest.approx(-57.836, rel=2e-3)
        assert (second.M_s, second.Q_s) == pytest.approx((-1000 * first.M_s, first.Q_s), rel=1e-6)


@pytest.mark.parametrize(("segment", "side"), [("lower", 0.4), ("upper", 0.2)])
def test_a_probe_at_a_step_is_read_on_its_own_side(segment, side):
    segments = [course(BASE, MIDDLE, 0.4, name="lower"), course(TOP, MIDDLE, 0.2, name="upper")]
    probes = [rf.Probe("step", MIDDLE, segment=segment)]
    model = tank(segments=segments, loads=[replace(WATER, face="inner")], probes=probes)
    found, elements = rf.check(model)["transfer-matrix"].probes["step"], rf.static(model).probes["step"]
    assert found.N_theta == pytest.approx(3e7 * side * found.u_r / 10)
    assert dict(found) == pytest.approx({name: elements[name] for name in found}, rel=1e-4, abs=1e-9)


@pytest.mark.parametrize("z", [3.3333334, 3.3334])
def test_a_step_that_just_misses_a_circle_passes(z):
    wall = course(thickness=[[0, 0.4], [z, 0.4], [z, 0.2], [8, 0.2]])
    assert rf.check(tank(segments=[wall], loads=[WATER, rf.RingLoad((10, 10 / 3), f_r=40)])).passed


def test_cases_and_combinations_are_checked_one_at_a_time():
    loads = [replace(WATER, case="full"), rf.Pressure(-2, harmonic=2, case="wind"), rf.Pressure(5, case="gas")]
    edges = [rf.Clamped(BASE), rf.Clamped(BASE, rotation=1e-4, case="tilt")]
    factors = {"full": 1.35, "gas": -1.5, "tilt": 0.7}
    model = tank(loads=loads, edges=edges, combinations=[rf.Combination("design", factors)])
    first = rf.check(model)
    assert (first.case, applying(first)) == ("full", EXACT | BY_HAND)
    assert "wind, gas, tilt, design" in str(first)
    assert rf.check(model, "wind").passed is None
    assert rf.check(model, "design").passed
    with pytest.raises(rf.InputError, match="design"):
        rf.check(model, "desing")


def with_load(*loads):
    return {"loads": [WATER, *loads]}


# A change to the tank, the methods that it must turn away, and words of their reason.
NOT_FOR_HAND = {
    "thickness changes at z = 4": {"segments": [course(BASE, MIDDLE), course(MIDDLE, TOP, 0.2)]},
    "material changes at z = 4": {"segments": [course(BASE, MIDDLE), course(MIDDLE, TOP, material=STEEL)]},
    "shear deformation": {"segments": [course(element="thick")]},
    "has a foundation": {"segments": [course(foundation=5e4)]},
    "ring beam at z = 4": {"rings": [ring(MIDDLE)]},
    "support or a ring beam at z = 4": {"edges": [rf.Clamped(BASE), rf.Diaphragm(MIDDLE)]},
    "top is on springs or a ring beam": {"rings": [ring(TOP)]},
    "top is clamped": {"edges": [rf.Clamped(BASE), rf.Clamped(TOP)]},
    "base is on springs": {"edges": [rf.Hinged(BASE, k_rotation=1e5)]},
    "base is given a displacement": with_load(rf.Settlement(BASE, rotation=1e-3)),
    "temperature": with_load(rf.Temperature(uniform=10, difference=5)),
    "below this method's limit": {"segments": [course(BASE, (10, 2))]},
}
NOT_FOR_ONE = [
    ("long-wall", "must reach the top", {"loads": [rf.Hydrostatic(6, 9.81)]}),
    ("long-wall", "loads, entry 2 (tendon)", with_load(rf.Tendon(at=MIDDLE, force=500))),
    ("long-wall", "axial force", with_load(rf.RingLoad(MIDDLE, f_z=-500))),
    ("long-wall", "top is hinged", {"edges": [rf.Clamped(BASE), rf.Hinged(TOP)]}),
    ("concentrated-load", "tapers", {"segments": [course(thickness=(0.3, 0.2))]}),
    ("concentrated-load", "base is free", {"edges": [rf.Roller(BASE)]}),
]


@pytest.mark.parametrize(
    ("refusing", "words", "changes"),
    [pytest.param(BY_HAND, *row, id=row[0]) for row in NOT_FOR_HAND.items()]
    + [pytest.param({name}, *row, id=row[0]) for name, *row in NOT_FOR_ONE],
)
def test_what_a_hand_method_cannot_take_is_named_and_the_transfer_matrices_take_it(refusing, words, changes):
    result = rf.check(tank(**changes))
    assert result.passed
    assert applying(result) == (EXACT | BY_HAND) - refusing
    assert all(words in result[name].reason for name in refusing)


def test_a_method_that_could_not_fail_does_not_count():
    result = rf.check(tank(loads=[rf.Hydrostatic(0.001, 9.81)]))
    assert result.passed
    assert applying(result) == EXACT
    assert "can test nothing" in result["concentrated-load"].reason


class Suction(rf.Pressure):
    def _pressure(self, segment, wall):
        return -self.value + 0 * wall.z, 0 * wall.z


COLUMNS = rf.Columns(at=BASE, ground=(10, -3), count=20, material=CONCRETE, diameter=0.4)
NO_WALL = {
    "cylindrical wall alone": {"segments": [course(), course((0, 0), BASE)]},
    "r runs from 9.99 to 10": {"segments": [course(BASE, (9.99, 8))]},
    "no loads": {"loads": []},
    "columns": {"edges": [], "columns": [COLUMNS]},
    "entry 2 (pressure) varies round": with_load(rf.Pressure(1, harmonic=2)),
    "entry 2 (plan) varies round": with_load(rf.PlanLoad(1, cos=[1, 0.1])),
    "entry 2 (ring) varies round": with_load(rf.RingLoad(TOP, f_r=1, sin=[0, 1])),
    "entry 2 (traction) varies round": with_load(rf.Traction(1, around=[[0, 1], [180, 0]])),
    "harmonic 3": {"edges": [rf.Clamped(BASE, u_r=1e-3, harmonic=3)]},
    "at one point": with_load(rf.PointLoad(TOP, F_r=1)),
    "sideways": with_load(rf.Acceleration(1)),
    "(ring) acts along theta": with_load(rf.RingLoad(TOP, f_theta=1)),
    "(free) acts along theta": {"edges": [rf.Clamped(BASE), rf.Free(TOP, f_theta=1)]},
    "is a Suction": with_load(Suction(1)),
    "above or below its circle": {"rings": [ring(TOP, offset=(0, 0.3))]},
    "spread moment": with_load(rf.Temperature(difference=[[0, 0], [8, 10]])),
    "cancel each other": with_load(rf.Tendon(per_length=[[0, 784.8], [8, 0]])),
    "puts no load on the shell": {"loads": [rf.RingLoad(BASE, f_r=5)]},
}
NO_DOME = {
    "two poles": {"segments": [arc(), arc((0, -20), RIM)]},
    "no closed pole": {"segments": [arc(RIM, INSIDE)]},
    "off the sphere": {"segments": [course(RIM, POLE)]},
    "level with the edge": {"segments": [course(RIM, (0, 16))]},
    "thickness varies": {"segments": [arc(thickness=(0.2, 0.1))]},
    "E varies": {"segments": [arc(RIM, INSIDE), arc(INSIDE, material=STEEL)]},
    "shear deformation": {"segments": [arc(element="thick")]},
    "has a foundation": {"segments": [arc(foundation=1e3)]},
    "weight varies": {
        "segments": [arc(RIM, INSIDE), arc(INSIDE, name="crown")],
        "masses": [rf.AddedMass(per_area=1, segments=["crown"])],
    },
    "pressure varies": {"loads": [rf.Pressure([[16, 1], [20, 2]])]},
    "(hydrostatic) is not among": {"loads": [WEIGHT, rf.Hydrostatic(17, 10)]},
    "(traction) is not among": {"loads": [WEIGHT, rf.Traction(1)]},
    "difference through the wall": {"loads": [rf.Temperature(difference=5)]},
    "at one point": {"loads": [WEIGHT, rf.PointLoad(POLE, F_z=-1)]},
    "(ring) acts at [5.6, 19.2]": {"loads": [WEIGHT, rf.RingLoad(INSIDE, f_z=-1)]},
    "masses, entry 1 acts at": {"masses": [rf.AddedMass(at=INSIDE, per_length=1)]},
    "(diaphragm) acts at": {"edges": [rf.Roller(RIM), rf.Diaphragm(INSIDE)]},
    "no place for 'ring 1'": {"rings": [ring(INSIDE)]},
    "(clamped) holds it": {"rings": [ring(RIM)], "edges": [rf.Clamped(RIM)]},
    "(roller) is none of these": {"edges": [rf.Roller(RIM, frame="local")]},
    "with no springs": {"edges": [rf.Roller(RIM, k_r=1e4)]},
    "settlement": {"loads": [WEIGHT, rf.Settlement(RIM, u_z=-1e-3)]},
    "loaded by loads, entry 2 (tendon)": {"loads": [WEIGHT, rf.Tendon(at=RIM, force=100)]},
}


@pytest.mark.parametrize(
    ("build", "method", "words", "changes"),
    [pytest.param(tank, "transfer-matrix", *row, id=f"wall: {row[0]}") for row in NO_WALL.items()]
    + [pytest.param(dome, "dome-ring", *row, id=f"dome: {row[0]}") for row in NO_DOME.items()],
)
def test_what_no_method_takes_is_named_and_is_not_a_pass(build, method, words, changes):
    result = rf.check(build(**changes))
    assert words in result[method].reason
    assert not applying(result)
    assert result.passed is None and not result
    assert result.verdict.startswith("NOT CHECKED")


@pytest.mark.parametrize("model", [tank(segments=[course(elements=4)]), dome(segments=[arc(elements=4)])])
def test_a_coarse_mesh_fails_every_method(model):
    result = rf.check(model)
    assert result.passed is False
    assert all(result[name].passed is False and name in result.verdict for name in applying(result))


def test_a_fixed_mesh_is_held_to_the_tolerance_of_its_model():
    model = tank(segments=[course(elements=30)])
    assert rf.check(model).passed is False
    assert rf.check(model.replace(mesh=rf.Mesh(1e-2))).passed


@pytest.mark.parametrize(
    ("model", "method", "slip"), [(tank(), "transfer-matrix", 1e-4), (dome(rings=[ring(RIM)]), "dome-ring", 1e-3)]
)
def test_a_small_slip_in_the_solvers_loads_is_caught(model, method, slip, monkeypatch):
    assert rf.check(model).passed
    monkeypatch.setattr(type(model.loads[0]), "_amplitudes", lambda self, n: (1 + slip) * (n == 0) + 0j)
    result = rf.check(model)
    assert result.passed is False
    assert result[method].difference == pytest.approx(slip, rel=0.1)


def test_a_rough_method_and_rock_that_pulls_are_warned_of():
    with pytest.warns(rf.RingfemWarning, match="long-wall: .* tests little"):
        rf.check(tank(segments=[course(BASE, (10, 3.6))], loads=[rf.Hydrostatic(3.6, 9.81)]))
    with pytest.warns(rf.RingfemWarning, match="dome-ring: the ring moves away from the rock"):
        rf.check(dome(rings=[ring(RIM, rock=1e6)], loads=[rf.Pressure(10)]))
