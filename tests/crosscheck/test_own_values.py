"""A user's own values against the finite elements."""

import pytest
from crosscheck.plain_models import BASE, MIDDLE, TOP, WATER, course, dome, tank, warnings_aside

import ringfem as rf

pytestmark = warnings_aside
# The trace of twist turns the classical methods away, so that the values alone decide the verdict.
TANK = tank(units="kN, m", loads=[WATER, rf.RingLoad(TOP, f_theta=1e-6)])


@pytest.fixture
def checked(tmp_path):
    def run(text, encoding="utf-8", **options):
        (tmp_path / "mine.csv").write_bytes(text.encode(encoding))
        return rf.check(TANK, values=tmp_path / "mine.csv", **options)

    return run


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("z,M_s\n0,-57.0\n2,14.5\n", {}),
        ("Tank 3\r\n\r\nBending moment [kNm/m];Height [m]\r\n14,5;2\r\n-57,0;0\r\n", {"encoding": "utf-16"}),
        ("高度,弯矩\n0,-57.0\n2,14.5\n", {"encoding": "gbk"}),
        ("z\tMs\tremark\n0\t-57.0\tbase\n2\t14.5\tspan\n", {}),
        ("height,result\n0,-57.0\n2,14.5\n", {"field": "M_s"}),
        ("0 -57.0\n2 14.5\n", {"field": "M_s"}),
    ],
)
def test_files_as_people_save_them_give_the_same_comparison(checked, text, options):
    result = checked(text, **options)
    assert result.passed
    assert list(result.values.fields) == ["M_s"]
    # The closed form's base moment is -57.8358.
    assert result.values.difference == pytest.approx(0.8358 / 57.8358, rel=1e-3)


def test_one_wrong_value_fails_and_is_pointed_out(checked):
    text = "z,M_s,N_theta\n0,-57.8,0\n2,17.0,\n3,,490\n"
    result = checked(text)
    assert result.passed is False
    assert "values (M_s)" in result.verdict
    assert result.values.fields["M_s"].at == pytest.approx((10, 2))
    assert result.values.fields["N_theta"].passed
    assert checked(text, accuracy=0.05).passed


@pytest.mark.parametrize(
    ("text", "words"), [("z,M_s\n0,57.8\n2,-14.5\n", "opposite sign"), ("z,u_r (mm)\n3,0.545\n", "none is converted")]
)
def test_the_likely_cause_of_a_failure_is_named(checked, text, words):
    with pytest.warns(rf.RingfemWarning, match=words):
        assert checked(text).passed is False


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("z,M_s\n0,-57.8\n2000,14.5\n", {}, "line 3: z = 2000 is off the shell"),
        ("z,M_s\n0,lots\n2,14.5\n", {}, "line 2, M_s: 'lots' is not a number"),
        ("z/H,M_s\n0,-57.8\n1,0\n", {}, "'z/H' is a ratio"),
        ("depth,M_s\n8,-57.8\n", {}, "is a depth"),
        ("z,M_s,sigma\n0,-57.8,3\n", {}, "'sigma' names no place and no result"),
        ("z,M_s,moment\n0,-57.8,3\n", {}, "two columns are M_s"),
        ("z,M_s,Q_s\n0,-57.8,\n", {}, "Q_s has no values"),
        ("0,-57.8\n2,14.5\n", {}, "no header"),
        ("r,M_s\n10,-57.8\n", {}, "r is constant"),
        ("z,M_s\n0,-57.8\n", {"field": "Q_s"}, "leave it out"),
        ("z,M_s\n0,-57.8\n", {"accuracy": 2}, "2% is 0.02"),
        ("z,M_s\n0,-57.8\n", {"segment": "roof"}, "roof"),
    ],
)
def test_bad_values_are_refused_with_place_and_cause(checked, text, options, words):
    with pytest.raises(rf.InputError) as refusal:
        checked(text, **options)
    assert words in str(refusal.value)


def test_an_option_for_values_is_not_ignored_without_them():
    with pytest.raises(rf.InputError, match="accuracy applies only to your own values"):
        rf.check(TANK, accuracy=0.1)


def test_either_side_of_a_jump_may_be_given():
    # Far from both ends, a ring load P is carried by shears of P / 2 and -P / 2.
    model = tank(segments=[course(thickness=0.02)], loads=[rf.RingLoad(MIDDLE, f_r=10)])
    assert rf.check(model, values={"z": [4, 4], "Q_s": [5, -5]}, accuracy=1e-3).values.passed
    assert not rf.check(model, values={"z": 4, "Q_s": 0}).values.passed


def test_values_by_radius_and_by_angle():
    # Membrane states: N = -q R / 2 at the pole, and N_theta = p R away from the edges.
    assert rf.check(dome(), values={"r": 0, "N_s": -2.4525 * 20 / 2}).values.passed
    edges = [rf.Diaphragm(BASE), rf.Diaphragm(TOP)]
    windy = tank(segments=[course(thickness=0.02)], edges=edges, loads=[rf.Pressure(3, harmonic=1)])
    assert rf.check(windy, values={"z": [4, 4, 4], "theta": [0, 60, 180], "N_theta": [30, 15, -30]}).passed


def test_a_height_that_two_walls_reach_needs_its_segment():
    segments = [course(name="outer"), course((5, 0), BASE), course((5, 0), (5, 8), 0.05, name="inner")]
    model = tank(segments=segments, loads=[rf.Pressure(10, segments=["inner"])])
    with pytest.raises(rf.InputError, match="name the `segment`"):
        rf.check(model, values={"z": 6, "N_theta": 50})
    assert rf.check(model, values={"z": 6, "N_theta": 50}, segment="inner", accuracy=1e-3).passed
