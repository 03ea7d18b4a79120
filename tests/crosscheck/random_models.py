"""Seeded models, drawn in every way that a user might draw them."""

import math

import numpy as np

import ringfem as rf


def pick(rng, *options):
    return options[rng.integers(len(options))]


def wall_edge(rng, at, kinds, segment):
    """An edge of a random type and frame, with given values, forces and springs wherever they are allowed."""
    kind, local = pick(rng, *kinds), rng.random() < 0.5
    pairs = ("s", "n") if local else ("z", "r")
    names = [(f"u_{axis}", f"f_{axis}", f"k_{axis}") for axis in pairs] + [("rotation", "moment", "k_rotation")]
    keys = {}
    for pair, (u, f, k) in zip((1, 3, 4), names, strict=True):
        if pair in kind._holds:
            keys[u] = pick(rng, None, 2e-4 * rng.normal())
        else:
            keys[f], keys[k] = pick(rng, None, 20 * rng.normal()), pick(rng, None, 10 ** rng.uniform(3, 7), 1e5)
    if kind is rf.Elastic:
        keys["k_rotation"] = 1e4
    return kind(at, frame="local" if local else "global", segment=segment, **keys)


def any_wall(seed):
    """Everything that the transfer matrices take, at random."""
    rng = np.random.default_rng(seed)
    R, count = rng.uniform(8, 30), rng.integers(1, 4)
    z = pick(rng, 0, -3.7, 1234.5) + np.append(0, np.cumsum(rng.uniform(1, 5, count)))
    inside = lambda: (R, rng.uniform(z[0], z[-1]))  # noqa: E731
    segments = []
    for i in range(count):
        h, g, step = *rng.uniform(0.15, 0.39, 2), z[i] + rng.uniform(0.2, 0.8) * (z[i + 1] - z[i])
        tables = [[z[0], h], [step, g], [step, h], [z[-1], h]], rf.Table([[0, h], [0.5, g], [9, h]], along="s")
        segments.append(
            rf.Segment(
                rf.Line(*[(R, z[i]), (R, z[i + 1])][:: pick(rng, 1, -1)]),
                pick(rng, h, h, (h, g), *tables),
                rf.Material(E=rng.uniform(2e7, 4e7), nu=rng.uniform(0, 0.4), density=2.5, expansion=1e-5),
                name=f"course {i}",
                element=pick(rng, "hermite", "thick"),
                foundation=pick(rng, 0, 0, 5e4),
            )
        )
    kinds = rf.Clamped, rf.Hinged, rf.Roller, rf.Guided, rf.Sliding, rf.Free, rf.Diaphragm, rf.Elastic
    edges = [wall_edge(rng, (R, z[0]), kinds[:5], "course 0")]
    edges += [wall_edge(rng, (R, z[-1]), kinds, f"course {count - 1}")] * pick(rng, 0, 1)
    edges += [wall_edge(rng, (R, rng.uniform(z[0] + 0.1, z[1] - 0.1)), kinds, "course 0")] * pick(rng, 0, 0, 1)
    one, middle = [pick(rng, *segments).name], inside()[1]
    plain = [segment.name for segment in segments if isinstance(segment.thickness, float)]
    loads = [
        rf.Hydrostatic(inside()[1] + 1, 10, face=pick(rng, None, "inner", "outer", "+n", "-n")),
        rf.Pressure(rng.normal() * 30, segments=one, cos=pick(rng, None, [0.7, 0])),
        rf.Pressure([[z[0], 5], [middle, 40], [middle, -10], [z[-1], 20]]),
        rf.Pressure(lambda z: 30 * np.cos(z / 3)),
        rf.Gravity(9.81, segments=pick(rng, None, one)),
        rf.Traction(rf.Table([[0, -3], [9, -12]], along="s"), segments=one),
        rf.Tendon(at=inside(), force=900),
        rf.Tendon(per_length=[[z[0], 600], [z[-1], 100]]),
        rf.RingLoad(inside(), f_r=40, f_z=-90, moment=15),
        rf.RingLoad(inside(), frame="local", f_n=40, f_s=70),
        rf.Settlement((R, z[0]), u_z=-1e-3),
        rf.Temperature(uniform=[[z[0], 5], [z[-1], 20]]),
        rf.Temperature(difference=10, segments=plain) if plain else rf.PlanLoad(5),
    ]
    loads = [load for load in loads if rng.random() < 0.3] or loads[:1]
    rings = [rf.RingBeam(inside(), segments[0].material, width=0.5, depth=0.4, offset=(0.3, 0), rock=pick(rng, 0, 1e5))]
    masses = [rf.AddedMass(at=inside(), per_length=3), rf.AddedMass(per_area=0.4, segments=one, weight=seed % 3 > 0)]
    return rf.Model(
        [segments[i] for i in rng.permutation(count)],
        edges,
        loads,
        rings=rings * pick(rng, 0, 1),
        masses=masses * pick(rng, 0, 1),
    )


def hand_wall(seed):
    """One course in two segments, with the methods that must apply to it."""
    rng = np.random.default_rng(seed)
    R, h, base = rng.uniform(8, 30), rng.uniform(0.2, 0.39), pick(rng, 0, 57.3)
    H = rng.uniform(2.7, 15) * math.sqrt(R * h) / 1.25
    material = rf.Material(E=3e7, nu=rng.uniform(0, 0.3), density=2.5)
    tapered, cut = seed % 3 == 0, rng.uniform(0.2, 0.8)
    top = h * rng.uniform(0.4, 0.95) if tapered else h
    points = [((R, base + t * H), h + t * (top - h)) for t in (0, cut, 1)]
    drawn = [points[i : i + 2][:: pick(rng, 1, -1)] for i in (1, 0)]
    segments = [rf.Segment(rf.Line(a, b), (first, last), material) for (a, first), (b, last) in drawn]
    foot, head = points[0][0], points[2][0]
    loads = [rf.Hydrostatic(base + H * pick(rng, 1, 1.3), 10, face=pick(rng, "inner", "outer"))]
    loads += [rf.Gravity(9.81)] * (not tapered) + [rf.RingLoad(head, f_z=-50)] * pick(rng, 0, 1)
    edges = [pick(rng, rf.Clamped, rf.Hinged)(foot, frame=pick(rng, "global", "local"))]
    methods = {"transfer-matrix", "long-wall"} | (set() if tapered else {"concentrated-load"})
    if seed % 3 == 1:
        methods.remove("long-wall")
        edges += [pick(rng, rf.Hinged, rf.Diaphragm, rf.Free)(head)]
        loads += [rf.RingLoad(pick(rng, *points)[0], f_r=40, moment=9), rf.Hydrostatic(base + H / 2, 8, face="outer")]
    elif seed % 2:
        methods.discard("concentrated-load")
        edges = [rf.Roller(foot, k_r=10 ** rng.uniform(4, 6) if tapered or seed % 4 == 1 else None)]
    return rf.Model(segments, edges, loads), methods


def any_dome(seed):
    """A dome or a bowl in one or two segments; on a plain edge, a ring, or a ring in rock, in turn."""
    rng = np.random.default_rng(seed)
    R, up = 10 ** rng.uniform(-1, 5), pick(rng, 1, 1, -1)
    h, angle, centre = R / 10 ** rng.uniform(1.3, 3.5), math.radians(rng.uniform(3, 119)), rng.normal() * R
    material = rf.Material(E=3e7, nu=rng.uniform(0, 0.4), density=50 / R, expansion=1e-5)
    points = [(R * math.sin(t * angle), centre + up * R * math.cos(t * angle)) for t in pick(rng, (1, 0), (1, 0.6, 0))]
    ways = [pick(rng, 1, -1) for _ in points[1:]]
    segments = [
        rf.Segment(rf.Arc(*points[i : i + 2][::way], center=(0, centre)), h, material, name=f"part {i}")
        for i, way in enumerate(ways)
    ]
    groups = [
        [rf.Gravity(9.81)],
        [rf.PlanLoad(20)] * (angle < math.pi / 2),
        [rf.Pressure(15 * way, segments=[part.name]) for part, way in zip(segments, ways, strict=True)],
        [rf.Temperature(uniform=10)],
    ]
    loads = [load for group in groups if rng.random() < 0.5 for load in group] or groups[0]
    loads += [rf.RingLoad(points[0], f_z=-R)] * pick(rng, 0, 1)
    edge, rings = pick(rng, rf.Clamped, rf.Hinged, rf.Roller)(points[0]), []
    if seed % 3:
        size = points[0][0] / 20
        width, depth, *offset = size * rng.uniform([0.5, 0.5, -0.5, -0.5], [2, 2, 0.5, 0.5])
        steel = rf.Material(E=2e8, nu=0.3, density=150 / R, expansion=1.2e-5)
        rock = 10 ** rng.uniform(5, 8.5) / R * (seed % 3 - 1)
        rings = [rf.RingBeam(points[0], pick(rng, material, steel), width=width, depth=depth, offset=offset, rock=rock)]
        edge = rf.Roller(points[0])
    return rf.Model(segments, [edge], loads, rings=rings, masses=[rf.AddedMass(per_area=0.1)] * pick(rng, 0, 1))


def slender_wall(seed):
    """Steps on a wall of any slenderness and height, in any units, under broad or narrow loads."""
    rng = np.random.default_rng(seed)
    R, E, count = 10 ** rng.uniform(-3, 5), 10 ** rng.uniform(0, 12), pick(rng, 1, 1, 2, 3, 6)
    h, element = R / 10 ** rng.uniform(1.1, 3.7), pick(rng, "hermite", "hermite", "thick")
    H, p = 10 ** rng.uniform(-0.3, 2.3) * math.sqrt(R * h), 1e-5 * E * h / R
    z = np.append(0, np.cumsum(rng.dirichlet(np.full(count, 3)))) * H
    material = rf.Material(E=E, nu=pick(rng, 0, rng.uniform(0, 0.49)))
    lines = [rf.Line(*[(R, z[i]), (R, z[i + 1])][:: pick(rng, 1, -1)]) for i in range(count)]
    segments = [rf.Segment(line, h * rng.uniform(0.3, 1), material, element=element) for line in lines]
    edges = [pick(rng, rf.Clamped, rf.Clamped, rf.Hinged, rf.Hinged, rf.Roller, rf.Guided)((R, 0))]
    edges += [pick(rng, rf.Free, rf.Free, rf.Diaphragm, rf.Hinged, rf.Clamped)((R, z[-1]))]
    loads = [
        rf.Hydrostatic(z[-1], p / H, face="inner"),
        rf.Hydrostatic(H * 10 ** rng.uniform(-3, 0), p / H, face="outer"),
        rf.RingLoad((R, H * rng.uniform(0.01, 0.99)), f_r=p * math.sqrt(R * h), moment=pick(rng, 0, p * R * h)),
    ]
    return rf.Model(segments, edges, [load for load in loads if rng.random() < 0.4] or loads[:1])
