import os
import re
import subprocess
import sys

import pytest
from files.mesh_samples import MESHES, assert_same

import ringfem as rf

pytestmark = pytest.mark.filterwarnings("error::ringfem.RingfemWarning")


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
gmsh.clear()
line = occ.addLine(occ.addPoint(3, 0, 0), occ.addPoint(0, 0, 2))
occ.synchronize()
gmsh.write("line.step")
occ.revolve([(1, line)], 0, 0, 0, 0, 0, 1, 6.283185307179586)
occ.synchronize()
gmsh.write("cone.step")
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


@pytest.mark.parametrize("name", ["tower", "domed_vessel"])
def test_the_shipped_meshes_match_their_scripts(from_gmsh, name):
    if from_gmsh is None:
        return check_install_message()
    assert_same(rf.read_meridian(MESHES / f"{name}.geo"), rf.read_meridian(MESHES / f"{name}.msh"), 1e-5)


INCH = """( CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(#9002) );
#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9003);
#9002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#9003 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );"""


@pytest.mark.parametrize("unit", ["( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.) );", INCH], ids=["metre", "inch"])
def test_a_step_file_keeps_its_own_unit(from_gmsh, tmp_path, unit):
    if from_gmsh is None:
        return check_install_message()
    text, count = re.subn(r"\( LENGTH_UNIT.*;", unit, (from_gmsh / "line.step").read_text())
    assert count == 1
    (path := tmp_path / "a.step").write_text(text)
    assert_same(rf.read_meridian(path), [rf.Line((3, 0), (0, 2))])


def test_a_drawn_cone_with_a_tip(from_gmsh):
    if from_gmsh is None:
        return check_install_message()
    assert_same(rf.read_meridian(from_gmsh / "cone.step"), [rf.Line((3, 0), (0, 2))], 1e-7)
