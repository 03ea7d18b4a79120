"""Slips that would give a plausible wrong number are warned of, and sound models are not."""

import math
from itertools import pairwise

import numpy as np
import pytest

import ringfem as rf

CONCRETE = rf.Material(E=3e7, nu=0.2, density=2.5, expansion=1e-5)
WATER = rf.Hydrostatic(6, 10)
TANKS = {
    "crowned floor": [(0, 0.06), (6, 0), (6, 6)],
    "conical bottom": [(0, -1), (6, 0), (6, 6)],
    "raised middle": [(0, 1), (4, 0), (6, 2), (6, 6)],
    "annular": [(3, 6), (3, 0), (6, 0), (6, 6)],
}


def walls(points, **keys):
    return [rf.Segment(rf.Line(a, b), 0.1, CONCRETE, **keys) for a, b in pairwise(points)]


def held(segments, *loads, **keys):
    return rf.Model(segments, [rf.Clamped((6, 6))], loads, **keys)


@pytest.mark.parametrize("name", TANKS)
def test_a_tank_drawn_backwards_is_warned_of_whatever_its_floor(name):
    assert rf.static(held(walls(TANKS[name]), WATER), tolerance=1e-2).loads.F_z < 0
    with pytest.warns(rf.RingfemWarning, match="swap its ends"):
        assert rf.static(held(walls(TANKS[name][::-1]), WATER), tolerance=1e-2).loads.F_z > 0


@pytest.mark.parametrize("load", [rf.Pressure(5, segments=["segment 2"]), rf.Traction(-5, segments=["segment 2"])])
def test_one_wall_drawn_against_its_neighbour(load):
    hopper = walls([(2, -4), (6, 0)])
    rf.static(held(hopper + walls([(6, 0), (6, 6)]), load), tolerance=1e-2)
    with pytest.warns(rf.RingfemWarning, match="'segment 2' is drawn from the top down, against 'segment 1'"):
        rf.static(held(hopper + walls([(6, 6), (6, 0)]), load), tolerance=1e-2)


@pytest.mark.parametrize(
    ("g", "units", "words"), [(-9.81, "", "acts upward"), (9.81, "N, mm, t", "say mm, in which it is 9810")]
)
def test_slips_in_gravity(g, units, words):
    with pytest.warns(rf.RingfemWarning, match=words):
        rf.static(held(walls([(6, 0), (6, 6)]), rf.Gravity(g), units=units))


@pytest.mark.parametrize("units", ["forces in kN, lengths in metres", "kN and metres; stress N/mm2", "N, mm, kg"])
def test_a_label_in_prose_says_nothing_about_g(units):
    assert rf.static(held(walls([(6, 0), (6, 6)]), rf.Gravity(9.81), units=units)).warnings == ()


def test_one_liquid_in_two_entries_is_judged_as_one():
    loads = [rf.Hydrostatic(6, 10, segments=[f"segment {i}"]) for i in (1, 2)]
    assert rf.static(held(walls(TANKS["crowned floor"]), *loads), tolerance=1e-2).warnings == ()
    with pytest.warns(rf.RingfemWarning, match="'segment 1' upward"):
        rf.static(held(walls([(6, 0), (0, 0)]) + walls([(6, 0), (6, 6)]), *loads), tolerance=1e-2)


@pytest.mark.filterwarnings("ignore:.*cannot converge under")
def test_a_clear_peak_reaches_the_edge_of_its_zone():
    """Under a force on its pole, a plate has the shear P / (2 pi r); the zone's radius is 1% of the plate's."""
    plate = rf.Model(walls([(0, 6), (6, 6)]), [rf.Clamped((6, 6))], [rf.PointLoad((0, 6), F_z=-10)])
    assert abs(rf.static(plate).peak("Q_s", clear=True).value) == pytest.approx(10 / (2 * math.pi * 0.06), rel=1e-4)


def test_a_ring_left_cold_on_a_heated_wall():
    wall, ring = walls([(6, 0), (6, 6)], name="wall"), rf.RingBeam((6, 0), CONCRETE, width=0.3, depth=0.3, name="ring")

    def hoop_force(*heated):
        model = rf.Model(wall, loads=[rf.Temperature(uniform=30, segments=heated)], rings=[ring])
        return rf.static(model).rings["ring"].at().N

    assert hoop_force("wall", "ring") == pytest.approx(0, abs=1e-6)
    with pytest.warns(rf.RingfemWarning, match="'wall' is heated and its ring 'ring' is not"):
        assert hoop_force("wall") > 100


def test_a_liquid_has_no_mass_until_it_is_given_as_weightless_mass_on_the_wet_wall():
    tank = held(walls([(6, 0), (6, 6)]), WATER)
    for mass in (rf.AddedMass(at=(6, 0), per_length=0.01), rf.AddedMass(per_area=2)):
        with pytest.warns(rf.RingfemWarning, match="has no mass.*weight = false"):
            rf.modes(tank.replace(masses=[mass]), 1)
    full = rf.modes(tank.replace(masses=[rf.AddedMass(per_area=2, weight=False)]), 1)
    assert full.total_mass == pytest.approx(2 * math.pi * 6 * 6 * 2.25)


def test_a_floor_that_pulls_on_its_soil_is_noted():
    floor = walls([(0, 0), (6, 0)], foundation=1e4)
    assert "moves both ways" in rf.static(rf.Model(floor, loads=[rf.RingLoad((6, 0), f_z=-10)])).notes[0]
    assert "moves both ways" not in " ".join(rf.static(rf.Model(floor, loads=[rf.Pressure(10)])).notes)


@pytest.mark.filterwarnings("ignore:.*no shell")  # the rim of the small hole that stands for the tip
def test_a_tip_spoils_neither_the_clear_peak_nor_a_point_far_from_it():
    wind = rf.Pressure(1, harmonic=2, segments=["segment 1"])
    closed = rf.Model(walls([(6, 0), (6, 6), (0, 7.5)]), [rf.Clamped((6, 0))], [wind])
    with pytest.warns(rf.RingfemWarning, match="cannot converge, because of the tip"):
        result = rf.static(closed)
    holed = rf.static(closed.replace(segments=walls([(6, 0), (6, 6), (0.004, 7.499)])), tolerance=1e-3)
    exact, clear = np.abs(holed.along("segment 1").Q_s).max(), result.peak("Q_s", clear=True)
    assert result.peak("Q_s").error == 1
    assert (abs(clear.value), clear.error) == (pytest.approx(exact, rel=1e-3), pytest.approx(0, abs=1e-3))
    assert "clear max" in str(result)


def test_a_wrong_name_lists_the_right_ones():
    result = rf.static(held(walls([(6, 0), (6, 6)]), WATER))
    with pytest.raises(KeyError, match="choose from edge 1"):
        result.supports["base"]
    with pytest.raises(KeyError, match="did you mean 'M_s'"):
        result.at((6, 0))["Ms"]
    with pytest.raises(rf.InputError, match="did you mean 'fixed'"):
        rf.Columns((6, 0), CONCRETE, ground=(6, -3), count=6, diameter=0.3, footing="clamped")
    with pytest.raises(rf.InputError, match="read_table"):
        rf.Spectrum(horizontal="spectrum.csv")


def test_one_scale_cannot_stretch_the_periods_of_a_spectrum(tmp_path):
    (path := tmp_path / "spectrum.csv").write_text("period,acceleration\n0,0.2\n1,0.5\n")
    assert rf.read_table(path, "period", "acceleration", scale=[1, 10]) == ((0, 2), (1, 5))
    with pytest.raises(rf.InputError, match=r"scale = \[1, 10\]"):
        rf.read_table(path, "period", "acceleration", scale=10)
