"""Steps, kinks, branches, loops and mixed elements; units and the direction of drawing."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import sanders
from support.compare import REVERSED, assert_close, misfit
from support.models import CONE, NU, STEEL, E, H, arc, clamp, line, unit_pressure
from support.quiet import coarse_mesh, drawn_backwards

import ringfem as rf


@coarse_mesh
@pytest.mark.parametrize("count", [None, 1, 3])
@pytest.mark.parametrize("element", ["hermite", "cone", "thick"])
def test_a_stepped_wall_has_the_exact_axial_force_on_both_sides(element, count):
    keys = {"element": element, "elements": count}
    lower = rf.Segment(rf.Line((2, 0), (2, 1)), 0.09, STEEL, name="lower", **keys)
    upper = rf.Segment(rf.Line((2, 1), (2, 2)), 0.03, rf.Material(E=E / 3, nu=0.2), name="upper", **keys)
    result = rf.static(rf.Model([lower, upper], [rf.Clamped((2, 0)), rf.Free((2, 2), f_z=-7)]))
    for name in ("lower", "upper"):
        assert result.at((2, 1), segment=name).N_s == pytest.approx(-7, rel=1e-9)
        assert result.along(name).N_s == pytest.approx(-7, rel=1e-9)


def test_the_axial_strain_jumps_at_a_step_even_on_one_element_each():
    plain = rf.Material(E=E, nu=0)
    walls = [rf.Segment(rf.Line((2, z), (2, z + 1)), h, plain, elements=1) for z, h in ((0, 0.09), (1, 0.03))]
    result = rf.static(rf.Model(walls, [rf.Clamped((2, 0)), rf.Free((2, 2), f_z=-7)]))
    assert result.at((2, 2)).u_z == pytest.approx(-7 / E * (1 / 0.09 + 1 / 0.03), rel=1e-12)


STRUCTURES = {
    "kink": [line((2, 0), (2, 1)), line((2, 1), (1, 1.4))],
    "opposed": [line((2, 0), (2, 1)), arc((1, 1), 1, 80, 0)],
    "branch": [line((2, 0), (2, 1)), line((2, 1), (2, 2)), line((1, 0.5), (2, 1)), line((2, 1), (2.5, 1))],
    "box": [line((2, 0), (3, 0)), line((3, 0), (3, 1)), line((3, 1), (2, 1)), line((2, 1), (2, 0))],
    "torus": [arc((3.2, 0), 1.2, -180, 0), arc((3.2, 0), 1.2, 0, 180)],
}


@drawn_backwards
@pytest.mark.parametrize("name", STRUCTURES)
@pytest.mark.parametrize("n", [0, 1, 4])
def test_joined_segments(name, n):
    meridians = list(zip(STRUCTURES[name], (0.05, 0.03, 0.04, 0.02), strict=False))
    loads = [rf.Pressure(1, harmonic=n, segments=f"segment {i + 1}") for i in range(len(meridians))]
    model = rf.Model([meridian.segment(h) for meridian, h in meridians], [rf.Hinged((2, 0))], loads)
    parts = [meridian.part(h, load=unit_pressure, strips=12 if name == "torus" else 4) for meridian, h in meridians]
    circles = [sanders.Circle((2, 0), (1, 2, 3))]
    assert_close(misfit(rf.static(model), sanders.solve(parts, circles, n), n))
    if n == 4:
        found = rf.modes(model, n).frequencies[0]
        assert found == pytest.approx(sanders.frequency(parts, circles, n, found), rel=1e-4)


def test_a_partition_joins_the_middle_of_a_wall():
    wall, floor = line((2, 0), (2, 2)), line((1, 0.8), (2, 0.8))
    loads = [rf.Pressure(1, harmonic=2, segments=name) for name in ("segment 1", "segment 2")]
    model = rf.Model([wall.segment(), floor.segment()], [rf.Clamped(wall.start)], loads)
    parts = [wall.part(between=span, load=unit_pressure) for span in ((0, 0.4), (0.4, 1))]
    exact = sanders.solve([*parts, floor.part(load=unit_pressure)], [clamp(wall.start)], 2)
    assert_close(misfit(rf.static(model), exact, 2, ["segment 1", "segment 1", "segment 2"]))


def test_a_thin_torus_under_pressure_has_the_membrane_forces():
    halves = [arc((3, 0), 1, first, first + 180).segment(5e-4) for first in (-90, 90)]
    result = rf.static(rf.Model(halves, loads=[rf.Pressure(1e-3)]))
    for r in (2, 4):
        found = result.at((r, 0))
        assert (found.N_s, found.N_theta) == pytest.approx((1e-3 * (r + 3) / (2 * r), 5e-4), rel=1e-3)


@coarse_mesh
@pytest.mark.parametrize("upper", [line((2, 1), (2, 2)), line((2, 1), (1.3, 1.5))], ids=["step", "kink"])
@pytest.mark.parametrize("elements", [("thick", "hermite"), ("thick", "thick"), ("cone", "thick"), ("hermite", "cone")])
def test_different_elements_join(elements, upper):
    walls = list(zip((line((2, 0), (2, 1)), upper), (0.08, 0.05), elements, strict=True))
    segments = [wall.segment(h, element=kind, elements=400 if kind == "cone" else None) for wall, h, kind in walls]
    result = rf.static(rf.Model(segments, [rf.Clamped((2, 0))], [rf.Pressure(1, harmonic=3)]))
    parts = [wall.part(h, load=unit_pressure, shear=kind == "thick", strips=10) for wall, h, kind in walls]
    assert_close(misfit(result, sanders.solve(parts, [clamp((2, 0))], 3), 3))


@pytest.mark.parametrize("element", ["hermite", "thick"])
@pytest.mark.parametrize("along", ["z", "r", "s"])
def test_a_thickness_table_with_a_kink_and_a_step(along, element):
    def position(t):
        return {"r": 3 - t, "z": 1.5 * t, "s": t * CONE.shape.length}[along]

    rows = [(position(t), h) for t, h in ((0, 0.1), (0.3, 0.05), (0.6, 0.07), (0.6, 0.04), (1, 0.04))]
    wall = CONE.segment(rf.Table(rows[::-1] if along == "r" else rows, along), element=element)
    result = rf.static(rf.Model([wall], [rf.Clamped(CONE.start)], [rf.Pressure(1, harmonic=2)]))
    spans = {(0, 0.3): lambda p: 0.1 - p.z / 9, (0.3, 0.6): lambda p: 0.03 + p.z / 22.5, (0.6, 1): 0.04}
    parts = [CONE.part(h, span, load=unit_pressure, shear=element == "thick", strips=7) for span, h in spans.items()]
    assert_close(misfit(result, sanders.solve(parts, [clamp(CONE.start)], 2), 2, ["segment 1"] * 3))


def test_the_two_sides_of_a_ring_load():
    wall = line((2, 0), (2, 8))
    result = rf.static(rf.Model([wall.segment()], [rf.Roller(wall.start)], [rf.RingLoad((2, 4), f_r=1)]))
    before, after = (result.at((2, 4), side=side) for side in ("before", "after"))
    beta = (3 * (1 - NU**2)) ** 0.25 / np.sqrt(2 * H)
    assert (before.Q_s, after.Q_s) == pytest.approx((0.5, -0.5), rel=1e-5)
    assert (before.M_s, after.M_s, after.u_r) == pytest.approx((0.25 / beta, 0.25 / beta, 2 * beta / (E * H)), rel=1e-5)


def vessel(n, element, length=1.0, force=1.0, lift=0.0, backwards=(False, False, False)):
    """A skirt, a wall and a roof, in units that are 1 / `length` and 1 / `force` of the usual ones."""

    def at(r, z):
        return r * length, (z + lift) * length

    stress = force / length**2
    steel = rf.Material(E=E * stress, nu=NU, density=8e-3 * force / length**4, expansion=1e-5)
    ends = [(at(2.4, 0), at(2, 1)), (at(2, 1), at(2, 2)), (at(2, 2), at(1.2, 3.6))]
    segments, loads = [], [rf.Gravity(100 * length), rf.RingLoad(at(2, 1.5), f_theta=0.1 * force / length, harmonic=n)]
    for i, (points, back) in enumerate(zip(ends, backwards, strict=True)):
        way, name = -1 if back else 1, "abc"[i]
        shape = rf.Arc(*points[::way], at(0, 2)) if i == 2 else rf.Line(*points[::way])
        thickness = (0.06 * length, 0.04 * length)[::way]
        keys = {"element": element, "elements": 12 if element == "cone" else None, "foundation": 50 * stress / length}
        segments.append(rf.Segment(shape, thickness, steel, name=name, **keys))
        own = {"harmonic": n, "segments": name}
        loads += [rf.Pressure(way * stress, **own), rf.Traction(0.2 * way * stress, **own)]
        loads += [rf.Temperature(uniform=10, difference=5 * way, **own)]
    edges = [rf.Roller(at(2.4, 0), frame="local", k_n=900 * stress, k_rotation=3 * force)]
    ring = rf.RingBeam(at(2, 2), steel, width=0.1 * length, depth=0.2 * length, offset=(0.05 * length, 0))
    return rf.Model(segments, edges, loads, rings=[ring])


def sampled(result, name, backwards=False):
    total = result.model.segments["abc".index(name)].shape.length
    places = np.array([0, 0.11, 0.47, 0.9, 1])
    return result.along(name, 25, s=total * (1 - places if backwards else places))


HARMONICS, ELEMENTS = st.integers(0, 5), st.sampled_from(["hermite", "cone", "thick"])
POWERS = {"u": (1, 0), "r": (0, 0), "N": (-1, 1), "M": (0, 1), "Q": (-1, 1)}


@coarse_mesh
@settings(max_examples=7)
@given(HARMONICS, ELEMENTS, st.sampled_from([1e3, 1e-3, 39.37]), st.sampled_from([1e6, 1e-3]), st.floats(-500, 500))
def test_units_and_datum_change_nothing(n, element, length, force, lift):
    models = vessel(n, element), vessel(n, element, length, force, lift)
    first, second = map(rf.static, models)
    for name in "abc":
        usual, scaled = sampled(first, name), sampled(second, name)
        for field in sanders.FIELDS:
            unit = length ** POWERS[field[0]][0] * force ** POWERS[field[0]][1]
            assert scaled[field] / unit == pytest.approx(usual[field], abs=1e-4 * first.scales[field]), field
    assert rf.modes(models[1], n, 2).frequencies == pytest.approx(rf.modes(models[0], n, 2).frequencies, rel=1e-5)


@drawn_backwards
@coarse_mesh
@settings(max_examples=7)
@given(HARMONICS, ELEMENTS, st.tuples(*[st.booleans()] * 3).filter(any))
def test_drawing_backwards_changes_only_the_stated_signs(n, element, backwards):
    models = vessel(n, element), vessel(n, element, backwards=backwards)
    first, second = map(rf.static, models)
    for name, back in zip("abc", backwards, strict=True):
        usual, turned = sampled(first, name), sampled(second, name, back)
        for field in sanders.FIELDS:
            sign = -1 if back and field in REVERSED else 1
            assert sign * turned[field] == pytest.approx(usual[field], abs=1e-4 * first.scales[field]), field
    assert rf.modes(models[1], n, 2).frequencies == pytest.approx(rf.modes(models[0], n, 2).frequencies, rel=1e-5)
