import pytest

import ringfem as rf
from ringfem.files import mesh_cells, mesh_child

pytestmark = pytest.mark.filterwarnings("error::ringfem.RingfemWarning")

# A floor of radius 2 and a wall of height 6 in the group "pot", and a lid. "rim" is the point [2, 6].
MESH = """$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n3\n0 1 "rim"\n1 2 "pot"\n1 3 "lid"\n$EndPhysicalNames
$Nodes\n7\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 2 3 0\n5 2 6 0\n6 1 6 0\n7 0 6 0\n$EndNodes
$Elements\n7\n1 15 2 1 1 5\n2 1 2 2 1 1 2\n3 1 2 2 1 2 3\n4 1 2 2 2 3 4\n5 1 2 2 2 4 5\n6 1 2 3 3 5 6\n7 1 2 3 3 6 7
$EndElements
"""
ENTRY = '[[segments]]\nshape = "mesh"\nfile = "pot.msh"\nmaterial = "steel"\n'
POT = ENTRY + 'group = "pot"\nthickness = 0.01\n'


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setattr(mesh_cells, "_run", lambda source, folder, seconds: mesh_child.answer(source, folder))
    (tmp_path / "pot.msh").write_text(MESH)
    return lambda text: rf.loads("materials.steel = { E = 2e8, nu = 0.3 }\n" + text, tmp_path)


def test_groups_name_segments_and_circles(load, tmp_path):
    model = load(
        f"""{POT}{ENTRY}group = "lid"\nthickness = 0.02
        [[edges]]\nat = "rim"\ntype = "hinged"\nframe = "local"\nsegment = "pot"
        [[loads]]\ntype = "pressure"\nvalue = 1\nsegments = "pot"
        [[probes]]\nname = "middle"\nat = [1, 0]\nsegment = "pot"
        """
    )
    assert model.segment_names == ("pot.1", "pot.2", "lid")
    assert [(part.start, part.end) for part in model.segments] == [((0, 0), (2, 0)), ((2, 0), (2, 6)), ((2, 6), (0, 6))]
    assert model.edges == (rf.Hinged((2, 6), frame="local", segment="pot.2"),)
    assert model.loads[0].segments == ("pot.1", "pot.2")
    assert model.probes[0].segment == "pot.1"
    assert model._sources == (tmp_path / "pot.msh",)
    assert rf.loads(rf.dumps(model)) == model


@pytest.mark.parametrize("taper", ["[0.05, 0.01]", '{ along = "s", rows = [[0, 0.05], [8, 0.01]] }'])
def test_a_taper_and_a_count_span_all_curves_of_a_group(load, taper):
    def ends(model):
        return [float(part.thickness_at(s)) for part in model.segments for s in (0, part.shape.length)]

    model = load(POT.replace("0.01", taper) + "elements = 8")
    assert ends(model) == pytest.approx([0.05, 0.04, 0.04, 0.01])
    assert [part.elements for part in model.segments] == [2, 6]
    turned = load(POT.replace("0.01", taper) + "start = [2, 6]")
    assert ends(turned) == pytest.approx([0.05, 0.02, 0.02, 0.01])
    assert (turned.segments[0].start, turned.segments[1].end) == ((2, 6), (0, 0))


def test_segments_with_no_name_keep_the_numbers_of_their_entries(load):
    skirt = '[[segments]]\nshape = "line"\nstart = [2, -1]\nend = [2, 0]\nthickness = 0.01\nmaterial = "steel"'
    model = load(f"{ENTRY}thickness = 0.01\n{skirt}")
    assert model.segment_names == ("segment 1.1", "segment 1.2", "segment 1.3", "segment 2")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (POT.replace('"pot"', '"pots"'), "line 6: .*unknown group 'pots'; did you mean 'pot'"),
        (POT.replace("pot.msh", "pan.msh"), "line 4: .*pan.msh: there is no such file"),
        (POT.replace('file = "pot.msh"', ""), "line 2: .*the key file is missing"),
        (POT + "elements = 1", "line 8: .*elements must be at least 2"),
        (POT + POT, "the name 'pot' is used twice"),
        (POT + '[[edges]]\ntype = "clamped"\nat = "rin"', "line 10: .*did you mean 'rim'"),
        (POT + '[[edges]]\ntype = "clamped"\nat = "lid"', "line 10: .*not one circle"),
        (POT + '[[loads]]\ntype = "pressure"\nvalue = { along = "s", rows = [[0, 0], [8, 1]] }', "starts anew"),
    ],
    ids=range(8),
)
def test_refusals(load, text, cause):
    with pytest.raises(rf.InputError, match=cause):
        load(text)
