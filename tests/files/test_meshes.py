import math

import numpy as np
import pytest
from files.mesh_samples import MESHES, VESSEL, assert_same, ends, nodes, revolve, write_lines, write_surface
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

import ringfem as rf
from ringfem.files import mesh_cells, mesh_child

pytestmark = pytest.mark.filterwarnings("error::ringfem.RingfemWarning")

IN_CHILD = mesh_cells._run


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
        ([nodes([rf.Ellipse((2, 6), (0, 7), (0, 6))], 10)], "11 nodes .* too few to fix the curvature"),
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


def test_a_stray_node_that_folds_the_meridian(tmp_path):
    with pytest.raises(rf.InputError, match=r"doubles back at \[5, 20\]"):
        rf.read_meridian(write_lines(tmp_path / "a.msh", [(5, 0), (5, 1), (5, 20), (5, 3), (5, 4)]))


def test_a_stray_node_inside_a_drawn_curve(tmp_path):
    (path := tmp_path / "a.msh").write_text((MESHES / "tower.msh").read_text().replace("\n1417.9020", "\n417.9020"))
    with pytest.warns(rf.RingfemWarning, match=r"inside one curve, at \[417\.9"):
        rf.read_meridian(path)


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


@pytest.mark.parametrize("element", ["B22", "SAX2"])
def test_abaqus_sets_and_middle_nodes(tmp_path, element):
    (path := tmp_path / "dome.inp").write_text(
        f"*NODE\n1, 5, 0\n2, 4, 3\n3, 3, 4\n*ELEMENT, TYPE={element}\n1, 1, 2, 3\n"
        "*ELSET, ELSET=dome\n1\n*NSET, NSET=foot\n1\n"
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


@pytest.mark.filterwarnings("ignore:overflow:RuntimeWarning:meshio")
def test_flat_lids_with_nodes_on_their_rims_only(tmp_path):
    points, _ = revolve([(2, 0), (2, 6)])
    found = rf.read_meridian(write_surface(tmp_path / "a.stl", points, ConvexHull(points).simplices))
    assert_same(found, [*VESSEL[:2], rf.Line((2, 6), (0, 6))])


def test_surfaces_that_are_not_of_revolution(tmp_path):
    points, quads = revolve(nodes(VESSEL[1:2]))
    dented = points.copy()
    dented[100, :2] *= 0.99
    section = np.array([(r, z, 0) for z in range(9) for r in (5, 5.3)])
    for mesh, message in [
        ((points * [1.01, 1, 1], quads), r"deviates by 0\.01,"),
        ((dented, quads), r"deviates by 0\.02,"),
        ((points, np.delete(quads, 100, axis=0)), "no opening"),
        (revolve(nodes(VESSEL[1:2]), 4), "span 90 degrees"),
        ((section, np.arange(0, 16, 2)[:, None] + [0, 1, 3, 2]), "middle line"),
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
        ("2 2 2 30 20", "2 2 2 0 20", "element 3 names a node that is not"),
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
