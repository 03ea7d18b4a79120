"""Each type of load against the differential equations, or a closed form."""

import numpy as np
import pytest
from scipy.special import bei, beip, ber, berp
from support import sanders
from support.compare import assert_close, misfit
from support.models import ARC, CYLINDER, DENSITY, EXPANSION, NU, STEEL, E, H, arc, clamp, line
from support.quiet import coarse_mesh

import ringfem as rf

MASS = DENSITY * H


def on_arc(*loads, element="hermite", **keys):
    return rf.static(rf.Model([ARC.segment(element=element)], [rf.Clamped(ARC.start)], loads, **keys))


# The load, its harmonic, and (p_s, p_theta, p_n) at a place.
SPREAD = {
    "pressure of z": (rf.Pressure(lambda z: np.exp(z), harmonic=2), 2, lambda p: (0, 0, np.exp(p.z))),
    "pressure of r and s": (rf.Pressure(lambda s, r: s * s - r), 0, lambda p: (0, 0, p.s**2 - p.r)),
    "function of numbers": (rf.Pressure(lambda z: float(max(z, -1))), 0, lambda p: (0, 0, p.z)),
    "table": (rf.Pressure([[0, 1], [2, 5]], harmonic=1), 1, lambda p: (0, 0, 1 + 2 * p.z)),
    "table of r": (rf.Pressure(rf.Table([[0, 0], [4, 8]], "r")), 0, lambda p: (0, 0, 2 * p.r)),
    "liquid": (rf.Hydrostatic(5, 0.3), 0, lambda p: (0, 0, 0.3 * (5 - p.z))),
    "liquid outside": (rf.Hydrostatic(5, 0.3, face="outer"), 0, lambda p: (0, 0, -0.3 * (5 - p.z))),
    "liquid above": (rf.Hydrostatic(5, 0.3, face="upper"), 0, lambda p: (0, 0, -0.3 * (5 - p.z))),
    "gravity": (rf.Gravity(1e3), 0, lambda p: 1e3 * MASS * np.array([-p.dz, 0 * p.r, p.dr])),
    "acceleration": (rf.Acceleration(1e3), 1, lambda p: 1e3 * MASS * np.array([p.dr, 0 * p.r - 1, p.dz])),
    "plan": (rf.PlanLoad(2, harmonic=1), 1, lambda p: 2 * np.abs(p.dr) * np.array([-p.dz, 0 * p.r, p.dr])),
    "traction": (rf.Traction(lambda z: 1 + z, harmonic=3), 3, lambda p: (1 + p.z, 0, 0)),
    "tendons": (rf.Tendon(per_length=4), 0, lambda p: (-4 * p.dr / p.r, 0, -4 * p.dz / p.r)),
}


@pytest.mark.parametrize("name", SPREAD)
def test_a_spread_load(name):
    load, n, pressures = SPREAD[name]
    assert_close(misfit(on_arc(load), sanders.solve([ARC.part(load=pressures)], [clamp(ARC.start)], n), n))


@coarse_mesh
@pytest.mark.parametrize("element", ["hermite", "cone", "thick"])
@pytest.mark.parametrize("n", [0, 1, 4])
def test_temperature_in_a_held_wall(n, element):
    result = on_arc(rf.Temperature(uniform=lambda z: 20 * z, difference=[[0, 5], [2, 15]], harmonic=n), element=element)
    part = ARC.part(heat=lambda p: (EXPANSION * 20 * p.z, EXPANSION * (5 + 5 * p.z) / H), shear=element == "thick")
    assert_close(misfit(result, sanders.solve([part], [clamp(ARC.start)], n), n))


@pytest.mark.parametrize("element", ["hermite", "thick"])
def test_a_clamped_dome_with_a_hot_face_keeps_its_shape_up_to_the_pole(element):
    dome = arc((0, 0), 2, 30, 90)
    along = rf.static(
        rf.Model([dome.segment(element=element)], [rf.Clamped(dome.start)], [rf.Temperature(difference=10)])
    ).along()
    assert np.array([along.M_s, along.M_theta]) == pytest.approx(-E * H**2 * EXPANSION * 10 / (12 * (1 - NU)))


def test_a_hot_outer_face_is_in_compression():
    wall = line((2, 0), (2, 8))
    middle = rf.static(rf.Model([wall.segment()], loads=[rf.Temperature(difference=10)])).at((2, 4))
    stress = E * EXPANSION * 10 / (2 * (1 - NU))
    assert (middle.sigma_s_plus, middle.sigma_theta_minus) == pytest.approx((-stress, stress), rel=1e-5)


@coarse_mesh
@pytest.mark.parametrize("ringed", [False, True])
@pytest.mark.parametrize("element", ["hermite", "cone", "thick"])
def test_free_heating_gives_no_stress(element, ringed):
    keys = {"element": element, "elements": 8 if element == "cone" else None}
    walls = [line((0, 0), (2, 0)), line((2, 0), (2, 2)), arc((0, 2), 2, 0, 90)]
    rings = [rf.RingBeam((2, 2), STEEL, width=0.2, depth=0.3, offset=(0.1, 0.15))] * ringed
    segments = [wall.segment((0.05, 0.08), **keys) for wall in walls]
    result = rf.static(rf.Model(segments, [rf.Roller((2, 0))], [rf.Temperature(uniform=50)], rings=rings))
    held = E * EXPANSION * 50
    assert max(result.peak(f"von_mises_{face}").value for face in ("plus", "minus")) < 1e-7 * held
    assert all(abs(force) < 1e-9 * held for ring in result.rings.values() for force in ring.at().values())
    assert (result.at((2, 1)).u_r, result.at((0, 4)).u_z) == pytest.approx((100 * EXPANSION, 200 * EXPANSION))


def test_a_temperature_linear_in_space_gives_no_stress():
    """T = 10 x bends a free tube into an arc of curvature 10 alpha."""
    load = rf.Temperature(uniform=20, difference=10 * H, harmonic=1)
    result = rf.static(rf.Model([CYLINDER.segment()], loads=[load]))
    assert result.peak("von_mises_plus").value < 1e-7 * E * EXPANSION * 20
    assert np.diff(result.along(s=[0, 2]).rotation) == pytest.approx(2 * 10 * EXPANSION)


@pytest.mark.parametrize(
    "load",
    [
        rf.Pressure([[0, 2], [0.7, 2], [0.7, 0.65], [1.35, 0], [2, 0]]),
        rf.Pressure(lambda z: np.where(z < 0.7, 2, np.maximum(1.35 - z, 0))),
        rf.Pressure(lambda z: 2 if z < 0.7 else max(1.35 - z, 0)),
    ],
    ids=["table", "array function", "plain function"],
)
def test_the_mesh_finds_steps_and_kinks_of_a_pressure(load):
    result = rf.static(rf.Model([CYLINDER.segment()], [rf.Clamped((2, 0))], [load]))
    spans = {
        (0, 0.35): lambda p: (0, 0, 2),
        (0.35, 0.675): lambda p: (0, 0, 1.35 - p.z),
        (0.675, 1): lambda p: (0, 0, 0),
    }
    exact = sanders.solve([CYLINDER.part(between=span, load=load) for span, load in spans.items()], [clamp((2, 0))], 0)
    assert_close(misfit(result, exact, 0, ["segment 1"] * 3), 1e-4)


def test_a_liquid_level_inside_a_curved_segment():
    level = ARC.point(0.6)[1]
    parts = [ARC.part(between=(0, 0.6), load=lambda p: (0, 0, level - p.z)), ARC.part(between=(0.6, 1))]
    exact = sanders.solve(parts, [clamp(ARC.start)], 0)
    assert_close(misfit(on_arc(rf.Hydrostatic(level, 1)), exact, 0, ["segment 1"] * 2), 1e-4)


def test_a_full_tank_weighs_what_it_holds():
    walls = [arc((0, 2), 2, -90, 0).segment(), line((2, 2), (2, 5)).segment()]
    result = rf.static(rf.Model(walls, [rf.Roller((2, 2))], [rf.Hydrostatic(4, 0.5)]))
    assert result.reactions.F_z == pytest.approx(0.5 * np.pi * (16 / 3 + 8), rel=1e-9)


def test_a_wall_drawn_downward_is_pointed_out():
    wall = line((2, 2), (2, 0)).segment()
    with pytest.warns(rf.RingfemWarning, match="toward the axis"):
        inward = rf.static(rf.Model([wall], [rf.Clamped((2, 0))], [rf.Hydrostatic(2, 1)]))
    outward = rf.static(rf.Model([wall], [rf.Clamped((2, 0))], [rf.Hydrostatic(2, 1, face="inner")]))
    assert outward.at((2, 1)).u_r == pytest.approx(-inward.at((2, 1)).u_r) == pytest.approx(4 / (E * H), rel=0.05)
    with pytest.warns(rf.RingfemWarning, match="flips side between 'segment 1' and 'segment 2'"):
        rf.static(rf.Model([wall, line((2, 2), (2, 3)).segment()], [rf.Clamped((2, 0))], [rf.Pressure(1)]))


def test_a_thin_dome_under_snow_and_its_own_weight():
    dome, phi = arc((0, 0), 20, 0, 90), np.radians([0, 20, 50, 70])
    loads = [rf.PlanLoad(1e-3, case="snow"), rf.Gravity(10, case="weight")]
    result = rf.static(rf.Model([dome.segment(0.005)], [rf.Roller(dome.start)], loads))
    snow, weight = (result[case].along(s=20 * (np.pi / 2 - phi)) for case in ("snow", "weight"))
    q = 10 * DENSITY * 0.005 * 20
    assert (*snow.N_s, *snow.N_theta) == pytest.approx((*[-0.01] * 4, *-0.01 * np.cos(2 * phi)), abs=1e-6)
    assert weight.N_s == pytest.approx(-q / (1 + np.cos(phi)), rel=1e-4)
    assert weight.N_theta == pytest.approx(q / (1 + np.cos(phi)) - q * np.cos(phi), abs=1e-4 * q)


def test_one_tendon_is_a_ring_load_of_its_force_over_the_radius():
    at = ARC.point(0.4)
    circles = [clamp(ARC.start), sanders.Circle(at, value=(0, 0, -3 / at[0], 0))]
    exact = sanders.solve([ARC.part(between=(0, 0.4)), ARC.part(between=(0.4, 1))], circles, 0)
    assert_close(misfit(on_arc(rf.Tendon(at=at, force=3)), exact, 0, ["segment 1"] * 2))


@pytest.mark.parametrize("n", [0, 1, 3])
@pytest.mark.parametrize("sprung", [False, True])
def test_settlement_of_a_support(sprung, n):
    """Ground that moves by u under a spring k acts as the force k u."""
    ground, springs = np.array([-2e-4, 1e-4, 3e-4, 1e-3]), np.array([4e3, 2e3, 500, 7])
    edge = rf.Elastic(ARC.end, k_z=4e3, k_theta=2e3, k_r=500, k_rotation=7) if sprung else rf.Clamped(ARC.end)
    load = rf.Settlement(ARC.end, u_z=-2e-4, u_theta=1e-4, u_r=3e-4, rotation=1e-3, harmonic=n)
    result = rf.static(rf.Model([ARC.segment()], [rf.Clamped(ARC.start), edge], [load]))
    top = (
        sanders.Circle(ARC.end, (), springs * ground, springs)
        if sprung
        else sanders.Circle(ARC.end, (1, 2, 3, 4), ground)
    )
    assert_close(misfit(result, sanders.solve([ARC.part()], [clamp(ARC.start), top], n), n))
    assert list(result.reactions.values()) == pytest.approx([0] * 6, abs=1e-6)


def test_ground_that_sinks_and_tilts_as_a_plane_gives_no_stress():
    r, z = ARC.start
    result = rf.static(
        rf.Model([ARC.segment()], [rf.Hinged(ARC.start)], [rf.Settlement(ARC.start, u_z=-1e-3, cos=[2, 1])])
    )
    top = result.at(ARC.end)
    assert (top.u_r, top.u_z) == pytest.approx((1e-3 * (ARC.end[1] - z) / r, -2e-3 - 1e-3 * ARC.end[0] / r), rel=1e-6)
    assert result.peak("von_mises_plus").value < 1e-6 * E * 1e-3


def test_a_plate_on_a_foundation_under_a_load_on_its_rim():
    """w = A ber(r / l) + B bei(r / l), with l^4 = D / k."""
    plate, k, D = line((2, 0), (0, 0)), 30.0, E * H**3 / (12 * (1 - NU**2))
    result = rf.static(
        rf.Model([plate.segment(foundation=k)], loads=[rf.RingLoad((2, 0), f_z=-0.01), rf.Pressure(-0.02)])
    )
    l = (D / k) ** 0.25
    x, r = 2 / l, np.linspace(0, 2, 9)
    moment = [-bei(x) - (1 - NU) * berp(x) / x, ber(x) - (1 - NU) * beip(x) / x]
    A, B = np.linalg.solve([moment, [-beip(x), berp(x)]], [0, 0.01 * l**3 / D])
    assert result.along(s=2 - r).u_z == pytest.approx(A * ber(r / l) + B * bei(r / l) - 0.02 / k, abs=1e-7)
    assert result.reactions.F_z == pytest.approx(4 * np.pi * 0.03, rel=1e-9)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_a_foundation_under_a_curved_wall(n):
    result = rf.static(rf.Model([ARC.segment(foundation=2e4)], [rf.Roller(ARC.start)], [rf.Pressure(1, harmonic=n)]))
    part = ARC.part(foundation=2e4, load=lambda p: (0, 0, 1), strips=8)
    assert_close(misfit(result, sanders.solve([part], [sanders.Circle(ARC.start, (1, 2))], n), n))
    assert result.imbalance < 1e-8


@pytest.mark.parametrize("weight", [True, False])
def test_added_mass_is_pulled_sideways_and_weighs_if_it_is_told_to(weight):
    masses = [rf.AddedMass(per_area=3e-4, weight=weight), rf.AddedMass(at=(2, 1.5), per_length=5e-4, weight=weight)]
    loads = [rf.Gravity(10), rf.Acceleration(2, theta=30)]
    found = rf.static(rf.Model([CYLINDER.segment()], [rf.Clamped((2, 0))], loads, masses=masses)).reactions
    own, spread, ring = 8 * np.pi * MASS, 8 * np.pi * 3e-4, 4 * np.pi * 5e-4
    force, moment = own + spread + ring, own + spread + 1.5 * ring
    expected = [-(3**0.5) * force, -force, 10 * (force if weight else own), moment, -(3**0.5) * moment, 0]
    assert list(found.values()) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("pull", [rf.Gravity, rf.Acceleration])
def test_a_mass_on_a_joint_counts_once_when_each_segment_has_its_own_load(pull):
    segments = [CYLINDER.segment(name="wall"), line((2, 2), (1, 2)).segment(name="roof")]
    loads, masses = [pull(1, segments=name) for name in ("wall", "roof")], [rf.AddedMass(at=(2, 2), per_length=1e-3)]
    found = rf.static(rf.Model(segments, [rf.Clamped((2, 0))], loads, masses=masses)).reactions
    assert np.hypot(found.F_x, found.F_z) == pytest.approx(np.pi * (11 * MASS + 4e-3))


def test_a_floor_that_falls_toward_the_wall_is_wet_on_top():
    def tank(**keys):
        segments = [line((0, 0.1), (2, 0)).segment(), CYLINDER.segment()]
        return rf.static(rf.Model(segments, [rf.Hinged((2, 0))], [rf.Hydrostatic(2, 1e-3, **keys)]))

    assert tank().reactions.F_z == pytest.approx(1e-3 * 4 * np.pi * (2 - 0.1 / 3))
    # The face of this floor that looks toward the axis is its underside.
    with pytest.raises(rf.InputError, match="'segment 1' and 'segment 2' are opposite sides"):
        tank(face="inner")


def test_a_floor_drawn_toward_the_axis_inside_a_skirt_is_pointed_out():
    segments = [line((2, 0), (0, 0)).segment(name="floor"), line((2, -1), (2, 2)).segment(name="wall")]
    with pytest.warns(rf.RingfemWarning, match="'floor'"):
        rf.static(rf.Model(segments, [rf.Hinged((2, -1))], [rf.Hydrostatic(2, 1e-3)]))


@pytest.mark.parametrize("load", [rf.PlanLoad(1), rf.Hydrostatic(-1, 1)], ids=["snow on a wall", "liquid below it"])
def test_a_load_that_loads_nothing_is_pointed_out(load):
    with pytest.warns(rf.RingfemWarning, match="loads, entry 1.*loads nothing"):
        rf.static(rf.Model([CYLINDER.segment()], [rf.Clamped((2, 0))], [load]))
