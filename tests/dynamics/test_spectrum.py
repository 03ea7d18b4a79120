"""Response spectra against a cantilever, a bar and statics."""

import numpy as np
import pytest
from dynamics import cantilever
from dynamics.navier import DENSITY, E
from dynamics.structures import EI, LINE_MASS, H, L, R, sphere, tube, wall

import ringfem as rf

TABLE = np.array([[0, 2000], [0.03, 2000], [0.1, 5000], [0.4, 5000], [1, 2000], [3, 600]])
ROWS, MASS = TABLE.tolist(), LINE_MASS * L


def beam(count, damping=None, missing=False):
    """Base shear, overturning moment and tip deflection."""
    b, mass, lever, tip = cantilever.bending(count)
    omega = b**2 * np.sqrt(EI / LINE_MASS) / L**2
    rows = np.column_stack([MASS * mass, MASS * L * mass * lever, tip / omega**2])
    peaks = cantilever.combined(rows * np.interp(2 * np.pi / omega, *TABLE.T)[:, None], omega, damping)
    rest = np.array([MASS, MASS * L / 2, LINE_MASS * L**4 / (8 * EI)]) - rows.sum(axis=0)
    return np.hypot(peaks, missing * TABLE[0, 1] * rest)


def totals(result):
    return [result.base_shear, result.overturning_moment, result.at((R, L)).u_r]


@pytest.mark.filterwarnings("ignore:.*the rest is left out")
@pytest.mark.parametrize(
    ("count", "damping", "missing"),
    [(1, None, False), (1, None, True), (3, None, False), (3, 0.05, True), (3, 0.4, False)],
)
def test_a_slender_tube_responds_as_a_cantilever(count, damping, missing):
    rule = {"damping": damping} if damping else {"combination": "SRSS"}
    found = rf.spectrum(tube(), horizontal=ROWS, modes=count, missing_mass=missing, tolerance=1e-3, **rule)
    assert totals(found) == pytest.approx(beam(count, damping, missing), rel=2e-3)
    assert found.vertical is None and found.vertical_force == 0


def test_the_rules_differ_by_more_than_that_tolerance():
    assert beam(3, 0.4)[0] > 1.05 * beam(3)[0] and beam(1, missing=True)[0] > 1.05 * beam(1)[0]


def test_wall_and_support_forces_carry_the_base_shear_and_moment():
    found = rf.spectrum(tube(), horizontal=ROWS, modes=4, tolerance=1e-3)
    shear, moment, _ = beam(4, 0.05, True)
    # Above the clamp's edge layer the wall is a beam's section.
    section = found.at((R, 80), [0, 60, 90])
    assert section.N_s == pytest.approx(moment / (np.pi * R**2) * np.array([1, 0.5, 0]), rel=0.015)
    assert section.N_stheta[[0, 2]] == pytest.approx([0, shear / (np.pi * R)], rel=0.015)
    assert found.supports["edge 1"].at(0).f_z == pytest.approx(moment / (np.pi * R**2), rel=0.015)
    assert found.peak("u_r").at == (R, L) and found.peak("u_r").error < 1e-3


def test_vertical_shaking_is_that_of_a_bar():
    length, (b, mass) = 3 * L, cantilever.stretching(1)
    period = 2 * np.pi * length / (b[0] * np.sqrt(E / DENSITY))
    shares = mass[0] * np.interp(period, *TABLE.T), (1 - mass[0]) * TABLE[0, 1]
    # The lowest mode twists, and takes no part.
    found = rf.spectrum(tube(length=length), vertical=ROWS, modes=2, tolerance=1e-3)
    assert found.vertical_force == pytest.approx(LINE_MASS * length * np.hypot(*shares), rel=1e-3)
    assert found.at((R, 80), 33).N_s == pytest.approx(DENSITY * H * length * np.hypot(*shares), rel=3e-3)
    assert found.base_shear == found.overturning_moment == 0


def test_directions_add_as_squares_and_scale_multiplies():
    both = rf.spectrum(tube(), horizontal=ROWS, vertical=ROWS, modes=3, scale=2, tolerance=1e-3)
    assert totals(both.horizontal) == pytest.approx(2 * beam(3, 0.05, True), rel=2e-3)
    parts = [part.at((R, 5000), 40).N_s for part in (both.horizontal, both.vertical)]
    assert min(parts) > 0 and both.at((R, 5000), 40).N_s == pytest.approx(np.hypot(*parts))


def test_left_to_itself_the_program_takes_enough_modes():
    found = rf.spectrum(tube(), horizontal=ROWS, tolerance=1e-3)
    assert [mode.frequency < 33 for mode in found.horizontal.modes] == [True] * 5
    assert found.horizontal.mass == pytest.approx(cantilever.bending(5)[1].sum(), rel=2e-3)
    assert totals(found) == pytest.approx(beam(5, 0.05, True), rel=2e-3)


def test_overturning_is_about_the_base_wherever_it_stands():
    lifted = rf.Model([wall((R, L), (R, 2 * L), H)], [rf.Clamped((R, L))])
    found = rf.spectrum(lifted, horizontal=ROWS, modes=2, tolerance=1e-3)
    assert (found.base_level, found.overturning_moment) == (L, pytest.approx(beam(2, 0.05, True)[1], rel=2e-3))


def test_prestress_lengthens_the_period_that_is_looked_up():
    model = tube([rf.Gravity(9810)])
    (mode,) = rf.modes(model, [1], prestress="default")
    with pytest.warns(rf.RingfemWarning, match=r"hold 61\.\d% of the mass, and the rest is left out"):
        found = rf.spectrum(model, horizontal=ROWS, modes=1, missing_mass=False, prestress="default", tolerance=1e-3)
    acceleration, factor = np.interp(mode.period, *TABLE.T), mode.participation.horizontal
    assert found.base_shear == pytest.approx(factor**2 * acceleration, rel=1e-4)
    sway = abs(factor * mode.at((R, L)).u_r) * acceleration * (mode.period / (2 * np.pi)) ** 2
    assert found.at((R, L)).u_r == pytest.approx(sway, rel=1e-4)


def test_a_table_that_ends_too_soon_is_refused():
    with pytest.raises(rf.InputError, match=r"horizontal table ends at the period 1, but a mode has 1\.99"):
        rf.spectrum(tube(), horizontal=ROWS[:-1])


def test_a_table_that_starts_late_warns():
    with pytest.warns(rf.RingfemWarning, match="add a row for the period 0"):
        rf.spectrum(tube(), horizontal=ROWS[2:], modes=1, tolerance=1e-2)


def test_a_free_body_is_refused():
    with pytest.raises(rf.AnalysisError, match="the ground cannot shake it"):
        rf.spectrum(sphere(5), vertical=ROWS)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "give a horizontal or a vertical table"),
        ({"horizontal": [[0, 1], [1, -1]]}, "negative"),
        ({"horizontal": ROWS, "damping": 5}, "fraction of critical"),
        ({"horizontal": ROWS, "combination": "ABS"}, "CQC"),
    ],
)
def test_bad_settings_are_refused(keys, message):
    with pytest.raises(rf.InputError, match=message):
        rf.spectrum(tube(), **keys)


@pytest.mark.parametrize("count", [None, 1, 5])
def test_a_stiff_structure_moves_with_the_ground(count):
    model = tube([rf.Acceleration(TABLE[0, 1])], 300)
    found, mass = rf.spectrum(model, horizontal=ROWS, vertical=ROWS, modes=count, tolerance=1e-3), LINE_MASS * 300
    assert [found.base_shear, found.vertical_force] == pytest.approx([mass * TABLE[0, 1]] * 2, rel=1e-6)
    assert found.overturning_moment == pytest.approx(150 * found.base_shear, rel=1e-6)
    static = rf.static(model).at((R, 20), 30)
    for field in ("u_r", "N_s", "N_stheta", "M_s"):
        assert found.horizontal.at((R, 20), 30)[field] == pytest.approx(abs(static[field]), rel=2e-3)


def test_a_base_shear_below_that_of_a_rigid_body_warns():
    with pytest.warns(rf.RingfemWarning, match="less than the mass times the ground's acceleration"):
        rf.spectrum(tube(length=2500), horizontal=ROWS, modes=2, tolerance=1e-2)


def test_a_coarse_mesh_warns_and_states_its_error():
    exact = rf.spectrum(tube(), horizontal=ROWS, modes=2)
    coarse = tube().replace(segments=[wall((R, 0), (R, L), H, elements=30)])
    with pytest.warns(rf.RingfemWarning, match="spectrum misses the tolerance"):
        found = rf.spectrum(coarse, horizontal=ROWS, modes=2)
    for field in ("u_r", "N_s"):
        assert 1e-4 < abs(found.peak(field).value / exact.peak(field).value - 1) <= 2 * found.peak(field).error
