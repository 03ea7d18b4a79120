"""The classical methods against the finite elements, each called directly and not through `rf.check`."""

import math

import numpy as np
import pytest
from crosscheck.plain_models import CONCRETE
from hypothesis import given, settings
from hypothesis import strategies as st
from support.quiet import point_forces

import ringfem as rf
from ringfem import analytic

EDGES = {"clamped": rf.Clamped, "hinged": rf.Hinged, "guided": rf.Guided, "free": rf.Roller}


def difference(found, reference):
    return np.abs(found - reference).max() / np.abs(reference).max()


@pytest.mark.parametrize("shear", [False, True], ids=["thin", "with shear"])
@settings(max_examples=12)
@given(
    R=st.floats(10, 40),
    courses=st.lists(st.tuples(st.floats(0.5, 6), st.floats(0.05, 0.45)), min_size=2, max_size=5),
    nu=st.floats(0.05, 0.45),
    ends=st.tuples(st.sampled_from(list(EDGES)), st.sampled_from(list(EDGES))),
    filled=st.floats(0.2, 1.2),
    place=st.floats(0.05, 0.95),
)
def test_transfer_matrices_agree_with_the_default_mesh_on_stepped_walls(shear, R, courses, nu, ends, filled, place):
    material, (base, top) = rf.Material(E=3e7, nu=nu), ends
    z = np.append(0, np.cumsum([height for height, _ in courses]))
    level, at = filled * z[-1], place * z[1]
    wall = analytic.SteppedWall(
        radius=R, courses=[analytic.Course(*row) for row in courses], material=material, base=base, top=top, shear=shear
    )
    exact = wall.solve(level=level, unit_weight=10, rings=[[at, -40, 15]])

    element = "thick" if shear else "hermite"
    segments = [
        rf.Segment(rf.Line((R, z[i]), (R, z[i + 1])), h, material, element=element) for i, (_, h) in enumerate(courses)
    ]
    # The top is free to move along z, so the wall has no axial force.
    held = {"clamped": {"u_r": 0, "rotation": 0}, "hinged": {"u_r": 0}, "guided": {"rotation": 0}}
    edges = [EDGES[base]((R, 0))] + ([rf.Edge((R, z[-1]), **held[top])] if top in held else [])
    model = rf.Model(segments, edges, [rf.Hydrostatic(level, 10), rf.RingLoad((R, at), f_r=-40, moment=15)])
    result = rf.static(model)
    # Irrational fractions of a course miss the ring load, where fields jump.
    t = np.concatenate([[1e-8], np.arange(1, 100) * math.pi % 1, [1 - 1e-8]])
    found = [result.along(name, s=np.sort(t) * h) for name, (h, _) in zip(model.segment_names, courses, strict=True)]
    expected = exact.at(np.concatenate([part.z for part in found]))
    for name in ("u_r", "rotation", "N_theta", "M_s", "M_theta", "Q_s"):
        assert difference(np.concatenate([part[name] for part in found]), getattr(expected, name)) < 1e-4, name


def loaded_cap(R, h, lengths):
    """A unit force on the pole of a cap that reaches so many bending lengths, held along its meridian."""
    shell = analytic.ShallowShell(k1=1 / R, k2=1 / R, thickness=h, material=CONCRETE)
    r = lengths * shell.length
    cap = rf.Segment(rf.Arc((r, math.sqrt(R**2 - r**2)), (0, R), center=(0, 0)), h, CONCRETE, name="cap")
    result = rf.static(rf.Model([cap], [rf.Roller(cap.start, frame="local")], [rf.PointLoad(cap.end, F_z=-1)]))
    return shell, cap, result


@point_forces
@pytest.mark.parametrize(("R", "h"), [(20, 0.05), (50, 0.02)])
def test_the_greens_function_matches_a_shallow_cap_under_a_load_at_its_pole(R, h):
    shell, cap, result = loaded_cap(R, h, 10)
    x = shell.length * np.linspace(0.1, 5, 50)
    found, green = result.along("cap", s=cap.shape.length - x), shell.point_load(x, 0)
    # The unbounded shell has w = 0 far away, so the cap is moved along its axis until its edge has too.
    sunk = result.at(cap.start).u_n * R / cap.start[1]
    assert sunk - result.at(cap.end).u_z == pytest.approx(shell.point_load(0, 0).w, rel=0.01)
    # The cap is drawn toward its pole with n outward, against both x and w.
    pairs = {
        "w": sunk * np.cos(x / R) - found.u_n,
        "u": sunk * np.sin(x / R) - found.u_s,
        "N_x": found.N_s,
        "N_y": found.N_theta,
        "M_x": -found.M_s,
        "M_y": -found.M_theta,
        "Q_x": found.Q_s,
    }
    for name, field in pairs.items():
        assert difference(field, getattr(green, name)) < 0.01, name


@point_forces
def test_a_wide_cap_deflects_as_the_unbounded_shell_does():
    shell, cap, result = loaded_cap(50, 0.02, 20)
    assert -result.at(cap.end).u_z == pytest.approx(shell.point_load(0, 0).w, rel=0.01)


@pytest.mark.parametrize("edge_effect", ["bessel", "geckeler"])
@pytest.mark.parametrize("rock", [0, 2e6])
@pytest.mark.parametrize(("angle", "h"), [(43.6, 0.1), (75, 0.15)])
def test_the_dome_method_is_within_its_accuracy_of_the_ring_model(angle, h, rock, edge_effect):
    R, section = 14.5, {"width": 0.6, "depth": 0.8, "offset": (0.2, 0.1)}
    ring = analytic.RingSection(**section)
    roof = analytic.DomeRing(R, angle, h, CONCRETE, ring=ring, rock=rock, plan_load=50, g=9.81, edge_effect=edge_effect)
    rim = R * math.sin(math.radians(angle)), R * math.cos(math.radians(angle))
    shell = rf.Segment(rf.Arc(rim, (0, R), center=(0, 0)), h, CONCRETE, name="dome")
    beam = rf.RingBeam(rim, CONCRETE, rock=rock, name="ring", **section)
    model = rf.Model([shell], [rf.Roller(rim)], [rf.PlanLoad(50), rf.Gravity(9.81)], rings=[beam])
    result, t = rf.static(model, tolerance=1e-6), np.linspace(0, 1, 201)
    found, state = result.along("dome", s=t * shell.shape.length), roof.at(angle * (1 - t))
    for name in ("u_r", "u_z", "rotation", "N_s", "N_theta", "M_s", "M_theta", "Q_s"):
        assert difference(getattr(state, name), found[name]) < roof.accuracy, name
    forces = result.rings["ring"].at()
    assert roof.ring_force == pytest.approx(forces.N, rel=roof.accuracy)
    assert roof.rock_pressure == pytest.approx(forces.rock_pressure, rel=roof.accuracy)
