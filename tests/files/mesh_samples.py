"""Meridians, and the mesh files that the tests make of them."""

import math
from pathlib import Path

import meshio
import numpy as np
import pytest

import ringfem as rf

MESHES = Path(__file__).parents[2] / "meshes"

# A flat floor, a wall, a knuckle of radius 0.4 and a crown of radius 4.
TILT = math.asin(1.6 / 3.6)
CENTER = 6 - 3.6 * math.cos(TILT)
JOINT = (4 * math.sin(TILT), CENTER + 4 * math.cos(TILT))
VESSEL = [
    rf.Line((0, 0), (2, 0)),
    rf.Line((2, 0), (2, 6)),
    rf.Arc((2, 6), JOINT, (1.6, 6)),
    rf.Arc(JOINT, (0, CENTER + 4), (0, CENTER)),
]


def nodes(curves, count=8):
    rows = [np.column_stack(c.at(np.linspace(0, c.length, count + 1)[1:-1])[:2]) for c in curves]
    return np.vstack([curves[0].start, *(np.vstack([row, c.end]) for row, c in zip(rows, curves, strict=True))])


def write_lines(path, *rows, order=1, plane="xy", seed=0, **options):
    """Rows of points as lines that share no nodes, in random order and direction."""
    rng = np.random.default_rng(seed)
    cells = [np.array(row, float)[i : i + order + 1] for row in rows for i in range(0, len(row) - 1, order)]
    cells = [cells[i][:: rng.choice([1, -1])][[0, order, *range(1, order)]] for i in rng.permutation(len(cells))]
    points = np.insert(np.vstack(cells), 2 if plane == "xy" else 1, 0, axis=1)
    block = (["line", "line3"][order - 1], np.arange(len(points)).reshape(-1, order + 1))
    if path.suffix == ".msh":
        options = {"file_format": "gmsh22", "binary": False} | options
    meshio.write(path, meshio.Mesh(points, [block]), **options)
    return path


def revolve(row, around=24):
    theta = np.arange(around) * math.tau / around
    r, z = np.array(row, float).T[:, :, None]
    points = np.stack([r * np.cos(theta), r * np.sin(theta), z + 0 * theta], axis=2).reshape(-1, 3)
    k = np.arange(len(points)).reshape(-1, around)
    after = np.roll(k, -1, axis=1)
    return points, np.stack([k[:-1], after[:-1], after[1:], k[1:]], axis=2).reshape(-1, 4)


def write_surface(path, points, cells):
    meshio.write(path, meshio.Mesh(points, [("quad" if cells.shape[1] == 4 else "triangle", cells)]))
    return path


def assert_same(found, expected, error=1e-9):
    assert [type(curve) for curve in found] == [type(curve) for curve in expected]
    for a, b in zip(found, expected, strict=True):
        p, q = (np.array(c.at(np.linspace(0, c.length, 5))) for c in (a, b))
        assert p[:4] == pytest.approx(q[:4], abs=error * max(1, b.length))


def ends(curves):
    return [(tuple(np.round(c.start, 9)), tuple(np.round(c.end, 9))) for c in curves]
