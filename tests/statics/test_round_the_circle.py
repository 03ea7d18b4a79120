"""Loads that vary round the circle, against sums of harmonics of the differential equations; results at any angle."""

from functools import cache

import numpy as np
import pytest
from support import sanders
from support.compare import ODD, assert_close, differences, totals
from support.models import ARC, CONE, clamp, tower, unit_pressure
from support.quiet import point_forces

import ringfem as rf

ANGLES = np.array([0, 17, 70, 133, 180, 251, 315.5])
CURVE = [(0, 1), (15, 0.8), (30, 0.2), (45, -0.5), (60, -1.1), (75, -1.3), (90, -0.9), (105, -0.4), (180, -0.4)]
# The midpoints of 7,200 equal steps, none of which straddles a row of a table.
ROUND = (np.arange(7200) + 0.5) / 20 - 180


@cache
def wave(n):
    return sanders.solve([ARC.part(load=unit_pressure, strips=6)], [clamp(ARC.start)], n)[0]


def turned(amplitudes, n, theta):
    """The fields of one harmonic, as [point, angle]."""
    phase = np.radians(n * np.asarray(theta, float))
    return {k: np.outer(amplitudes[k], np.sin(phase) if n and k in ODD else np.cos(phase)) for k in sanders.FIELDS}


def summed(waves):
    waves = list(waves)
    return {k: sum(factor * fields[k] for factor, fields in waves) for k in sanders.FIELDS}


def under_pressure(curve, last, theta=ANGLES):
    """Each harmonic of a curve is a cosine wave, turned so that its crest lies where the curve's own does."""
    amplitudes = [(curve(ROUND) * np.exp(1j * n * np.radians(ROUND))).mean() for n in range(last + 1)]
    waves = [(amplitudes[0].real, turned(wave(0), 0, theta))]
    for n, a in enumerate(amplitudes[1:], 1):
        waves.append((2 * abs(a), turned(wave(n), n, theta - np.degrees(np.angle(a)) / n)))
    return summed(waves)


def on_arc(*loads):
    return rf.static(rf.Model([ARC.segment()], [rf.Clamped(ARC.start)], loads))


def series(theta):
    x = np.radians(theta)
    return 0.5 + np.cos(x) - 0.4 * np.cos(3 * x) - 0.7 * np.sin(x) + 0.9 * np.sin(2 * x) + 0.3 * np.sin(4 * x)


SERIES = {"cos": [0.5, 1, 0, -0.4], "sin": [0, -0.7, 0.9, 0, 0.3]}
LOPSIDED = [(-90, 0), (0, 1), (60, -0.5), (200, 0.3), (270, 0)]
# The keys of the load, the same curve as a formula, and the last harmonic of the reference.
PATTERNS = {
    "turned wave": ({"harmonic": 3, "theta": 25}, lambda t: np.cos(3 * np.radians(t - 25)), 3),
    "series": (SERIES, series, 4),
    "turned series": (SERIES | {"theta": -110}, lambda t: series(t + 110), 4),
    "function": ({"around": lambda t: np.exp(np.sin(np.radians(t)))}, lambda t: np.exp(np.sin(np.radians(t))), 9),
    "half table": ({"around": CURVE}, lambda t: np.interp(np.abs(t), *np.transpose(CURVE)), 80),
    "turned full table": (
        {"around": LOPSIDED, "theta": 40},
        lambda t: np.interp((t - 40 + 90) % 360 - 90, *np.transpose(LOPSIDED)),
        80,
    ),
}


@pytest.mark.parametrize("name", PATTERNS)
def test_a_pressure_that_varies_round_the_circle(name):
    keys, curve, last = PATTERNS[name]
    found = on_arc(rf.Pressure(1, **keys)).along(theta=ANGLES, s=wave(0)["s"])
    assert_close(differences(found, under_pressure(curve, last)))


def test_extremes_are_found_between_the_usual_angles():
    result, theta = on_arc(rf.Pressure(1, **SERIES)), np.arange(-1800, 1800) / 10
    exact = under_pressure(series, 4, theta)
    for field in ("u_z", "u_theta", "M_s", "Q_s"):
        for peak, pick in zip(result.extremes(field), (np.argmin, np.argmax), strict=True):
            i, j = np.unravel_index(pick(exact[field]), exact[field].shape)
            assert peak.value == pytest.approx(exact[field][i, j], rel=1e-3)
            assert peak.theta == pytest.approx(theta[j], abs=0.5)
            assert peak.at == pytest.approx((wave(0)["r"][i], wave(0)["z"][i]), abs=0.02)
            assert result.at(peak.at, peak.theta)[field] == pytest.approx(peak.value, rel=1e-6)


def test_angles_repeat_every_turn():
    found = on_arc(rf.Pressure(1, **SERIES)).at(ARC.end, [50, 410, -310])
    for field in ("u_r", "u_theta"):
        assert found[field] == pytest.approx([found[field][0]] * 3, rel=1e-10)


@pytest.mark.parametrize(
    ("keys", "shape"),
    [({"harmonic": 0}, np.ones_like), ({"harmonic": 1}, np.sin), ({"cos": [0, 1]}, np.cos), ({"sin": [0, 1]}, np.sin)],
)
def test_a_force_round_the_circle_follows_the_sine_in_a_harmonic_and_a_curve_as_it_is(keys, shape):
    free_edge = on_arc(rf.RingLoad(ARC.end, f_theta=1e-2, **keys)).at(ARC.end, ANGLES)
    # Kirchhoff's edge force; on this arc k1 = 1/2 and k2 = 1/4.
    force = free_edge.N_stheta + (3 / 4 - 1 / 2) / 2 * free_edge.M_stheta
    assert force == pytest.approx(1e-2 * shape(np.radians(ANGLES)), abs=1e-6)


@point_forces
def test_a_skew_point_force_at_any_angle():
    """Half the wall away from the force, its harmonics die out as exp(-n s / r)."""
    (F_r, F_theta, F_z), theta, r = (0.3, -0.5, 0.2), 37.0, CONE.end[0]
    parts, waves = [CONE.part(between=span, strips=3) for span in ((0, 0.4), (0.4, 1))], []
    for n in range(33):
        share = 1 / (np.pi * r * (1 if n else 2))
        for value, lag in (((F_z, 0, F_r, 0), 0), ((0, F_theta, 0, 0), 90 / max(n, 1))):
            lower, _ = sanders.solve(parts, [clamp(CONE.start), sanders.Circle(CONE.end, value=value)], n)
            waves.append((share, turned(lower, n, ANGLES - theta + lag)))
    force = rf.PointLoad(CONE.end, F_r=F_r, F_theta=F_theta, F_z=F_z, theta=theta)
    result = rf.static(rf.Model([CONE.segment()], [rf.Clamped(CONE.start)], [force]), tolerance=1e-3)
    assert_close(differences(result.along(theta=ANGLES, s=lower["s"]), summed(waves)))
    exact = totals(r, CONE.end[1], theta, F_r, F_theta, F_z)
    assert list(result.reactions.values()) == pytest.approx(-exact, rel=1e-6)


def test_a_moment_under_a_point_force_is_warned_of():
    model = rf.Model([CONE.segment()], [rf.Clamped(CONE.start)], [rf.PointLoad(CONE.point(0.5), F_r=1, theta=30)])
    with pytest.warns(rf.RingfemWarning, match=r"cannot converge under the point force at \[2.5, 0.75\], theta = 30"):
        result = rf.static(model, tolerance=1e-2)
    with pytest.warns(rf.RingfemWarning, match="have not converged.*M_s"):
        result.at(CONE.point(0.5), 30)
    result.at(CONE.point(0.5), 120)
    assert result.peak("M_s").error == 1


def test_the_reactions_of_the_tower_in_wind_equal_the_integrated_load():
    heights = [(0, -0.1), (540, -0.14), (2700, -0.21), (5397, -0.25)]
    result = rf.static(tower([rf.Pressure(heights, around=CURVE, theta=20), rf.Pressure(-0.125)]), tolerance=1e-3)
    x, weights = np.polynomial.legendre.leggauss(12)

    def gauss(breaks):
        half = np.diff(breaks)[:, None] / 2
        return (np.array(breaks[:-1])[:, None] + half * (x + 1)).ravel(), (half * weights).ravel()

    z, dz = (column[:, None] for column in gauss([0, 540, 2700, 4210.32, 5397]))
    theta, turn = gauss(sorted({sign * angle for angle, _ in CURVE for sign in (-1, 1)}))
    flare = np.where(z < 4210.32, (2187**2 - 1398**2) / 4210.32**2, (1476**2 - 1398**2) / (5397 - 4210.32) ** 2)
    r = np.sqrt(1398**2 + flare * (z - 4210.32) ** 2)
    pressure = np.interp(z, *np.transpose(heights)) * np.interp(np.abs(theta), *np.transpose(CURVE)) - 0.125
    outward = pressure * r * dz * np.radians(turn)
    load = totals(r, z, theta + 20, outward, 0, -outward * flare * (z - 4210.32) / r)
    # No pressure on a surface of revolution turns it about its axis.
    assert list(result.reactions.values()) == pytest.approx([*-load[:5], 0], rel=1e-6)

    theta = np.arange(4096) * (360 / 4096)
    base, length = result.supports["edge 1"].at(theta), 2 * np.pi * 2187 / 4096
    held = totals(2187, 0, theta, *(length * base[key] for key in ("f_r", "f_theta", "f_z", "moment")))
    assert held[:5] == pytest.approx(-load[:5], rel=1e-6)
