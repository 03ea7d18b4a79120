import math
import os
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

import ringfem as rf
from ringfem.files import mesh_cells, mesh_child

pytestmark = pytest.mark.filterwarnings("error::ringfem.RingfemWarning")

MESHES = Path(__file__).parents[2] / "meshes"
IN_CHILD = mesh_cells._run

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


@pytest.fixture(autouse=True, scope="module")
def in_this_process():
    """A child process takes half a second, so sound meshes are read without one."""

    def run(source, folder, seconds):
        if source.suffix in mesh_child.DRAWINGS:
            return IN_CHILD(source, folder, seconds)
        return mesh_child.answer(source, folder)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(mesh_cells, "_run", run)
        yield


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


# Line meshes


@pytest.mark.parametrize("order, plane", [(1, "xy"), (2, "xz")])
@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("kind", ["gmsh22", "gmsh"])
def test_gmsh_formats(tmp_path, kind, binary, order, plane):
    path = write_lines(tmp_path / "a.msh", nodes(VESSEL), order=order, plane=plane, file_format=kind, binary=binary)
    assert_same(rf.read_meridian(path), VESSEL)


@pytest.mark.parametrize("ending", ["vtu", "vtk", "inp", "mesh"])
def test_other_formats(tmp_path, ending):
    assert_same(rf.read_meridian(write_lines(tmp_path / f"a.{ending}", nodes(VESSEL))), VESSEL)


@given(st.integers(0, 1000), st.integers(4, 60), st.sampled_from([1e-3, 1, 1e3]), st.sampled_from(["f4", "f8"]))
def test_order_density_units_and_precision_do_not_matter(tmp_path_factory, seed, count, scale, precision):
    row = (nodes(VESSEL, count) * scale).astype(precision)
    found = rf.read_meridian(write_lines(tmp_path_factory.mktemp("mesh") / "a.vtu", row, seed=seed))
    assert [curve.shape for curve in found] == ["line", "line", "arc", "arc"]
    assert [float(c.at(0.0).curvature) * scale for c in found] == pytest.approx([0, 0, 2.5, 0.25], rel=1e-4)
    assert abs(found[-1].at(found[-1].length).dz) < 1e-12


def test_an_ellipsoidal_head_does_not_ring_into_its_wall(tmp_path):
    head = rf.Ellipse((2, 6), (0, 7), (0, 6))
    wall, found = rf.read_meridian(write_lines(tmp_path / "a.msh", nodes([VESSEL[1], head], 30)))
    assert wall == VESSEL[1]
    assert found.at(np.array([0, found.length])).curvature == pytest.approx([2, 0.25], rel=2e-3)


def test_curves_that_touch_between_nodes(tmp_path):
    row = [*((2, z) for z in np.arange(0, 6, 0.23)[:-1]), *nodes([rf.Arc((2, 6), (0, 8), (0, 6))], 14)[1:]]
    found = rf.read_meridian(write_lines(tmp_path / "a.msh", row))
    assert_same(found, [VESSEL[1], rf.Arc((2, 6), (0, 8), (0, 6))], 2e-3)


def test_a_slight_corner_stays(tmp_path):
    cones = [rf.Line((10, 0), (10, 10)), rf.Line((10, 10), (9.9, 20))]
    assert_same(rf.read_meridian(write_lines(tmp_path / "a.msh", nodes(cones, 3))), cones)


@pytest.mark.parametrize("count", [8, 200])
def test_rounded_nodes(tmp_path, count):
    path = write_lines(tmp_path / "a.msh", nodes(VESSEL, count).round(3))
    with pytest.warns(rf.RingfemWarning, match=r"smoothing = 0\.001 "):
        rf.read_meridian(path)
    assert_same(rf.read_meridian(path, smoothing=0.001), VESSEL, 0.03)


def test_branches_keep_the_normal_outward(tmp_path):
    floor, toe, wall = [(0, 0.1), (5, 0)], [(6, 0), (5, 0)], [(5, 0), (5, 8)]
    roof, parapet = [(5, 8), (0, 8)], [(5, 8), (5, 9)]
    found = rf.read_meridian(write_lines(tmp_path / "a.msh", floor, toe, wall, roof, parapet))
    assert sorted(ends(found)) == sorted(tuple(row) for row in (floor, toe, wall, roof, parapet))


def test_closed_loops_run_anticlockwise(tmp_path):
    box = [(4, 0), (5, 0), (5, 1), (4, 1), (4, 0)]
    assert [c.start for c in rf.read_meridian(write_lines(tmp_path / "a.msh", box))] == box[:4]
    circle = [(5 + math.cos(t), math.sin(t)) for t in np.linspace(0, math.tau, 18)]
    halves = rf.read_meridian(write_lines(tmp_path / "a.msh", circle))
    assert [float(c.at(0.0).curvature) for c in halves] == pytest.approx([1, 1])
    assert sum(c.length for c in halves) == pytest.approx(math.tau)


@pytest.mark.parametrize(
    "rows, message",
    [
        ([[(5, 0), (5, 4), (4, 8)]], "too few nodes"),
        ([[(0, 0), (5, 0)], [(0, 0), (0, 5)]], "lines on the axis"),
        ([[(5, 0), (5.2, 0), (5.2, 8), (5, 8), (5, 0)]], "two faces of a solid wall"),
        ([nodes([rf.Line((5 + i * i / 50, i), (5 + (i + 1) ** 2 / 50, i + 1)) for i in range(8)], 4)], "as cones"),
    ],
)
def test_doubtful_meshes_are_warned_of(tmp_path, rows, message):
    with pytest.warns(rf.RingfemWarning, match=message):
        rf.read_meridian(write_lines(tmp_path / "a.msh", *rows))


def test_both_sides_of_the_axis(tmp_path):
    with pytest.raises(rf.InputError, match="both sides of the axis"):
        rf.read_meridian(write_lines(tmp_path / "a.msh", [(-5, 8), (-5, 0), (5, 0), (5, 8)]))


# Groups

TANK = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
4
0 1 "base"
1 1 "wall"
1 2 "roof ü"
1 3 "all"
$EndPhysicalNames
$Nodes
4
10 5 0 0
20 5 8 0
30 0 8 0
40 -7 7 7
$EndNodes
$Elements
6
1 15 2 1 1 10
2 1 2 1 1 20 10
3 1 2 2 2 30 20
4 1 2 3 1 20 10
5 1 2 3 2 30 20
6 15 2 9 2 20
$EndElements
"""


@pytest.mark.parametrize(
    "data",
    [
        TANK.encode(),
        TANK.encode("utf-8-sig"),
        TANK.encode("utf-16"),
        TANK.replace("\n", " \r\n\r\n").encode("cp1252"),
        ("Tank 7\n" + TANK.replace("10 5 0 0", "10\t5\t0\t0") + "$NodeData\nnp.float64(1)\n$EndNodeData").encode(),
    ],
    ids=["plain", "mark", "utf-16", "windows", "title and view"],
)
def test_groups(tmp_path, data):
    (path := tmp_path / "tank.MSH").write_bytes(data)
    wall, roof = rf.Line((5, 0), (5, 8)), rf.Line((5, 8), (0, 8))
    assert rf.read_meridian(path) == rf.read_meridian(path, "all") == (wall, roof)
    assert rf.read_meridian(str(path), "roof ü") == (roof,)
    assert (rf.read_circle(path, "base"), rf.read_circle(path, 9)) == ((5, 0), (5, 8))


@pytest.mark.parametrize(
    "read, group, message",
    [
        (rf.read_meridian, "Wal", "tank.msh: unknown group 'Wal'; did you mean 'wall'"),
        (rf.read_meridian, "base", "only points"),
        (rf.read_circle, "wall", "not one circle"),
        (rf.read_circle, None, "group must be text"),
    ],
)
def test_wrong_groups(tmp_path, read, group, message):
    (path := tmp_path / "tank.msh").write_text(TANK, encoding="utf-8")
    with pytest.raises(rf.InputError, match=message):
        read(path, group)


def test_abaqus_sets_and_middle_nodes(tmp_path):
    (path := tmp_path / "dome.inp").write_text(
        "*NODE\n1, 5, 0\n2, 4, 3\n3, 3, 4\n*ELEMENT, TYPE=B22\n1, 1, 2, 3\n*ELSET, ELSET=dome\n1\n*NSET, NSET=foot\n1\n"
    )
    assert_same(rf.read_meridian(path, "dome"), [rf.Arc((5, 0), (3, 4), (0, 0))])
    assert rf.read_circle(path, "foot") == (5, 0)


# Surfaces


@pytest.mark.parametrize("axes, shift", [([0, 1, 2], 0), ([0, 2, 1], 0), ([2, 0, 1], [0, 30, -4])])
def test_a_structured_surface(tmp_path, axes, shift):
    points, quads = revolve(nodes(VESSEL[1:]))
    assert_same(rf.read_meridian(write_surface(tmp_path / "a.vtu", points[:, axes] + shift, quads)), VESSEL[1:])


def test_an_unstructured_surface_with_no_node_at_its_poles(tmp_path):
    points = np.random.default_rng(0).normal(size=(3000, 3))
    points /= np.linalg.norm(points, axis=1)[:, None]
    path = write_surface(tmp_path / "a.vtu", points * [2, 2, 1.5], ConvexHull(points).simplices)
    (curve,) = rf.read_meridian(path)
    assert np.array([curve.start, curve.end]) == pytest.approx(np.array([[0, -1.5], [0, 1.5]]), abs=1e-6)
    assert curve.at(np.array([0, 0.5, 1]) * curve.length).curvature == pytest.approx([0.375, 2 / 2.25, 0.375], rel=5e-3)


def test_flat_lids_with_nodes_on_their_rims_only(tmp_path):
    points, _ = revolve([(2, 0), (2, 6)])
    found = rf.read_meridian(write_surface(tmp_path / "a.stl", points, ConvexHull(points).simplices))
    assert_same(found, [*VESSEL[:2], rf.Line((2, 6), (0, 6))])


def test_surfaces_that_are_not_of_revolution(tmp_path):
    points, quads = revolve(nodes(VESSEL[1:2]))
    dented = points.copy()
    dented[100, :2] *= 0.99
    for mesh, message in [
        ((points * [1.01, 1, 1], quads), r"deviates by 0\.01,"),
        ((dented, quads), r"deviates by 0\.02,"),
        ((points, np.delete(quads, 100, axis=0)), "no opening"),
        (revolve(nodes(VESSEL[1:2]), 4), "span 90 degrees"),
    ]:
        with pytest.raises(rf.InputError, match=message):
            rf.read_meridian(write_surface(tmp_path / "a.vtu", *mesh))


def test_a_rounded_surface_needs_smoothing(tmp_path):
    points, quads = revolve(nodes(VESSEL))
    path = write_surface(tmp_path / "a.vtu", points.round(3), quads)
    with pytest.raises(rf.InputError, match="give its size as smoothing"):
        rf.read_meridian(path)
    assert_same(rf.read_meridian(path, smoothing=0.001), VESSEL, 0.01)


# Damage and limits


@pytest.mark.parametrize(
    "old, new, message",
    [
        (TANK, "", "empty"),
        (TANK, "r,z\n5,0\n", r"no \$MeshFormat"),
        ("$EndElements\n", "", "no whole section"),
        ("$Elements\n6", "$Elements\n2", "announces 2 rows and has 6"),
        ("$Nodes\n4", "$Nodes\n4000000000", "beyond the limit"),
        ("20 5 8 0", "20 5,5 8 0", "'20 5,5 8 0'.* decimal points"),
        ("20 5 8 0", "20 5 nan 0", "only numbers"),
        ("20 5 8 0", "20 5 1e999 0", "not a finite number"),
        ("20 5 8 0", "10 5 8 0", "same number"),
        ("20 5 8 0", "20 5 8 3", "x-y plane"),
        ("2 2 2 30 20", "2 2 2 31 20", "not in the file"),
        ("3 1 2 2 2 30 20", "3 4 2 2 2 10 20 30 40", "solid cells"),
    ],
)
def test_damage_is_named(tmp_path, old, new, message):
    (path := tmp_path / "tank.msh").write_text(TANK.replace(old, new), encoding="utf-8")
    with pytest.raises(rf.InputError, match=message):
        rf.read_meridian(path)


def test_files_that_are_not_opened(tmp_path, monkeypatch):
    monkeypatch.setattr(mesh_cells, "MOST_BYTES", 100)
    for path, message in [(tmp_path / "a.msh", "no such"), (tmp_path, "not a file"), (MESHES / "tower.msh", "limit")]:
        with pytest.raises(rf.InputError, match=message):
            rf.read_meridian(path)


def test_a_damaged_file_leaves_the_caller_alone(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(mesh_cells, "_run", IN_CHILD)
    (path := tmp_path / "a.vtu").write_text("<VTKFile")
    with pytest.raises(rf.InputError, match="damaged"):
        rf.read_meridian(path)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("program, message", [("time.sleep(60)", "within 1 s"), ("os._exit(9)", "status 9")])
def test_a_reader_that_hangs_or_dies(tmp_path, monkeypatch, program, message):
    (reader := tmp_path / "reader.py").write_text(f"import os, time; {program}")
    (path := tmp_path / "a.vtu").write_text("anything")
    monkeypatch.setattr(mesh_cells, "_run", IN_CHILD)
    monkeypatch.setattr(mesh_cells, "SECONDS", 1 if "sleep" in program else 60)
    monkeypatch.setattr(mesh_child, "__file__", str(reader))
    with pytest.raises(rf.InputError, match=message):
        rf.read_meridian(path)


# Drawings


@pytest.mark.parametrize(
    "line", ['SystemCall "echo";', 'System/**/"echo";', 'Printf("x") > "note.txt";', 'Include Sprintf("a.geo");']
)
def test_a_script_that_reaches_out_is_refused(tmp_path, line):
    (tmp_path / "inner.geo").write_text(f'// SystemCall in a comment\nname = "//"; {line}\n')
    (tmp_path / "outer.geo").write_text('Include "inner.geo";\n')
    with pytest.raises(rf.InputError, match=r"outer\.geo: inner\.geo: line 2 .* can run other programs"):
        rf.read_meridian(tmp_path / "outer.geo")


def test_the_message_when_gmsh_does_not_load(tmp_path, monkeypatch):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    (path := tmp_path / "a.geo").write_text("Point(1) = {1, 0, 0};")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(rf.InputError, match=r"libGLU\.so\.1.*pip install gmsh.*libglu1-mesa"):
        rf.read_meridian(path)


WRITER = """
import sys, gmsh
gmsh.initialize()
gmsh.open(sys.argv[1])
gmsh.model.mesh.generate(1)
for name, version, binary, everything in [("22b", 2.2, 1, 0), ("41b", 4.1, 1, 0), ("41all", 4.1, 0, 1)]:
    for key, value in [("MshFileVersion", version), ("Binary", binary), ("SaveAll", everything)]:
        gmsh.option.setNumber("Mesh." + key, value)
    gmsh.write(name + ".msh")
gmsh.clear()
occ = gmsh.model.occ
gmsh.merge("occ.geo")
gmsh.write("lines.step")
occ.revolve(occ.getEntities(1), 0, 0, 0, 0, 1, 0, 6.283185307179586)
occ.removeAllDuplicates()
occ.synchronize()
gmsh.model.removePhysicalGroups()
gmsh.model.addPhysicalGroup(1, [t for _, t in occ.getEntitiesInBoundingBox(-2e3, -1501, -2e3, 2e3, -1499, 2e3, 1)],
                            name="foot")
gmsh.option.setNumber("Mesh.MeshSizeMax", 300)
gmsh.model.mesh.generate(2)
gmsh.write("surface.msh")
"""


@pytest.fixture(scope="module")
def from_gmsh(tmp_path_factory):
    """A folder of the vessel as gmsh writes it, or None on a machine where gmsh does not load."""
    folder = tmp_path_factory.mktemp("gmsh")
    (folder / "occ.geo").write_text('SetFactory("OpenCASCADE");\n' + (MESHES / "domed_vessel.geo").read_text())
    done = subprocess.run([sys.executable, "-c", WRITER, MESHES / "domed_vessel.geo"], cwd=folder, capture_output=True)
    return folder if done.returncode == 0 else None


def check_install_message():
    assert os.environ.get("CI") != "true", "gmsh must load in CI"
    with pytest.raises(rf.InputError, match="pip install gmsh"):
        rf.read_meridian(MESHES / "stepped_tank.geo")


def test_what_gmsh_writes(from_gmsh):
    if from_gmsh is None:
        return check_install_message()
    expected = rf.read_meridian(MESHES / "domed_vessel.msh")
    assert [curve.shape for curve in expected] == ["line", "arc", "line", "arc", "arc"]
    assert [c.at(0.0).curvature for c in expected] == pytest.approx([0, 1 / 1000, 0, 1 / 200, 1 / 2000])
    for name in ("22b.msh", "41b.msh", "41all.msh", "surface.msh"):
        assert_same(rf.read_meridian(from_gmsh / name), expected, 1e-7)
        assert rf.read_circle(from_gmsh / name, "foot") == pytest.approx((1000, -1500))
    assert_same(rf.read_meridian(from_gmsh / "41all.msh", "head"), expected[3:])
    assert_same(rf.read_meridian(from_gmsh / "lines.step"), expected, 1e-7)
    (from_gmsh / "merged.geo").write_text('Merge "lines.step";')
    assert_same(rf.read_meridian(from_gmsh / "merged.geo"), expected, 1e-7)


def test_a_script_with_an_include_writes_nothing(from_gmsh, tmp_path, capfd):
    if from_gmsh is None:
        return check_install_message()
    (tmp_path / "tank.geo").write_text((MESHES / "stepped_tank.geo").read_text())
    (tmp_path / "a.geo").write_text(f'Include "tank.geo";\nMesh 1;\nSave "{tmp_path.as_posix()}/a.msh";\nExit;')
    for group in (None, "upper"):
        assert rf.read_meridian(tmp_path / "a.geo", group) == rf.read_meridian(MESHES / "stepped_tank.msh", group)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.geo", "tank.geo"]
    assert capfd.readouterr() == ("", "")
