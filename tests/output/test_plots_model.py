"""The drawing of a model is there to catch slips, so its arrows must point the way that the solver takes them."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import ringfem as rf
from ringfem.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::elements.errors.RingfemWarning")

CONCRETE = rf.Material(E=3e7, nu=0.2, density=2.5, expansion=1e-5)
FOOT, TOP = (10.0, 0.0), (7.0, 4.0)
OUTWARD, UPWARD = 0.8 + 0.6j, -0.6 + 0.8j


def cone(*loads, backwards=False, edges=None, thickness=0.2):
    line = rf.Line(*(FOOT, TOP)[:: -1 if backwards else 1])
    return rf.Model([rf.Segment(line, thickness=thickness, material=CONCRETE)], edges or [rf.Clamped(FOOT)], loads)


def drawn(model):
    ax = Figure().add_subplot()
    assert rf.plot.model(model, ax=ax) is ax.figure
    return ax


def parts(ax, gid):
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def arrows(ax, gid="load"):
    """Tails and steps, as r + i z."""
    found = parts(ax, gid)
    return np.concatenate([q.X + 1j * q.Y for q in found]), np.concatenate([q.U + 1j * q.V for q in found])


@pytest.mark.parametrize("backwards", [False, True])
def test_normal_points_to_the_right_of_travel(backwards):
    _, steps = arrows(drawn(cone(backwards=backwards)), "normal")
    assert steps / abs(steps) == pytest.approx(-OUTWARD if backwards else OUTWARD)


@pytest.mark.parametrize(
    "load, backwards, direction",
    [
        (rf.Pressure(3.0), False, OUTWARD),
        (rf.Pressure(3.0), True, -OUTWARD),
        (rf.Pressure(-3.0), False, -OUTWARD),
        (rf.Hydrostatic(3.0, 10.0, face="inner"), True, OUTWARD),
        (rf.Traction(2.0), True, -UPWARD),
        (rf.PlanLoad(2.0), True, -1j),
        (rf.Gravity(9.81), False, -1j),
        (rf.RingLoad(TOP, frame="local", f_n=5.0), True, -OUTWARD),
        (rf.RingLoad(TOP, f_r=3.0, f_z=4.0), False, 0.6 + 0.8j),
    ],
)
def test_arrows_agree_with_the_load_that_is_solved(load, backwards, direction):
    model = cone(load, backwards=backwards)
    _, steps = arrows(drawn(model))
    assert steps / abs(steps) == pytest.approx(direction)
    assert np.sign(rf.static(model, tolerance=1e-2).loads.F_z) == np.sign(direction.imag)


@pytest.mark.parametrize(
    "load, direction",
    [
        (rf.Tendon(per_length=50.0), -1),
        (rf.Tendon(at=TOP, force=50.0), -1),
        (rf.PointLoad(TOP, F_r=-2.0), -1),
        (rf.Settlement(FOOT, u_z=-0.01), -1j),
        (rf.Pressure(3.0, harmonic=1, theta=180.0), -OUTWARD),
        (rf.Pressure(3.0, around=[[0, -1], [180, 0.5]]), -OUTWARD),
    ],
)
def test_other_loads_point_as_they_act_at_theta_zero(load, direction):
    _, steps = arrows(drawn(cone(load)))
    assert steps / abs(steps) == pytest.approx(direction)


def test_a_force_given_on_an_edge_is_drawn():
    tails, steps = arrows(drawn(cone(edges=[rf.Clamped(FOOT), rf.Free(TOP, frame="local", f_s=-2.0)])))
    assert steps / abs(steps) == pytest.approx(-UPWARD)
    assert tails + steps == pytest.approx(complex(*TOP))


@pytest.mark.parametrize("moment", [2.0, -2.0])
def test_a_positive_moment_turns_counter_clockwise(moment):
    (symbol,) = parts(drawn(cone(rf.RingLoad(TOP, moment=moment))), "moment")
    arc = symbol.get_marker().vertices[:-3] @ [1, 1j]
    assert (np.sign(np.angle(arc[1:] / arc[:-1])) == np.sign(moment)).all()
    assert symbol.get_marker().vertices[-2] @ [1, 1j] == pytest.approx(arc[-1])


def test_liquid_grows_with_depth_and_stops_at_its_level():
    ax = drawn(cone(rf.Hydrostatic(3.0, 10.0)))
    tails, steps = arrows(ax)
    depth = 3.0 - (tails + steps + 0.1 * OUTWARD).imag
    assert depth.min() > 0
    assert abs(steps) / depth == pytest.approx(abs(steps[0]) / depth[0])
    assert list(parts(ax, "level")[0].get_ydata()) == [3.0, 3.0]


@pytest.mark.parametrize("difference", [10.0, -10.0])
def test_dashes_lie_on_the_warmer_face(difference):
    (face,) = parts(drawn(cone(rf.Temperature(difference=difference))), "warmer face")
    side = ((face.get_xydata() @ [1, 1j] - complex(*FOOT)) / OUTWARD).real
    assert (np.sign(side) == np.sign(difference)).all()


def test_wall_has_its_true_thickness():
    (wall,) = parts(drawn(cone(thickness=(0.5, 0.1))), "wall")
    local = (wall.get_xy() @ [1, 1j] - complex(*FOOT)) / OUTWARD
    assert 2 * abs(local.real) == pytest.approx(0.5 - 0.4 * local.imag / 5)


def test_curve_round_the_circle_is_the_one_that_was_given():
    figure = rf.plot.model(cone(rf.Pressure(1.0, cos=[0.2, 1.0], sin=[0, 0, 0.5], theta=30.0)))
    theta, factor = figure.axes[-1].lines[-1].get_data()
    turned = np.radians(theta - 30)
    assert factor == pytest.approx(0.2 + np.cos(turned) + 0.5 * np.sin(2 * turned))


def test_every_kind_of_edge_has_its_own_symbol():
    edges = [kind(FOOT) for kind in (rf.Clamped, rf.Hinged, rf.Roller, rf.Guided, rf.Sliding, rf.Diaphragm)]
    symbols = set()
    for edge in [*edges, rf.Elastic(FOOT, k_z=1.0)]:
        (stamp,) = parts(drawn(cone(edges=[edge])), "support")
        assert tuple(stamp.get_xydata()[0]) == FOOT
        symbols.add((stamp.get_marker().vertices.round(6).tobytes(), stamp.get_markerfacecolor()))
    assert len(symbols) == 7
    assert not parts(drawn(cone(edges=[rf.Free(FOOT)])), "support")


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # With no support, it could not be solved.
    return rf.save(cone(rf.Hydrostatic(3.0, 10.0), backwards=True, edges=[rf.Free(FOOT)]), tmp_path / "cone.toml")


def test_show_saves_a_picture_when_there_is_no_screen_and_warns_of_slips(file, capsys):
    assert main(["show", "cone.toml"]) == 0
    assert imread("cone-model.png")[..., :3].std() > 0.05
    said = capsys.readouterr()
    assert not said.out and "wrote cone-model.png" in said.err and "toward the axis" in said.err


def test_show_writes_the_format_that_is_named(file, tmp_path):
    assert main(["show", "cone.toml", "-o", "new/cone.pdf"]) == 0
    assert (tmp_path / "new" / "cone.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("options, words", [(["-o", "cone.toml"], ".png"), (["--case", "defualt"], "default")])
def test_show_refuses_bad_options_and_writes_nothing(file, tmp_path, capsys, options, words):
    before = (tmp_path / "cone.toml").read_bytes()
    assert main(["show", "cone.toml", *options]) == 2
    assert words in capsys.readouterr().err.splitlines()[-1]
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]
