import math
import pickle
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ringfem as rf
from elements.spline import MOST_POINTS

pytestmark = pytest.mark.filterwarnings("error")


def tower(count):
    z = np.linspace(-100, 30, count)
    return np.column_stack([35 * np.sqrt(1 + (z / 90) ** 2), z])


def tower_curvature(z):
    root = np.sqrt(1 + (z / 90) ** 2)
    return -35 / 90**2 / root**3 / (1 + (35 * z / 90**2 / root) ** 2) ** 1.5


def dome(count, angle=1.0):
    phi = np.linspace(angle, 0, count)
    return 20 * np.column_stack([np.sin(phi), np.cos(phi)])


def along(curve):
    return curve.at(np.linspace(0, curve.length, 201))


@pytest.mark.parametrize("count, error", [(8, 0.05), (31, 1e-4), (1000, 1e-6)])
def test_clean_points_give_the_curvature_with_no_warning(count, error):
    curve = rf.Spline(tower(count))
    p = along(curve)
    assert p.curvature == pytest.approx(tower_curvature(p.z), abs=error * 35 / 90**2)
    assert max(curve.nearest(tuple(at))[1] for at in tower(count)[:: count // 4]) < 1e-9


@pytest.mark.parametrize(
    "points",
    [
        [(10, 0), (9, 5), (10, 10)],
        [(10, 0), (8.5, 5), (8, 10), (8.2, 15), (9, 20)],
        [(r, r * r / 40) for r in range(11)],
        [(r / 2, r * r / 160) for r in range(21)],
        [(10 - 0.125 * i, i) for i in range(30)],
    ],
)
def test_round_numbers_are_not_taken_for_rounded_ones(points):
    assert rf.Spline(points).end == points[-1]


@pytest.mark.parametrize("count", [60, 300, 3000])
def test_smoothing_restores_the_curvature_of_rounded_points(count):
    points = tower(count).round(3)
    with pytest.warns(rf.RingfemWarning, match=r"give smoothing = 0\.001$"):
        rough = along(rf.Spline(points))
    curve = rf.Spline(points, smoothing=0.001)
    p = along(curve)
    assert np.abs(rough.curvature - tower_curvature(rough.z)).max() > 0.05 * 35 / 90**2
    assert p.curvature == pytest.approx(tower_curvature(p.z), abs=0.02 * 35 / 90**2)
    assert (p.r[[0, -1]], p.z[[0, -1]]) == (pytest.approx(points[[0, -1], 0], abs=1e-11), pytest.approx([-100, 30]))
    assert len(curve.knots) < 10


@given(st.integers(0, 10_000), st.integers(40, 300))
def test_the_smoothing_that_is_advised_for_noise_is_enough(seed, count):
    points = tower(count) + np.random.default_rng(seed).normal(0, 0.005, (count, 2))
    with pytest.warns(rf.RingfemWarning, match="give smoothing") as caught:
        rf.Spline(points)
    p = along(rf.Spline(points, float(str(caught[0].message).split()[-1])))
    assert np.abs(p.r - 35 * np.sqrt(1 + (p.z / 90) ** 2)).max() < 0.025
    assert np.abs(p.curvature - tower_curvature(p.z)).mean() < 0.05 * 35 / 90**2


def test_too_little_smoothing_is_warned_of_and_zero_keeps_the_points():
    points = tower(100).round(2)
    with pytest.warns(rf.RingfemWarning, match=r"smoothing = 0\.01$"):
        rf.Spline(points, 1e-4)
    assert rf.Spline(points, 0).nearest(tuple(points[37]))[1] < 1e-9


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("count, smoothing", [(3, None), (5, None), (30, None), (30, 0.001), (500, 0.001)])
def test_a_dome_has_a_smooth_pole(count, smoothing, way):
    points = dome(count).round(3) if smoothing else dome(count)
    p = along(rf.Spline(points[::way], smoothing))
    assert abs(p.dz[::way][-1]) < 1e-14
    # A cubic misses the curvature by the order of the square of the angle between its points.
    assert p.curvature == pytest.approx(way / 20, rel=0.01 if smoothing else (count - 1) ** -2)


@pytest.mark.parametrize("slope", [0.01, 0.1, 1])
@pytest.mark.parametrize("smoothing", [None, 0.001])
def test_a_tip_stays_a_tip(slope, smoothing):
    r = np.linspace(0, 10.3, 28)
    points = np.column_stack([r, -slope * r - r * r / 97])
    p = rf.Spline(points.round(3) if smoothing else points, smoothing).at(0.0)
    assert p.dz / p.dr == pytest.approx(-slope, rel=0.05)


@pytest.mark.parametrize(
    "points, message",
    [
        ([(5, 0), (5, 1), (5, 2), (5, 3), (4, 3.3), (3, 3.6), (2, 3.9)], r"corner of 73\.3 degrees at point 4, \[5, 3"),
        ([(5 - 0.05 * max(z - 6, 0), z) for z in range(13)], r"corner of 2\.86 degrees at point 7"),
        (tower(12)[[0, 1, 2, 3, 5, 4, 6, 7, 8, 9, 10, 11]], "corner of 1[78]"),
        ([(5, 0), (5.02, 0.1), (5, 0.2), (5, 10), (5, 20)], "swings wide after point"),
        ([(9 + t - 2 * math.sin(t), 2 * math.cos(t)) for t in np.linspace(-3, 3, 60)], "crosses itself"),
        ([*((20, z) for z in range(-9, 0)), *dome(30, math.pi / 2)[:12]], "jump in curvature at point 10"),
    ],
)
def test_points_that_are_no_smooth_curve_are_warned_of(points, message):
    with pytest.warns(rf.RingfemWarning, match=message):
        rf.Spline(points)


@pytest.mark.parametrize(
    "points, smoothing, message",
    [
        ([(1, 0), (1, 1)], None, "at least three"),
        ([(1, 0), (1, 1), (1, 1), (2, 3)], None, "point 3 repeats"),
        ([(1, 0), (-1, 1), (2, 3)], None, "point 2 .* negative radius"),
        (tower(MOST_POINTS + 1), None, "beyond the limit"),
        (tower(9), -1, "smoothing must be zero or more"),
        (tower(9), True, "smoothing must be a number"),
        (tower(9), 10, "too much"),
    ],
)
def test_bad_input(points, smoothing, message):
    with pytest.raises(rf.InputError, match=message):
        rf.Spline(points, smoothing)


def test_the_fields_are_the_whole_of_a_spline():
    curve = rf.Spline(tower(50).round(3), 0.001)
    assert list(asdict(curve)) == ["points", "smoothing"]
    for copy in (rf.Spline(**asdict(curve)), replace(curve), pickle.loads(pickle.dumps(curve))):
        assert copy == curve and hash(copy) == hash(curve)
        assert np.array_equal(along(copy), along(curve))
