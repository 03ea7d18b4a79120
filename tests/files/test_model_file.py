import re
import subprocess
import sys
from dataclasses import dataclass, fields
from pathlib import Path
from typing import ClassVar

import pytest

import ringfem as rf
from boundary.edges import EDGES
from elements.profile import Profile
from elements.ring import ELEMENTS
from fem.load import LOADS, Load
from fem.model import LISTS, SETTINGS
from ringfem.files import entries, toml_text

pytestmark = pytest.mark.filterwarnings("error::ringfem.RingfemWarning")

TANK = """\
title = "Tank"
units = "kN, m"
[materials.concrete]
E = 3e7
nu = 0.2
[[segments]]
name = "lower"
shape = "line"
start = [4, 0]
end = [4, 4]
thickness = 0.4
material = "concrete"
[[segments]]
name = "upper"
shape = "line"
start = [4, 4]
end = [4, 8]
thickness = 0.3
material = "concrete"
[[edges]]
at = [4, 0]
type = "clamped"
[[loads]]
type = "pressure"
value = 60
segments = ["upper"]
[static]
"""
CONCRETE = rf.Material(3e7, 0.2)
SPLINE = """\
[materials.concrete]
E = 3e7
nu = 0.2
[[segments]]
shape = "spline"
material = "concrete"
"""
POINTS = ((5, 0), (4.25, 1), (4, 2), (4.25, 3))


def tank(**changes):
    lower = rf.Segment(rf.Line((4, 0), (4, 4)), 0.4, CONCRETE, name="lower")
    upper = rf.Segment(rf.Line((4, 4), (4, 8)), 0.3, CONCRETE, name="upper")
    parts = [lower, upper], [rf.Clamped((4, 0))], [rf.Pressure(60, segments=["upper"])]
    return rf.Model(*parts, static=True, title="Tank", units="kN, m").replace(**changes)


@pytest.fixture
def load(tmp_path):
    def load(content, **tables):
        for name, rows in tables.items():
            (tmp_path / f"{name}.csv").write_text(rows, encoding="utf-8")
        path = tmp_path / "tank.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return rf.load(path)

    return load


def test_a_file_gives_the_same_model_as_a_script(load):
    assert load(TANK) == rf.loads(TANK) == rf.loads("format = 1\n" + TANK) == tank()
    assert not rf.loads(TANK.replace("[static]", "")).static


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk"])
def test_encodings_and_line_ends(load, encoding, end):
    assert load(TANK.replace("Tank", "圆形水池").replace("\n", end).encode(encoding)) == tank(title="圆形水池")


@pytest.mark.parametrize(
    ("title", "encoding"),
    [("Größe", "cp1252"), ("Château d’eau à 20 °C", "cp1252"), ("Градирня", "cp1251"), ("貯水タンク", "cp932")],
)
def test_a_guessed_code_page_is_reported_only_where_it_matters(load, title, encoding):
    with pytest.warns(rf.RingfemWarning, match="not in UTF-8"):
        assert load(TANK.replace("Tank", title).encode(encoding)) == tank(title=title)
    assert load(f"# {title}\n{TANK}".encode(encoding)) == tank()


SLIPS = [
    ("thickness = 0.3", "thicknes = 0.3", 18, "segments, entry 2 ('upper'): unknown key 'thicknes'; did you mean 'thi"),
    ("thickness = 0.3", "thickness = -0.3", 18, "thickness must be greater than zero, not -0.3"),
    ("thickness = 0.3", 'thickness = "300 mm"', 18, "without quotes or units"),
    ("thickness = 0.3", 'thickness = "wall.csv"', 18, "wall.csv: there is no such file"),
    ("thickness = 0.3", "thickness = [[4, 0.3], [7, 0.2]]", 18, "covers z = 4 to 7"),
    ("thickness = 0.3", "thickness = { row = [] }", 18, "did you mean 'rows'"),
    ("thickness = 0.3", 'thickness = { along = "s" }', 18, "needs rows or a file"),
    ("thickness = 0.3", 'thickness = { file = "a.csv", rows = [] }', 18, "unknown key 'rows'"),
    ("thickness = 0.3", "", 13, "the key thickness is missing"),
    ("thickness = 0.3", "thickness = 0.3\nelements = 1000000", 19, "beyond the limit"),
    ("end = [4, 8]", "end = [4, 8]\ncenter = [0, 6]", 18, "it belongs to shape = 'arc' or 'ellipse'"),
    ("end = [4, 8]", "end = [4, 8, 0]", 17, "end must be two numbers"),
    ("start = [4, 4]", "start = [4, 4.002]", 6, "short of segment 'upper'"),
    ('shape = "line"', 'shap = "line"', 8, "unknown key 'shap'; did you mean 'shape'"),
    ('shape = "line"', 'shape = "Line"', 8, "did you mean 'line'"),
    ('shape = "line"', "", 6, "the key shape is missing"),
    ('name = "upper"', 'name = "lower"', 14, "the name 'lower' is used twice"),
    ('material = "concrete"', 'material = "concret"', 12, "did you mean 'concrete'"),
    ("nu = 0.2", "nu = 0.7", 5, "materials.concrete: nu must lie"),
    ("nu = 0.2", "nu = nan", 5, "finite"),
    ("nu = 0.2", "poisson = 0.2", 5, "did you mean 'nu'"),
    ("[materials.concrete]", "[materials]", 4, "write [materials.NAME]"),
    ("[materials.concrete]", "[material.concrete]", 3, "did you mean 'materials'"),
    ("at = [4, 0]", "at = [5, 0]", 21, "edges, entry 1 (clamped): at = [5, 0] is not on the shell"),
    ("at = [4, 0]", 'at = "base"', 21, 'shape = "mesh"'),
    ('type = "clamped"', 'type = "clamp"', 22, "did you mean 'clamped'"),
    ('type = "clamped"', 'typ = "clamped"', 22, "did you mean 'type'"),
    ('type = "pressure"', "", 23, "the key type is missing"),
    ("value = 60", "value = true", 25, "value must be a number, not True"),
    ('["upper"]', '["uper"]', 26, "did you mean 'upper'"),
    ("[static]", '[static]\ncase = "a"', 28, "[static] takes no keys"),
    ("[static]", '[mesh]\ntitle = "a"', 28, "belongs at the top of the file"),
    ("[static]", "[modes]\nlowest = 0", 28, "modes: lowest must be at least 1"),
    ("[static]", "[[modes]]\nlowest = 1", 27, "write [modes]"),
    ("[static]", '[buckling]\ncase = "wind"', 28, "unknown load case 'wind'"),
    ('title = "Tank"', "format = 2\nnovelty = 1", 1, "format = 2 needs a later ringfem"),
    ('title = "Tank"', 'format = "1"', 1, "format must be a whole number"),
    ('title = "Tank"', "title = 3", 1, "title must be text"),
    ('title = "Tank"', 'probes = [\n{name = "a", at = [4, 0]},\n{name = "b", at = [9, 0]}]', 3, "not on the shell"),
    ("nu = 0.2", "nu = 0,2", 5, "write a decimal point"),
    ("nu = 0.2", "nu = .2", 5, "a digit on both sides"),
    ("nu = 0.2", "nu = 1/6", 5, "cannot be a formula"),
    ("nu = 0.2", "nu = 0.2\nnu = 0.3", 6, "give each key and table once"),
    ("E = 3e7", "E = 30 GPa", 4, "with no unit"),
    ("E = 3e7", "E =\xa03e7", 4, "special space"),
    ('shape = "line"', "shape = line", 8, "put text in quotes"),
    ('shape = "line"', "shape = “line”", 8, "straight quotes"),
    ("at = [4, 0]", "at = (4, 0)", 21, "square brackets"),
    ("value = 60", r'value = "data\wind.csv"', 25, "forward slashes"),
]


@pytest.mark.parametrize(("old", "new", "line", "cause"), SLIPS, ids=[slip[-1] for slip in SLIPS])
def test_an_error_names_file_line_and_fix(load, old, new, line, cause):
    with pytest.raises(rf.InputError, match=rf"tank\.toml, line {line}: .*{re.escape(cause)}") as caught:
        load(TANK.replace(old, new, 1))
    assert type(caught.value) is rf.InputError


@pytest.mark.parametrize(
    ("content", "cause"),
    [("", "no segments"), ("a = " + "[" * 5000, "nested too deeply"), ("[[segments]]\n" * 2001, "limit of 2,000")],
    ids=["empty", "nested", "long"],
)
def test_what_is_no_model_is_refused(load, content, cause):
    with pytest.raises(rf.InputError, match=cause):
        load(content)


def test_bad_arguments(tmp_path):
    for call, given, cause in (
        (rf.load, tmp_path / "none.toml", "no such file"),
        (rf.load, tmp_path, "folder"),
        (rf.load, None, "name of a file"),
        (rf.load, "x" * 5000, "cannot be read|no such file"),
        (rf.loads, tmp_path, "use load"),
    ):
        with pytest.raises(rf.InputError, match=cause):
            call(given)


def test_no_value_of_a_wrong_kind_gives_a_traceback():
    text = TANK + '[[probes]]\nname = "p"\nat = [4, 1]\n[spectrum]\nhorizontal = [[0, 1], [1, 2]]\n'
    lines, refused = text.splitlines(), 0
    wrong = ["[]", "[[]]", "{}", "{ file = 1 }", "{ rows = 1 }", '""', "true", "[{}]", "1979-05-27 07:32:00", "9" * 400]
    for i, line in enumerate(lines):
        for value in wrong if " = " in line else ():
            try:
                rf.loads("\n".join([*lines[:i], f"{line.partition(' = ')[0]} = {value}", *lines[i + 1 :]]))
            except rf.InputError as error:
                refused += str(error).startswith("line ")
    assert refused >= text.count(" = ") * len(wrong) - 6


def test_lines_are_found_past_strings_comments_and_nested_tables():
    text = 'a = """\n[b]\n""""\n# [c]\n[[b]]\n[[b]]\n"x.y" . z = [\n1, # ]\n{ k = \'}\' }]\n[b.c]\nd = 1\n'
    assert toml_text.parse(text)["b"][1]["c"] == {"d": 1}
    places = {("b", 0): 5, ("b", 1, "x.y", "z"): 7, ("b", 1, "x.y", "z", 1, "k"): 9, ("b", 1, "c", "d"): 11}
    assert {keys: toml_text.line_of(text, keys) for keys in places} == places


@pytest.mark.parametrize(
    ("given", "along"),
    [
        ("[[4, 0.3], [8, 0.2]]", "z"),
        ("{ rows = [[8, 0.2], [4, 0.3]] }", "z"),
        ('"byz.csv"', "z"),
        ('{ file = "bare.csv" }', "z"),
        ('{ file = "byx.csv", along = "z" }', "z"),
        ('{ file = "byx.csv", columns = [1, 2] }', "z"),
        ('{ file = "mm.csv", scale = [1, 0.001] }', "z"),
        ('{ along = "s", rows = [[0, 0.3], [4, 0.2]] }', "s"),
        ('"bys.csv"', "s"),
        ('{ file = "byz.csv", along = "s" }', "s"),
        ('{ file = "byz.csv", columns = ["s", "value"] }', "s"),
    ],
)
def test_a_table_inline_or_in_a_file(load, given, along):
    files = {
        "byz": "s,value,z\n0,.3,4\n4,.2,8",
        "bys": "s,value\n0,.3\n4,.2",
        "byx": "x,value\n4,.3\n8,.2",
        "bare": "4 .3\n8 .2",
        "mm": "z (m),value (mm)\n4,300\n8,200",
    }
    model = load(TANK.replace("= 0.3", f"= {given}").replace("= 60", f"= {given}"), **files)
    start = 4 if along == "z" else 0
    assert model.segments[1].thickness == model.loads[0].value == rf.Table([(start, 0.3), (start + 4, 0.2)], along)


@pytest.mark.parametrize("position", ["x", "distance from axis", "distance from top", "depth", "station"])
def test_a_position_that_could_mean_two_things_is_not_guessed(load, position):
    with pytest.raises(rf.InputError, match=rf"line 25: .*cannot find a position .*'{position}'"):
        load(TANK.replace("= 60", '= "p.csv"'), p=f"{position},p\n0,1\n8,2")


def test_wind_curves_and_spectra_from_files(load, tmp_path):
    text = TANK.replace("value = 60", 'value = 60\naround = "cp.csv"') + '[spectrum]\nhorizontal = "sa.csv"\n'
    files = {"cp": "cp,angle\n1,0\n-0.5,180", "sa": "T (s),Sa (g)\n0,0.2\n4,0.1"}
    model = load(text + "scale = 9.81", **files)
    assert model.loads[0].around == ((0, 1), (180, -0.5))
    assert model.spectrum == rf.Spectrum(horizontal=[(0, 0.2), (4, 0.1)], scale=9.81)
    assert model._sources == tuple(tmp_path / name for name in ("tank.toml", "cp.csv", "sa.csv"))
    with pytest.warns(rf.RingfemWarning, match="is in g, but no scale"):
        load(text)


def test_units_that_differ_from_the_models_label(load):
    text = TANK.replace("= 60", '= "p.csv"')
    load(text, p="z (m),p (kPa)\n0,1\n8,2")
    with pytest.warns(rf.RingfemWarning, match=r"'p \(N/m\^2\)'.*'kN, m'.*scale = \[1, 0.001\]"):
        load(text, p="z (m),p (N/m²)\n0,1\n8,2")
    with pytest.warns(rf.RingfemWarning, match=r"'z \(ft\)'.*scale = \[0.3048, 1\]"):
        load(text, p="z (ft),p\n0,1\n30,2")
    with pytest.raises(rf.InputError, match=r"line 18: .*t\.csv: z is in m but thickness is in mm"):
        load(TANK.replace("= 0.3", '= "t.csv"'), t="z (m),t (mm)\n0,300\n8,200")


@pytest.mark.parametrize("name", ['"tables/run.csv"', r"'tables\run.csv'", r'"tables\\run.csv"', r'"tables\run.csv"'])
def test_paths_are_relative_to_the_model_with_either_slash(load, tmp_path, name):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "run.csv").write_text("0,1\n8,2")
    text = TANK.replace("= 60", f"= {name}")
    assert load(text).loads[0].value == rf.loads(text, tmp_path).loads[0].value == rf.Table([(0, 1), (8, 2)])


def test_spline_points_from_a_file_run_upward_unless_start_says_otherwise(load):
    down = "\n".join(f"{r},{z}" for r, z in POINTS[::-1])
    for given in ('file = "m.csv"', 'points = "m.csv"', 'file = { file = "m.csv", columns = [1, 2] }'):
        assert load(f"{SPLINE}thickness = 0.1\n{given}", m=down).segments[0].shape == rf.Spline(POINTS)
    taper = f'{SPLINE}thickness = [0.1, 0.2]\nfile = "m.csv"\n'
    with pytest.warns(rf.RingfemWarning, match="lists its points from the top"):
        load(taper)
    assert load(taper + "start = [4.25, 3]").segments[0].shape == rf.Spline(POINTS[::-1])
    assert load(taper + "end = [4.25, 3]").segments[0].shape == rf.Spline(POINTS)
    for extra, cause in (
        ("start = [4, 2]", r"line 9: .*start = \[4, 2\] must match the data"),
        ("points = []", "either points or file"),
        ("smoothing = -1", "line 9: .*smoothing must be"),
    ):
        with pytest.raises(rf.InputError, match=cause):
            load(taper + extra)


def test_columns_as_a_table_or_an_array():
    text = TANK.replace('[[edges]]\nat = [4, 0]\ntype = "clamped"', "[columns]\nat = [4, 0]\nground = [4, -3]\nKEYS")
    text = text.replace("KEYS", 'count = 8\ndiameter = 0.4\nmaterial = "concrete"')
    expected = tank(edges=[], columns=rf.Columns((4, 0), CONCRETE, ground=(4, -3), count=8, diameter=0.4))
    assert rf.loads(text) == rf.loads(text.replace("[columns]", "[[columns]]")) == expected
    with pytest.raises(rf.InputError, match=r"line 23: .*count must be at least 3"):
        rf.loads(text.replace("count = 8", "count = 2"))


def test_a_new_load_needs_no_edit_to_the_reader_or_the_writer():
    @dataclass(frozen=True)
    class Ice(Load):
        type: ClassVar[str] = "ice"
        _profiles: ClassVar[tuple[str, ...]] = ("push",)
        push: Profile

    try:
        model = rf.loads(TANK + '[[loads]]\ntype = "ice"\npush = { along = "s", rows = [[0, 1], [4, 2]] }')
        assert model.loads[1] == Ice(rf.Table([(0, 1), (4, 2)], "s"))
        assert rf.loads(rf.dumps(model)) == model
    finally:
        del LOADS["ice"]


def test_loading_imports_nothing_heavy(tmp_path):
    (tmp_path / "p.csv").write_text("0,1\n8,2")
    (tmp_path / "tank.toml").write_text(TANK.replace("= 60", '= "p.csv"'))
    script = "import sys, ringfem; ringfem.load(sys.argv[1]); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "tank.toml"], capture_output=True, text=True, check=True
    )
    assert "numpy" in done.stdout.split()
    assert not {"scipy", "meshio", "matplotlib", "gmsh", "tomli_w"} & set(done.stdout.split())


def test_the_manual_names_every_key_and_type():
    page = (Path(__file__).parents[2] / "docs" / "model-file.md").read_text(encoding="utf-8")
    shapes = {name: kind for name, kind in entries.shapes().items() if kind.__module__.startswith("elements.")}
    kinds = [rf.Model, rf.Material, rf.Table, *LISTS.values(), *SETTINGS.values(), *LOADS.values(), *shapes.values()]
    words = {field.name for kind in kinds for field in fields(kind)} | {*LOADS, *EDGES, *ELEMENTS, *shapes}
    assert {word for word in words if not re.search(rf'`[\["]*{word}[\]"]*`', page)} == set()
    assert rf.loads(re.search(r"```toml\n(.*?)```", page, re.S)[1]).static
