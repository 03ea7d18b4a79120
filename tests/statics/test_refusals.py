"""Bad values and points off the shell are refused, naming the place."""

import numpy as np
import pytest
from support.models import CYLINDER, STEEL, arc, line

import ringfem as rf

BASE, TOP = CYLINDER.start, CYLINDER.end
WALL, PRESSURE = CYLINDER.segment(name="wall"), rf.Pressure(1)


def tank(*loads, segments=(WALL,), edges=(), **keys):
    return rf.static(rf.Model(segments, [rf.Clamped(BASE), *edges], loads or [PRESSURE], **keys))


def with_roof(meridian):
    return [WALL, meridian.segment(name="roof")]


def made_of(**keys):
    return [rf.Segment(CYLINDER.shape, 0.05, rf.Material(E=1, nu=0, **keys), name="wall")]


OFF = r"\[2.1, 1\] is not on the shell; the nearest point of the middle surface is \[2, 1\], on 'wall'"
REFUSED = {
    "E": (lambda: rf.Material(E=-1, nu=0.3), "E must be.*-1"),
    "nu": (lambda: rf.Material(E=1, nu=0.6), "nu must.*0.6"),
    "density": (lambda: rf.Material(E=1, nu=0, density=np.nan), "density must.*nan"),
    "thickness": (lambda: CYLINDER.segment((0.1, 0)), "thickness must.* 0"),
    "thickness table": (lambda: CYLINDER.segment([[0, 0.1], [1, 0.1]]), "thickness covers z = 0 to 1.*0 to 2"),
    "element": (lambda: CYLINDER.segment(element="hermit"), "hermit'.*hermite"),
    "elements": (lambda: CYLINDER.segment(elements=0), "elements must.* 0"),
    "degree of a cone": (lambda: CYLINDER.segment(element="cone", degree=5), "no degree"),
    "foundation": (lambda: CYLINDER.segment(foundation=-1), "foundation must.*-1"),
    "negative radius": (lambda: line((2, 0), (-1, 1)).segment(), "-1"),
    "no length": (lambda: rf.Line(BASE, BASE), "start and end"),
    "arc off its circle": (lambda: rf.Arc((2, 0), (0, 2.2), (0, 0)), "center"),
    "force on a held pair": (lambda: rf.Clamped(BASE, f_r=1), "holds u_r, so f_r"),
    "motion of a free pair": (lambda: rf.Hinged(BASE, rotation=0.1), "leaves rotation free"),
    "key of the other frame": (lambda: rf.Free(TOP, f_n=1), "f_n belongs to the local frame"),
    "negative spring": (lambda: rf.Elastic(BASE, k_z=-1), "k_z must.*-1"),
    "harmonic": (lambda: rf.Pressure(1, harmonic=1.5), "harmonic must.*1.5"),
    "two patterns": (lambda: rf.Pressure(1, harmonic=2, cos=[1]), "only one of"),
    "sine from harmonic 1": (lambda: rf.Pressure(1, sin=[1, 2]), "sin starts at harmonic 0"),
    "part of a circle": (lambda: rf.Pressure(1, around=[[0, 1], [90, 0]]), "covers 0 to 90"),
    "empty ring load": (lambda: rf.RingLoad(TOP), "needs at least one of"),
    "half a section": (lambda: rf.RingBeam(TOP, STEEL, area=1, I_r=1), "all of area, I_r, I_z and J"),
    "edge off the shell": (lambda: tank(edges=[rf.Hinged((2.1, 1))]), f"edges, entry 2.*{OFF}"),
    "load off the shell": (lambda: tank(PRESSURE, rf.PointLoad((2.1, 1), F_r=1)), f"loads, entry 2.*{OFF}"),
    "probe off the shell": (lambda: tank(probes=[rf.Probe("here", (2.1, 1))]), f"'here'.*{OFF}"),
    "ring off the shell": (lambda: tank(rings=[rf.RingBeam((2.1, 1), STEEL, width=1, depth=1)]), f"rings.*{OFF}"),
    "mass off the shell": (lambda: tank(masses=[rf.AddedMass(at=(2.1, 1), per_length=1)]), f"masses.*{OFF}"),
    "result off the shell": (lambda: tank().at((2.1, 1)), OFF),
    "result past the end": (lambda: tank().along(s=[2.5]), "between 0 and 2, the length of 'wall'"),
    "gap": (lambda: tank(segments=with_roof(line((2, 2.001), (1, 3)))), "'(wall|roof)'.*0.001 short.*'(wall|roof)'"),
    "overlap": (lambda: tank(segments=with_roof(line((2, 1), (2, 3)))), "'wall' and 'roof' lie on each other"),
    "edge on a pole": (
        lambda: tank(segments=with_roof(arc((0, 2), 2, 0, 90)), edges=[rf.Hinged((0, 4))]),
        "edges, entry 2.*closed pole",
    ),
    "local frame at a kink": (
        lambda: tank(segments=with_roof(line(TOP, (1, 3))), edges=[rf.Roller(TOP, frame="local")]),
        "'wall' and 'roof' meet here.*segment",
    ),
    "two edges on a circle": (lambda: tank(edges=[rf.Hinged(BASE)]), "entry 2.*same circle as edges, entry 1"),
    "unknown segment": (lambda: tank(rf.Pressure(1, segments="wal")), "loads, entry 1.*'wal'.*wall"),
    "unknown case": (lambda: tank(combinations=[rf.Combination("all", {"snow": 1})]), "'all'.*'snow'"),
    "short table": (lambda: tank(rf.Pressure([[0, 1], [1, 1]])), "loads, entry 1.*on 'wall'.*covers z = 0 to 1"),
    "function with no value": (
        lambda: tank(PRESSURE, rf.Pressure(lambda z: np.where(z < 1, np.nan, 1))),
        "loads, entry 2.*not finite",
    ),
    "no density": (lambda: tank(rf.Gravity(10), segments=made_of()), "needs a density.*'wall'"),
    "no expansion": (lambda: tank(rf.Temperature(uniform=1), segments=made_of()), "needs an? expansion.*'wall'"),
    "no mass": (lambda: rf.modes(rf.Model(made_of(density=0)), 2), "mass"),
    "nothing to settle": (lambda: tank(rf.Settlement(TOP, u_z=-1)), "loads, entry 1.*cannot settle"),
    "no loads": (lambda: rf.static(rf.Model([WALL], [rf.Clamped(BASE)])), "no loads"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_bad_input_is_refused(name):
    attempt, message = REFUSED[name]
    with pytest.raises(rf.InputError, match=message):
        attempt()
