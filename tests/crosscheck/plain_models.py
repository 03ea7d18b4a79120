"""A tank and a dome to which the methods apply, for tests that change one thing at a time."""

from pathlib import Path

import pytest

import ringfem as rf

EXAMPLES = Path(__file__).parents[2] / "examples"
CONCRETE = rf.Material(E=3e7, nu=0.2, density=2.5, expansion=1e-5)
BASE, MIDDLE, TOP = (10, 0), (10, 4), (10, 8)
RIM, INSIDE, POLE = (12, 16), (5.6, 19.2), (0, 20)
WATER, WEIGHT = rf.Hydrostatic(8, 9.81), rf.Gravity(9.81)

# For tests of something else: the warnings of a check have tests of their own.
warnings_aside = pytest.mark.filterwarnings("ignore::ringfem.RingfemWarning")


def course(start=BASE, end=TOP, thickness=0.3, material=CONCRETE, **keys):
    return rf.Segment(rf.Line(start, end), thickness, material, **keys)


def arc(start=RIM, end=POLE, thickness=0.1, material=CONCRETE, **keys):
    return rf.Segment(rf.Arc(start, end, center=(0, 0)), thickness, material, **keys)


def ring(at, **keys):
    return rf.RingBeam(at, CONCRETE, width=0.5, depth=0.6, **keys)


def tank(**changes):
    return rf.Model(**{"segments": [course()], "edges": [rf.Clamped(BASE)], "loads": [WATER]} | changes)


def dome(**changes):
    return rf.Model(**{"segments": [arc()], "edges": [rf.Roller(RIM)], "loads": [WEIGHT]} | changes)


def applying(result):
    return {one.name for one in result.methods if one.applies}
