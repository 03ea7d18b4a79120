"""Closed poles and cone tips, in every harmonic, with the values on the axis itself."""

import numpy as np
import pytest
from support import sanders
from support.compare import REVERSED, amplitudes, assert_close, differences, misfit
from support.models import NU, STEEL, E, H, arc, clamp, ellipse, line
from support.quiet import coarse_mesh, point_forces

import ringfem as rf

D = E * H**3 / (12 * (1 - NU**2))


def plate_fields(n, r):
    """A clamped plate of radius 1, drawn inward, under the upward pressure r^n cos(n theta).

    w = r^n (1 - r^2)^2 / (32 (n + 1) (n + 2) D), and Q = -D grad(laplacian w).
    """
    powers, factors = n + np.array([0, 2, 4]), np.array([1, -2, 1]) / (32 * (n + 1) * (n + 2))

    def total(weights, lower):
        return sum(k * r ** (p - lower) for k, p in zip(factors * weights, powers, strict=True) if k) + 0 * r

    along, around, laplacian = powers * (powers - 1), powers - n * n, powers**2 - n * n
    return dict.fromkeys(sanders.FIELDS, 0 * r) | {
        "u_z": total(1, 0) / D,
        "rotation": total(powers, 1) / D,
        "M_s": -total(along + NU * around, 2),
        "M_theta": -total(around + NU * along, 2),
        "M_stheta": -(1 - NU) * total(n * (powers - 1), 2),
        "Q_s": total(laplacian * (powers - 2), 3),
        "Q_theta": total(n * laplacian, 3),
    }


@coarse_mesh
@pytest.mark.parametrize("n", range(5))
@pytest.mark.parametrize("keys", [{}, {"element": "cone", "elements": 400}], ids=["hermite", "cone"])
def test_a_plate_up_to_its_centre(keys, n):
    plate = line((1, 0), (0, 0))
    model = rf.Model([plate.segment(**keys)], [rf.Clamped(plate.start)], [rf.Pressure(lambda r: r**n, harmonic=n)])
    r = np.array([0, 1e-9, 1e-4, 1e-2, *np.linspace(0.1, 1, 19)])
    found, exact = amplitudes(rf.static(model), None, 1 - r, n), plate_fields(n, r)
    bending = {k: v for k, v in differences(found | {"N_s": r}, exact | {"N_s": r}).items() if "Q" not in k or not keys}
    assert_close(bending)


CAPS = {"plate": line((2, 0), (0, 0)), "dome": arc((0, 0), 3, 50, 90), "head": ellipse((0, 0), 2, 1.5, 0, 90)}


def holed(meridian, n, element):
    """The reference, with a free hole of about 1e-4 of the radius in place of the pole."""
    strips = np.concatenate([np.linspace(0, 0.8, 16 if element == "thick" else 5)[:-1], 1 - 0.2 * 0.5 ** np.arange(12)])
    part = meridian.part(load=lambda p: (0.3 * p.r ** (n + 1), 0, p.r**n), shear=element == "thick", strips=strips)
    return sanders.solve([part], [clamp(meridian.start)], n)


def capped(meridian, n, element):
    loads = [rf.Pressure(lambda r: r**n, harmonic=n), rf.Traction(lambda r: 0.3 * r ** (n + 1), harmonic=n)]
    return rf.static(rf.Model([meridian.segment(element=element)], [rf.Clamped(meridian.start)], loads))


@pytest.mark.parametrize("n", range(4))
@pytest.mark.parametrize(
    ("name", "element"), [("plate", "thick"), ("dome", "hermite"), ("dome", "thick"), ("head", "hermite")]
)
def test_a_smooth_pole(name, element, n):
    meridian = CAPS[name]
    result, (exact,) = capped(meridian, n, element), holed(meridian, n, element)
    assert_close(misfit(result, [exact], n, beyond=0.05))
    near = (exact["r"] > 0.03) & (exact["r"] < 0.2)
    # The reference's values run on to the axis, across its hole.
    for field, (found,) in amplitudes(result, None, [meridian.shape.length], n).items():
        limit = np.polyfit(exact["r"][near], exact[field][near], 4)[-1]
        assert found == pytest.approx(limit, abs=3e-3 * np.abs(exact[field][exact["r"] > 0.05]).max() + 1e-12), field


@coarse_mesh
def test_the_shear_at_a_cone_tip_grows_without_bound_in_harmonic_2_and_is_warned_of():
    cone = line((2, 0), (0, 1))
    (exact,) = holed(cone, 2, "hermite")
    assert exact["Q_s"][exact["r"] < 0.002].max() > 10 * np.abs(exact["Q_s"][exact["r"] > 0.05]).max()
    with pytest.warns(rf.RingfemWarning, match=r"peak of .*Q_s.*cannot converge.*tip at \[0, 1\]"):
        capped(cone, 2, "hermite")


@pytest.mark.filterwarnings("ignore:.*cannot converge, because of the tip")
@pytest.mark.parametrize("element", ["hermite", "thick"])
@pytest.mark.parametrize("n", [0, 1, 3])
def test_a_cone_tip(element, n):
    cone = line((2, 0), (0, 1))
    result = capped(cone, n, element)
    assert_close(misfit(result, holed(cone, n, element), n, beyond=0.05))
    assert "tip at [0, 1]" in result.notes[0]


@pytest.mark.parametrize("element", ["hermite", "thick"])
def test_a_pole_has_one_motion_and_one_state_of_stress(element):
    """Seen from any meridian, the vectors and tensors on the axis are the same."""
    dome = CAPS["dome"]
    loads = [rf.Pressure(lambda r, n=n: r**n, harmonic=n, theta=20 * n) for n in range(4)]
    result = rf.static(rf.Model([dome.segment(element=element)], [rf.Clamped(dome.start)], loads))
    pole = result.at(dome.end, np.arange(0, 360, 35))
    turn = np.exp(1j * np.radians(np.arange(0, 360, 35)))
    constants = {
        "u_z": pole.u_z,
        "u_r": (pole.u_r + 1j * pole.u_theta) * turn,
        "Q_s": (-pole.Q_s + 1j * pole.Q_theta) * turn,
        "N_s": (pole.N_s - pole.N_theta - 2j * pole.N_stheta) * turn**2,
        "N_theta": pole.N_s + pole.N_theta,
        "M_s": (pole.M_s - pole.M_theta - 2j * pole.M_stheta) * turn**2,
        "M_theta": pole.M_s + pole.M_theta,
    }
    for field, values in constants.items():
        assert np.abs(values - values[0]).max() < min(1e-3 * abs(result.peak(field).value), 0.05 * abs(values[0]))


@pytest.mark.parametrize("element", ["hermite", "thick"])
def test_a_sphere_under_pressure_is_a_membrane(element):
    result = rf.static(rf.Model([arc((0, 0), 2, -90, 90).segment(element=element)], loads=[rf.Pressure(3)]))
    along = result.along()
    assert np.array([along.N_s, along.N_theta]) == pytest.approx(3, rel=1e-5)
    assert along.u_n == pytest.approx(3 * 2 * (1 - NU) / (E * H), rel=1e-5)
    assert np.abs([along.M_s / H, along.Q_s]).max() < 1e-5


@point_forces
@pytest.mark.parametrize(("element", "shear"), [("hermite", 0), ("thick", 1)])
def test_a_force_across_the_centre_of_a_plate(element, shear):
    plate = line((0, 0), (1, 0))
    result = rf.static(rf.Model([plate.segment(element=element)], [rf.Clamped((1, 0))], [rf.PointLoad((0, 0), F_z=1)]))
    r = np.array([0.05, 0.2, 0.5, 0.9])
    found = result.along(s=r)
    bending = (1 - r * r + 2 * r * r * np.log(r)) / (16 * np.pi * D)
    assert found.u_z == pytest.approx(bending - shear * np.log(r) / (2 * np.pi * 5 / 6 * STEEL.G * H), rel=1e-4)
    assert found.Q_s == pytest.approx(1 / (2 * np.pi * r), rel=1e-4)
    assert found.M_s == pytest.approx(((1 + NU) * np.log(r) + 1) / (4 * np.pi), abs=1e-5)
    if not shear:
        assert result.at((0, 0)).u_z == pytest.approx(1 / (16 * np.pi * D), rel=1e-4)


@point_forces
def test_a_force_in_the_plane_of_a_plate_at_its_centre():
    """Kelvin's solution in plane stress, plus the regular field that brings the rim to rest."""
    plate, kappa = line((0, 0), (1, 0)), (3 - NU) / (1 + NU)
    force = rf.PointLoad((0, 0), F_r=3, F_theta=4, theta=10)
    result = rf.static(rf.Model([plate.segment()], [rf.Clamped((1, 0))], [force]))
    r, way = np.array([0.05, 0.2, 0.5, 0.9]), 10 + np.degrees(np.arctan2(4, 3))
    scale = 5 / (2 * np.pi * STEEL.G * H * (1 + kappa))
    found = amplitudes(result, None, r, 1, way)
    assert found["u_r"] == pytest.approx(scale * (-kappa * np.log(r) + (1 - r * r) * (0.5 - 1 / kappa)), rel=1e-4)
    assert found["u_theta"] == pytest.approx(scale * (kappa * np.log(r) + (1 - r * r) * (0.5 + 1 / kappa)), rel=2e-4)


@pytest.mark.parametrize("n", range(3))
def test_a_thick_dome_drawn_from_its_pole(n):
    dome, s = arc((0, 0), 3, 90, 50), np.array([0, 1e-3, 0.02, 0.2, 1])
    loads = [rf.Pressure(lambda r: -(r**n), harmonic=n), rf.Traction(lambda r: -0.3 * r ** (n + 1), harmonic=n)]
    result = rf.static(rf.Model([dome.segment(element="thick")], [rf.Clamped(dome.end)], loads))
    found, usual = amplitudes(result, None, s, n), capped(CAPS["dome"], n, "thick")
    for field, values in amplitudes(usual, None, dome.shape.length - s, n).items():
        sign = -1 if field in REVERSED else 1
        assert sign * found[field] == pytest.approx(values, abs=1e-4 * usual.scales[field]), field
