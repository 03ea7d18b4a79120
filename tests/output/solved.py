"""Models that the tests of tables and exports share, each solved once, and readers for what is written."""

import csv
import json
import warnings
from functools import cache

import ringfem as rf

CONCRETE = rf.Material(E=3e7, nu=0.2, density=2.5, name="concrete")
WALL = rf.Segment(rf.Line((5, 0), (5, 4)), 0.2, CONCRETE, name="wall")
QUAKE = [(0, 1), (0.1, 2.5), (2, 0.5)]


def quietly(model):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rf.RingfemWarning)
        return rf.run(model)


@cache
def silo():
    """Every analysis, on two supports, with a ring beam, a combination and an envelope."""
    roof = rf.Segment(rf.Line((5, 4), (2, 5)), 0.08, CONCRETE, name="roof")
    model = rf.Model(
        [WALL, roof],
        [rf.Clamped((5, 0), name="base"), rf.Elastic((2, 5), k_z=1e3, k_r=1e4, name="eye")],
        [rf.Gravity(9.81, case="weight"), rf.Pressure(-2, cos=[0.2, 1, 0.5], theta=30, case="wind")],
        rings=[rf.RingBeam((5, 4), material=CONCRETE, width=0.3, depth=0.4, name="eaves")],
        probes=[rf.Probe("foot", (5, 0), 70), rf.Probe("eaves", (5, 4), segment="roof")],
        combinations=[rf.Combination("storm", {"weight": 0.9, "wind": 1.5})],
        envelopes=[rf.Envelope("worst", ("wind", "storm"))],
        static=True,
        modes=rf.Modes(harmonics=[0, 1, 2], per_harmonic=2),
        buckling=rf.Buckling("weight", harmonics=[0, 3]),
        spectrum=rf.Spectrum(horizontal=QUAKE, vertical=QUAKE, modes=2),
        mesh=rf.Mesh(1e-3),
        title="Silo",
        units="kN, m",
    )
    return quietly(model)


@cache
def on_columns():
    columns = rf.Columns(at=(5, 0), ground=(5, -2), count=8, material=CONCRETE, diameter=0.8, pattern="V")
    model = rf.Model(
        [WALL],
        [],
        [rf.Gravity(9.81, case="weight"), rf.Acceleration(3, case="sway")],
        columns=[columns],
        envelopes=[rf.Envelope("worst", ("weight", "sway"))],
        static=True,
        mesh=rf.Mesh(0.1),
    )
    return quietly(model)


@cache
def pricked():
    """A point force, with a probe under it and one far away."""
    probes = [rf.Probe("under", (5, 2)), rf.Probe("far", (5, 2), 180)]
    loads = [rf.PointLoad((5, 2), F_r=1)]
    return quietly(rf.Model([WALL], [rf.Clamped((5, 0))], loads, probes=probes, static=True, mesh=rf.Mesh(0.1)))


def named(name):
    """A model with the same text in every place that takes a name."""
    wall = rf.Segment(WALL.shape, 0.2, CONCRETE, name=name)
    edges, loads = [rf.Clamped((5, 0), name=name)], [rf.Pressure(1, case=name)]
    return rf.Model([wall], edges, loads, probes=[rf.Probe(name, (5, 1))], static=True, title=name, units=name)


def strict_json(text):
    def refuse(word):
        raise AssertionError(f"{word} is not JSON")

    return json.loads(text, parse_constant=refuse)


def read_csv(path):
    """Quoted cells are text, and the others must be numbers."""
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file, quoting=csv.QUOTE_NONNUMERIC))
