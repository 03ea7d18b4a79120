"""A load that drives a free motion is refused by name; a balanced one is solved with that motion taken out."""

import numpy as np
import pytest
from support import sanders
from support.compare import FORCES, amplitudes, assert_close, misfit
from support.models import ARC, CYLINDER, NU, E, H, arc, line

import ringfem as rf

BASE, TOP = CYLINDER.start, CYLINDER.end
WALL, DOME = [CYLINDER.segment()], [arc((0, 0), 2, 0, 90).segment()]
ON_SOIL = [line((0, 0), BASE).segment(foundation=100), *WALL]
SIDEWAYS = rf.Acceleration(10, theta=70)

MECHANISMS = {
    "no support": (WALL, [], [rf.Gravity(10)], "slide along the axis"),
    "diaphragms": (WALL, [rf.Diaphragm(BASE), rf.Diaphragm(TOP)], [rf.Gravity(10)], "slide along the axis"),
    "soil beside a wall": ([CYLINDER.segment(foundation=100)], [], [rf.Gravity(10)], "slide along the axis"),
    "a spring of zero": (WALL, [rf.Elastic(BASE, k_z=0, k_r=9)], [rf.Gravity(10)], "slide along the axis"),
    "pressure in a dome": (DOME, [], [rf.Pressure(1)], "slide along the axis"),
    "a torque": (WALL, [rf.Sliding(BASE)], [rf.RingLoad(TOP, f_theta=1)], "spin about the axis"),
    "a sliding base": (WALL, [rf.Sliding(BASE)], [SIDEWAYS], "slide sideways"),
    "soil under a floor": (ON_SOIL, [], [SIDEWAYS], "slide sideways"),
    "one diaphragm": (WALL, [rf.Diaphragm(BASE)], [SIDEWAYS], "tilt"),
    "a ball in its socket": (
        [arc((0, 0), 2, 30, 90).segment()],
        [rf.Edge((3**0.5, 1), frame="local", u_n=0)],
        [SIDEWAYS],
        "tilt",
    ),
    "nearly balanced": (WALL, [], [rf.RingLoad(TOP, f_z=1), rf.RingLoad(BASE, f_z=-0.999)], "slide along the axis"),
    "behind a great pressure": (WALL, [], [rf.Pressure(10), rf.RingLoad(TOP, f_z=1e-4)], "slide along the axis"),
    "behind heat": (WALL, [], [rf.Temperature(uniform=100), rf.RingLoad(TOP, f_z=1e-3)], "slide along the axis"),
}


@pytest.mark.parametrize("name", MECHANISMS)
def test_a_mechanism_is_refused_by_name(name):
    *parts, motion = MECHANISMS[name]
    with pytest.raises(rf.AnalysisError, match=f"load case 'default'.* free to {motion}, .*add an edge"):
        rf.static(rf.Model(*parts))


def test_the_refusal_names_the_case_at_fault():
    model = rf.Model(WALL, loads=[rf.Pressure(1, case="gas"), rf.Gravity(10, case="weight")])
    with pytest.raises(rf.AnalysisError, match="load case 'weight'"):
        rf.static(model)
    assert rf.static(model, "gas").at(TOP).N_theta == pytest.approx(2)


def test_a_pulled_tube_stretches_about_its_middle_and_a_note_says_so():
    result = rf.static(rf.Model(WALL, [rf.Free(BASE, f_z=-3), rf.Free(TOP, f_z=3)]))
    along = result.along()
    assert along.u_z == pytest.approx(3 * (along.z - 1) / (E * H), abs=1e-10)
    assert along.u_r == pytest.approx(-NU * 3 * 2 / (E * H))
    assert "free to slide along the axis" in result.notes[0]
    assert "rigid motion taken out" in result.notes[0]
    assert not any(result.reactions.values())


@pytest.mark.parametrize("element", ["hermite", "thick"])
@pytest.mark.parametrize("n", [0, 1])
def test_a_balanced_load_gives_the_forces_of_a_body_held_just_enough(n, element):
    """The reference holds the first circle in two pairs; its reactions are the free body's loads there."""
    top = sanders.Circle(ARC.end, value=(0.03, -0.02, 0.01, 1e-3))
    part = ARC.part(load=lambda p: (0, 0, 0.1), shear=element == "thick")
    exact = sanders.solve([part], [sanders.Circle(ARC.start, (1, 2)), top], n)
    loads = [
        rf.Pressure(0.1, harmonic=n),
        rf.RingLoad(ARC.end, f_z=0.03, f_theta=-0.02, f_r=0.01, moment=1e-3, harmonic=n),
    ]
    loads.append(rf.RingLoad(ARC.start, f_z=-exact[0]["f_z"][0], f_theta=-exact[0]["f_theta"][0], harmonic=n))
    result = rf.static(rf.Model([ARC.segment(element=element)], loads=loads))
    assert_close({field: share for field, share in misfit(result, exact, n).items() if field in FORCES})

    # What is left has no part of either rigid motion, over the middle surface.
    x, weights = np.polynomial.legendre.leggauss(40)
    s = ARC.shape.length * (x + 1) / 2
    place, moved = result.along(s=s), amplitudes(result, None, s, n)
    r, z, one = place.r, place.z, np.ones_like(s)
    moved = np.array([moved[field] for field in ("u_r", "u_theta", "u_z")])
    for motion in np.array([[one, -one, 0 * r], [z, -z, -r]] if n else [[0 * r, 0 * r, one], [0 * r, r, 0 * r]]):
        product, first, second = (
            (a * b * r * weights).sum() for a, b in ((moved, motion), (moved, moved), (motion, motion))
        )
        assert abs(product) < 1e-6 * np.sqrt(first * second)


def test_a_tank_on_soil_alone_carries_its_liquid():
    result = rf.static(rf.Model(ON_SOIL, loads=[rf.Hydrostatic(2, 0.1)]))
    floor = result.along("segment 1", points=2000)
    assert result.reactions.F_z == pytest.approx(0.1 * 8 * np.pi, rel=1e-9)
    soil = -100 * floor.u_z * 2 * np.pi * floor.r
    assert (soil[1:] + soil[:-1]) @ np.diff(floor.r) / 2 == pytest.approx(0.1 * 8 * np.pi, rel=1e-5)
    assert "spin about the axis" in result.notes[0]


def test_a_support_too_soft_for_its_load_is_pointed_out():
    with pytest.warns(rf.RingfemWarning, match="far beyond small-displacement theory"):
        rf.static(rf.Model(WALL, [rf.Elastic(BASE, k_z=1e-9)], [rf.Gravity(10)]))
