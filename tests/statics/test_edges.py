"""Every edge type in both frames, against the differential equations; reactions, reciprocity and springs."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support import sanders
from support.compare import amplitudes, assert_close, differences, misfit, totals
from support.models import ARC, MERIDIANS, PLATE, arc, clamp, unit_pressure
from support.quiet import coarse_mesh

import ringfem as rf

HELD = {
    rf.Clamped: (1, 2, 3, 4),
    rf.Free: (),
    rf.Hinged: (1, 2, 3),
    rf.Roller: (1, 2),
    rf.Guided: (1, 2, 4),
    rf.Sliding: (1, 4),
    rf.Elastic: (),
    rf.Diaphragm: (2, 3),
    rf.Edge: (3, 4),
}
WAYS = {"global": ("z", "theta", "r"), "local": ("s", "theta", "n")}
DISPLACEMENTS, FORCES, SPRINGS = (2e-4, -1e-4, 3e-4, 1e-3), (0.3, -0.2, 0.1, 0.01), (4e3, 2e3, 500, 7)


def keys(prefix, frame):
    return [f"{prefix}_{way}" for way in WAYS[frame]] + [{"u": "rotation", "f": "moment", "k": "k_rotation"}[prefix]]


@cache
def problem(name, kind, frame, n, given):
    """The edge at the end of a meridian that is clamped at its start, and the reference solution under pressure."""
    meridian, held = MERIDIANS[name], HELD[kind]
    values = [given * (DISPLACEMENTS if i + 1 in held else FORCES)[i] for i in range(4)]
    named = {keys("u" if i + 1 in held else "f", frame)[i]: values[i] for i in range(4) if given or kind is rf.Edge}
    springs = SPRINGS if kind is rf.Elastic else (0, 0, 0, 0)
    named |= {key: k for key, k in zip(keys("k", frame), springs, strict=True) if k}
    circle = sanders.Circle(meridian.end, held, values, springs, meridian.tangent(1) if frame == "local" else (0, 1))
    exact = sanders.solve([meridian.part(load=unit_pressure, strips=4)], [clamp(meridian.start), circle], n)
    return kind(meridian.end, frame=frame, harmonic=n, **named), exact


@coarse_mesh
@pytest.mark.parametrize("name", ["arc", "plate"])
@pytest.mark.parametrize("frame", WAYS)
@pytest.mark.parametrize("kind", HELD, ids=lambda kind: kind.type)
@pytest.mark.parametrize("element", ["hermite", "cone"])
def test_an_edge_with_zero_and_with_given_values(element, kind, frame, name):
    meridian = MERIDIANS[name]
    wall = meridian.segment(element=element)
    problems = {n: problem(name, kind, frame, n, given) for n, given in enumerate((True, True, False, True))}
    edges = [replace(edge, case=str(n)) for n, (edge, _) in problems.items()]
    loads = [rf.Pressure(1, harmonic=n, case=str(n)) for n in problems]
    result = rf.static(rf.Model([wall], [rf.Clamped(meridian.start), *edges], loads), tolerance=5e-4)
    for n, (_, exact) in problems.items():
        assert_close(misfit(result[str(n)], exact, n))


@pytest.mark.parametrize("kind", [rf.Hinged, rf.Roller, rf.Sliding, rf.Elastic], ids=lambda kind: kind.type)
def test_edges_of_a_thick_wall(kind):
    edge, held = problem("arc", kind, "local", 3, True)[0], HELD[kind]
    values = [(DISPLACEMENTS if i + 1 in held else FORCES)[i] for i in range(4)]
    springs = SPRINGS if kind is rf.Elastic else (0, 0, 0, 0)
    circle = sanders.Circle(ARC.end, held + (5,) * (3 in held), values, springs, ARC.tangent(1))
    result = rf.static(rf.Model([ARC.segment(element="thick")], [rf.Clamped(ARC.start), edge]))
    assert_close(misfit(result, sanders.solve([ARC.part(shear=True)], [clamp(ARC.start), circle], 3), 3))


@pytest.mark.parametrize(("kind", "held"), [(rf.Roller, (1, 2, 5)), (rf.Diaphragm, (2, 3))])
def test_a_thick_plate_cannot_shear_round_an_edge_that_holds_it_across(kind, held):
    wall = PLATE.segment(element="thick")
    result = rf.static(rf.Model([wall], [rf.Clamped(PLATE.start), kind(PLATE.end)], [rf.Pressure(1, harmonic=3)]))
    circles = [clamp(PLATE.start), sanders.Circle(PLATE.end, held)]
    assert_close(misfit(result, sanders.solve([PLATE.part(shear=True, load=unit_pressure)], circles, 3), 3))


@pytest.mark.parametrize("element", ["hermite", "thick"])
def test_a_sliding_edge_is_a_plane_of_symmetry(element):
    def barrel(first):
        meridian = arc((1, 0), 2, first, 40)
        edges = [rf.Clamped(meridian.end), (rf.Clamped if first else rf.Sliding)(meridian.start)]
        result = rf.static(rf.Model([meridian.segment(element=element)], edges, [rf.Pressure(1, harmonic=4)]))
        return amplitudes(result, None, 2 * np.radians(np.linspace(0, 40, 21) - first), 4)

    assert_close(differences(barrel(0), barrel(-40)), 1e-4)


@pytest.mark.parametrize("n", [1, 3])
def test_reactions_per_unit_length(n):
    result = rf.static(rf.Model([ARC.segment()], [rf.Clamped(ARC.start, name="base")], [rf.Pressure(1, harmonic=n)]))
    (exact,) = sanders.solve([ARC.part(load=unit_pressure)], [clamp(ARC.start)], n)
    found = result.supports["base"].at(45 / n)
    assert list(found.values()) == pytest.approx([-exact[k][0] / 2**0.5 for k in (*sanders.SECTION, "M_s")], rel=1e-4)


@pytest.mark.parametrize("kind", HELD, ids=lambda kind: kind.type)
def test_edges_in_vibration(kind):
    edge = problem("arc", kind, "local", 0, False)[0]
    found = rf.modes(rf.Model([ARC.segment()], [rf.Clamped(ARC.start), edge]), 2).frequencies[0]
    circle = sanders.Circle(
        ARC.end, HELD[kind], springs=SPRINGS if kind is rf.Elastic else [0] * 4, along=ARC.tangent(1)
    )
    assert found == pytest.approx(sanders.frequency([ARC.part(strips=4)], [clamp(ARC.start), circle], 2, found), 1e-4)


@pytest.mark.parametrize(("element", "n"), [("hermite", 0), ("hermite", 2), ("thick", 2)])
def test_a_support_and_a_ring_load_inside_a_segment(element, n):
    """Neither point is at a circle of the segment's own."""
    support, loaded = ARC.point(0.3), ARC.point(0.7)
    edges = [rf.Clamped(ARC.start), rf.Roller(support, frame="local", k_n=300)]
    load = rf.RingLoad(loaded, frame="local", f_s=0.3, f_theta=-0.2, f_n=0.1, moment=0.01, harmonic=n)
    circles = [
        clamp(ARC.start),
        sanders.Circle(support, (1, 2), springs=(0, 0, 300, 0), along=ARC.tangent(0.3)),
        sanders.Circle(loaded, (), FORCES, along=ARC.tangent(0.7)),
    ]
    exact = sanders.solve(
        [ARC.part(between=span, shear=element == "thick") for span in ((0, 0.3), (0.3, 0.7), (0.7, 1))], circles, n
    )
    assert_close(
        misfit(rf.static(rf.Model([ARC.segment(element=element)], edges, [load])), exact, n, ["segment 1"] * 3)
    )


@coarse_mesh
@pytest.mark.parametrize("frame", WAYS)
@pytest.mark.parametrize("kind", HELD, ids=lambda kind: kind.type)
@pytest.mark.parametrize("element", ["hermite", "cone"])
def test_reactions_balance_ring_loads_on_a_curved_meridian(element, kind, frame):
    wall = ARC.segment(element=element, elements=20 if element == "cone" else None)
    r, z = at = ARC.point(0.5)
    loads = [rf.RingLoad(at, f_r=3, f_theta=2, f_z=5, moment=0.7, harmonic=n) for n in (0, 1, 2)]
    result = rf.static(rf.Model([wall], [rf.Hinged(ARC.start), problem("arc", kind, frame, 0, False)[0]], loads))
    applied = np.pi * r * np.array([3 - 2, 0, 2 * 5, 0, (3 - 2) * z - 5 * r - 0.7, 2 * 2 * r])
    assert list(result.loads.values()) == pytest.approx(applied, rel=1e-9)
    assert list(result.reactions.values()) == pytest.approx(-applied, rel=1e-6)
    # The same totals again, from the forces per unit length.
    theta, held = np.arange(8) * 45.0, np.zeros(6)
    for support in result.supports.values():
        held += totals(*support.circle, theta, *support.at(theta).values()) * np.pi * support.circle[0] / 4
    assert held == pytest.approx(-applied, abs=1e-6 * np.abs(applied).max())


@coarse_mesh
@pytest.mark.parametrize("frame", WAYS)
@pytest.mark.parametrize(("element", "n"), [("hermite", 0), ("hermite", 2), ("cone", 1), ("thick", 3)])
def test_reciprocity_between_two_circles(element, n, frame):
    """Maxwell and Betti: the flexibility between eight forces is symmetric."""
    circles, wall = (ARC.point(0.5), ARC.end), ARC.segment(element=element, elements=10)
    cases = [(at, f, u) for at in circles for f, u in zip(keys("f", frame), keys("u", frame), strict=True)]
    loads = [rf.RingLoad(at, frame=frame, harmonic=n, case=f"{at} {f}", **{f: 1 / at[0]}) for at, f, _ in cases]
    result = rf.static(rf.Model([wall], [rf.Hinged(ARC.start)], loads))
    seen = {(case, at): result[case].at(at, [0, 90 / max(n, 1)]) for case in result for at in circles}
    flexibility = np.array([[seen[case, at][u][int(u == "u_theta")] for at, _, u in cases] for case in result])
    scale = np.sqrt(np.diag(flexibility))
    assert np.abs((flexibility - flexibility.T) / np.outer(scale, scale)).max() < 1e-6


@coarse_mesh
@pytest.mark.parametrize("frame", WAYS)
@pytest.mark.parametrize("element", ["hermite", "cone"])
def test_springs_tend_to_clamped_and_to_free(element, frame):
    def moments(edge):
        wall = ARC.segment(element=element, elements=12)
        result = rf.static(rf.Model([wall], [rf.Clamped(ARC.start), edge], [rf.Pressure(1, harmonic=2)]))
        return amplitudes(result, None, np.linspace(0, ARC.shape.length, 9), 2)["M_s"]

    def gap(factor, limit):
        springs = dict(zip(keys("k", frame), factor * np.array(SPRINGS), strict=True))
        return np.abs(moments(rf.Elastic(ARC.end, frame=frame, **springs)) - limit).max() / np.abs(limit).max()

    for limit, near, nearer in ((moments(rf.Clamped(ARC.end)), 1e4, 1e7), (moments(rf.Free(ARC.end)), 1e-5, 1e-8)):
        assert gap(nearer, limit) == pytest.approx(1e-3 * gap(near, limit), rel=0.05)
        assert gap(nearer, limit) < 1e-5


def test_given_values_are_met_exactly_and_belong_to_their_case_and_harmonic():
    edges = [
        rf.Clamped(ARC.start),
        rf.Hinged(ARC.end, u_r=1e-3),
        rf.Hinged(ARC.end, u_z=2e-3, harmonic=2),
        rf.Hinged(ARC.end, u_theta=3e-3, harmonic=3, case="other"),
    ]
    result = rf.static(rf.Model([ARC.segment()], edges))
    first, other = (result[case].at(ARC.end, 30) for case in ("default", "other"))
    assert (first.u_r, first.u_theta, first.u_z) == pytest.approx((1e-3, 0, 1e-3), abs=1e-10)
    assert (other.u_r, other.u_theta, other.u_z) == pytest.approx((0, 3e-3, 0), abs=1e-10)


def test_the_reaction_of_a_spring_leaves_out_the_given_force():
    edges = [rf.Clamped(ARC.start), rf.Elastic(ARC.end, k_r=500, k_rotation=7, f_r=0.1, moment=0.01, name="top")]
    result = rf.static(rf.Model([ARC.segment()], edges))
    top, spring = result.at(ARC.end), result.supports["top"].at()
    assert (spring.f_r, spring.f_z, spring.moment) == pytest.approx((-500 * top.u_r, 0, -7 * top.rotation), rel=1e-6)
