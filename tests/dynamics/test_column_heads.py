"""What the column heads do to the wall above them, in a spectrum and in buckling."""

import numpy as np
import pytest

import ringfem as rf

pytestmark = pytest.mark.filterwarnings("ignore:.*between the column heads")
STEEL = rf.Material(E=2.1e8, nu=0.3, density=7.85)
WALL = rf.Segment(rf.Line((3, 5), (3, 11)), 0.008, STEEL)
GIRDER = rf.RingBeam(WALL.start, STEEL, width=0.1, depth=0.3, name="girder")
FLAT, ANGLES = [[0, 1], [99, 1]], np.arange(0, 360, 7.0)


def silo(loads=(), **keys):
    columns = rf.Columns(WALL.start, STEEL, **{"ground": (3, 0), "count": 6, "width": 0.25, "depth": 0.25} | keys)
    return rf.Model([WALL], loads=loads, rings=[GIRDER], masses=[rf.AddedMass(per_area=1)], columns=[columns])


@pytest.mark.filterwarnings("ignore:.*may be off by")
@pytest.mark.parametrize(
    ("direction", "load", "keys"),
    [("horizontal", rf.Acceleration(1), {"pattern": "V", "theta": 20}), ("vertical", rf.Gravity(1), {"count": 5})],
)
def test_a_rigid_spectrum_is_the_static_load_above_the_heads_too(direction, load, keys):
    model = silo([load], **keys)
    static = rf.static(model, tolerance=1e-2)
    shaken = rf.spectrum(model, **{direction: FLAT}, rigid_frequency=1e-3, modes=2, tolerance=1e-2)
    pairs = [(static.at((3, z), ANGLES), shaken.at((3, z), ANGLES)) for z in (6.5, 9)]
    for exact, found in [*pairs, (static.rings["girder"].at(ANGLES), shaken.rings["girder"].at(ANGLES))]:
        for field, values in found.items():
            assert values == pytest.approx(np.abs(exact[field]), abs=2e-3 * np.abs(exact[field]).max()), field


def test_the_short_waves_of_each_mode_combine_with_that_mode():
    """One mode at a time, by a spectrum that is zero but at its period; then by the root of the sum of squares."""
    model = silo()
    periods = [mode.period for mode in rf.modes(model, 1, 2)]
    keys = {"modes": 2, "missing_mass": False, "combination": "SRSS", "rigid_frequency": 1e4, "tolerance": 1e-2}

    def girder(first, second):
        table = [[0, second], [1.01 * periods[1], second], [0.99 * periods[0], first], [99, first]]
        return rf.spectrum(model, horizontal=table, **keys).rings["girder"].at(ANGLES).M_r

    assert girder(1, 50) == pytest.approx(np.hypot(girder(1, 0), girder(0, 50)), rel=1e-6)


def test_a_spectrum_finds_its_peak_beside_heads_that_stand_off_the_axes():
    shaken = rf.spectrum(silo(count=4, theta=20.4), horizontal=FLAT, vertical=FLAT, modes=3, tolerance=1e-2)
    theta = (20.4 + 90 * np.arange(4)[:, None] + np.linspace(-6, 6, 97)).ravel()
    dense = shaken.along(theta=theta, s=np.linspace(0, 0.2, 21))
    for field in ("tau_minus", "N_theta", "M_stheta"):
        assert shaken.peak(field).value >= 0.999 * dense[field].max(), field


@pytest.mark.filterwarnings("ignore:.*own modes are too few")
def test_a_wall_that_vibrates_between_few_columns_is_warned_of_though_that_mode_is_light():
    wall = rf.Segment(rf.Line((6, 5), (6, 11)), 0.008, STEEL)
    columns = rf.Columns(wall.start, STEEL, ground=(6, 0), count=8, width=0.25, depth=0.25)
    girder = rf.RingBeam(wall.start, STEEL, width=0.1, depth=0.3)
    model = rf.Model([wall], rings=[girder], masses=[rf.AddedMass(per_area=1)], columns=[columns])
    with pytest.warns(rf.RingfemWarning, match="forces may be too low"):
        rf.spectrum(model, vertical=FLAT, tolerance=1e-2)


def test_column_shears_add_up_to_the_base_shear_under_prestress():
    model = silo([rf.Gravity(9.81)], width=0.12, depth=0.12)
    shaken = rf.spectrum(model, horizontal=FLAT, modes=1, missing_mass=False, prestress="default", tolerance=1e-2)
    angle, forces = np.radians(shaken.columns.theta), shaken.columns
    total = forces.V_r[:, -1] @ np.abs(np.cos(angle)) + forces.V_theta[:, -1] @ np.abs(np.sin(angle))
    assert total == pytest.approx(shaken.base_shear, rel=1e-3)  # the wall's local give has a little mass too


def test_a_thin_wall_that_buckles_above_a_head_is_warned_of():
    wall = rf.Segment(rf.Line((3, 0), (3, 6)), 0.006, STEEL)
    stubs = rf.Columns(wall.start, rf.Material(E=2.1e10, nu=0.3), ground=(3, -0.2), count=8, width=0.6, depth=0.2)
    model = rf.Model([wall], [rf.Diaphragm(wall.end)], [rf.RingLoad(wall.end, f_z=-100)], columns=[stubs])
    with pytest.warns(rf.RingfemWarning, match="may buckle above a column head"):
        rf.buckling(model, harmonics=[3], tolerance=1e-2)


def test_a_torque_that_goes_straight_into_the_columns_is_no_prestress():
    with pytest.raises(rf.InputError, match="no torque"):
        rf.buckling(silo([rf.RingLoad(WALL.start, f_z=-100, f_theta=50)], pattern="V"))


def test_the_columns_say_which_of_two_rings_they_meet():
    walkway = rf.RingBeam(WALL.start, STEEL, width=1, depth=0.01, offset=(0.55, 0))
    with pytest.warns(rf.RingfemWarning, match="meet the centroid of 'girder'"):
        rf.modes(silo().replace(rings=[GIRDER, walkway]), 1)
