import tomllib
from dataclasses import fields

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ringfem as rf
from boundary.edges import EDGES
from fem.load import LOADS
from fem.model import LISTS, SETTINGS

STEEL = rf.Material(2.1e8, 0.3, 7.85, 1.2e-5, name="steel S355")
WALL = rf.Segment(rf.Line((4, 0), (4, 8)), 0.01, STEEL)


def everything():
    curves = [
        rf.Line((4, 0), (4, 2)),
        rf.Hyperbola((4, 2), (4, 6), throat=(3.5, 4)),
        rf.Spline([(4, 6), (4.25, 7), (4, 8)], smoothing=0),
        rf.Arc((4, 8), (3, 9), (3, 8)),
        rf.Arc((3, 9), (3, 11), through=(2.5, 10)),
        rf.Ellipse((3, 11), (0, 12), (0, 11), semi_axes=(3, 1)),
        rf.Parabola((0, -1), (4, 0), vertex=(0, -1)),
    ]
    walls = [0.1, (0.1, 0.05), [(6, 0.05), (8, 1 / 30)], rf.Table([(0, 0.05), (2, 0.04)], "s"), 0.03, 0.03, 0.1]
    segments = [rf.Segment(curve, wall, STEEL) for curve, wall in zip(curves, walls, strict=True)]
    segments[0] = rf.Segment(curves[0], 0.1, STEEL, name="foot", element="thick", elements=4, degree=4, foundation=9)
    edges = [
        kind((4, 0.2 * i), **{"elastic": {"k_r": 5}, "mixed": {"u_z": 0, "f_r": 2, "harmonic": 2}}.get(name, {}))
        for i, (name, kind) in enumerate(EDGES.items(), 1)
    ]
    loads = [
        rf.Pressure(rf.Table([(0, 1), (5, 2)], "r"), around=[(a, 1 - a / 170) for a in range(0, 181, 10)], theta=30),
        rf.Hydrostatic(2, 9.81, face="inner", segments="foot", case="full tank"),
        rf.Gravity(9.81),
        rf.Acceleration(1, theta=90),
        rf.PlanLoad(1, cos=[1, 0.5], sin=[0, 0.25]),
        rf.Traction([(0, 1), (2, 0)], segments=["foot"], harmonic=0),
        rf.Temperature(uniform=0, difference=10),
        rf.Tendon(at=(4, 1), force=100),
        rf.RingLoad((4, 2), frame="local", f_n=1, segment="foot"),
        rf.PointLoad((0, 12), F_z=-1),
        rf.Settlement((4, 0.2), u_z=-0.01),
    ]
    return rf.Model(
        segments,
        edges,
        loads,
        probes=[rf.Probe("p", (4, 2), 45, "foot")],
        rings=[rf.RingBeam((4, 8), STEEL, width=0.2, depth=0.3, offset=(0.1, 0), name="girder")],
        masses=[rf.AddedMass(per_area=0.1, weight=False)],
        columns=rf.Columns((4, 0), STEEL, ground=(5, -3), count=8, pattern="V", diameter=0.3),
        combinations=[rf.Combination("both", {"default": 1.35, "full tank": 1.2})],
        envelopes=[rf.Envelope("all", ["both", "default"])],
        static=True,
        modes=rf.Modes(harmonics=range(40), per_harmonic=2, prestress="full tank"),
        buckling=rf.Buckling(),
        spectrum=rf.Spectrum(horizontal=[(0, 1), (4, 0.5)], missing_mass=False),
        mesh=rf.Mesh(1e-5),
        title="All",
        units="kN, m",
    )


def test_a_model_with_every_kind_of_part_comes_back_equal(tmp_path):
    model = everything()
    assert {load.type for load in model.loads} == set(LOADS)
    path = rf.save(model, tmp_path / "new" / "all.toml")
    back = rf.load(path)
    assert back == model
    assert back.segments[0].material.name == "steel S355"
    assert rf.dumps(back) == path.read_text(encoding="utf-8")
    data = tomllib.loads(rf.dumps(model))
    assert data["format"] == 1
    assert set(data) == {"format", "materials", *(field.name for field in fields(model))} >= {*LISTS, *SETTINGS}


sizes = st.floats(1e-3, 1e3)
numbers = st.floats(-1e50, 1e50)
words = st.text(max_size=8) | st.sampled_from(['"', "'''", "a.b", "\\t", "\r\n", "\x7f", "\n\ufeff", "\x1a", "\x85"])
materials = st.builds(rf.Material, sizes, st.floats(0, 0.5), st.none() | sizes, name=st.none() | words)


@settings(max_examples=40)
@given(sizes, materials, materials, st.lists(numbers, min_size=2, max_size=12), words, words)
def test_any_numbers_and_names_come_back_equal(size, first, second, terms, word, title):
    foot, middle, top = (size, 0), (size, size / 3), (size, size)
    model = rf.Model(
        [
            rf.Segment(rf.Line(foot, middle), size / 70, first, name=word),
            rf.Segment(rf.Line(middle, top), (size / 70, size / 90), second),
        ],
        [rf.Clamped(foot, u_r=terms[0], case=word)],
        [rf.Pressure([(i * size, x) for i, x in enumerate(terms)], cos=terms, case=word)],
        combinations=[rf.Combination(word + "+", {word: terms[1]})],
        title=title,
    )
    assert rf.loads(rf.dumps(model)) == model


def test_materials_that_share_a_name_stay_apart():
    soft = rf.Material(1e6, 0.3, name=STEEL.name)
    model = rf.Model([WALL], rings=[rf.RingBeam((4, 8), soft, width=0.1, depth=0.1)])
    assert rf.loads(rf.dumps(model)).rings[0].material.E == 1e6


def test_what_a_file_cannot_hold_is_refused_by_name(tmp_path):
    def gust(z):
        return z

    class Doubled(rf.Pressure):
        pass

    for parts, cause in (
        ({"loads": [rf.Pressure(gust)]}, r"loads, entry 1 \(pressure\): value is the Python function gust"),
        ({"loads": [rf.Pressure(1, around=gust)]}, "around is the Python function gust"),
        ({"loads": [Doubled(1)]}, "the Python class Doubled"),
        ({"title": "\udc80"}, "title: a file cannot hold"),
    ):
        with pytest.raises(rf.InputError, match=cause):
            rf.save(rf.Model([WALL], **parts), tmp_path / "model.toml")
    with pytest.raises(rf.InputError, match="only a Model"):
        rf.save(tmp_path / "model.toml", "model.toml")
    assert not list(tmp_path.iterdir())


def test_an_input_is_never_replaced(tmp_path, monkeypatch):
    text = rf.dumps(rf.Model([WALL])).replace("0.01", '"wall.csv"')
    files = {"model.toml": text, "wall.csv": "0,0.02\n8,0.01"}
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    monkeypatch.chdir(tmp_path)
    model = rf.load("model.toml")
    monkeypatch.chdir(tmp_path.parent)
    for name in files:
        with pytest.raises(rf.InputError, match="is an input"):
            rf.save(model, tmp_path / name)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files
